/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TWO_USERS_H
#define COOPDSM_TWO_USERS_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

/** Symbols in which a user tells the other its bits, as Gray QPSK. 0 if users exchange nothing. */
COOPDSM_API size_t coopdsm_exchange_symbols(const coopdsm_scheme* scheme);

/** One user's end of the exchange: one antenna, coherent. */
typedef struct coopdsm_exchange coopdsm_exchange;

COOPDSM_API coopdsm_status coopdsm_exchange_create(const coopdsm_scheme* scheme,
                                                   coopdsm_exchange** exchange);
COOPDSM_API void coopdsm_exchange_destroy(coopdsm_exchange* exchange);

/** `own_bits` is the user's half of the scheme's information bits. */
COOPDSM_API void coopdsm_exchange_send(const coopdsm_exchange* exchange, const uint8_t* own_bits,
                                       coopdsm_complex* symbols);

/** Decides the other user's half, and says what fraction of it is likely to be wrong. */
COOPDSM_API coopdsm_status coopdsm_exchange_receive(coopdsm_exchange* exchange,
                                                    const coopdsm_observation* observation,
                                                    uint8_t* partner_bits, float* error_rate);

/**
 * Separates two users with `nr` >= 2 antennas. users[u][i] = gains[u][i] * x + n, where n has the
 * variance of the input's noise. So each user becomes a one-antenna observation with H = gains[u].
 */
COOPDSM_API coopdsm_status coopdsm_zero_force(const coopdsm_observation* observation, int nr,
                                              size_t symbols, coopdsm_complex* const users[2],
                                              coopdsm_complex* const gains[2]);

#endif
