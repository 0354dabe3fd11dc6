/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CHANNEL_MULTIPATH_H
#define COOPDSM_CHANNEL_MULTIPATH_H

#include "base/settings.h"

#include <gr-coopdsm/channel.h>

enum {
    MULTIPATH_REACH = 128, /* the latest echo, in samples */
    MULTIPATH_BLOCK = 320, /* the most samples in one call */
};

/* The amplitude of each tap, one sample apart. Their squares add up to 1. */
typedef struct {
    int length; /* 1 for a flat channel */
    float amplitudes[MULTIPATH_REACH + 1];
} delay_profile;

/* `spread` is the RMS delay spread in samples. 0 gives a flat channel. */
void delay_profile_exponential(delay_profile* profile, double spread);
/* `pairs` has each tap's delay in samples, up to MULTIPATH_REACH, and its power in dB. */
void delay_profile_of_taps(delay_profile* profile, const double* pairs, size_t taps);

typedef struct {
    int nt;
    int nr;
    coopdsm_channel* first;
    coopdsm_channel* echoes; /* NULL without fading, where every tap is the first one again */
} multipath_channel;

/* As coopdsm_channel_create. Call multipath_release even if it fails. */
coopdsm_status multipath_start(multipath_channel* channel, const coopdsm_settings* settings, int nt,
                               int nr, uint32_t link);
void multipath_release(multipath_channel* channel);

/* As coopdsm_channel_apply, without noise. It reads `length - 1` samples before `in`. */
void multipath_apply(const multipath_channel* channel, const delay_profile* profile, uint64_t frame,
                     uint64_t position, size_t count, const coopdsm_complex* const* in,
                     coopdsm_complex* const* out);

#endif
