// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_PORTS_H
#define COOPDSM_BLOCKS_BASE_PORTS_H

#include <gr-coopdsm/blocks/wiring.h>

#include <gnuradio/block.h>

#include <vector>

namespace gr::coopdsm
{

/// One kind of item that a block takes or gives. It has a wire of its own, unless it is `joined`.
struct port {
    size_t item_size;
    size_t items; ///< in a frame; an input with 0 is thrown away
    /// A block runs while any leading input has data. The others, such as H, may never end.
    bool leads = true;
    /// Its items follow those of the port before, within each item of one wire.
    bool joined = false;
};
using ports = std::vector<port>;

template <typename Item>
ports ports_of(size_t items, size_t count = 1)
{
    return ports(count, port{sizeof(Item), items});
}

ports operator+(ports first, const ports& second);
/// The ports of one link, all joined if that is the wiring.
ports wired(ports link, wiring how);
/// The ports as GNU Radio sees them.
ports wires_of(const ports& list);
gr::io_signature::sptr signature_of(const ports& list);

/// Copies `count` items between arrays in which they lie so many bytes apart.
void copy_items(void* to, size_t to_pitch, const void* from, size_t from_pitch, size_t item_size,
                size_t count);

/// So many vectors of any size fill whole pages, and are enough to keep a thread busy.
constexpr long vector_depth = 4096;
/// Gives each output of vectors a buffer of that depth.
void deepen_vector_buffers(gr::block& block);

/// For start(). GNU Radio notes each buffer's size as a maximum, and at the next start it passes
/// over the minimum of any output that has a maximum.
void keep_deep_buffers(gr::block& block);

/// Passes items and tags on, into a buffer of at least `depth` items in every run.
gr::block_sptr make_deep_copy(size_t item_size, long depth);

/// Whether nothing more will come on an input than the `taken` items not yet consumed.
bool input_has_ended(const gr::block& block, size_t input, size_t taken = 0);

} // namespace gr::coopdsm

#endif
