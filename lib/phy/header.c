/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A word is its fields and their CRC, through a terminated convolutional code of rate 1/5 and 64
 * states. Viterbi's algorithm finds the codeword c with the largest sum of (2 c[i] - 1) llr[i],
 * which is the most likely one on any scale of the LLRs.
 */
#include "phy/header.h"

#include "base/numbers.h"
#include "codes/crc.h"

#include <gr-coopdsm/nodes.h>

#include <string.h>

enum {
    MEMORY = 6,
    VERSION_BITS = 4,
    LENGTH_BITS = 21,
    CHECK_BITS = 13,
    IDENTITY_CRC_BITS = 12,
    ERROR_STEPS_AN_OCTAVE = 3,
};

_Static_assert(WORD_BITS + MEMORY == WORD_STEPS, "a word and its tail fill the trellis");
_Static_assert(VERSION_BITS + LINK_BITS + LENGTH_BITS + CHECK_BITS + IDENTITY_CRC_BITS == WORD_BITS,
               "the identity fills a word");

/* Free distance 25. The most significant tap takes the newest bit. */
static const unsigned GENERATORS[WORD_RATE] = {0175, 0131, 0135, 0135, 0147};

static uint64_t append(uint64_t word, int width, uint32_t value)
{
    return word << width | (value & ((1u << width) - 1));
}

/* Undoes the last append. */
static uint32_t take(uint64_t* word, int width)
{
    const uint32_t value = (uint32_t)append(0, width, (uint32_t)*word);
    *word >>= width;
    return value;
}

/* The CRC of a number's eight bytes, the least significant first on any host. */
static uint32_t crc_of(uint32_t start, uint64_t number)
{
    uint8_t bytes[sizeof number];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(number >> 8 * i);
    return crc32_update(start, bytes, sizeof bytes);
}

static uint64_t append_crc(uint64_t fields, int width, uint32_t start)
{
    return append(fields, width, crc_of(start, fields));
}

static uint64_t identity_word(const burst_identity* identity)
{
    uint64_t word = append(0, VERSION_BITS, identity->version);
    word = append(word, LINK_BITS, identity->link);
    word = append(word, LENGTH_BITS, identity->length);
    return append_crc(append(word, CHECK_BITS, identity->check), IDENTITY_CRC_BITS, 0);
}

static uint32_t control_crc_start(const burst_identity* identity)
{
    return crc_of(identity->check, identity_word(identity));
}

burst_identity burst_identity_of(const burst_version* version, const coopdsm_scheme* scheme,
                                 uint32_t link)
{
    const size_t bits = coopdsm_scheme_info_bits(scheme) * coopdsm_packet_codewords(scheme) /
                        (size_t)coopdsm_scheme_users(scheme);
    return (burst_identity){version->number, link, (uint32_t)bits,
                            coopdsm_scheme_fingerprint(scheme)};
}

bool burst_identities_match(const burst_identity* a, const burst_identity* b)
{
    return identity_word(a) == identity_word(b);
}

void word_encode(uint64_t word, uint8_t coded[WORD_CODED_BITS])
{
    unsigned cells = 0;
    for (int step = 0; step < WORD_STEPS; step++) {
        const unsigned bit = step < WORD_BITS ? word >> (WORD_BITS - 1 - step) & 1 : 0;
        cells = cells >> 1 | bit << MEMORY;
        for (int g = 0; g < WORD_RATE; g++)
            coded[step * WORD_RATE + g] = (uint8_t)__builtin_parity(cells & GENERATORS[g]);
    }
}

void identity_encode(const burst_identity* identity, uint8_t coded[WORD_CODED_BITS])
{
    word_encode(identity_word(identity), coded);
}

/* The highest code stands for no errors at all. */
static uint32_t no_errors(const burst_version* version)
{
    return (1u << version->field_bits[FIELD_ERRORS]) - 1;
}

static uint32_t error_code(const burst_version* version, float rate)
{
    if (!(rate > 0))
        return no_errors(version);
    const float steps = -ERROR_STEPS_AN_OCTAVE * log2f(2 * MIN(rate, 0.5f));
    return (uint32_t)lroundf(MIN(steps, (float)no_errors(version) - 1));
}

