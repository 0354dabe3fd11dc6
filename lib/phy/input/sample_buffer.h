/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_INPUT_SAMPLE_BUFFER_H
#define COOPDSM_PHY_INPUT_SAMPLE_BUFFER_H

/*
 * The latest samples of every antenna, without DC, spurs and clicks. They become ready in blocks at
 * fixed positions, so nothing depends on how the stream was cut. Positions count samples from the
 * start.
 */

#include "phy/input/clicks.h"
#include "phy/input/excision.h"
#include "phy/pulse.h"

enum { BUFFER_KEPT = 5120, MOST_LOOK_BACK = 2 * BUFFER_KEPT, BUFFER_CAPACITY = 4 * BUFFER_KEPT };

typedef struct {
    tone_canceller tones;
    signals samples;
    int64_t origin; /* the position of samples.at[..][0] */
    int64_t ready;  /* what lies before this can be read, as far back as is kept */
    int64_t taken;
    bool has_silence; /* in the block that is being filled */
    bool silent[INPUT_BLOCK];

    level_tracker dc[COOPDSM_MAX_NR];
    float restlessness[COOPDSM_MAX_NR]; /* how often the DC has seemed to jump of late */
    band_excision excision;
    click_blanker blanker;
    int64_t clicks; /* samples blanked so far */
    pulse_bank pulse;
} sample_buffer;

void sample_buffer_start(sample_buffer* buffer, arena* memory, int antennas, int transmit_antennas);

/* Before taking any: says how many of the latest are still needed, at most 3 BUFFER_KEPT. */
void sample_buffer_keep(sample_buffer* buffer, size_t count);
/* Takes samples from `offset` on, up to the end of a block. NULL stands for silence. */
size_t sample_buffer_take(sample_buffer* buffer, const coopdsm_complex* const* antennas,
                          size_t offset, size_t count);

/* Fills in the spurs. */
void sample_buffer_survey(const sample_buffer* buffer, band_survey* survey);

enum {
    MOST_FILTERED = 1024,
    /* sample_buffer_match reads this far past the peak of the symbol that follows its last. */
    MATCH_REACH = SAMPLES_A_SYMBOL * ROW_FLOATS - PULSE_CENTRE + 1,
};

/*
 * Both undo the lock's inversion and carrier, and run the matched filter for whole rows. The first
 * gives every sample from the anchor on. The second gives symbols, of which the first peaks
 * `offset` samples after the anchor.
 */
void sample_buffer_filter(const sample_buffer* buffer, const burst_lock* lock, size_t count,
                          const signals* out);
void sample_buffer_match(const sample_buffer* buffer, const burst_lock* lock, double offset,
                         size_t count, const signals* out);
/* The same with half the taps, which leaves an error 30 dB below the symbols. */
void sample_buffer_match_roughly(const sample_buffer* buffer, const burst_lock* lock, double offset,
                                 size_t count, const signals* out);

#endif
