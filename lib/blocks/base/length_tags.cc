// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/length_tags.h"

#include "blocks/base/tag_keys.h"

namespace gr::coopdsm
{

size_t length_tags::length_in(const std::vector<gr::tag_t>& tags, size_t otherwise) const
{
    for (const gr::tag_t& tag : tags) {
        if (!pmt::eq(tag.key, d_key))
            continue;
        if (pmt::is_integer(tag.value) && pmt::to_long(tag.value) > 0)
            return pmt::to_long(tag.value);
        if (pmt::is_uint64(tag.value) && int64_t(pmt::to_uint64(tag.value)) > 0)
            return pmt::to_uint64(tag.value);
    }
    return otherwise;
}

std::vector<gr::tag_t> length_tags::begin(const std::vector<gr::tag_t>& tags, size_t length,
                                          size_t in_items, size_t out_items)
{
    d_frames = (length - 1) / in_items + 1;
    d_dropped = 0;
    std::vector<gr::tag_t> passed;
    std::vector<uint64_t> stack; // for each layer, its frame's items and then the padding
    for (const gr::tag_t& tag : tags) {
        if (pmt::eq(tag.key, padding_key()) && pmt::is_u64vector(tag.value))
            stack = pmt::u64vector_elements(tag.value);
        else if (!pmt::eq(tag.key, d_key) && !is_link_key(tag.key))
            passed.push_back(tag);
    }
    if (d_role == role::adds_layer) {
        stack.insert(stack.end(), {in_items, d_frames * in_items - length});
    } else if (d_role == role::removes_layer && stack.size() >= 2) {
        // A detector that gives metrics does not give back items of the kind that was padded.
        if (stack.end()[-2] == out_items && stack.back() < out_items)
            d_dropped = stack.back();
        stack.resize(stack.size() - 2);
    }
    if (!stack.empty()) {
        passed.emplace_back().key = padding_key();
        passed.back().value = pmt::init_u64vector(stack.size(), stack);
    }
    return passed;
}

} // namespace gr::coopdsm
