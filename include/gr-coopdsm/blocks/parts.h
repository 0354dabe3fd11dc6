// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_PARTS_H
#define COOPDSM_BLOCKS_PARTS_H

#include <gr-coopdsm/blocks/counting_block.h>
#include <gr-coopdsm/blocks/scheme.h>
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

} // namespace gr::coopdsm

#endif
