// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <gnuradio/sync_block.h>

#include <set>

namespace gr::coopdsm
{

namespace
{

ports ports_on(const coopdsm_scheme* scheme, link_end end, wiring how)
{
    return end == link_end::sent ? sent_ports(scheme, 1, how) : heard_ports(scheme, 1, how);
}

// A view may want only the first antennas.
gr::io_signature::sptr with_optional_ports(const ports& list)
{
    return gr::io_signature::makev(1, list.size(), signature_of(list)->sizeof_stream_items());
}

class link_splitter : public gr::sync_block
{
public:
    link_splitter(const coopdsm_scheme* scheme, link_end end)
        : gr::sync_block("link_to_streams", signature_of(ports_on(scheme, end, wiring::link)),
                         with_optional_ports(ports_on(scheme, end, wiring::antennas)))
    {
        deepen_vector_buffers(*this);
    }

    bool start() override
    {
        keep_deep_buffers(*this);
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const size_t pitch = input_signature()->sizeof_stream_item(0);
        for (size_t i = 0; i < outputs.size(); i++) {
            const size_t size = output_signature()->sizeof_stream_item(i);
            copy_items(outputs[i], size, static_cast<const gr_complex*>(inputs[0]) + i, pitch, size,
                       count);
        }
        return count;
    }
};

class link_joiner : public gr::sync_block
{
public:
    link_joiner(const coopdsm_scheme* scheme, link_end end)
        : gr::sync_block("streams_to_link", signature_of(ports_on(scheme, end, wiring::antennas)),
                         signature_of(ports_on(scheme, end, wiring::link)))
    {
        set_tag_propagation_policy(TPP_DONT);
        deepen_vector_buffers(*this);
    }

    bool start() override
    {
        keep_deep_buffers(*this);
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const size_t pitch = output_signature()->sizeof_stream_item(0);
        for (size_t i = 0; i < inputs.size(); i++) {
            const size_t size = input_signature()->sizeof_stream_item(i);
            copy_items(static_cast<gr_complex*>(outputs[0]) + i, pitch, inputs[i], size, size,
                       count);
        }
        pass_tags_once(inputs.size(), count);
        return count;
    }

private:
    // A channel or a splitter puts each tag on every antenna.
    void pass_tags_once(size_t inputs, size_t count)
    {
        std::set<std::pair<uint64_t, const void*>> earlier;
        std::vector<gr::tag_t> tags;
        for (size_t i = 0; i < inputs; i++) {
            get_tags_in_window(tags, i, 0, count);
            for (const gr::tag_t& tag : tags)
                if (earlier.count({tag.offset, tag.key.get()}) == 0)
                    add_item_tag(0, tag);
            for (const gr::tag_t& tag : tags)
                earlier.emplace(tag.offset, tag.key.get());
        }
    }
};

} // namespace

gr::block_sptr make_link_to_streams(const scheme::sptr& given, link_end end)
{
    return gnuradio::make_block_sptr<link_splitter>(c_scheme(given), end);
}

gr::block_sptr make_streams_to_link(const scheme::sptr& given, link_end end)
{
    return gnuradio::make_block_sptr<link_joiner>(c_scheme(given), end);
}

} // namespace gr::coopdsm
