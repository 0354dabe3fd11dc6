/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format.h"

#include "base/splitmix.h"
#include "phy/pulse.h"

#include <gr-coopdsm/nodes.h>

#include <string.h>

static void write_preamble(coopdsm_complex* symbols)
{
    for (int k = 0; k < CHIRP_SYMBOLS; k++) {
        const double t = k - (CHIRP_SYMBOLS - 1) / 2.0;
        for (int port = 0; port < PORTS; port++)
            symbols[CHIRP_STARTS[port] + k] = (coopdsm_complex)phasor_of(t * t / CHIRP_COUPLING);
    }
}

/* Differential, so that a stranger can read it without knowing the channel or the antennas. */
static void write_identity(burst_format* format, uint64_t* seed)
{
    static const coopdsm_complex quarters[4] = {1, I, -1, -I};
    for (int row = 0; row < HEADER_ROWS; row++)
        format->known[row_start(row)] = quarters[splitmix_next(seed) >> 62];
    uint8_t coded[WORD_CODED_BITS];
    identity_encode(&format->identity, coded);
    for (int pair = 0; pair < WORD_CODED_BITS / 2; pair++) {
        const int first = coded[2 * pair] ^ format->whitening[2 * pair];
        const int second = coded[2 * pair + 1] ^ format->whitening[2 * pair + 1];
        coopdsm_complex* symbol = format->known + identity_position(pair);
        *symbol = symbol[-1] * quarters[2 * first + (first ^ second)];
    }
}

void burst_format_start_as(burst_format* format, const burst_version* version,
                           const coopdsm_scheme* scheme, const burst_identity* identity)
{
    *format = (burst_format){.version = version,
                             .scheme = scheme,
                             .identity = *identity,
                             .nt = coopdsm_scheme_nt(scheme)};
    format->scrambler_key = (uint64_t)(identity->check ^ identity->link) << 32;
    uint64_t seed = 0;
    for (int bit = 0; bit < WORD_CODED_BITS; bit++)
        format->whitening[bit] = (uint8_t)(splitmix_next(&seed) >> 63);
    write_preamble(format->known);
    write_identity(format, &seed);
}

void burst_format_start(burst_format* format, const coopdsm_scheme* scheme, uint32_t link)
{
    const burst_identity identity = burst_identity_of(&BURST_VERSION_1, scheme, link);
    burst_format_start_as(format, &BURST_VERSION_1, scheme, &identity);
}

static void add_pilots(burst_layout* layout)
{
    layout->payload = layout->data + burst_pilot_blocks(layout) * PILOT_SYMBOLS;
}

burst_layout burst_layout_with(const coopdsm_scheme* scheme, int words, int part, int frames)
{
    const int users = coopdsm_scheme_users(scheme);
    burst_layout layout = {.heads = users,
                           .words = words,
                           .frames = frames,
                           .part = part,
                           .data = (size_t)frames * coopdsm_packet_symbols(scheme, part)};
    if (frames > 0 && coopdsm_scheme_is_coherent(scheme))
        layout.columns = users * coopdsm_scheme_nt(scheme);
    add_pilots(&layout);
    return layout;
}

static bool has_frames_field(const burst_format* format)
{
    return format->version->field_bits[FIELD_FRAMES] > 0;
}

static payload_content content_of(const burst_format* format, burst_kind kind, int sender)
{
    const coopdsm_scheme* scheme = format->scheme;
    if (sender == ACKNOWLEDGER && format->version->is_acknowledged)
        return kind == BURST_FRAME ? PAYLOAD_NONE : PAYLOAD_UNDEFINED;
    if (kind >= BURST_KINDS ||
        sender >= coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme))
        return PAYLOAD_UNDEFINED;
    return format->version->payloads[kind];
}

bool burst_layout_for(const burst_format* format, const burst_control* control,
                      burst_layout* layout)
{
    const coopdsm_scheme* scheme = format->scheme;
    const payload_content content = content_of(format, control->kind, control->sender);
    const int frames = has_frames_field(format) ? control->frames : 1;
    *layout = (burst_layout){.heads = 1, .words = control->words};
    switch (content) {
    case PAYLOAD_UNDEFINED:
        return false;
    case PAYLOAD_NONE:
        return !has_frames_field(format) || frames == 0;
    case PAYLOAD_EXCHANGE:
        layout->part = control->sender;
        layout->data = coopdsm_packet_exchange_symbols(scheme);
        layout->columns = layout->data > 0;
        add_pilots(layout);
        return coopdsm_scheme_users(scheme) == 2;
    default:
        *layout = burst_layout_with(scheme, control->words,
                                    content == PAYLOAD_COPY ? 0 : control->sender, frames);
        return !has_frames_field(format) || layout->data <= format->most_data;
    }
}

