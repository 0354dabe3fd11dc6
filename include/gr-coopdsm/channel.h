/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CHANNEL_H
#define COOPDSM_CHANNEL_H

#include <gr-coopdsm/settings.h>

/**
 * @file
 * Emulated fading and noise, at one sample a symbol.
 */

/**
 * A flat MIMO channel, y = H x + n, with E|h|^2 = 1. It has no memory: what happens to a symbol
 * depends on the seed, the link number, the frame number and its position alone.
 */
typedef struct coopdsm_channel coopdsm_channel;

/**
 * Makes a channel, which adds no noise until its SNR is set.
 * @param settings Reads fading, rice-k, doppler, correlation, rx-correlation, channel-file and
 *     seed.
 * @param nt The number of transmit antennas.
 * @param nr The number of receive antennas.
 * @param link Channels with different link numbers are independent, even with the same seed.
 * @param[out] channel The new channel.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_channel_create(const coopdsm_settings* settings, int nt, int nr,
                                                  uint32_t link, coopdsm_channel** channel);

/** @param channel The channel to free, or NULL. */
COOPDSM_API void coopdsm_channel_destroy(coopdsm_channel* channel);

/**
 * @param channel The channel.
 * @return 1 if H changes within a frame, and otherwise 0.
 */
COOPDSM_API int coopdsm_channel_varies(const coopdsm_channel* channel);

/**
 * Sets the noise to N0 = 10^(-snr_db/10).
 * @param channel The channel.
 * @param snr_db Es/N0 at one receive antenna, in dB. Infinity adds no noise.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_channel_set_snr(coopdsm_channel* channel, double snr_db);

/**
 * Passes a frame, or a piece of one, through the channel.
 * @param channel The channel.
 * @param frame The frame's number.
 * @param position How many symbols of the frame come before these.
 * @param count The number of symbols.
 * @param in An array of `count` symbols for each transmit antenna.
 * @param[out] out An array for each receive antenna. They may not overlap `in`.
 * @param[out] matrices H[rx][tx]: `count` matrices if the channel varies, and otherwise one. May be
 *     NULL.
 */
COOPDSM_API void coopdsm_channel_apply(coopdsm_channel* channel, uint64_t frame, uint64_t position,
                                       size_t count, const coopdsm_complex* const* in,
                                       coopdsm_complex* const* out, coopdsm_complex* matrices);

#endif
