/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The burst receiver's filters and correlators, against the sums that define them. */
#include "kernels/signal/burst.h"
#include "kernels/signal/burst_mimo.h"
#include "support/check.h"

enum { SAMPLES = 2 * MATCH_SYMBOLS + 2 * ROW_FLOATS };

static coopdsm_complex samples[SAMPLES], others[SAMPLES];

static void draw_samples(void)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < SAMPLES; i++) {
        samples[i] = draw_complex(&seed, 1);
        others[i] = draw_complex(&seed, 1);
    }
}

static double _Complex conjugate_sum(const coopdsm_complex* a, const coopdsm_complex* b,
                                     size_t count)
{
    double _Complex sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += conj(a[i]) * b[i];
    return sum;
}

static void check_match(match_style style, size_t count)
{
    const double frequency = 0.037;
    carrier_rows carrier = {.step = (coopdsm_complex)phasor_of(2 * ROW_FLOATS * frequency)};
    for (int n = 0; n < 2 * ROW_FLOATS; n++) {
        complex_row* row = n % 2 ? &carrier.odd : &carrier.even;
        row->re[n / 2] = (float)creal(phasor_of(n * frequency));
        row->im[n / 2] = (float)cimag(phasor_of(n * frequency));
    }
    const float* taps = (const float*)others;
    coopdsm_complex out[MATCH_SYMBOLS + 1] = {0};
    KERNEL(match_symbols)(samples, &carrier, taps, style, count, out);
    for (size_t k = 0; k < count; k++) {
        double _Complex sum = 0;
        for (size_t t = style.rough ? 6 : 0; t < (style.rough ? 20 : PULSE_TAPS); t++)
            sum += taps[t] * phasor_of((double)(2 * k + t) * frequency) * samples[2 * k + t];
        check_close(cabs(out[k] - (style.conjugate ? conj(sum) : sum)), 0, 1e-4);
    }
    check_that(out[count] == 0, "it wrote past %zu outputs", count);
}

TEST(the_matched_filter_takes_the_carrier_off_and_gives_every_other_sum)
{
    draw_samples();
    FOR_EACH_ISA (set)
        for (int style = 0; style < 4; style++) {
            check_match((match_style){style & 1, style >> 1}, MATCH_SYMBOLS);
            check_match((match_style){style & 1, style >> 1}, 7 * (size_t)ROW_FLOATS);
        }
}

TEST(the_correlators_conjugate_what_is_known)
{
    draw_samples();
    for (size_t k = COMPLEX_IN_A_ROW; k < ROW_FLOATS; k++)
        others[k] = crealf(others[k]);
    FOR_EACH_ISA (set) {
        const size_t count = 5 * (size_t)ROW_FLOATS;
        check_close(cabs(KERNEL(dot_conjugate)(others, samples + 1, count) -
                         conjugate_sum(others, samples + 1, count)),
                    0, 1e-4);
        coopdsm_complex sums[ECHO_SHIFTS];
        KERNEL(correlate_rows)(samples, others, (const int[]){3, 50}, 2, sums);
        check_close(cabs(sums[1] - conjugate_sum(others + 50, samples + 50, ROW_FLOATS)), 0, 1e-4);
        memcpy(sums, others + 100, sizeof sums);
        KERNEL(correlate_shifts)(others, samples, sums);
        for (size_t shift = 0; shift < ECHO_SHIFTS; shift++)
            check_close(cabs(sums[shift] - others[100 + shift] -
                             conjugate_sum(others, samples + shift, ROW_FLOATS)),
                        0, 1e-4);
    }
}

RUN_TESTS(cmocka_unit_test(the_matched_filter_takes_the_carrier_off_and_gives_every_other_sum),
          cmocka_unit_test(the_correlators_conjugate_what_is_known))
