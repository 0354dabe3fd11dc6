/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The preamble is four chirps c, each through an unknown channel. With z the output of the matched
 * filter at antenna a, and P its mean power over the chirp, the score at position n is
 *
 *     sum over chirps p and antennas a of |sum of conj(c[k]) z_a[n + start_p + 2 k]|^2 / (48 P).
 *
 * With noise alone each term is a unit exponential whatever the levels, so the threshold follows
 * from the rate of false alarms. Swapping I and Q conjugates the signal, and gives a falling chirp.
 *
 * A carrier offset f moves a chirp's peak by 128 f samples, and leaves 48 - 64 |f| of its symbols
 * overlapping. At a quarter of the symbol rate that costs 3.5 dB, and the filter a further 1 dB.
 * So two more correlators stand at +-3/16. They run until the first head is heard, and later only
 * while some sender is found near them.
 */
#include "phy/sync/search.h"

#include "phy/interference/normaliser.h"
#include "phy/math/statistics.h"

#include <volk/volk.h>

#include <string.h>

enum {
    LAST_CHIRP = SAMPLES_A_SYMBOL * (PREAMBLE_SYMBOLS - CHIRP_SYMBOLS - 4), /* after the first */
    PEAK_WIDTH = 4,
    /* Samples for which a side band stays awake: at the start, and after a sender was in it. */
    FIRST_WATCH = 1 << 17,
    LATER_WATCH = 1 << 26,
};

static const double SIDE_BAND = 3.0 / 16;
/* A false alarm costs some microseconds and nothing else, so they may be frequent. */
static const double FALSE_ALARMS_A_SAMPLE = 2e-5;

void search_start(burst_search* search, arena* memory, const burst_format* format, int antennas)
{
    search->chirp = format->known;
    search->threshold = chance_threshold(PORTS * antennas, FALSE_ALARMS_A_SAMPLE);
    search->filtered = signals_new(memory, antennas, 0, SEARCH_FILTERED);
    search->bands[0].sleeps_at = INT64_MAX;
    for (int side = 1; side < SEARCH_BANDS; side++) {
        search->bands[side].centre = side == 1 ? SIDE_BAND : -SIDE_BAND;
        search->bands[side].sleeps_at = FIRST_WATCH;
    }
    /* A recording may begin on the very first symbol. */
    search_resume_at(search, -RAMP_SAMPLES - PEAK_SHIFT);
}

void search_resume_at(burst_search* search, int64_t position)
{
    search->cursor = position;
    search->origin = position - PEAK_WIDTH;
    search->scored = 0;
    for (search_band* band = search->bands; band < search->bands + SEARCH_BANDS; band++)
        band->awake = position < band->sleeps_at;
}

void search_note_sender(burst_search* search, const burst_lock* lock)
{
    const double carrier = lock->inverted ? -lock->carrier : lock->carrier;
    for (search_band* band = search->bands + 1; band < search->bands + SEARCH_BANDS; band++)
        if (fabs(carrier - band->centre) < fabs(carrier))
            band->sleeps_at = lock->anchor + LATER_WATCH;
        else if (!search->has_heard)
            band->sleeps_at = 0;
    search->has_heard = true;
}

static void score_band(burst_search* search, const sample_buffer* buffer, search_band* band)
{
    const burst_lock lock = {.anchor = search->origin + (int64_t)search->scored,
                             .carrier = band->centre};
    row_energies energies;
    sample_buffer_filter(buffer, &lock, SEARCH_FILTERED, &search->filtered);
    normalise(&search->filtered, SEARCH_FILTERED, &energies);
    float* up = memset(band->scores[0] + search->scored, 0, SEARCH_STEP * sizeof *up);
    float* down = memset(band->scores[1] + search->scored, 0, SEARCH_STEP * sizeof *down);
    for (int antenna = 0; antenna < search->filtered.count; antenna++) {
        float weights[SEARCH_STEP / ROW_FLOATS];
        for (size_t row = 0; row < COUNT_OF(weights); row++) {
            float energy = 1e-30f;
            for (size_t i = 0; i < CHIRP_ROWS; i++)
                energy += energies.at[antenna][row + i];
            weights[row] = (float)(CHIRP_ROWS * ROW_FLOATS) / CHIRP_SYMBOLS / energy;
        }
        _Alignas(ROW_BYTES) float re[SEARCH_FILTERED], im[SEARCH_FILTERED];
        volk_32fc_deinterleave_32f_x2(re, im, search->filtered.at[antenna], SEARCH_FILTERED);
        KERNEL(score_chirp)(re, im, search->chirp, weights, SEARCH_STEP, up, down);
    }
}

