/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The turbo and trellis codes through the public encoders and decoders. */
#include "codes/trellis/ttcm.h"
#include "schemes/families/turbo_decoding.h"
#include "support/brute_force.h"
#include "support/toy_channel.h"

#include <gr-coopdsm/transmitter.h>

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* coded)
{
    coopdsm_transmitter* transmitter = NULL;
    check_ok(coopdsm_transmitter_create(scheme, sender, &transmitter));
    coopdsm_transmitter_encode(transmitter, bits, coded);
    coopdsm_transmitter_destroy(transmitter);
}

enum { K = 43 };

/* Parity, then the tail's pairs, of the (1, 5/7) code. */
static void rsc_by_hand(const uint8_t* bits, const uint32_t* order, uint8_t parity[K + 4])
{
    uint8_t newer = 0;
    uint8_t older = 0;
    for (size_t i = 0; i < K + 2; i++) {
        const uint8_t input = i < K ? bits[order ? order[i] : i] : newer ^ older;
        const uint8_t fed_back = input ^ newer ^ older;
        if (i >= K)
            *parity++ = input;
        *parity++ = fed_back ^ older;
        older = newer;
        newer = fed_back;
    }
}

TEST(gdmtc_punctures_at_the_source_and_sends_a_whole_parity_from_each_relay)
{
    uint64_t seed = 18;
    coopdsm_scheme* scheme = scheme_of("info-bits=43 relays=3");
    const turbo_code* code = scheme->code;
    uint8_t bits[K];
    uint8_t parities[5][K + 4];
    uint8_t coded[2 * K + 8];
    draw_bits(&seed, K, bits);
    for (int c = 0; c < 5; c++)
        rsc_by_hand(bits, code->permutations[c], parities[c]);
    assert_int_equal(coopdsm_scheme_coded_bits(scheme, 0), sizeof coded);
    encode(scheme, 0, bits, coded);
    for (size_t i = 0; i < K; i++)
        assert_true(coded[2 * i] == bits[i] && coded[2 * i + 1] == parities[i % 2][i]);
    for (size_t c = 0; c < 2; c++)
        assert_memory_equal(coded + (size_t)2 * K + 4 * c, parities[c] + K, 4);
    for (int relay = 1; relay <= 3; relay++) {
        encode(scheme, relay, bits, coded);
        assert_int_equal(coopdsm_scheme_coded_bits(scheme, relay), K + 4);
        assert_memory_equal(coded, parities[relay + 1], K + 4);
        assert_memory_not_equal(coded, parities[relay], K + 4);
    }
    coopdsm_scheme_destroy(scheme);
}

TEST(tcm_gives_the_known_labels_and_ttcm_stays_systematic)
{
    static const uint8_t symbols[8] = {1, 0, 2, 3, 0, 0, 1, 2};
    static const uint8_t labels[8] = {2, 1, 5, 7, 0, 0, 3, 4};
    uint8_t bits[16];
    uint8_t coded[24];
    for (size_t i = 0; i < 8; i++)
        spell_word(symbols[i], 2, bits + 2 * i);
    for (int turbo = 0; turbo < 2; turbo++) {
        coopdsm_scheme* scheme =
            scheme_of(turbo ? "scheme=ttcm info-bits=16" : "scheme=tcm info-bits=16");
        encode(scheme, 0, bits, coded);
        for (size_t i = 0; i < 8; i++) {
            assert_int_equal(2 * coded[3 * i] + coded[3 * i + 1], symbols[i]);
            assert_true(coded[3 * i + 2] == labels[i] % 2 || (turbo && i % 2));
        }
        coopdsm_scheme_destroy(scheme);
    }
}

/* Random codewords, and their LLRs from BPSK in Gaussian noise. */
typedef struct {
    arena memory;
    coopdsm_scheme* scheme;
    size_t frames;
    uint8_t* sent;
    float* llrs[COOPDSM_MAX_SENDERS];
} codewords;

static codewords codewords_of(const char* settings, size_t frames, const double* snr_db,
                              double level)
{
    uint64_t seed = 19;
    codewords w = {.scheme = scheme_of(settings), .frames = frames};
    w.sent = TEST_ARRAY(&w.memory, uint8_t, frames * w.scheme->info_bits);
    draw_bits(&seed, frames * w.scheme->info_bits, w.sent);
    for (int s = 0; s < scheme_senders(w.scheme); s++) {
        const size_t count = coopdsm_scheme_coded_bits(w.scheme, s);
        const double mean = 4 * from_db(snr_db[s]);
        uint8_t* coded = TEST_ARRAY(&w.memory, uint8_t, count);
        w.llrs[s] = isnan(mean) ? NULL : TEST_ARRAY(&w.memory, float, frames* count);
        for (size_t i = 0; w.llrs[s] && i < frames * count; i++) {
            if (i % count == 0)
                encode(w.scheme, s, w.sent + i / count * w.scheme->info_bits, coded);
            w.llrs[s][i] = (float)(level * ((coded[i % count] ? mean : -mean) +
                                            draw_normal(&seed) * sqrt(2 * mean)));
        }
    }
    return w;
}

