// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_FRAME_BLOCK_H
#define COOPDSM_BLOCKS_BASE_FRAME_BLOCK_H

#include <gnuradio/block.h>
#include <volk/volk_alloc.hh>

#include <functional>
#include <vector>

namespace gr::coopdsm
{

struct port {
    size_t item_size;
    size_t items; ///< in a frame
    /// A block runs while any leading input has data. The others, such as H, may never end.
    bool leads = true;
};
using ports = std::vector<port>;

template <typename Item>
ports ports_of(size_t items, size_t count = 1)
{
    return ports(count, port{sizeof(Item), items});
}

ports operator+(ports first, const ports& second);
gr::io_signature::sptr signature_of(const ports& list);

/// Whether nothing more will come on an input than the `taken` items not yet consumed.
bool input_has_ended(const gr::block& block, size_t input, size_t taken = 0);

/**
 * Works a frame at a time, in buffers of its own, so frames may be longer than GNU Radio's buffers.
 * Each input fills by itself, so the branches of a fork may lag by a whole frame. An input that has
 * ended is padded with zeros. Tags are not passed on.
 *
 * GNU Radio stops a block without stream outputs once any input ends, so such a block has one
 * input.
 */
class frame_block : public gr::block
{
public:
    void forecast(int, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

    template <typename Item>
    const Item* in(size_t input) const
    {
        return reinterpret_cast<const Item*>(d_inputs[input].bytes.data());
    }
    /// The items of this frame that are not padding.
    size_t arrived(size_t input) const { return d_inputs[input].filled; }
    /// The values of this frame's tags with that key.
    std::vector<pmt::pmt_t> tagged(size_t input, const pmt::pmt_t& key) const;

    template <typename Item>
    Item* out(size_t output)
    {
        return reinterpret_cast<Item*>(d_outputs[output].bytes.data());
    }
    /// Sends only the first `items` of this frame.
    void shorten(size_t output, size_t items) { d_outputs[output].filled = items; }
    /// Tags the first item of this frame.
    void tag(size_t output, const pmt::pmt_t& key, const pmt::pmt_t& value);

protected:
    frame_block(const std::string& name, const ports& inputs, const ports& outputs);

    enum class step { made, idle, done };
    virtual step process() = 0;
    /// Called in place of process() once the leading inputs have nothing left.
    virtual step close();

    /// Waits for `condition`, but not for ever: it may depend on a block that has stopped.
    static void await(const std::function<bool()>& condition);

private:
    struct buffer {
        port shape;
        volk::vector<uint8_t> bytes;
        size_t filled = 0;
        size_t sent = 0;
        size_t moved = 0; // in this call of general_work
        std::vector<gr::tag_t> tags{};
    };

    static std::vector<buffer> buffers_for(const ports& list);
    bool gather(const gr_vector_int& available, const gr_vector_const_void_star& inputs);
    bool drain(size_t room, const gr_vector_void_star& outputs);
    step run_frame();

    std::vector<buffer> d_inputs;
    std::vector<buffer> d_outputs;
};

/// A frame_block that calls `job` for each frame.
std::shared_ptr<frame_block> make_frame_block(const std::string& name, const ports& inputs,
                                              const ports& outputs,
                                              std::function<void(frame_block&)> job);

} // namespace gr::coopdsm

#endif
