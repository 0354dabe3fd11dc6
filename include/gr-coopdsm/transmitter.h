/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TRANSMITTER_H
#define COOPDSM_TRANSMITTER_H

#include <gr-coopdsm/scheme.h>

/**
 * @file
 * Encodes and maps bare codewords.
 */

/** One sender's encoder and mapper. A relay feeds it the bits that it decoded. */
typedef struct coopdsm_transmitter coopdsm_transmitter;

/**
 * Makes the transmitter of one sender.
 * @param scheme The scheme.
 * @param sender 0 for the source or the first user, and from 1 for the others.
 * @param[out] transmitter The new transmitter.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_transmitter_create(const coopdsm_scheme* scheme, int sender,
                                                      coopdsm_transmitter** transmitter);

/** @param transmitter The transmitter to free, or NULL. */
COOPDSM_API void coopdsm_transmitter_destroy(coopdsm_transmitter* transmitter);

/**
 * Encodes a codeword.
 * @param transmitter The transmitter.
 * @param bits The coopdsm_scheme_info_bits() of one codeword.
 * @param[out] coded This sender's coopdsm_scheme_coded_bits(), as they are before the channel
 *     interleaver.
 */
COOPDSM_API void coopdsm_transmitter_encode(coopdsm_transmitter* transmitter, const uint8_t* bits,
                                            uint8_t* coded);

/**
 * Encodes, interleaves and maps a codeword.
 * @param transmitter The transmitter.
 * @param bits The coopdsm_scheme_info_bits() of one codeword.
 * @param[out] antennas An array of coopdsm_scheme_symbols() for each transmit antenna.
 */
COOPDSM_API void coopdsm_transmitter_send(coopdsm_transmitter* transmitter, const uint8_t* bits,
                                          coopdsm_complex* const* antennas);

#endif