static void drop_spent_scores(burst_search* search)
{
    const size_t spent = (size_t)(search->cursor - PEAK_WIDTH - search->origin);
    search->scored -= spent;
    search->origin += (int64_t)spent;
    for (search_band* band = search->bands; band < search->bands + SEARCH_BANDS; band++)
        for (int inverted = 0; inverted < 2 && band->awake; inverted++)
            memmove(band->scores[inverted], band->scores[inverted] + spent,
                    search->scored * sizeof(float));
}

/* Whether the preamble's score is known up to `end`, after scoring more if samples allow. */
static bool score_until(burst_search* search, const sample_buffer* buffer, int64_t end)
{
    while (search->origin + (int64_t)search->scored < end + LAST_CHIRP) {
        const int64_t next = search->origin + (int64_t)search->scored;
        if (next + SEARCH_FILTERED + PULSE_TAPS > buffer->ready)
            return false;
        if (search->scored + SEARCH_STEP > SEARCH_SCORES)
            drop_spent_scores(search);
        for (search_band* band = search->bands; band < search->bands + SEARCH_BANDS; band++) {
            band->awake = band->awake && next < band->sleeps_at;
            if (band->awake)
                score_band(search, buffer, band);
        }
        search->scored += SEARCH_STEP;
    }
    return true;
}

static inline float preamble_score(const float* chirp_scores)
{
    float sum = 0;
    for (int port = 0; port < PORTS; port++)
        sum += chirp_scores[SAMPLES_A_SYMBOL * CHIRP_STARTS[port]];
    return sum;
}

static bool row_crosses(const float* scores, float threshold)
{
    int crossings = 0;
    for (int i = 0; i < 2 * ROW_FLOATS; i++)
        crossings += preamble_score(scores + i) > threshold;
    return crossings > 0;
}

static bool any_crosses(const burst_search* search)
{
    const int64_t at = search->cursor - search->origin;
    for (const search_band* band = search->bands; band < search->bands + SEARCH_BANDS; band++)
        if (band->awake && (row_crosses(band->scores[0] + at, search->threshold) ||
                            row_crosses(band->scores[1] + at, search->threshold)))
            return true;
    return false;
}

static bool is_peak(const float* scores, float score)
{
    for (int i = 1; i <= PEAK_WIDTH; i++)
        if (preamble_score(scores - i) >= score || preamble_score(scores + i) > score)
            return false;
    return true;
}

static int keep_highest(search_peak* peaks, int count, search_peak peak)
{
    int place = MIN(count, SEARCH_PEAKS);
    for (; place > 0 && peaks[place - 1].score < peak.score; place--)
        if (place < SEARCH_PEAKS)
            peaks[place] = peaks[place - 1];
    if (place < SEARCH_PEAKS)
        peaks[place] = peak;
    return MIN(count + 1, SEARCH_PEAKS);
}

static int add_peaks(const burst_search* search, const search_band* band, bool inverted,
                     search_peak* peaks, int count)
{
    const float* scores = band->scores[inverted] + (search->cursor - search->origin);
    for (int row = 0; row < SEARCH_WINDOW; row += 2 * ROW_FLOATS) {
        if (!row_crosses(scores + row, search->threshold))
            continue;
        for (int i = row; i < row + 2 * ROW_FLOATS; i++) {
            const float score = preamble_score(scores + i);
            const burst_lock lock = {.anchor = search->cursor + i,
                                     .carrier = inverted ? 0 - band->centre : band->centre,
                                     .inverted = inverted};
            if (score > search->threshold && is_peak(scores + i, score))
                count = keep_highest(peaks, count, (search_peak){lock, score});
        }
    }
    return count;
}

/* With one antenna far above the rest, a chirp scores alike in every place, so keep a few peaks. */
static int pick_peaks(const burst_search* search, search_peak* peaks)
{
    int count = 0;
    for (const search_band* band = search->bands; band < search->bands + SEARCH_BANDS; band++)
        for (int inverted = 0; inverted < 2 && band->awake; inverted++)
            count = add_peaks(search, band, inverted, peaks, count);
    while (count > 1 && peaks[count - 1].score < 0.6f * peaks[0].score)
        count--;
    return count;
}

int search_next(burst_search* search, const sample_buffer* buffer, search_peak peaks[SEARCH_PEAKS])
{
    while (score_until(search, buffer, search->cursor + 2 * ROW_FLOATS)) {
        if (!any_crosses(search)) {
            search->cursor += 2 * ROW_FLOATS;
            continue;
        }
        const int64_t end = search->cursor + SEARCH_WINDOW;
        if (end + HEAD_REACH > buffer->ready || !score_until(search, buffer, end + PEAK_WIDTH))
            return 0;
        const int count = pick_peaks(search, peaks);
        search->cursor = end;
        if (count > 0)
            return count;
    }
    return 0;
}
