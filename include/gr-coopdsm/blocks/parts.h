// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_PARTS_H
#define COOPDSM_BLOCKS_PARTS_H

#include <gr-coopdsm/blocks/counting_block.h>
#include <gr-coopdsm/blocks/scheme.h>
#include <gr-coopdsm/blocks/wiring.h>
#include <gr-coopdsm/receiver.h>

#include <gnuradio/block.h>

#include <vector>

/// @file
/// Blocks for the single stages of a link, which work on a codeword at a time.
///
/// Parts pass unpacked bits, float LLRs and complex symbols. Those with "link" in their names take
/// all from the scheme, and use wiring::link. One of them for a relay that the scheme lacks is
/// idle, and inputs for such relays are passed over. The others have a stream for each antenna.
///
/// Every function throws std::invalid_argument, with the name of the argument at fault.

namespace gr::coopdsm
{

/// Turns information bits into a sender's coded bits. Users that exchange data take both users'
/// bits.
/// @param scheme The scheme.
/// @param sender 0 for the source or the first user, and from 1 for the others.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_encoder(const scheme::sptr& scheme, int sender = 0);

/// Turns the soft values of each sender that the node hears into each user's information bits.
/// @param scheme The scheme.
/// @param role Whether the node is a relay or the destination.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_decoder(const scheme::sptr& scheme, coopdsm_role role);

/// Turns every slot into each user's bits. Detectors and decoder are in one block, so that they can
/// iterate.
/// @param scheme The scheme.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_receiver(const scheme::sptr& scheme);

/// Reorders frames as out[i] = in[permutation[i]].
/// @param permutation The indices, from 0.
/// @param item_size 1, 4 or 8 bytes.
/// @param inverse Whether to undo the permutation instead.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_interleaver(const std::vector<uint32_t>& permutation,
                                                   size_t item_size, bool inverse);

/// Puts coded bits into the order in which a sender maps them.
/// @param scheme The scheme.
/// @param sender 0 for the source or the first user, and from 1 for the others.
/// @param inverse Whether to put soft values back from that order instead.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_channel_interleaver(const scheme::sptr& scheme, int sender,
                                                           bool inverse);

/// Turns bits into a stream for each transmit antenna.
/// @param modem The settings of coopdsm_modem_create().
/// @param frame_bits The bits in a frame.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_mapper(const settings& modem, size_t frame_bits);

/// What a detector gives.
enum class detector_output {
    llrs,    ///< an extrinsic LLR for each bit
    bits,    ///< the bits of the most likely blocks
    metrics, ///< a log-likelihood for each label of each block
};

/// Detects frames. Its inputs are the receive antennas, then H if the modem is coherent, and then
/// any priors.
/// @param modem The settings of coopdsm_modem_create().
/// @param frame_bits The bits in a frame.
/// @param output What it gives.
/// @param priors Whether it has an input for the LLRs that are already known.
/// @param noise N0. With 0, N0 comes from the tags on H, or else from each frame itself.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_detector(const settings& modem, size_t frame_bits,
                                                detector_output output = detector_output::llrs,
                                                bool priors = false, float noise = 0);

/// Adds the pilots of pilots.h to each transmit antenna's frames.
/// @param frame_symbols The symbols in a frame without pilots.
/// @param nt The number of transmit antennas.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_pilot_inserter(size_t frame_symbols, int nt);

/// Turns frames with pilots into their symbols, and H for each symbol.
/// @param frame_symbols The symbols in a frame without pilots.
/// @param nt The number of transmit antennas.
/// @param nr The number of receive antennas.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_channel_estimator(size_t frame_symbols, int nt, int nr);

/// Turns the receive antennas and H into the symbols and gains of user 0, and then those of user 1.
/// @param nr The number of receive antennas.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_zero_forcer(int nr);

/// Turns a user's bits into the symbols that tell them to the other user.
/// @param scheme The scheme.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_exchange_mapper(const scheme::sptr& scheme);

