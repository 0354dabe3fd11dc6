// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_NODES_H
#define COOPDSM_BLOCKS_NODES_H

#include <gr-coopdsm/blocks/counting_block.h>
#include <gr-coopdsm/blocks/scheme.h>
#include <gr-coopdsm/blocks/wiring.h>

// A slot's inputs are one stream a receive antenna and then, for a coherent modem, H. Every
// function throws std::invalid_argument, with the name of the argument at fault.
namespace gr::coopdsm
{

/// How a node takes or gives its bytes.
enum class data_port { stream, pdu };

/// What a node does about live data.
struct data_options {
    /// At a sender: the seconds without a new byte after which those that wait leave in a short
    /// packet. A user then also sends idle packets, so that it never holds the other up. 0: never.
    double idle_time = 0;
    /// At a receiver of a stream: the byte, 0 to 255, of which a lost frame leaves a packet's
    /// capacity. -1: it leaves nothing.
    int fill = -1;
    uint64_t reserved[4] = {};
};

/// Bytes to one stream a transmit antenna.
COOPDSM_BLOCKS_API counting_block::sptr make_source(const scheme::sptr& scheme,
                                                    data_port data = data_port::stream);

/// The source's slot to one stream a transmit antenna. `index` counts from 1.
COOPDSM_BLOCKS_API counting_block::sptr make_relay(const scheme::sptr& scheme, int index = 1);

/// The slots of the source and of the first `relays` relays (-1: all) to bytes. With a
/// `rate_window`, two more outputs give the fraction of that many frames that was lost, with the
/// relays and without.
COOPDSM_BLOCKS_API counting_block::sptr make_destination(const scheme::sptr& scheme,
                                                         data_port data = data_port::stream,
                                                         int relays = -1, int rate_window = 0);

/// Bytes to symbols for user 0 or 1. If the users exchange their data, the other user's slot
/// follows the input, and the symbols for the other user follow the output.
COOPDSM_BLOCKS_API counting_block::sptr make_user(const scheme::sptr& scheme, int index,
                                                  data_port data = data_port::stream);

/// The users' common slot to the bytes of each. With a `rate_window`, one more output a user gives
/// the fraction of that many frames that was lost.
COOPDSM_BLOCKS_API counting_block::sptr make_base_station(const scheme::sptr& scheme,
                                                          data_port data = data_port::stream,
                                                          int rate_window = 0);

// The same nodes with either wiring. With wiring::link they take any scheme that they can: a relay
// that the scheme lacks is idle, a destination passes over its input, and users that exchange
// nothing keep the ports for it. In a scheme of two users, the source is then user 0 by itself.
COOPDSM_BLOCKS_API counting_block::sptr make_source(const scheme::sptr& scheme, data_port data,
                                                    wiring how, const data_options& options = {});
COOPDSM_BLOCKS_API counting_block::sptr make_relay(const scheme::sptr& scheme, int index,
                                                   wiring how);
COOPDSM_BLOCKS_API counting_block::sptr make_destination(const scheme::sptr& scheme, data_port data,
                                                         int relays, int rate_window, wiring how,
                                                         const data_options& options = {});
COOPDSM_BLOCKS_API counting_block::sptr make_user(const scheme::sptr& scheme, int index,
                                                  data_port data, wiring how,
                                                  const data_options& options = {});
COOPDSM_BLOCKS_API counting_block::sptr make_base_station(const scheme::sptr& scheme,
                                                          data_port data, int rate_window,
                                                          wiring how,
                                                          const data_options& options = {});

} // namespace gr::coopdsm

#endif
