/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CHANNEL_H
#define COOPDSM_CHANNEL_H

#include <gr-coopdsm/settings.h>

/**
 * A flat MIMO channel, y = H x + n, with E|h|^2 = 1. It has no memory: what happens to a symbol
 * depends on the seed, the link number, the frame number and its position alone.
 */
typedef struct coopdsm_channel coopdsm_channel;

/**
 * Reads fading, rice-k, doppler, correlation, rx-correlation, channel-file and seed. Channels with
 * different `link` are independent.
 */
COOPDSM_API coopdsm_status coopdsm_channel_create(const coopdsm_settings* settings, int nt, int nr,
                                                  uint32_t link, coopdsm_channel** channel);
COOPDSM_API void coopdsm_channel_destroy(coopdsm_channel* channel);

/** Whether H changes within a frame. */
COOPDSM_API int coopdsm_channel_varies(const coopdsm_channel* channel);

/** Sets Es/N0 per receive antenna: N0 = 10^(-snr_db/10). Infinity, the default, adds no noise. */
COOPDSM_API coopdsm_status coopdsm_channel_set_snr(coopdsm_channel* channel, double snr_db);

/**
 * Passes `count` symbols that start at `position` within `frame`. `in` and `out` hold one array an
 * antenna, and may not overlap. Unless NULL, `matrices` gets H[rx][tx]: `count` of them if the
 * channel varies, else one.
 */
COOPDSM_API void coopdsm_channel_apply(coopdsm_channel* channel, uint64_t frame, uint64_t position,
                                       size_t count, const coopdsm_complex* const* in,
                                       coopdsm_complex* const* out, coopdsm_complex* matrices);

#endif
