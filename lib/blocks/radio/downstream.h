// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_DOWNSTREAM_H
#define COOPDSM_BLOCKS_RADIO_DOWNSTREAM_H

#include "blocks/radio/radio_tags.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

// A stream cannot say that nothing is coming, nor ask the time. So in start(), radios and nodes
// look for each other along their streams, and then talk directly.
namespace gr::coopdsm
{

/// The first block that `wanted` accepts, behind `from` and any blocks that pass samples one for
/// one.
template <typename Wanted>
gr::block_sptr find_downstream(const gr::block& from, const Wanted& wanted)
{
    if (from.detail()->noutputs() == 0)
        return nullptr;
    const gr::buffer_sptr buffer = from.detail()->output(0);
    for (size_t i = 0; i < buffer->nreaders(); i++) {
        gr::block_sptr next = buffer->reader(i)->link();
        if (wanted(*next))
            return next;
        if (next->fixed_rate() && next->relative_rate() == 1 && !next->output_multiple_set())
            if (gr::block_sptr found = find_downstream(*next, wanted))
                return found;
    }
    return nullptr;
}

template <typename Block>
std::shared_ptr<Block> find_downstream(const gr::block& from)
{
    return std::dynamic_pointer_cast<Block>(
        find_downstream(from, [](gr::block& block) { return dynamic_cast<Block*>(&block); }));
}

/// What a node knows of the bursts that it has yet to send.
struct silence_promise {
    radio_time origin; ///< where the node's time began
    uint64_t items;    ///< samples that it has given so far
    radio_time until;  ///< no later burst begins before this
    bool is_paused;    ///< a source has left a gap, so that all it has sent is delivered
    bool is_waiting;   ///< it has no data, and a real radio must be kept fed meanwhile
};

/// A block that takes a node's bursts, and whose time would stand still between them.
class burst_taker
{
public:
    virtual ~burst_taker() = default;
    /// Called from the node's thread, before the bursts that `items` counts can be read.
    virtual void promise(const silence_promise& silence) = 0;
    /// Whether it holds the radio's time back for the node, so that no burst can be late.
    virtual bool waits_for_node() const = 0;
};

} // namespace gr::coopdsm

#endif
