/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CHANNEL_FADING_H
#define COOPDSM_CHANNEL_FADING_H

/*
 * Each entry of H is sqrt(K / (K + 1)) e^(j theta) + sqrt(1 / (K + 1)) g, with the Rice factor K
 * and E|g|^2 = 1. The scattered part g is Gaussian, and drawn for each frame or each symbol. With a
 * Doppler frequency f it is a sum of tones at f cos(angle of arrival), whose autocorrelation is
 * J0(2 pi f t). A slow channel is summed only every few symbols, and interpolated in between.
 *
 * Antennas i and j at one end have the correlation r^|i - j|. The recursion
 * h_i <- r h_(i-1) + sqrt(1 - r^2) h_i along rows and columns gives that, and for Gaussian entries
 * it is the Kronecker model H = R^(1/2) G R^(1/2).
 */

#include "base/settings.h"
#include "kernels/signal/interpolate.h"
#include "kernels/signal/tones.h"

typedef enum { FADING_NONE, FADING_FRAME, FADING_SYMBOL } fading_kind;

/* Knots are summed for this many spacings at a time, and for the taps beyond them. */
enum { WIDEST_SPACING = 32, SPACINGS_A_RUN = 64 };

typedef struct {
    fading_kind kind;
    float direct;    /* amplitude of the line of sight */
    float scattered; /* and of the rest */
    double doppler;
    float tx_correlation;
    float rx_correlation;
    uint64_t seed;
    uint32_t link;

    /* With Doppler. */
    double _Complex arrivals[TONES]; /* the scatterers' directions, before a frame turns them */
    size_t spacing;                  /* of the gains that are summed, not interpolated */
    _Alignas(ROW_BYTES) float weights[2 * INTERPOLATION_TAPS * WIDEST_SPACING];
} fading_model;

/* What is drawn for one entry of H in one frame, for a model that varies. */
typedef struct {
    uint64_t frame;
    uint32_t entry;
    tone_set scatterers;
    coopdsm_complex direct;
    uint64_t end; /* of the symbols that are wanted */
    bool has_knots;
    coopdsm_complex knots[SPACINGS_A_RUN + ROW_FLOATS];
} fading_entry;

/* Gains are made in stretches that start at multiples of this, however the caller cuts a frame. */
enum { FADING_STRETCH = TONES_MAX_SAMPLES };

coopdsm_status fading_read(fading_model* model, const coopdsm_settings* settings, int nt,
                           uint32_t link);

static inline bool fading_varies(const fading_model* model)
{
    return model->kind == FADING_SYMBOL || model->doppler > 0;
}

/* A frame's matrix, for a model that does not vary. */
void fading_matrix(const fading_model* model, uint64_t frame, size_t entries,
                   coopdsm_complex* gains);

/* Which of `count` measured matrices a frame gets. */
size_t fading_draw_index(const fading_model* model, uint64_t frame, size_t count);

/* Correlates `count` matrices in place. Each entry is an array over them, `pitch` from the next. */
void fading_correlate(const fading_model* model, int nt, int nr, size_t pitch, size_t count,
                      coopdsm_complex* gains);

/* For symbols before `end`. */
void fading_draw_entry(const fading_model* model, uint64_t frame, uint32_t entry, uint64_t end,
                       fading_entry* drawn);

/*
 * An entry's gains from `start`, a multiple of FADING_STRETCH, to the stretch's end or the entry's.
 * It may write more. The stretches that are asked for must follow one another.
 */
void fading_stretch(const fading_model* model, fading_entry* entry, uint64_t start,
                    coopdsm_complex gains[FADING_STRETCH]);

#endif
