/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * An antenna sends x[n] = g e^(j w n) sum over k of s[k] p((n - delay) / (1 + stretch) - 2 k),
 * where s is the head and the scrambled payload, and p is the root raised cosine. Delay, stretch
 * and w are 0 but for a user that keeps in step with another.
 */
#include "phy/shaper.h"

#include <string.h>

/* Samples with the same fractional delay. */
enum { SHAPE_CHUNK = 256, SHAPE_MARGIN = 2 * SHAPE_CHUNK };

size_t burst_shaper_room(size_t samples)
{
    return samples + samples / 1000 + SHAPE_MARGIN;
}

void burst_shaper_start(burst_shaper* shaper, arena* memory, const burst_format* format, int sender,
                        double amplitude)
{
    shaper->format = format;
    shaper->gain = (float)pulse_symbol_gain(amplitude);
    pulse_bank_root_raised_cosine(&shaper->pulse);
    const size_t samples = burst_longest(format, sender);
    for (int antenna = 0; antenna < format->nt; antenna++)
        shaper->data[antenna] = ARENA_NEW(memory, coopdsm_complex, samples / SAMPLES_A_SYMBOL);
    shaper->impulses = ARENA_NEW(memory, coopdsm_complex, samples + 2 * (size_t)SHAPE_MARGIN);
}

static void spread(const coopdsm_complex* symbols, size_t count, coopdsm_complex* impulses)
{
    for (size_t k = 0; k < count; k++)
        impulses[SAMPLES_A_SYMBOL * k] = symbols[k];
}

static void place_header(const burst_format* format, const coopdsm_complex* head, int antenna,
                         coopdsm_complex* impulses)
{
    for (int row = 0; row < HEADER_ROWS; row++)
        if (port_antenna(format, row_port(row)) == antenna)
            spread(head + row_start(row), ROW_SYMBOLS,
                   impulses + SAMPLES_A_SYMBOL * row_start(row));
}

/* heads[0] is sent whole, and then the header of each word of the map. */
static void place_head(const burst_format* format, coopdsm_complex (*heads)[HEAD_SYMBOLS],
                       int words, int antenna, coopdsm_complex* impulses)
{
    for (int port = 0; port < PORTS; port++)
        if (port_antenna(format, port) == antenna)
            spread(heads[0] + CHIRP_STARTS[port], CHIRP_SYMBOLS,
                   impulses + SAMPLES_A_SYMBOL * CHIRP_STARTS[port]);
    for (int word = 0; word <= words; word++)
        place_header(format, heads[word], antenna,
                     impulses + SAMPLES_A_SYMBOL * word * HEADER_SYMBOLS);
}

static void place_payload(const burst_layout* layout, const coopdsm_complex* data, int column,
                          coopdsm_complex* impulses)
{
    if (!layout->columns) {
        spread(data, layout->data, impulses);
        return;
    }
    for (size_t block = 0; block < burst_pilot_blocks(layout); block++) {
        coopdsm_complex* pilots = impulses + SAMPLES_A_SYMBOL * burst_pilot_start(layout, block);
        for (int k = column; k < PILOT_SYMBOLS; k += layout->columns)
            pilots[SAMPLES_A_SYMBOL * k] = 1;
        const size_t done = block * PERIOD_DATA;
        if (done < layout->data)
            spread(data + done, MIN(layout->data - done, (size_t)PERIOD_DATA),
                   pilots + SAMPLES_A_SYMBOL * PILOT_SYMBOLS);
    }
}

static void scramble(uint64_t scrambler, size_t symbols, coopdsm_complex* impulses)
{
    for (size_t done = 0; done < symbols; done += SIGNS_A_DRAW) {
        float signs[SIGNS_A_DRAW];
        burst_next_signs(&scrambler, signs);
        for (size_t k = 0; k < SIGNS_A_DRAW; k++)
            impulses[SAMPLES_A_SYMBOL * (done + k)] *= signs[k];
    }
}

static void filter(const burst_shaper* shaper, const coopdsm_complex* impulses,
                   const burst_warp* warp, size_t count, coopdsm_complex* out)
{
    memset(out, 0, round_up(count, SHAPE_CHUNK) * sizeof *out);
    for (size_t done = 0; done < count; done += SHAPE_CHUNK) {
        const double half = SHAPE_CHUNK / 2.0;
        const double position = ((double)done + half - warp->delay) / (1 + warp->stretch) - half;
        int64_t first;
        const float* taps = pulse_taps(&shaper->pulse, position, &first);
        coopdsm_complex shaped[SHAPE_CHUNK];
        KERNEL(filter_samples)(impulses + first, taps, SHAPE_CHUNK, shaped);
        add_with_carrier(shaped, warp->carrier / SAMPLES_A_SYMBOL * (double)done,
                         warp->carrier / SAMPLES_A_SYMBOL, shaper->gain, SHAPE_CHUNK, out + done);
    }
}

size_t burst_shape(burst_shaper* shaper, const burst_control* control, const burst_warp* warp,
                   coopdsm_complex* const* antennas)
{
    const burst_format* format = shaper->format;
    burst_layout layout;
    burst_layout_for(format, control, &layout);
    const size_t samples = burst_layout_samples(&layout);
    const size_t warped = (size_t)ceil((double)samples * (1 + warp->stretch) + warp->delay);
    const int place = layout.heads == 2 ? control->sender : 0;
    coopdsm_complex heads[1 + MOST_MAP_WORDS][HEAD_SYMBOLS];
    burst_head_symbols(format, control, heads[0]);
    uint64_t words[MOST_MAP_WORDS];
    map_to_words(format->version, &format->identity, control, words);
    for (int word = 0; word < layout.words; word++)
        burst_word_symbols(format, words[word], heads[1 + word]);

    coopdsm_complex* start = shaper->impulses + SHAPE_MARGIN;
    coopdsm_complex* payload =
        start + RAMP_SAMPLES + SAMPLES_A_SYMBOL * burst_payload_start(&layout);
    for (int antenna = 0; antenna < format->nt; antenna++) {
        memset(start, 0, (samples + SHAPE_MARGIN) * sizeof *start);
        place_head(format, heads, layout.words, antenna,
                   start + RAMP_SAMPLES + SAMPLES_A_SYMBOL * place * HEAD_SYMBOLS);
        place_payload(&layout, shaper->data[antenna], place + antenna, payload);
        scramble(burst_scrambler(format, control), layout.payload, payload);
        filter(shaper, start, warp, warped, antennas[antenna]);
    }
    return warped;
}
