// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_PARTS_H
#define COOPDSM_BLOCKS_PARTS_H

#include <gr-coopdsm/blocks/counting_block.h>
#include <gr-coopdsm/blocks/scheme.h>
#include <gr-coopdsm/blocks/wiring.h>
#include <gr-coopdsm/receiver.h>

#include <gnuradio/block.h>

#include <vector>

// Parts pass unpacked bits, float LLRs and one complex stream an antenna, a codeword at a time.
// Every function throws std::invalid_argument, with the name of the argument at fault.
namespace gr::coopdsm
{

/// Information bits to a sender's coded bits. Users that exchange data take both users' bits.
COOPDSM_BLOCKS_API gr::block_sptr make_encoder(const scheme::sptr& scheme, int sender = 0);

/// The soft values of each sender that `role` hears to each user's information bits.
COOPDSM_BLOCKS_API gr::block_sptr make_decoder(const scheme::sptr& scheme, coopdsm_role role);

/// Detectors and decoder in one, so that they can iterate: every slot to each user's bits.
COOPDSM_BLOCKS_API gr::block_sptr make_receiver(const scheme::sptr& scheme);

/// out[i] = in[permutation[i]], or the inverse, for items of 1, 4 or 8 bytes.
COOPDSM_BLOCKS_API gr::block_sptr make_interleaver(const std::vector<uint32_t>& permutation,
                                                   size_t item_size, bool inverse);

/// Coded bits to the order in which a sender maps them, or soft values back from it.
COOPDSM_BLOCKS_API gr::block_sptr make_channel_interleaver(const scheme::sptr& scheme, int sender,
                                                           bool inverse);

/// `modem` holds the settings of coopdsm_modem_create.
COOPDSM_BLOCKS_API gr::block_sptr make_mapper(const settings& modem, size_t frame_bits);

enum class detector_output { llrs, bits, metrics };

/// Takes the antennas, then H if the modem is coherent, then LLRs if `priors`. With `noise` 0, N0
/// comes from the tags on H, or else from each frame itself.
COOPDSM_BLOCKS_API gr::block_sptr make_detector(const settings& modem, size_t frame_bits,
                                                detector_output output = detector_output::llrs,
                                                bool priors = false, float noise = 0);

/// Adds the pilots of pilots.h to frames on `nt` antennas.
COOPDSM_BLOCKS_API gr::block_sptr make_pilot_inserter(size_t frame_symbols, int nt);

/// Such frames on `nr` antennas to their `frame_symbols` symbols, and H for each.
COOPDSM_BLOCKS_API gr::block_sptr make_channel_estimator(size_t frame_symbols, int nt, int nr);

/// `nr` antennas and H to the symbols and gains of user 0, then those of user 1.
COOPDSM_BLOCKS_API gr::block_sptr make_zero_forcer(int nr);

/// A user's bits to the symbols that tell them to the other user, and those with H back to bits.
COOPDSM_BLOCKS_API gr::block_sptr make_exchange_mapper(const scheme::sptr& scheme);
COOPDSM_BLOCKS_API gr::block_sptr make_exchange_detector(const scheme::sptr& scheme);

/// Compares the bits sent (input 0) with those received. Its optional outputs give, once a frame,
/// the bit and frame error rates of the last `window` frames, or of all if that is 0.
COOPDSM_BLOCKS_API counting_block::sptr make_error_counter(size_t frame_bits, int window = 0);

/// Makes a part work between tagged-stream blocks whose length tag has that key. Each packet is
/// padded to whole frames, and the part that undoes this one's work drops the padding again.
COOPDSM_BLOCKS_API void set_length_tag(const gr::block_sptr& part, const std::string& key);

// These parts take all from the scheme, and are wired with wiring::link. One for a relay that the
// scheme lacks is idle, and inputs for such relays are passed over. `relays` -1 is all that it has.

/// Information bits to the bits that a sender maps: its code, then its channel interleaver.
COOPDSM_BLOCKS_API gr::block_sptr make_link_encoder(const scheme::sptr& scheme, int sender = 0);

/// The detectors' soft values for the source and for `relays` relays to information bits.
COOPDSM_BLOCKS_API gr::block_sptr make_link_decoder(const scheme::sptr& scheme, int relays = -1);

/// A sender's modem. With `frame_bits` 0, a frame is its part of a codeword.
COOPDSM_BLOCKS_API gr::block_sptr make_link_mapper(const scheme::sptr& scheme, int sender = 0,
                                                   size_t frame_bits = 0);

/// Gives the soft values that the scheme's decoder takes, LLRs for other frames, or else bits.
COOPDSM_BLOCKS_API gr::block_sptr make_link_detector(const scheme::sptr& scheme, int sender = 0,
                                                     size_t frame_bits = 0, bool bits = false);

/// As make_receiver, with a wire for the source and for each of `relays` relays.
COOPDSM_BLOCKS_API gr::block_sptr make_link_receiver(const scheme::sptr& scheme, int relays = -1);

/// Add pilots to a sender's packets or codewords, and replace H with its estimate from them. With a
/// modem that needs no H, both change nothing.
COOPDSM_BLOCKS_API gr::block_sptr make_link_pilot_inserter(const scheme::sptr& scheme, int sender,
                                                           bool packets);
COOPDSM_BLOCKS_API gr::block_sptr make_link_channel_estimator(const scheme::sptr& scheme,
                                                              int sender, bool packets);

/// Before a channel a link holds the transmit antennas. After it, the receive antennas and any H.
enum class link_end { sent, received };

/// From wiring::link to wiring::antennas, of whose last streams some may stay unused, and back.
COOPDSM_BLOCKS_API gr::block_sptr make_link_to_streams(const scheme::sptr& scheme, link_end end);
COOPDSM_BLOCKS_API gr::block_sptr make_streams_to_link(const scheme::sptr& scheme, link_end end);

} // namespace gr::coopdsm

#endif
