/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The random numbers and the channel's sums, on every instruction set. */
#include "kernels/signal/mix.h"
#include "kernels/signal/noise.h"
#include "kernels/signal/tones.h"
#include "support/check.h"

enum { GROUPS = 37 };

TEST(threefry_gives_the_known_answer_of_random123)
{
    static const uint32_t expected[4] = {0x531c7e4f, 0x39491ee5, 0x2c855a92, 0x3d6abf9a};
    FOR_EACH_ISA (set) {
        uint32_t words[GROUP_WORDS];
        KERNEL(random_words)(&(random_stream){{0}, 0}, 0, 1, words);
        for (size_t w = 0; w < 4; w++)
            check_that(words[w * ROW_FLOATS] == expected[w], "word %zu on %s", w, isa_name(set));
    }
}

TEST(words_and_gaussians_equal_the_plain_version)
{
    static uint32_t words[ISA_COUNT][GROUPS * GROUP_WORDS];
    static coopdsm_complex samples[ISA_COUNT][GROUPS * GROUP_SAMPLES];
    const random_stream stream = random_stream_of(0x123456789abcdef, 3, 9, (uint64_t)5 << 31);
    const uint64_t first = ((uint64_t)1 << 28) - 5; /* the counter's low word wraps on the way */
    FOR_EACH_ISA (set) {
        KERNEL(random_words)(&stream, first, GROUPS, words[set]);
        KERNEL(random_gaussians)(&stream, first, GROUPS, 2, samples[set]);
        check_that(memcmp(words[set], words[0], sizeof words[0]) == 0, "%s", isa_name(set));
        for (size_t i = 0; i < COUNT_OF(samples[0]); i++)
            check_close(cabsf(samples[set][i] - samples[0][i]), 0, 2e-5);
    }
}

static void check_mix(int nt, int nr, bool varies, bool unit_gain)
{
    enum { COUNT = 53, OFFSET = 3, MOST = 5 };
    uint64_t seed = 7;
    coopdsm_complex gains[MOST * MOST * COUNT];
    coopdsm_complex in[MOST][OFFSET + COUNT];
    for (size_t i = 0; i < COUNT_OF(gains); i++)
        gains[i] = unit_gain ? 1 : draw_complex(&seed, 1);
    for (size_t i = 0; i < MOST * COUNT_OF(in[0]); i++)
        in[i % MOST][i / MOST] = draw_complex(&seed, 1);
    FOR_EACH_ISA (set) {
        coopdsm_complex out[MOST][OFFSET + COUNT];
        memcpy(out, in, sizeof out);
        const mix_job job = {nt,
                             nr,
                             COUNT,
                             (const coopdsm_complex*[]){in[0], in[1], in[2], in[3], in[4]},
                             (coopdsm_complex*[]){out[0], out[1], out[2], out[3], out[4]},
                             OFFSET,
                             gains,
                             varies ? COUNT : 0};
        KERNEL(mix)(&job);
        for (int i = 0; i < nr * COUNT; i++) {
            const int r = i / COUNT;
            const int time = i % COUNT;
            coopdsm_complex expected = in[r][OFFSET + time];
            for (int t = 0; t < nt; t++)
                expected +=
                    gains[varies ? (r * nt + t) * COUNT + time : r * nt + t] * in[t][OFFSET + time];
            check_close(cabsf(out[r][OFFSET + time] - expected), 0, 1e-5);
        }
    }
}

TEST(mix_adds_the_matrix_product)
{
    check_mix(1, 1, false, true);
    for (int varies = 0; varies < 2; varies++) {
        check_mix(1, 1, varies, false);
        check_mix(2, 1, varies, false);
        check_mix(4, 3, varies, false);
        check_mix(5, 5, varies, false);
    }
}

TEST(tones_add_up_as_their_formula_has_it)
{
    uint32_t words[GROUP_WORDS];
    KERNEL(random_words)(&(random_stream){{5}, 0}, 0, 1, words);
    tone_set tones = {.amplitude = 0.2f};
    memcpy(tones.phases, words, sizeof tones.phases);
    for (size_t n = 0; n < TONES; n++) /* the quarter turns, then ever slower tones */
        tones.steps[n] = n < 4 ? (uint32_t)n << 30 : words[TONES + n] >> (n - 4);
    FOR_EACH_ISA (set)
        for (size_t count = 1; count <= TONES_MAX_SAMPLES; count += 51) {
            coopdsm_complex sums[2][TONES_MAX_SAMPLES];
            KERNEL(sum_tones)(&tones, count, sums[0]);
            KERNEL(sum_tones_briefly)(&tones, count, sums[1]);
            for (size_t i = 0; i < count; i++) {
                double _Complex expected = 0;
                for (size_t n = 0; n < TONES; n++)
                    expected += cexp(2 * M_PI * I * 0x1p-32 *
                                     (tones.phases[n] + (double)i * tones.steps[n]));
                for (size_t way = 0; way < 2; way++)
                    check_close(cabs(sums[way][i] - tones.amplitude * expected), 0, 2e-4);
            }
        }
}

RUN_TESTS(cmocka_unit_test(threefry_gives_the_known_answer_of_random123),
          cmocka_unit_test(words_and_gaussians_equal_the_plain_version),
          cmocka_unit_test(mix_adds_the_matrix_product),
          cmocka_unit_test(tones_add_up_as_their_formula_has_it))