static uint8_t* decode(codewords* w, size_t batch)
{
    uint8_t* bits = TEST_ARRAY(&w->memory, uint8_t, w->frames * w->scheme->info_bits);
    coopdsm_decoder* decoder = NULL;
    check_ok(coopdsm_decoder_create(w->scheme, COOPDSM_ROLE_DESTINATION, batch, &decoder));
    for (size_t frame = 0, done = 0; frame < w->frames;) {
        const float* soft[COOPDSM_MAX_SENDERS] = {NULL};
        for (int s = 0; s < scheme_senders(w->scheme); s++)
            if (w->llrs[s])
                soft[s] = w->llrs[s] + frame * coopdsm_scheme_coded_bits(w->scheme, s);
        check_ok(coopdsm_decoder_add(decoder, soft, scheme_senders(w->scheme)));
        if (++frame == w->frames || frame - done == coopdsm_decoder_batch(decoder))
            done += coopdsm_decoder_run(decoder, bits + done * w->scheme->info_bits, NULL);
    }
    coopdsm_decoder_destroy(decoder);
    return bits;
}

static void release(codewords* w)
{
    coopdsm_scheme_destroy(w->scheme);
    arena_release(&w->memory);
}

/* The most frames lost, one at a time or in a batch. NaN stands for a sender that is missing. */
static size_t frames_lost(const char* settings, size_t frames, const double* snr_db, double level)
{
    codewords w = codewords_of(settings, frames, snr_db, level);
    const size_t length = w.scheme->info_bits;
    size_t lost[2] = {0};
    for (size_t batch = 0; batch < 2; batch++) {
        const uint8_t* bits = decode(&w, batch);
        for (size_t at = 0; at < frames * length; at += length)
            lost[batch] += memcmp(bits + at, w.sent + at, length) != 0;
    }
    release(&w);
    return MAX(lost[0], lost[1]);
}

TEST(fast_has_no_floor_at_any_snr_or_input_level)
{
    for (int snr_db = -1; snr_db < 60; snr_db += 12)
        for (int exponent = -24; exponent <= 20; exponent += 11) {
            const size_t lost =
                frames_lost("scheme=tc interleaver=s-random", 6,
                            (double[COOPDSM_MAX_SENDERS]){snr_db}, pow(10, exponent));
            check_that(lost == 0, "%zu lost at %d dB, times 1e%d", lost, snr_db, exponent);
        }
}

TEST(the_destination_decodes_with_whatever_arrived)
{
    static const double cases[][4] = {{0, NAN, NAN, NAN}, {NAN, NAN, 12, NAN}, {-20, 12, NAN, NAN},
                                      {-4, -3, NAN, -3},  {NAN, 3, 12, 3},     {0, 40, -30, NAN}};
    static const char* const settings[] = {"relays=3 info-bits=700",
                                           "relays=3 info-bits=700 receiver=paper"};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++)
        check_that(frames_lost(settings[i % 2], 8, cases[i / 2], 1) == 0, "case %zu with %s", i / 2,
                   settings[i % 2]);
    assert_int_equal(frames_lost(settings[0], 8, (double[]){-4, NAN, NAN, NAN}, 1), 8);
}

TEST(every_length_code_and_schedule_decodes)
{
    static const char* const cases[] = {
        "info-bits=8",
        "info-bits=17 receiver=paper",
        "info-bits=129 polynomials=3,2 interleaver=random",
        "info-bits=1000 polynomials=13,15 schedule=parallel",
        "info-bits=333 polynomials=23,35 algorithm=log-map",
        "info-bits=1025 puncture=off receiver=paper schedule=serial",
        "info-bits=500 receiver=paper algorithm=max-log",
        "info-bits=17001 interleaver=random"};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_that(frames_lost(cases[i], 3, (double[COOPDSM_MAX_SENDERS]){1.5, 1.5}, 1) == 0, "%s",
                   cases[i]);
}

TEST(a_frame_does_not_depend_on_its_batch_or_in_bytes_on_the_processor)
{
    static const char* const cases[] = {"info-bits=200", "info-bits=200 receiver=paper"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        codewords w = codewords_of(cases[i], 70, (double[COOPDSM_MAX_SENDERS]){-4.5, -4.5}, 1);
        const size_t size = w.frames * w.scheme->info_bits;
        const uint8_t* expected = decode(&w, 70);
        assert_memory_not_equal(expected, w.sent, size);
        assert_memory_equal(decode(&w, 3), expected, size);
        FOR_EACH_ISA (set)
            if (i == 0)
                assert_memory_equal(decode(&w, COOPDSM_BATCH_FASTEST), expected, size);
        release(&w);
    }
}

RUN_TESTS(cmocka_unit_test(gdmtc_punctures_at_the_source_and_sends_a_whole_parity_from_each_relay),
          cmocka_unit_test(tcm_gives_the_known_labels_and_ttcm_stays_systematic),
          cmocka_unit_test(fast_has_no_floor_at_any_snr_or_input_level),
          cmocka_unit_test(the_destination_decodes_with_whatever_arrived),
          cmocka_unit_test(every_length_code_and_schedule_decodes),
          cmocka_unit_test(a_frame_does_not_depend_on_its_batch_or_in_bytes_on_the_processor))
