// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_LENGTH_TAGS_H
#define COOPDSM_BLOCKS_BASE_LENGTH_TAGS_H

#include <gnuradio/tags.h>

#include <vector>

namespace gr::coopdsm
{

/**
 * Keeps the packets of a tagged stream apart on their way through a part. A packet takes a whole
 * number of frames, of which the last is padded. A part that adds a layer notes the padding on a
 * stack in the tag "padding", and the one that takes the layer off drops it again.
 */
class length_tags
{
public:
    enum class role { neither, adds_layer, removes_layer };

    length_tags(const std::string& key, role part) : d_key(pmt::intern(key)), d_role(part) {}

    const pmt::pmt_t& key() const { return d_key; }
    /// The length among the tags of one item, or `otherwise`.
    size_t length_in(const std::vector<gr::tag_t>& tags, size_t otherwise) const;

    /**
     * Begins a packet of `length` items, with `tags` in its first frame. Frames of `in_items`
     * become frames of `out_items`. Returns the tags to pass on, without the length.
     */
    std::vector<gr::tag_t> begin(const std::vector<gr::tag_t>& tags, size_t length, size_t in_items,
                                 size_t out_items);
    /// How long that packet is on an output with frames of `items`.
    size_t output_length(size_t items) const { return d_frames * items - d_dropped; }
    /// The items that its last frame loses.
    size_t dropped() const { return d_dropped; }

private:
    pmt::pmt_t d_key;
    role d_role;
    size_t d_frames = 0;
    size_t d_dropped = 0;
};

} // namespace gr::coopdsm

#endif