static uint64_t control_word(const burst_version* version, const burst_identity* identity,
                             const burst_control* control)
{
    const uint32_t values[CONTROL_FIELDS] = {[FIELD_KIND] = control->kind,
                                             [FIELD_SENDER] = (uint32_t)control->sender,
                                             [FIELD_ERRORS] =
                                                 error_code(version, control->error_rate),
                                             [FIELD_WORDS] = (uint32_t)control->words,
                                             [FIELD_FRAMES] = (uint32_t)control->frames,
                                             [FIELD_SESSION] = control->session,
                                             [FIELD_SEQUENCE] = control->sequence};
    uint64_t word = 0;
    for (int field = 0; field < CONTROL_FIELDS; field++)
        word = append(word, version->field_bits[field], values[field]);
    return append_crc(word, version->crc_bits, control_crc_start(identity));
}

void control_encode(const burst_version* version, const burst_identity* identity,
                    const burst_control* control, uint8_t coded[WORD_CODED_BITS])
{
    word_encode(control_word(version, identity, control), coded);
}

void map_to_words(const burst_version* version, const burst_identity* identity,
                  const burst_control* control, uint64_t words[MOST_MAP_WORDS])
{
    uint32_t crc = crc_of(0, control_word(version, identity, control));
    for (int index = 0; index < control->words; index++) {
        const int end = MIN((index + 1) * WORD_BITS, map_bits(control->words));
        uint64_t word = 0;
        for (int bit = index * WORD_BITS; bit < end; bit++)
            word = append(word, 1, control->map[bit]);
        crc = crc_of(crc, word);
        words[index] = index + 1 < control->words ? word : append(word, MAP_CRC_BITS, crc);
    }
}

bool map_from_words(const burst_version* version, const burst_identity* identity,
                    const uint64_t words[MOST_MAP_WORDS], burst_control* control)
{
    for (int bit = 0; bit < map_bits(control->words); bit++)
        control->map[bit] = words[bit / WORD_BITS] >> (WORD_BITS - 1 - bit % WORD_BITS) & 1;
    uint64_t expected[MOST_MAP_WORDS];
    map_to_words(version, identity, control, expected);
    return memcmp(expected, words, (size_t)control->words * sizeof *words) == 0;
}

void word_decoder_start(word_decoder* decoder)
{
    for (int g = 0; g < WORD_RATE; g++)
        for (unsigned j = 0; j < WORD_STATES / 2; j++)
            decoder->signs[g][j] = __builtin_parity(2 * j & GENERATORS[g]) ? 1 : -1;
}

uint64_t word_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS], float* match)
{
    const float metric = KERNEL(viterbi_forward)(llrs, decoder->signs, decoder->margins);
    double energy = 0;
    for (int i = 0; i < WORD_CODED_BITS; i++)
        energy += (double)llrs[i] * llrs[i];
    *match = energy > 0 ? (float)(metric / sqrt(energy * WORD_CODED_BITS)) : 0;
    uint64_t word = 0;
    unsigned state = 0;
    for (int step = WORD_STEPS - 1; step >= 0; step--) {
        word = word >> 1 | (uint64_t)(state >> (MEMORY - 1)) << (WORD_STEPS - 1);
        state = (2 * state + (decoder->margins[step][state] > 0)) % WORD_STATES;
    }
    return word >> MEMORY;
}

bool identity_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS],
                     burst_identity* identity)
{
    float match;
    const uint64_t word = word_decode(decoder, llrs, &match);
    uint64_t fields = word >> IDENTITY_CRC_BITS;
    identity->check = take(&fields, CHECK_BITS);
    identity->length = take(&fields, LENGTH_BITS);
    identity->link = take(&fields, LINK_BITS);
    identity->version = take(&fields, VERSION_BITS);

    /* The CRC is short. Noise matches its nearest codeword by about 0.48, so ask for more. */
    return word == identity_word(identity) && match > 0.56f;
}

bool control_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS],
                    const burst_version* version, const burst_identity* identity,
                    burst_control* control)
{
    float match;
    const uint64_t word = word_decode(decoder, llrs, &match);
    uint64_t fields = word >> version->crc_bits;
    const bool holds = word == append_crc(fields, version->crc_bits, control_crc_start(identity));
    uint32_t values[CONTROL_FIELDS];
    for (int field = CONTROL_FIELDS - 1; field >= 0; field--)
        values[field] = take(&fields, version->field_bits[field]);
    const float octaves = (float)values[FIELD_ERRORS] / ERROR_STEPS_AN_OCTAVE;
    *control = (burst_control){
        .kind = (burst_kind)values[FIELD_KIND],
        .sender = (int)values[FIELD_SENDER],
        .frames = (int)values[FIELD_FRAMES],
        .words = (int)values[FIELD_WORDS],
        .session = values[FIELD_SESSION],
        .sequence = values[FIELD_SEQUENCE],
        .error_rate = values[FIELD_ERRORS] == no_errors(version) ? 0 : exp2f(-octaves) / 2};
    return holds && match > 0;
}
