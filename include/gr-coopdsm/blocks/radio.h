// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_H
#define COOPDSM_BLOCKS_RADIO_H

#include <gr-coopdsm/blocks/nodes.h>
#include <gr-coopdsm/burst.h>

/// @file
/// Nodes for radios.
///
/// They take a USRP Source's streams with its rx_time and rx_rate tags, and give bursts tagged
/// tx_time and packet_len for a USRP Sink, whose async_msgs they also take. Every function throws
/// std::invalid_argument, with the name of the argument at fault.

namespace gr::coopdsm
{

/// How a node uses its radio.
struct radio_options {
    /// Twice the symbol rate. An rx_rate tag overrides it.
    double sample_rate = 1e6;
    /// Seconds for a node to answer in, the same at every node.
    double guard = 0.005;
    /// Seconds by which a burst must reach a real-time radio early. 0 stands for 0.1 at a source
    /// that does not listen, and else for 0.001.
    double lead = 0;
    /// No I or Q passes this, up to 1.
    double amplitude = 0.7;
    /// 0 to 255. Nodes pass over the bursts of other links.
    int link = 0;
    /// 0 to 4095, and must change when the source or first user restarts. -1: from the clock.
    int session = -1;
    /// Whether the radio's time runs on while the node works. False for virtual radios and
    /// recordings. A source reads the time of the USRP Sink that it feeds, or else the computer's.
    bool real_time = true;
    /// The rate of the node's streams, if the radio is faster than `sample_rate`. 0: the same.
    double radio_rate = 0;
    /// How the nodes share the air, the same at every node.
    coopdsm_protocol protocol = COOPDSM_PROTOCOL_SLOTS;
    /// With ARQ, the seconds without progress after which source and destination give up. 0: 10.
    double timeout = 0;
    uint64_t reserved[5] = {}; ///< Must be zero.
};

/// The guard time allows for receive packets of this size: give a USRP Source `spp=256`.
constexpr int usrp_packet_samples = 256;

/// Makes a source, which turns bytes into bursts. With ARQ, its receive antennas follow the bytes.
/// @param scheme The scheme.
/// @param options How it uses its radio.
/// @param data Whether the bytes are a stream or PDUs.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_radio_source(const scheme::sptr& scheme,
                                                          const radio_options& options,
                                                          data_port data = data_port::stream);

/// Makes a relay, which turns the samples of its receive antennas into bursts.
/// @param scheme The scheme.
/// @param options How it uses its radio.
/// @param index Which relay, from 1.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr
make_radio_relay(const scheme::sptr& scheme, const radio_options& options, int index = 1);

/// Makes one of two users. The inputs are the bytes, unless they come as PDUs, and then the
/// antenna.
/// @param scheme The scheme.
/// @param options How it uses its radio.
/// @param index 0 or 1.
/// @param data Whether the bytes are a stream or PDUs.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_radio_user(const scheme::sptr& scheme,
                                                        const radio_options& options, int index,
                                                        data_port data = data_port::stream);

/// Makes a destination, or the base station of two users. The outputs are those of
/// make_destination(), then the meters, and with ARQ last the transmit antennas.
/// @param scheme The scheme.
/// @param options How it uses its radio.
/// @param data Whether the bytes are a stream or PDUs.
/// @param rate_window The frames over which two outputs give error rates, or 0 for none.
/// @param meters Whether four outputs have an item for each frame heard: the SNR in dB, the carrier
///     offset in Hz, the iterations, and 1 if a relay helped.
/// @param until_end Whether it finishes when the senders' data has ended.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr
make_radio_destination(const scheme::sptr& scheme, const radio_options& options,
                       data_port data = data_port::stream, int rate_window = 0, bool meters = false,
                       bool until_end = false);

/// Makes a source for live data.
/// @param scheme The scheme.
/// @param options How it uses its radio.
/// @param data Whether the bytes are a stream or PDUs.
/// @param live What to do about live data.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_radio_source(const scheme::sptr& scheme,
                                                          const radio_options& options,
                                                          data_port data, const data_options& live);

/// Makes one of two users for live data.
/// @param scheme The scheme.
/// @param options How it uses its radio.
/// @param index 0 or 1.
/// @param data Whether the bytes are a stream or PDUs.
/// @param live What to do about live data.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_radio_user(const scheme::sptr& scheme,
                                                        const radio_options& options, int index,
                                                        data_port data, const data_options& live);

/// Makes a destination or base station for live data.
/// @param scheme The scheme.
/// @param options How it uses its radio.
/// @param data Whether the bytes are a stream or PDUs.
/// @param rate_window The frames over which two outputs give error rates, or 0 for none.
/// @param meters Whether it has the four outputs for meters.
/// @param until_end Whether it finishes when the senders' data has ended.
/// @param live What to do about live data.
/// @param findings Whether four more outputs follow the meters: the delay spread in symbols, the
///     number of spurs, the fraction of the samples blanked, and 1 if I and Q are swapped.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr
make_radio_destination(const scheme::sptr& scheme, const radio_options& options, data_port data,
                       int rate_window, bool meters, bool until_end, const data_options& live,
                       bool findings);

/// Tells what a radio node has received. It may be called while the flowgraph runs.
/// @param node The node.
/// @param clear Whether a new survey begins.
/// @return The survey of this run, or of the time since it was last cleared.
COOPDSM_BLOCKS_API coopdsm_survey radio_survey(const counting_block::sptr& node,
                                               bool clear = false);

/// Makes a block that turns timed bursts into a continuous stream, with the silence in place, for
/// radios without time stamps and for stock blocks.
/// @param channels The antennas.
/// @param sample_rate That of the bursts' time stamps.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_burst_to_stream(int channels,
                                                             double sample_rate = 1e6);

} // namespace gr::coopdsm

#endif
