// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/frame_block.h"

#include "blocks/base/arguments.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <thread>

namespace gr::coopdsm
{

ports operator+(ports first, const ports& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

gr::io_signature::sptr signature_of(const ports& list)
{
    std::vector<int> sizes;
    sizes.reserve(list.size());
    for (const port& each : list)
        sizes.push_back(each.item_size);
    return sizes.empty() ? gr::io_signature::make(0, 0, 0)
                         : gr::io_signature::makev(sizes.size(), sizes.size(), sizes);
}

bool input_has_ended(const gr::block& block, size_t input, size_t taken)
{
    const auto reader = block.detail()->input(input);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && size_t(reader->items_available()) == taken;
}

std::vector<frame_block::buffer> frame_block::buffers_for(const ports& list)
{
    constexpr size_t most_bytes = size_t(1) << 30;
    size_t total = 0;
    for (const port& each : list)
        total += each.item_size * each.items;
    require(total <= most_bytes, "a frame of " + std::to_string(total >> 20) +
                                     " MiB is more than the 1024 MiB that a block holds");
    std::vector<buffer> buffers;
    buffers.reserve(list.size());
    for (const port& each : list)
        buffers.push_back({each, volk::vector<uint8_t>(each.item_size * each.items)});
    return buffers;
}

frame_block::frame_block(const std::string& name, const ports& inputs, const ports& outputs)
    : gr::block(name, signature_of(inputs), signature_of(outputs)), d_inputs(buffers_for(inputs)),
      d_outputs(buffers_for(outputs))
{
    set_tag_propagation_policy(TPP_DONT);
}

// Asking for an item is the only way to sleep, but asking it of an input that has ended would stop
// the block. So this asks only when there is nothing else to do.
void frame_block::forecast(int, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    for (const buffer& output : d_outputs)
        if (output.sent < output.filled)
            return;
    int* awaited = nullptr;
    for (size_t i = 0; i < d_inputs.size(); i++) {
        if (d_inputs[i].filled == d_inputs[i].shape.items)
            continue;
        const auto reader = detail()->input(i);
        const gr::thread::scoped_lock lock(*reader->mutex());
        if (reader->items_available() > 0)
            return;
        if (!reader->done())
            awaited = &required[i];
    }
    if (awaited)
        *awaited = 1;
}

// Returns whether every input is full or has ended.
bool frame_block::gather(const gr_vector_int& available, const gr_vector_const_void_star& inputs)
{
    bool ready = true;
    std::vector<gr::tag_t> tags;
    for (size_t i = 0; i < d_inputs.size(); i++) {
        buffer& input = d_inputs[i];
        const size_t size = input.shape.item_size;
        const size_t count = std::min(input.shape.items - input.filled, available[i] - input.moved);
        if (count > 0) {
            std::memcpy(&input.bytes[input.filled * size],
                        static_cast<const uint8_t*>(inputs[i]) + input.moved * size, count * size);
            get_tags_in_window(tags, i, input.moved, input.moved + count);
            input.tags.insert(input.tags.end(), tags.begin(), tags.end());
            input.filled += count;
            input.moved += count;
        }
        ready =
            ready && (input.filled == input.shape.items || input_has_ended(*this, i, input.moved));
    }
    return ready;
}

// Returns whether all of the last frame has left.
bool frame_block::drain(size_t room, const gr_vector_void_star& outputs)
{
    bool empty = true;
    for (size_t i = 0; i < d_outputs.size(); i++) {
        buffer& output = d_outputs[i];
        const size_t size = output.shape.item_size;
        const size_t count = std::min(output.filled - output.sent, room - output.moved);
        std::memcpy(static_cast<uint8_t*>(outputs[i]) + output.moved * size,
                    output.bytes.data() + output.sent * size, count * size);
        output.sent += count;
        output.moved += count;
        empty = empty && output.sent == output.filled;
    }
    return empty;
}

frame_block::step frame_block::run_frame()
{
    bool has_data = d_inputs.empty();
    for (buffer& input : d_inputs) {
        has_data = has_data || (input.shape.leads && input.filled > 0);
        std::fill(input.bytes.begin() + input.filled * input.shape.item_size, input.bytes.end(), 0);
    }
    for (buffer& output : d_outputs) {
        output.filled = output.shape.items;
        output.sent = 0;
    }
    const step result = has_data ? process() : close();
    if (result != step::made)
        for (buffer& output : d_outputs)
            output.filled = 0;
    for (buffer& input : d_inputs) {
        input.filled = 0;
        input.tags.clear();
    }
    return result;
}

int frame_block::general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                              gr_vector_void_star& outputs)
{
    step result = step::made;
    while (result == step::made && drain(room, outputs) && gather(available, inputs))
        result = run_frame();

    bool produced = false;
    for (size_t i = 0; i < d_inputs.size(); i++)
        consume(i, std::exchange(d_inputs[i].moved, 0));
    for (size_t i = 0; i < d_outputs.size(); i++) {
        produced = produced || d_outputs[i].moved > 0;
        produce(i, std::exchange(d_outputs[i].moved, 0));
    }
    return result == step::done && !produced ? WORK_DONE : WORK_CALLED_PRODUCE;
}

void frame_block::await(const std::function<bool()>& condition)
{
    for (int milliseconds = 0; milliseconds < 2000 && !condition(); milliseconds++)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

// The word that this block has finished could overtake its last messages, and stop their reader.
frame_block::step frame_block::close()
{
    const pmt::pmt_t names = message_ports_out();
    for (size_t i = 0; i < pmt::length(names); i++)
        for (pmt::pmt_t rest = message_subscribers(pmt::vector_ref(names, i)); pmt::is_pair(rest);
             rest = pmt::cdr(rest)) {
            const auto reader = global_block_registry.block_lookup(pmt::caar(rest));
            await([&] { return reader->empty_handled_p(pmt::cdar(rest)); });
        }
    return step::done;
}

std::vector<pmt::pmt_t> frame_block::tagged(size_t input, const pmt::pmt_t& key) const
{
    std::vector<pmt::pmt_t> values;
    for (const gr::tag_t& each : d_inputs[input].tags)
        if (pmt::eq(each.key, key))
            values.push_back(each.value);
    return values;
}

void frame_block::tag(size_t output, const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    add_item_tag(output, nitems_written(output) + d_outputs[output].moved, key, value);
}

namespace
{

class job_block : public frame_block
{
public:
    job_block(const std::string& name, const ports& inputs, const ports& outputs,
              std::function<void(frame_block&)> job)
        : frame_block(name, inputs, outputs), d_job(std::move(job))
    {
    }

private:
    step process() override
    {
        d_job(*this);
        return step::made;
    }

    std::function<void(frame_block&)> d_job;
};

} // namespace

std::shared_ptr<frame_block> make_frame_block(const std::string& name, const ports& inputs,
                                              const ports& outputs,
                                              std::function<void(frame_block&)> job)
{
    return gnuradio::make_block_sptr<job_block>(name, inputs, outputs, std::move(job));
}

} // namespace gr::coopdsm
