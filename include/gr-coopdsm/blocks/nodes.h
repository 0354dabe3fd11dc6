// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_NODES_H
#define COOPDSM_BLOCKS_NODES_H

#include <gr-coopdsm/blocks/counting_block.h>
#include <gr-coopdsm/blocks/scheme.h>
#include <gr-coopdsm/blocks/wiring.h>

/// @file
/// Blocks that carry bytes: source, relay, destination, user and base station.
///
/// With wiring::antennas, a slot's inputs are a stream for each receive antenna and then, for a
/// coherent modem, H. With wiring::link a node takes any scheme that it can: a relay that the
/// scheme lacks is idle, a destination passes over its input, and users that exchange nothing keep
/// the ports for it. In a scheme of two users, the source is then user 0 by itself.
///
/// Every function throws std::invalid_argument, with the name of the argument at fault.

namespace gr::coopdsm
{

/// How a node takes or gives its bytes.
enum class data_port {
    stream, ///< a stream of bytes
    pdu,    ///< messages, each of which arrives whole or not at all
};

/// What a node does about live data.
struct data_options {
    /// At a sender: the seconds without a new byte after which those that wait leave in a short
    /// packet. A user then also sends idle packets, so that it never holds the other up. 0: never.
    double idle_time = 0;
    /// At a receiver of a stream: the byte, 0 to 255, of which a lost frame leaves a packet's
    /// capacity. -1: it leaves nothing.
    int fill = -1;
    uint64_t reserved[4] = {}; ///< Must be zero.
};

/// Makes a source, which turns bytes into a stream for each transmit antenna.
/// @param scheme The scheme.
/// @param data Whether the bytes are a stream or PDUs.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_source(const scheme::sptr& scheme,
                                                    data_port data = data_port::stream);

/// Makes a relay, which turns the source's slot into a stream for each transmit antenna.
/// @param scheme The scheme.
/// @param index Which relay, from 1.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_relay(const scheme::sptr& scheme, int index = 1);

/// Makes a destination, which turns the slots of the source and the relays into bytes.
/// @param scheme The scheme.
/// @param data Whether the bytes are a stream or PDUs.
/// @param relays How many relays it has inputs for, or -1 for all that the scheme has.
/// @param rate_window Unless 0, two more outputs give the fraction of so many frames that was lost,
///     with the relays and without.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_destination(const scheme::sptr& scheme,
                                                         data_port data = data_port::stream,
                                                         int relays = -1, int rate_window = 0);

/// Makes one of two users, which turns bytes into symbols. If the users exchange their data, the
/// other user's slot follows the input, and the symbols for the other user follow the output.
/// @param scheme The scheme.
/// @param index 0 or 1.
/// @param data Whether the bytes are a stream or PDUs.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_user(const scheme::sptr& scheme, int index,
                                                  data_port data = data_port::stream);

/// Makes a base station, which turns the users' common slot into the bytes of each.
/// @param scheme The scheme.
/// @param data Whether the bytes are a stream or PDUs.
/// @param rate_window Unless 0, one more output for each user gives the fraction of so many frames
///     that was lost.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_base_station(const scheme::sptr& scheme,
                                                          data_port data = data_port::stream,
                                                          int rate_window = 0);

/// Makes a source with either wiring.
/// @param scheme The scheme.
/// @param data Whether the bytes are a stream or PDUs.
/// @param how How symbols travel between the blocks.
/// @param options What to do about live data.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_source(const scheme::sptr& scheme, data_port data,
                                                    wiring how, const data_options& options = {});

/// Makes a relay with either wiring.
/// @param scheme The scheme.
/// @param index Which relay, from 1.
/// @param how How symbols travel between the blocks.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_relay(const scheme::sptr& scheme, int index,
                                                   wiring how);

/// Makes a destination with either wiring.
/// @param scheme The scheme.
/// @param data Whether the bytes are a stream or PDUs.
/// @param relays How many relays it has inputs for, or -1 for all that the scheme has.
/// @param rate_window The frames over which two more outputs give error rates, or 0 for none.
/// @param how How symbols travel between the blocks.
/// @param options What to do about live data.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_destination(const scheme::sptr& scheme, data_port data,
                                                         int relays, int rate_window, wiring how,
                                                         const data_options& options = {});

/// Makes one of two users with either wiring.
/// @param scheme The scheme.
/// @param index 0 or 1.
/// @param data Whether the bytes are a stream or PDUs.
/// @param how How symbols travel between the blocks.
/// @param options What to do about live data.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_user(const scheme::sptr& scheme, int index,
                                                  data_port data, wiring how,
                                                  const data_options& options = {});

/// Makes a base station with either wiring.
/// @param scheme The scheme.
/// @param data Whether the bytes are a stream or PDUs.
/// @param rate_window The frames over which more outputs give each user's error rate, or 0 for
///     none.
/// @param how How symbols travel between the blocks.
/// @param options What to do about live data.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_base_station(const scheme::sptr& scheme,
                                                          data_port data, int rate_window,
                                                          wiring how,
                                                          const data_options& options = {});

} // namespace gr::coopdsm

#endif
