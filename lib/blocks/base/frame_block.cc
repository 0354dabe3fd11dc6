// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/frame_block.h"

#include "blocks/base/arguments.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <thread>

namespace gr::coopdsm
{

frame_block::side::side(const ports& list)
{
    constexpr size_t most_bytes = size_t(1) << 30;
    size_t total = 0;
    for (const port& each : list)
        total += each.item_size * each.items;
    require(total <= most_bytes, "a frame of " + std::to_string(total >> 20) +
                                     " MiB is more than the 1024 MiB that a block holds");
    for (const port& each : wires_of(list))
        wires.push_back({each});
    size_t count = 0;
    for (const port& each : list) {
        count += !each.joined;
        const size_t offset = each.joined ? buffers.back().offset + buffers.back().item_size : 0;
        buffers.push_back({each.item_size, count - 1, offset,
                           volk::vector<uint8_t>(each.item_size * each.items)});
    }
}

frame_block::frame_block(const std::string& name, const ports& inputs, const ports& outputs)
    : gr::block(name, signature_of(inputs), signature_of(outputs)), d_in(inputs), d_out(outputs),
      d_removed(d_in.wires.size())
{
    set_tag_propagation_policy(TPP_DONT);
    deepen_vector_buffers(*this);
}

void frame_block::removes(size_t input, const layers& expected)
{
    d_removed[d_in.buffers[input].wire] = expected;
}

layers frame_block::output_layers() const
{
    layers inner = layers_at(*this, 0);
    if (!d_removed.empty())
        inner.resize(inner.size() - std::min(inner.size(), d_removed[0].size()));
    return inner + d_added;
}

void frame_block::report_mismatches()
{
    if (!d_warning.empty())
        d_logger->warn(d_warning);
    for (size_t i = 0; i < d_removed.size(); i++)
        if (const std::string text = mismatch_between(layers_at(*this, i), d_removed[i]);
            !text.empty())
            d_logger->error("input " + std::to_string(i) + " " + text);
    if (d_added.size() != 1 || d_added[0].frame_symbols == 0 || d_added[0].modem.empty())
        return;
    for (const layer& inner : layers_at(*this, 0))
        if (!inner.modem.empty() && inner.modem != d_added[0].modem)
            d_logger->warn("it sends " + d_added[0].modem +
                           ", but the scheme of the encoder before it has " + inner.modem);
}

void frame_block::set_length_tag(const std::string& key)
{
    using role = length_tags::role;
    d_lengths.reset();
    if (!key.empty())
        d_lengths.emplace(key, !d_removed[0].empty() ? role::removes_layer
                               : !d_added.empty()    ? role::adds_layer
                                                     : role::neither);
}

bool frame_block::start()
{
    for (side* each : {&d_in, &d_out})
        for (wire& old : each->wires)
            old = {old.shape};
    for (size_t i = 0; i < d_in.wires.size(); i++)
        if (wire& input = d_in.wires[i]; !d_lengths && input.shape.items > 0)
            input.filled = items_lost_before(*this, i) % input.shape.items;
    for (buffer& input : d_in.buffers)
        std::fill_n(input.bytes.begin(), d_in.wires[input.wire].filled * input.item_size, 0);
    d_runs++;
    d_frame = 0;
    d_again = false;
    d_last_arrival = clock::now();
    keep_deep_buffers(*this);
    reset();
    report_mismatches();
    return true;
}

// Asking for an item is the only way to sleep, but asking it of an input that has ended would stop
// the block. So this asks only when there is nothing else to do.
void frame_block::forecast(int, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    if (d_again || deadline())
        return;
    for (const wire& output : d_out.wires)
        if (output.sent < output.filled)
            return;
    int* awaited = nullptr;
    for (size_t i = 0; i < d_in.wires.size(); i++) {
        if (d_in.wires[i].filled == d_in.wires[i].wanted)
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

void frame_block::take(size_t input, const void* items, size_t available)
{
    wire& from = d_in.wires[input];
    std::vector<gr::tag_t> tags;
    if (d_lengths && from.packet_left == 0) {
        get_tags_in_window(tags, input, from.moved, from.moved + 1);
        from.packet_left = d_lengths->length_in(tags, from.shape.items);
        from.wanted = std::min(from.shape.items, from.packet_left);
        d_packet_begins = d_packet_begins || input == 0;
    }
    const size_t pitch = from.shape.item_size;
    const size_t count = std::min(from.wanted - from.filled, available - from.moved);
    const uint8_t* first = static_cast<const uint8_t*>(items) + from.moved * pitch;
    for (buffer& to : d_in.buffers)
        if (to.wire == input)
            copy_items(&to.bytes[from.filled * to.item_size], to.item_size, first + to.offset,
                       pitch, to.item_size, count);
    get_tags_in_window(tags, input, from.moved, from.moved + count);
    from.tags.insert(from.tags.end(), tags.begin(), tags.end());
    from.filled += count;
    from.moved += count;
    d_last_arrival = clock::now();
}

// Returns whether every input is full or has ended, or the deadline has passed.
bool frame_block::gather(const gr_vector_int& available, const gr_vector_const_void_star& inputs)
{
    bool ready = true;
    for (size_t i = 0; i < d_in.wires.size(); i++) {
        wire& input = d_in.wires[i];
        if (input.shape.items == 0)
            input.moved = available[i];
        if (input.filled < input.wanted && input.moved < size_t(available[i]))
            take(i, inputs[i], available[i]);
        ready = ready && (input.filled == input.wanted || input_has_ended(*this, i, input.moved));
    }
    const auto due = ready ? std::nullopt : deadline();
    d_overdue = due && clock::now() >= *due;
    return ready || d_overdue;
}

// Returns whether all of the last frame has left.
bool frame_block::drain(size_t room, const gr_vector_void_star& outputs)
{
    const auto count_of = [room](const wire& to) {
        return std::min(to.filled - to.sent, room - to.moved);
    };
    for (const buffer& from : d_out.buffers) {
        const wire& to = d_out.wires[from.wire];
        const size_t pitch = to.shape.item_size;
        copy_items(static_cast<uint8_t*>(outputs[from.wire]) + to.moved * pitch + from.offset,
                   pitch, from.bytes.data() + to.sent * from.item_size, from.item_size,
                   from.item_size, count_of(to));
    }
    bool empty = true;
    for (wire& output : d_out.wires) {
        const size_t count = count_of(output);
        output.sent += count;
        output.moved += count;
        empty = empty && output.sent == output.filled;
    }
    return empty;
}

// The first input says where packets begin and end.
void frame_block::mark_packet()
{
    const wire& first = d_in.wires[0];
    if (std::exchange(d_packet_begins, false)) {
        for (const gr::tag_t& passed : d_lengths->begin(
                 first.tags, first.packet_left, first.shape.items, d_out.wires[0].shape.items))
            tag(0, passed.key, passed.value);
        for (size_t i = 0; i < d_out.buffers.size(); i++)
            if (d_out.buffers[i].offset == 0)
                tag(i, d_lengths->key(),
                    pmt::from_long(d_lengths->output_length(d_out.wire_of(i).shape.items)));
    }
    if (first.packet_left == first.filled)
        for (wire& output : d_out.wires)
            output.filled -= std::min(output.filled, d_lengths->dropped());
}

frame_block::step frame_block::run_frame()
{
    bool has_data = d_in.wires.empty() || d_overdue;
    for (const wire& input : d_in.wires)
        has_data = has_data || (input.shape.leads && input.filled > 0);
    for (buffer& input : d_in.buffers)
        std::fill(input.bytes.begin() + d_in.wires[input.wire].filled * input.item_size,
                  input.bytes.end(), 0);
    for (wire& output : d_out.wires) {
        output.filled = output.shape.items;
        output.sent = 0;
    }
    const step result = has_data ? process() : close();
    d_again = result == step::again;
    if (d_again)
        return step::made;
    if (result != step::made)
        for (wire& output : d_out.wires)
            output.filled = 0;
    else if (d_lengths && d_out.wires[0].filled > 0)
        mark_packet();
    d_frame += result == step::made;
    for (wire& input : d_in.wires) {
        input.packet_left -= std::min(input.packet_left, std::exchange(input.filled, 0));
        input.wanted =
            std::min(input.shape.items, input.packet_left ? input.packet_left : SIZE_MAX);
        input.tags.clear();
    }
    return result;
}

int frame_block::general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                              gr_vector_void_star& outputs)
{
    step result = step::made;
    while (result == step::made && drain(room, outputs) && (d_again || gather(available, inputs)))
        result = run_frame();

    bool consumed = false;
    bool produced = false;
    for (size_t i = 0; i < d_in.wires.size(); i++) {
        consumed = consumed || d_in.wires[i].moved > 0;
        consume(i, std::exchange(d_in.wires[i].moved, 0));
    }
    for (size_t i = 0; i < d_out.wires.size(); i++) {
        produced = produced || d_out.wires[i].moved > 0;
        produce(i, std::exchange(d_out.wires[i].moved, 0));
    }
    // The scheduler has no timer that a block could set.
    if (!consumed && !produced && deadline())
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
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
    for (const gr::tag_t& each : d_in.wire_of(input).tags)
        if (pmt::eq(each.key, key))
            values.push_back(each.value);
    return values;
}

void frame_block::tag(size_t output, const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    const size_t index = d_out.buffers[output].wire;
    add_item_tag(index, nitems_written(index) + d_out.wires[index].moved, key, value);
}

} // namespace gr::coopdsm
