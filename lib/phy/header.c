/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/header.h"

#include "base/numbers.h"
#include "codes/crc.h"

#include <gr-coopdsm/burst.h>
#include <gr-coopdsm/nodes.h>

enum {
    MEMORY = 6,
    WORD_BITS = WORD_STEPS - MEMORY,
    VERSION_BITS = 4,
    LENGTH_BITS = 21,
    CHECK_BITS = 13,
    IDENTITY_CRC_BITS = 12,
    KIND_BITS = 2,
    SENDER_BITS = 2,
    ERROR_BITS = 6,
    LABEL_CRC_BITS = 16,
    NO_ERRORS = (1 << ERROR_BITS) - 1,
    ERROR_STEPS_AN_OCTAVE = 3,
};

_Static_assert(VERSION_BITS + LINK_BITS + LENGTH_BITS + CHECK_BITS + IDENTITY_CRC_BITS == WORD_BITS,
               "the identity fills a word");
_Static_assert(KIND_BITS + SENDER_BITS + ERROR_BITS + SESSION_BITS + SEQUENCE_BITS +
                       LABEL_CRC_BITS ==
                   WORD_BITS,
               "the label fills a word");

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

static uint64_t append_crc(uint64_t fields, int width, uint32_t start)
{
    return append(fields, width, crc32_update(start, &fields, sizeof fields));
}

static uint64_t identity_word(const burst_identity* identity)
{
    uint64_t word = append(0, VERSION_BITS, identity->version);
    word = append(word, LINK_BITS, identity->link);
    word = append(word, LENGTH_BITS, identity->length);
    return append_crc(append(word, CHECK_BITS, identity->check), IDENTITY_CRC_BITS, 0);
}

static uint32_t label_crc_start(const burst_identity* identity)
{
    const uint64_t word = identity_word(identity);
    return crc32_update(identity->check, &word, sizeof word);
}

burst_identity burst_identity_of(const coopdsm_scheme* scheme, uint32_t link)
{
    const size_t bits = coopdsm_scheme_info_bits(scheme) * coopdsm_packet_codewords(scheme) /
                        (size_t)coopdsm_scheme_users(scheme);
    return (burst_identity){COOPDSM_BURST_VERSION, link, (uint32_t)bits,
                            coopdsm_scheme_fingerprint(scheme)};
}

bool burst_identities_match(const burst_identity* a, const burst_identity* b)
{
    return identity_word(a) == identity_word(b);
}

static void encode(uint64_t word, uint8_t* coded)
{
    unsigned cells = 0;
    for (int step = 0; step < WORD_STEPS; step++) {
        const unsigned bit = step < WORD_BITS ? word >> (WORD_BITS - 1 - step) & 1 : 0;
        cells = cells >> 1 | bit << MEMORY;
        for (int g = 0; g < WORD_RATE; g++)
            *coded++ = (uint8_t)__builtin_parity(cells & GENERATORS[g]);
    }
}

void identity_encode(const burst_identity* identity, uint8_t coded[WORD_CODED_BITS])
{
    encode(identity_word(identity), coded);
}

static uint32_t error_code(float rate)
{
    if (!(rate > 0))
        return NO_ERRORS;
    const float steps = -ERROR_STEPS_AN_OCTAVE * log2f(2 * MIN(rate, 0.5f));
    return (uint32_t)lroundf(MIN(steps, NO_ERRORS - 1));
}

void label_encode(const burst_identity* identity, const burst_label* label,
                  uint8_t coded[WORD_CODED_BITS])
{
    uint64_t word = append(0, KIND_BITS, label->kind);
    word = append(word, SENDER_BITS, (uint32_t)label->sender);
    word = append(word, ERROR_BITS, error_code(label->error_rate));
    word = append(word, SESSION_BITS, label->session);
    word = append(word, SEQUENCE_BITS, label->sequence);
    encode(append_crc(word, LABEL_CRC_BITS, label_crc_start(identity)), coded);
}

void word_decoder_start(word_decoder* decoder)
{
    for (int g = 0; g < WORD_RATE; g++)
        for (unsigned j = 0; j < WORD_STATES / 2; j++)
            decoder->signs[g][j] = __builtin_parity(2 * j & GENERATORS[g]) ? 1 : -1;
}

static uint64_t decode(word_decoder* decoder, const float* llrs, float* metric)
{
    *metric = KERNEL(viterbi_forward)(llrs, decoder->signs, decoder->margins);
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
    float metric;
    const uint64_t word = decode(decoder, llrs, &metric);
    uint64_t fields = word >> IDENTITY_CRC_BITS;
    identity->check = take(&fields, CHECK_BITS);
    identity->length = take(&fields, LENGTH_BITS);
    identity->link = take(&fields, LINK_BITS);
    identity->version = take(&fields, VERSION_BITS);

    /* The CRC is short. Noise correlates with its nearest codeword by about 0.48, so ask for more.
     */
    double energy = 0;
    for (int i = 0; i < WORD_CODED_BITS; i++)
        energy += (double)llrs[i] * llrs[i];
    return word == identity_word(identity) && metric > 0.56 * sqrt(energy * WORD_CODED_BITS);
}

bool label_decode(word_decoder* decoder, const float llrs[WORD_CODED_BITS],
                  const burst_identity* identity, burst_label* label)
{
    float metric;
    const uint64_t word = decode(decoder, llrs, &metric);
    uint64_t fields = word >> LABEL_CRC_BITS;
    const bool holds = word == append_crc(fields, LABEL_CRC_BITS, label_crc_start(identity));
    label->sequence = take(&fields, SEQUENCE_BITS);
    label->session = take(&fields, SESSION_BITS);
    const uint32_t code = take(&fields, ERROR_BITS);
    label->error_rate = code == NO_ERRORS ? 0 : exp2f(-(float)code / ERROR_STEPS_AN_OCTAVE) / 2;
    label->sender = (int)take(&fields, SENDER_BITS);
    label->kind = (burst_kind)take(&fields, KIND_BITS);
    return holds && metric > 0;
}