/// Turns those symbols and H back into bits.
/// @param scheme The scheme.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_exchange_detector(const scheme::sptr& scheme);

/// Compares the bits sent, on input 0, with those received. Its optional outputs give the bit and
/// frame error rates, once a frame.
/// @param frame_bits The bits in a frame.
/// @param window How many of the last frames those rates cover, or 0 for all.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_error_counter(size_t frame_bits, int window = 0);

/// Makes a part work between tagged-stream blocks. Each packet is padded to whole frames, and the
/// part that undoes this one's work drops the padding again.
/// @param part A block that a function of this header has made.
/// @param key The name of the length tag, such as "packet_len".
COOPDSM_BLOCKS_API void set_length_tag(const gr::block_sptr& part, const std::string& key);

/// Turns information bits into the bits that a sender maps, by its code and then its channel
/// interleaver.
/// @param scheme The scheme.
/// @param sender 0 for the source or the first user, and from 1 for the others.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_encoder(const scheme::sptr& scheme, int sender = 0);

/// Turns the detectors' soft values for the source and the relays into information bits.
/// @param scheme The scheme.
/// @param relays How many relays it has inputs for, or -1 for all that the scheme has.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_decoder(const scheme::sptr& scheme, int relays = -1);

/// Turns bits into a sender's link.
/// @param scheme The scheme.
/// @param sender 0 for the source or the first user, and from 1 for the others.
/// @param frame_bits The bits in a frame, or 0 for the sender's part of a codeword.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_mapper(const scheme::sptr& scheme, int sender = 0,
                                                   size_t frame_bits = 0);

/// Turns a link into the soft values that the scheme's decoder takes, or into LLRs if the frames
/// have another length.
/// @param scheme The scheme.
/// @param sender 0 for the source or the first user, and from 1 for the others.
/// @param frame_bits The bits in a frame, or 0 for the sender's part of a codeword.
/// @param bits Whether to give decided bits instead.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_detector(const scheme::sptr& scheme, int sender = 0,
                                                     size_t frame_bits = 0, bool bits = false);

/// Is make_receiver() with a wire for the source and one for each relay.
/// @param scheme The scheme.
/// @param relays How many relays it has inputs for, or -1 for all that the scheme has.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_receiver(const scheme::sptr& scheme, int relays = -1);

/// Adds pilots to a sender's frames. With a modem that needs no H, it changes nothing.
/// @param scheme The scheme.
/// @param sender 0 for the source or the first user, and from 1 for the others.
/// @param packets Whether a frame is a packet of the nodes, or else a codeword of the parts.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_pilot_inserter(const scheme::sptr& scheme, int sender,
                                                           bool packets);

/// Takes the pilots out, and replaces H with its estimate from them. With a modem that needs no H,
/// it changes nothing.
/// @param scheme The scheme.
/// @param sender 0 for the source or the first user, and from 1 for the others.
/// @param packets Whether a frame is a packet of the nodes, or else a codeword of the parts.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_channel_estimator(const scheme::sptr& scheme,
                                                              int sender, bool packets);

/// Where on its way a link is.
enum class link_end {
    sent,     ///< before a channel, where it holds the transmit antennas
    received, ///< after a channel, where it holds the receive antennas and any H
};

/// Splits a wire of wiring::link into the streams of wiring::antennas, of which the last may stay
/// unused.
/// @param scheme The scheme.
/// @param end Whether the link comes before a channel or after it.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_link_to_streams(const scheme::sptr& scheme, link_end end);

/// Joins the streams of wiring::antennas into a wire of wiring::link.
/// @param scheme The scheme.
/// @param end Whether the link comes before a channel or after it.
/// @return The block.
COOPDSM_BLOCKS_API gr::block_sptr make_streams_to_link(const scheme::sptr& scheme, link_end end);

} // namespace gr::coopdsm

#endif
