// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_FRAME_BLOCK_H
#define COOPDSM_BLOCKS_BASE_FRAME_BLOCK_H

#include "blocks/base/chain.h"
#include "blocks/base/length_tags.h"
#include "blocks/base/ports.h"

#include <volk/volk_alloc.hh>

#include <chrono>
#include <functional>
#include <optional>

namespace gr::coopdsm
{

/**
 * Works a frame at a time, in buffers of its own, so frames may be longer than GNU Radio's buffers.
 * Each input fills by itself, so the branches of a fork may lag by a whole frame. An input that has
 * ended is padded with zeros. Tags are not passed on, unless there is a length tag. Inputs and
 * outputs are numbered as ports, however those are joined into wires.
 *
 * GNU Radio empties its buffers whenever a flowgraph starts or is unlocked. So each such run begins
 * with a new frame.
 *
 * GNU Radio stops a block without stream outputs once any input ends, so such a block has one
 * input.
 */
class frame_block : public gr::block, public layered
{
public:
    bool start() override;
    void forecast(int, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

    /// The layers that the block takes off an input, and those that it puts on its outputs.
    void removes(size_t input, const layers& expected);
    void adds(const layers& added) { d_added = added; }
    layers output_layers() const override;
    bool aligns_frames() const override { return true; }
    void warn_at_start(const std::string& text) { d_warning = text; }
    /// Makes the block work on a tagged stream. Call it after adds() and removes().
    void set_length_tag(const std::string& key);

    /// How often the block has been started, and the number of this frame since then.
    uint64_t runs() const { return d_runs; }
    uint64_t frame() const { return d_frame; }

    template <typename Item>
    const Item* in(size_t input) const
    {
        return reinterpret_cast<const Item*>(d_in.buffers[input].bytes.data());
    }
    /// The items of this frame that are not padding.
    size_t arrived(size_t input) const { return d_in.wire_of(input).filled; }
    /// The values of this frame's tags with that key.
    std::vector<pmt::pmt_t> tagged(size_t input, const pmt::pmt_t& key) const;

    template <typename Item>
    Item* out(size_t output)
    {
        return reinterpret_cast<Item*>(d_out.buffers[output].bytes.data());
    }
    /// Sends only the first `items` of this frame.
    void shorten(size_t output, size_t items)
    {
        d_out.wires[d_out.buffers[output].wire].filled = items;
    }
    /// Tags the first item of this frame.
    void tag(size_t output, const pmt::pmt_t& key, const pmt::pmt_t& value);

protected:
    using clock = std::chrono::steady_clock;

    frame_block(const std::string& name, const ports& inputs, const ports& outputs);

    /// After `again`, the outputs leave and process() is called on the same inputs.
    enum class step { made, again, idle, done };
    virtual step process() = 0;
    /// Called in place of process() once the leading inputs have nothing left.
    virtual step close();
    /// Called when a run begins.
    virtual void reset() {}

    /// When to process a frame that is not full yet, even an empty one.
    virtual std::optional<clock::time_point> deadline() const { return std::nullopt; }
    /// Whether that is why process() was called.
    bool is_overdue() const { return d_overdue; }
    clock::time_point last_arrival() const { return d_last_arrival; }

    /// Waits for `condition`, but not for ever: it may depend on a block that has stopped.
    static void await(const std::function<bool()>& condition);

private:
    struct buffer {
        size_t item_size;
        size_t wire;
        size_t offset; // within an item of the wire
        volk::vector<uint8_t> bytes;
    };
    struct wire {
        port shape;
        size_t wanted = shape.items; // fewer in the last frame of a packet
        size_t filled = 0;
        size_t sent = 0;
        size_t moved = 0;       // in this call of general_work
        size_t packet_left = 0; // from the beginning of this frame on
        std::vector<gr::tag_t> tags{};
    };
    struct side {
        explicit side(const ports& list);
        const wire& wire_of(size_t port) const { return wires[buffers[port].wire]; }

        std::vector<buffer> buffers;
        std::vector<wire> wires;
    };

    void report_mismatches();
    void take(size_t input, const void* items, size_t available);
    bool gather(const gr_vector_int& available, const gr_vector_const_void_star& inputs);
    bool drain(size_t room, const gr_vector_void_star& outputs);
    void mark_packet();
    step run_frame();

    side d_in;
    side d_out;
    std::vector<layers> d_removed; // for each wire
    layers d_added;
    std::string d_warning;
    std::optional<length_tags> d_lengths;
    bool d_packet_begins = false;
    uint64_t d_runs = 0;
    uint64_t d_frame = 0;
    bool d_again = false;
    bool d_overdue = false;
    clock::time_point d_last_arrival;
};

/// A frame_block that calls `job` for each frame.
std::shared_ptr<frame_block> make_frame_block(const std::string& name, const ports& inputs,
                                              const ports& outputs,
                                              std::function<void(frame_block&)> job);

/// Stands in for a block that the scheme has no use for: it takes all, and gives nothing.
std::shared_ptr<frame_block> make_idle_block(const std::string& name, ports inputs, ports outputs);

/// An object of the C library that may learn from frame to frame, and so is made anew for each run.
template <typename Object>
class per_run
{
public:
    explicit per_run(std::function<std::shared_ptr<Object>()> make)
        : d_make(std::move(make)), d_object(d_make())
    {
    }

    Object* get(const frame_block& block)
    {
        if (std::exchange(d_runs, block.runs()) != block.runs())
            d_object = d_make();
        return d_object.get();
    }

private:
    std::function<std::shared_ptr<Object>()> d_make;
    std::shared_ptr<Object> d_object;
    uint64_t d_runs = 1;
};

} // namespace gr::coopdsm

#endif
