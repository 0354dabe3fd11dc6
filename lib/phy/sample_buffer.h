/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_SAMPLE_BUFFER_H
#define COOPDSM_PHY_SAMPLE_BUFFER_H

/*
 * The latest samples of every antenna, cleaned and without DC. They become ready in blocks at fixed
 * positions, so nothing depends on how the stream was cut. Positions count samples from the start.
 */

#include "base/arena.h"
#include "phy/findings.h"
#include "phy/pulse.h"

#include <gr-coopdsm/modem.h>

enum { BUFFER_BLOCK = 256, BUFFER_KEPT = 4096, BUFFER_CAPACITY = 4 * BUFFER_KEPT };

typedef struct {
    double _Complex value;
    double variance;
} dc_estimate;

typedef struct {
    int antennas;
    int64_t origin; /* the position of samples[..][0] */
    int64_t ready;  /* the BUFFER_KEPT samples before this can be read */
    int64_t taken;
    coopdsm_complex* samples[COOPDSM_MAX_NR];
    dc_estimate dc[COOPDSM_MAX_NR];
    pulse_bank pulse;
    band_survey survey;
} sample_buffer;

void sample_buffer_start(sample_buffer* buffer, arena* memory, int antennas);

/* Takes samples from `offset` on, up to the end of a block. NULL stands for silence. */
size_t sample_buffer_take(sample_buffer* buffer, const coopdsm_complex* const* antennas,
                          size_t offset, size_t count);

static inline const coopdsm_complex* sample_buffer_at(const sample_buffer* buffer, int antenna,
                                                      int64_t position)
{
    return buffer->samples[antenna] + (position - buffer->origin);
}

/* sample_buffer_match reads this far past the peak of the symbol that follows its last. */
enum { MATCH_REACH = 2 * ROW_FLOATS - PULSE_CENTRE + 1 };

/*
 * Removes the carrier and runs the matched filter, for symbols whose first peaks `offset` samples
 * after the anchor. Writes from `at` on. `gains` has one an antenna; `signs` may be NULL.
 */
void sample_buffer_match(const sample_buffer* buffer, const burst_lock* lock, double offset,
                         const float* gains, const float* signs, size_t count,
                         coopdsm_complex* const* out, size_t at);

#endif