bool burst_layout_of(const burst_format* format, burst_kind kind, int sender, burst_layout* layout)
{
    const burst_control control = {
        .kind = kind, .sender = sender, .words = has_frames_field(format) ? MOST_MAP_WORDS : 0};
    if (!burst_layout_for(format, &control, layout))
        return false;
    if (has_frames_field(format) && content_of(format, kind, sender) != PAYLOAD_NONE) {
        *layout = burst_layout_with(format->scheme, MOST_MAP_WORDS, layout->part, 1);
        layout->data = format->most_data;
        add_pilots(layout);
    }
    return true;
}

size_t burst_layout_samples(const burst_layout* layout)
{
    return SAMPLES_A_SYMBOL * (burst_payload_start(layout) + layout->payload) +
           2 * (size_t)RAMP_SAMPLES;
}

size_t burst_samples(const burst_format* format, burst_kind kind, int sender)
{
    burst_layout layout;
    return burst_layout_of(format, kind, sender, &layout) ? burst_layout_samples(&layout) : 0;
}

size_t burst_longest(const burst_format* format, int sender)
{
    return MAX(burst_samples(format, BURST_FRAME, sender),
               burst_samples(format, BURST_CALL, sender));
}

static void place_word(const burst_format* format, const uint8_t* coded, coopdsm_complex* symbols)
{
    memcpy(symbols, format->known, sizeof format->known);
    for (int bit = 0; bit < WORD_CODED_BITS; bit++)
        symbols[control_position(bit)] = (float)(2 * (coded[bit] ^ format->whitening[bit]) - 1);
}

void burst_head_symbols(const burst_format* format, const burst_control* control,
                        coopdsm_complex symbols[HEAD_SYMBOLS])
{
    uint8_t coded[WORD_CODED_BITS];
    control_encode(format->version, &format->identity, control, coded);
    place_word(format, coded, symbols);
}

void burst_word_symbols(const burst_format* format, uint64_t word,
                        coopdsm_complex symbols[HEAD_SYMBOLS])
{
    uint8_t coded[WORD_CODED_BITS];
    word_encode(word, coded);
    place_word(format, coded, symbols);
}

size_t burst_pilot_blocks(const burst_layout* layout)
{
    return layout->columns ? divide_up(layout->data, PERIOD_DATA) + 1 : 0;
}

size_t burst_pilot_start(const burst_layout* layout, size_t block)
{
    return MIN(block * PILOT_PERIOD, layout->payload - PILOT_SYMBOLS);
}

int burst_pilot_column(const burst_layout* layout, size_t symbol)
{
    if (!layout->columns)
        return -1;
    const size_t last = layout->payload - PILOT_SYMBOLS;
    const size_t place = symbol >= last ? symbol - last : symbol % PILOT_PERIOD;
    return place < PILOT_SYMBOLS ? (int)place % layout->columns : -1;
}

uint64_t burst_scrambler(const burst_format* format, const burst_control* control)
{
    /* The sender is left out, because two users send one payload together. */
    return format->scrambler_key | control->session << SEQUENCE_BITS |
           control->sequence % (1u << SEQUENCE_BITS);
}

uint64_t burst_scrambler_at(uint64_t scrambler, size_t symbol)
{
    uint64_t step = 0;
    splitmix_next(&step);
    return scrambler + symbol / SIGNS_A_DRAW * step;
}

void burst_next_signs(uint64_t* scrambler, float signs[SIGNS_A_DRAW])
{
    static const float quads[16][4] = {
        {1, 1, 1, 1},   {-1, 1, 1, 1},   {1, -1, 1, 1},   {-1, -1, 1, 1},
        {1, 1, -1, 1},  {-1, 1, -1, 1},  {1, -1, -1, 1},  {-1, -1, -1, 1},
        {1, 1, 1, -1},  {-1, 1, 1, -1},  {1, -1, 1, -1},  {-1, -1, 1, -1},
        {1, 1, -1, -1}, {-1, 1, -1, -1}, {1, -1, -1, -1}, {-1, -1, -1, -1}};
    const uint64_t bits = splitmix_next(scrambler);
    for (int i = 0; i < SIGNS_A_DRAW; i += 4)
        memcpy(signs + i, quads[bits >> i & 15], sizeof quads[0]);
}
