/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TWO_USERS_H
#define COOPDSM_TWO_USERS_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

/**
 * @file
 * How two users tell each other their bits, and how a base station separates their signals.
 */

/**
 * @param scheme The scheme.
 * @return The symbols in which a user tells the other its bits, as Gray QPSK, or 0 if users
 *     exchange nothing.
 */
COOPDSM_API size_t coopdsm_exchange_symbols(const coopdsm_scheme* scheme);

/** One user's end of the exchange: one antenna, coherent. */
typedef struct coopdsm_exchange coopdsm_exchange;

/**
 * Makes one user's end of the exchange.
 * @param scheme The scheme.
 * @param[out] exchange The new exchange.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_exchange_create(const coopdsm_scheme* scheme,
                                                   coopdsm_exchange** exchange);

/** @param exchange The exchange to free, or NULL. */
COOPDSM_API void coopdsm_exchange_destroy(coopdsm_exchange* exchange);

/**
 * Maps a user's bits for the other user.
 * @param exchange The exchange.
 * @param own_bits This user's half of the scheme's information bits.
 * @param[out] symbols An array of coopdsm_exchange_symbols().
 */
COOPDSM_API void coopdsm_exchange_send(const coopdsm_exchange* exchange, const uint8_t* own_bits,
                                       coopdsm_complex* symbols);

/**
 * Decides on the other user's bits.
 * @param exchange The exchange.
 * @param observation What was received in one slot.
 * @param[out] partner_bits The other half of the scheme's information bits.
 * @param[out] error_rate The fraction of them that is likely to be wrong.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_exchange_receive(coopdsm_exchange* exchange,
                                                    const coopdsm_observation* observation,
                                                    uint8_t* partner_bits, float* error_rate);

/**
 * Separates two users by zero forcing. users[u][i] = gains[u][i] * x + n, where x is what user u
 * sent and n has the variance of the input's noise. So each user becomes a one-antenna observation
 * with H = gains[u].
 * @param observation The slot in which both sent. Its channel has a column for each.
 * @param nr The number of receive antennas, at least 2.
 * @param symbols The length of the slot.
 * @param[out] users An array of `symbols` for each user.
 * @param[out] gains The same, for the gains.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_zero_force(const coopdsm_observation* observation, int nr,
                                              size_t symbols, coopdsm_complex* const users[2],
                                              coopdsm_complex* const gains[2]);

#endif
