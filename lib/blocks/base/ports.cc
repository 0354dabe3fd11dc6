// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/ports.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/sync_block.h>

#include <cstring>

namespace gr::coopdsm
{

ports operator+(ports first, const ports& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

ports wired(ports link, wiring how)
{
    for (size_t i = 1; i < link.size(); i++)
        link[i].joined = how == wiring::link;
    return link;
}

ports wires_of(const ports& list)
{
    ports wires;
    for (const port& each : list) {
        if (each.joined)
            wires.back().item_size += each.item_size;
        else
            wires.push_back(each);
    }
    return wires;
}

gr::io_signature::sptr signature_of(const ports& list)
{
    std::vector<int> sizes;
    for (const port& each : wires_of(list))
        sizes.push_back(each.item_size);
    return sizes.empty() ? gr::io_signature::make(0, 0, 0)
                         : gr::io_signature::makev(sizes.size(), sizes.size(), sizes);
}

void copy_items(void* to, size_t to_pitch, const void* from, size_t from_pitch, size_t item_size,
                size_t count)
{
    auto* out = static_cast<uint8_t*>(to);
    const auto* in = static_cast<const uint8_t*>(from);
    if (to_pitch == item_size && from_pitch == item_size) {
        std::memcpy(out, in, count * item_size);
    } else if (item_size == sizeof(gr_complex)) {
        for (size_t i = 0; i < count; i++)
            std::memcpy(out + i * to_pitch, in + i * from_pitch, sizeof(gr_complex));
    } else {
        for (size_t i = 0; i < count; i++)
            std::memcpy(out + i * to_pitch, in + i * from_pitch, item_size);
    }
}

void deepen_vector_buffers(gr::block& block)
{
    const gr::io_signature::sptr outputs = block.output_signature();
    for (int i = 0; i < outputs->max_streams(); i++)
        if (size_t(outputs->sizeof_stream_item(i)) > 2 * sizeof(gr_complex))
            block.set_min_output_buffer(i, vector_depth);
}

void keep_deep_buffers(gr::block& block)
{
    for (int i = 0; i < block.detail()->noutputs(); i++) {
        const long least = block.min_output_buffer(i);
        if (least > 0 && block.max_output_buffer(i) >= least)
            block.set_max_output_buffer(i, -1);
    }
}

namespace
{

class deep_copy : public gr::sync_block
{
public:
    deep_copy(const gr::io_signature::sptr& items, long depth)
        : gr::sync_block("copy", items, items)
    {
        set_min_output_buffer(0, depth);
    }

    bool start() override
    {
        keep_deep_buffers(*this);
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        std::memcpy(outputs[0], inputs[0],
                    size_t(count) * input_signature()->sizeof_stream_item(0));
        return count;
    }
};

} // namespace

gr::block_sptr make_deep_copy(size_t item_size, long depth)
{
    return gnuradio::make_block_sptr<deep_copy>(signature_of({{item_size, 1}}), depth);
}

bool input_has_ended(const gr::block& block, size_t input, size_t taken)
{
    const auto reader = block.detail()->input(input);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && size_t(reader->items_available()) == taken;
}

} // namespace gr::coopdsm
