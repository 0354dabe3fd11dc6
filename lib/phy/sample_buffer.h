/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_SAMPLE_BUFFER_H
#define COOPDSM_PHY_SAMPLE_BUFFER_H

/*
 * The latest samples of every antenna, cleaned and without DC. They become ready in blocks at fixed
 * positions, so nothing depends on how the stream was cut. Positions count samples from the start.
 */

#include "base/arena.h"
#include "phy/pulse.h"

#include <gr-coopdsm/modem.h>

enum { INTAKE_BLOCK = 256, INTAKE_KEPT = 4096, INTAKE_CAPACITY = 4 * INTAKE_KEPT };

typedef struct {
    double _Complex value;
    double variance;
} dc_estimate;

typedef struct {
    int antennas;
    int64_t origin; /* the position of samples[..][0] */
    int64_t ready;  /* the INTAKE_KEPT samples before this can be read */
    int64_t taken;
    coopdsm_complex* samples[COOPDSM_MAX_NR];
    dc_estimate dc[COOPDSM_MAX_NR];
    pulse_bank pulse;
} burst_intake;

void sample_buffer_start(burst_intake* intake, arena* memory, int antennas);

/* Takes samples from `offset` on, up to the end of a block. NULL stands for silence. */
size_t sample_buffer_take(burst_intake* intake, const coopdsm_complex* const* antennas,
                          size_t offset, size_t count);

static inline const coopdsm_complex* sample_buffer_at(const burst_intake* intake, int antenna,
                                                      int64_t position)
{
    return intake->samples[antenna] + (position - intake->origin);
}

/* A burst as it lies in the stream. */
typedef struct {
    int64_t anchor;
    double offset;  /* samples from the anchor to the first symbol's peak */
    double carrier; /* cycles a symbol */
} burst_lock;

/* sample_buffer_match reads this far past the peak of the symbol that follows its last. */
enum { MATCH_REACH = 2 * ROW_FLOATS - PULSE_CENTRE + 1 };

/*
 * Removes the carrier and runs the matched filter, for symbols whose first peaks `offset` samples
 * after the anchor. Writes from `at` on. `gains` has one an antenna; `signs` may be NULL.
 */
void sample_buffer_match(const burst_intake* intake, const burst_lock* lock, double offset,
                         const float* gains, const float* signs, size_t count,
                         coopdsm_complex* const* out, size_t at);

#endif
