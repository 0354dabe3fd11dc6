// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_ASSEMBLY_H
#define COOPDSM_BLOCKS_BASE_ASSEMBLY_H

#include "blocks/base/frame_block.h"

#include <gr-coopdsm/blocks/counting_block.h>

#include <gnuradio/blocks/null_sink.h>

#include <atomic>

namespace gr::coopdsm
{

using counter = std::shared_ptr<std::atomic<uint64_t>>;

/// True for the 1st, 10th, 100th..., so that a flood of faults does not become a flood of lines.
inline bool worth_a_line(uint64_t count)
{
    while (count > 0 && count % 10 == 0)
        count /= 10;
    return count == 1;
}

/// A counting_block, as the function that builds it sees it.
class assembly : public counting_block
{
public:
    using sptr = std::shared_ptr<assembly>;

    assembly(const std::string& name, const gr::io_signature::sptr& inputs,
             const gr::io_signature::sptr& outputs)
        : counting_block(name, inputs, outputs)
    {
    }

    static sptr make(const std::string& name, const ports& inputs, const ports& outputs)
    {
        return gnuradio::make_block_sptr<assembly>(name, signature_of(inputs),
                                                   signature_of(outputs));
    }

    /// The same name gives the same counter. Only for use while the block is being built.
    counter count(const std::string& name)
    {
        counter& entry = d_counters[name];
        return entry ? entry : entry = std::make_shared<std::atomic<uint64_t>>(0);
    }

    std::map<std::string, uint64_t> counters() const override
    {
        std::map<std::string, uint64_t> values;
        for (const auto& [name, value] : d_counters)
            values[name] = *value;
        return values;
    }

    /// Gives the block the switch that set_enabled() moves. It starts on.
    std::shared_ptr<std::atomic<bool>> enable_switch()
    {
        return d_enabled ? d_enabled : d_enabled = std::make_shared<std::atomic<bool>>(true);
    }

    void set_enabled(bool enabled) override
    {
        if (!d_enabled)
            counting_block::set_enabled(enabled);
        *d_enabled = enabled;
    }

    /// Feeds `count` inputs of `inner`, from `to` on, with this block's inputs from `from` on.
    void take(int from, const gr::basic_block_sptr& inner, int to, int count)
    {
        for (int i = 0; i < count; i++)
            connect(self(), from + i, inner, to + i);
    }

    /// Feeds `count` of this block's outputs, from `to` on, with those of `inner` from `from` on.
    void give(const gr::basic_block_sptr& inner, int from, int to, int count)
    {
        for (int i = 0; i < count; i++)
            connect(inner, from + i, self(), to + i);
    }

    /// Ends `count` outputs of `inner`, from `from` on.
    void discard(const gr::basic_block_sptr& inner, int from, int count)
    {
        for (int i = from; i < from + count; i++) {
            const size_t size = inner->output_signature()->sizeof_stream_item(i);
            connect(inner, i, gr::blocks::null_sink::make(size), 0);
        }
    }

    /// Ends `count` of this block's inputs, from `from` on.
    void ignore(int from, int count)
    {
        for (int i = from; i < from + count; i++)
            take(i, gr::blocks::null_sink::make(input_signature()->sizeof_stream_item(i)), 0, 1);
    }

    /// As give(), for outputs that may stay unconnected.
    void offer(const gr::basic_block_sptr& inner, int from, int to, int count)
    {
        give(inner, from, to, count);
        discard(inner, from, count);
    }

    /// Passes the messages of `inner` out, under `name`.
    void publish(const gr::basic_block_sptr& inner, const std::string& from,
                 const std::string& name)
    {
        if (!message_port_is_hier_out(pmt::intern(name)))
            message_port_register_hier_out(pmt::intern(name));
        msg_connect(inner, from, unowned(), name);
    }

    /// Passes the messages that come in under `name` to the same port of `inner`.
    void subscribe(const gr::basic_block_sptr& inner, const std::string& name)
    {
        message_port_register_hier_in(pmt::intern(name));
        msg_connect(unowned(), name, inner, name);
    }

private:
    // A message connection keeps its ends. With self(), the block would keep itself and its
    // buffers.
    gr::basic_block_sptr unowned() { return {gr::basic_block_sptr(), this}; }

    std::map<std::string, counter> d_counters;
    std::shared_ptr<std::atomic<bool>> d_enabled;
};

} // namespace gr::coopdsm

#endif
