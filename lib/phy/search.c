/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/search.h"

#include <string.h>

enum {
    LAST_CHIRP = 2 * 156, /* samples after the first */
    PEAK_WIDTH = 4,
    /* The true start lies up to half a row from the peak, and matching reads beyond the head. */
    HEAD_REACH = 2 * HEAD_SYMBOLS + 2 * ROW_FLOATS + MATCH_REACH,
};

/* A false alarm costs a few microseconds and nothing else, so they may be frequent. */
static const double FALSE_ALARMS_A_SAMPLE = 1e-4;

float chance_threshold(int terms, double chance)
{
    for (int quarters = 4 * terms;; quarters++) {
        const double level = quarters / 4.0;
        double term = exp(-level);
        double tail = 0;
        for (int k = 1; k <= terms; term *= level / k++)
            tail += term;
        if (tail <= chance)
            return (float)level;
    }
}

void search_start(burst_search* search, const burst_format* format, int antennas)
{
    search->chirp = format->known;
    search->threshold = chance_threshold(PORTS * antennas, FALSE_ALARMS_A_SAMPLE);
    /* A recording may begin on the very first symbol, and a carrier offset moves the peak. */
    search_resume_at(search, -RAMP_SAMPLES);
}

void search_resume_at(burst_search* search, int64_t position)
{
    search->cursor = position;
    search->origin = position - PEAK_WIDTH;
    search->scored = 0;
}

static void score_antenna(const burst_search* search, const sample_buffer* buffer, int antenna,
                          int64_t position, float* scores)
{
    _Alignas(ROW_BYTES) float re[SEARCH_FILTERED], im[SEARCH_FILTERED];
    float power[SEARCH_FILTERED / ROW_FLOATS];
    float weights[SEARCH_STEP / ROW_FLOATS];
    const coopdsm_complex* samples = sample_buffer_at(buffer, antenna, position - PULSE_CENTRE);
    KERNEL(filter_to_planes)(samples, buffer->pulse.taps[0], SEARCH_FILTERED, re, im, power);
    for (size_t row = 0; row < COUNT_OF(weights); row++) {
        float energy = 1e-30f;
        for (size_t i = 0; i < CHIRP_ROWS; i++)
            energy += power[row + i];
        weights[row] = (float)(CHIRP_ROWS * ROW_FLOATS) / CHIRP_SYMBOLS / energy;
    }
    KERNEL(score_chirp)(re, im, search->chirp, weights, SEARCH_STEP, scores);
}

/* Whether the preamble's score is known up to `end`, after scoring more if samples allow. */
static bool score_until(burst_search* search, const sample_buffer* buffer, int64_t end)
{
    while (search->origin + (int64_t)search->scored < end + LAST_CHIRP) {
        const int64_t next = search->origin + (int64_t)search->scored;
        if (next + SEARCH_FILTERED + PULSE_TAPS > buffer->ready)
            return false;
        if (search->scored + SEARCH_STEP > SEARCH_SCORES) {
            const size_t spent = (size_t)(search->cursor - PEAK_WIDTH - search->origin);
            search->scored -= spent;
            search->origin += (int64_t)spent;
            memmove(search->scores, search->scores + spent, search->scored * sizeof(float));
        }
        float* scores = search->scores + search->scored;
        memset(scores, 0, SEARCH_STEP * sizeof *scores);
        for (int antenna = 0; antenna < buffer->antennas; antenna++)
            score_antenna(search, buffer, antenna, next, scores);
        search->scored += SEARCH_STEP;
    }
    return true;
}

static float preamble_score(const burst_search* search, int64_t position)
{
    const float* at = search->scores + (position - search->origin);
    return at[0] + at[2 * CHIRP_STARTS[1]] + at[2 * CHIRP_STARTS[2]] + at[2 * CHIRP_STARTS[3]];
}

static bool row_crosses(const burst_search* search)
{
    int crossings = 0;
    for (int i = 0; i < ROW_FLOATS; i++)
        crossings += preamble_score(search, search->cursor + i) > search->threshold;
    return crossings > 0;
}

static bool is_peak(const burst_search* search, int64_t position, float score)
{
    for (int i = 1; i <= PEAK_WIDTH; i++)
        if (preamble_score(search, position - i) >= score ||
            preamble_score(search, position + i) > score)
            return false;
    return true;
}

/* With one antenna far above the rest, a chirp scores alike in every place, so keep a few peaks. */
static int pick_peaks(const burst_search* search, search_peak* peaks)
{
    int count = 0;
    for (int64_t position = search->cursor; position < search->cursor + SEARCH_WINDOW; position++) {
        const float score = preamble_score(search, position);
        if (score <= search->threshold || !is_peak(search, position, score))
            continue;
        int place = MIN(count, SEARCH_PEAKS);
        for (; place > 0 && peaks[place - 1].score < score; place--)
            if (place < SEARCH_PEAKS)
                peaks[place] = peaks[place - 1];
        if (place < SEARCH_PEAKS)
            peaks[place] = (search_peak){position, score};
        count = MIN(count + 1, SEARCH_PEAKS);
    }
    while (count > 1 && peaks[count - 1].score < 0.6f * peaks[0].score)
        count--;
    return count;
}

int search_next(burst_search* search, const sample_buffer* buffer, search_peak peaks[SEARCH_PEAKS])
{
    while (score_until(search, buffer, search->cursor + ROW_FLOATS)) {
        if (!row_crosses(search)) {
            search->cursor += ROW_FLOATS;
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
