// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_H
#define COOPDSM_BLOCKS_RADIO_H

#include <gr-coopdsm/blocks/nodes.h>
#include <gr-coopdsm/burst.h>

// Nodes for radios. They take a USRP Source's streams with its rx_time and rx_rate tags, and give
// bursts tagged tx_time and packet_len for a USRP Sink, whose async_msgs they also take. Every
// function throws std::invalid_argument, with the name of the argument at fault.
namespace gr::coopdsm
{

struct radio_options {
    /// Twice the symbol rate. An rx_rate tag overrides it.
    double sample_rate = 1e6;
    /// Seconds for a relay or user to answer in, the same at every node.
    double guard = 0.005;
    /// Seconds by which a burst must reach a real-time radio early. 0: 0.1 at a source, else 0.001.
    double lead = 0;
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
    uint64_t reserved[7] = {};
};

/// The guard time allows for receive packets of this size: give a USRP Source `spp=256`.
constexpr int usrp_packet_samples = 256;

COOPDSM_BLOCKS_API counting_block::sptr make_radio_source(const scheme::sptr& scheme,
                                                          const radio_options& options,
                                                          data_port data = data_port::stream);

COOPDSM_BLOCKS_API counting_block::sptr
make_radio_relay(const scheme::sptr& scheme, const radio_options& options, int index = 1);

/// The inputs are the bytes, unless they come as PDUs, and then the antenna.
COOPDSM_BLOCKS_API counting_block::sptr make_radio_user(const scheme::sptr& scheme,
                                                        const radio_options& options, int index,
                                                        data_port data = data_port::stream);

/// Also the base station of two users. The outputs are those of make_destination and then, with
/// `meters`, four with an item for each frame heard: SNR in dB, carrier offset in Hz, iterations,
/// and 1 if a relay helped. With `until_end` it finishes when the senders' data has ended.
COOPDSM_BLOCKS_API counting_block::sptr
make_radio_destination(const scheme::sptr& scheme, const radio_options& options,
                       data_port data = data_port::stream, int rate_window = 0, bool meters = false,
                       bool until_end = false);

// The same with options for live data. `findings` adds four outputs after the meters: the delay
// spread in symbols, the number of spurs, the share of samples blanked, and 1 if I and Q are
// swapped.
COOPDSM_BLOCKS_API counting_block::sptr make_radio_source(const scheme::sptr& scheme,
                                                          const radio_options& options,
                                                          data_port data, const data_options& live);
COOPDSM_BLOCKS_API counting_block::sptr make_radio_user(const scheme::sptr& scheme,
                                                        const radio_options& options, int index,
                                                        data_port data, const data_options& live);
COOPDSM_BLOCKS_API counting_block::sptr
make_radio_destination(const scheme::sptr& scheme, const radio_options& options, data_port data,
                       int rate_window, bool meters, bool until_end, const data_options& live,
                       bool findings);

/// What a radio node has received in this run, or since it was last asked with `clear`. May be
/// called while the flowgraph runs.
COOPDSM_BLOCKS_API coopdsm_survey radio_survey(const counting_block::sptr& node,
                                               bool clear = false);

/// Turns timed bursts into a continuous stream, with the silence in place, for radios without time
/// stamps and for stock blocks.
COOPDSM_BLOCKS_API counting_block::sptr make_burst_to_stream(int channels,
                                                             double sample_rate = 1e6);

} // namespace gr::coopdsm

#endif
