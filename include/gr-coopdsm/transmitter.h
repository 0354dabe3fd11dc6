/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TRANSMITTER_H
#define COOPDSM_TRANSMITTER_H

#include <gr-coopdsm/scheme.h>

/** One sender's encoder and mapper. A relay feeds it the bits that it decoded. */
typedef struct coopdsm_transmitter coopdsm_transmitter;

COOPDSM_API coopdsm_status coopdsm_transmitter_create(const coopdsm_scheme* scheme, int sender,
                                                      coopdsm_transmitter** transmitter);
COOPDSM_API void coopdsm_transmitter_destroy(coopdsm_transmitter* transmitter);

/** Information bits to coded bits, as they are before the channel interleaver. */
COOPDSM_API void coopdsm_transmitter_encode(coopdsm_transmitter* transmitter, const uint8_t* bits,
                                            uint8_t* coded);

/** Information bits to symbols, one array an antenna. */
COOPDSM_API void coopdsm_transmitter_send(coopdsm_transmitter* transmitter, const uint8_t* bits,
                                          coopdsm_complex* const* antennas);

#endif
