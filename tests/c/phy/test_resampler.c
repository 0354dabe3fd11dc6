/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The resampler against tones, whose value between samples is known. */
#include "phy/resampler.h"
#include "support/check.h"

enum { OUTPUTS = 200, INPUTS = 12000 };
static const double STEPS[] = {0.05, 0.4167, 1, 1.000977, 2, 2.4, 30.72};

/* The largest distance from `gain` times the tone. `frequency` is in cycles of the lower rate. */
static double worst_error(double step, double frequency, double gain)
{
    static coopdsm_complex in[INPUTS], out[OUTPUTS];
    coopdsm_resampler* resampler = NULL;
    check_ok(coopdsm_resampler_create(step, &resampler));
    const double cycles = frequency / fmax(step, 1);
    const size_t reach = coopdsm_resampler_reach(resampler);
    const double start = (double)reach - 0.63;
    const size_t last = (size_t)(start + (OUTPUTS - 1) * step) + reach;
    for (size_t i = 0; i < INPUTS; i++)
        in[i] = i <= last ? (coopdsm_complex)phasor_of(cycles * (double)i) : NAN;
    coopdsm_resampler_apply(resampler, in, start, OUTPUTS, out);
    coopdsm_resampler_destroy(resampler);
    double worst = 0;
    for (int k = 0; k < OUTPUTS; k++) {
        const double error = cabs(out[k] - gain * phasor_of(cycles * (start + k * step)));
        worst = error <= worst ? worst : isnan(error) ? INFINITY : error;
    }
    return worst;
}

TEST(tones_in_the_band_keep_their_level_and_time)
{
    for (size_t i = 0; i < COUNT_OF(STEPS); i++)
        for (int tone = -3; tone <= 3; tone++)
            check_close(worst_error(STEPS[i], 0.15 * tone, 1), 0, 6e-4);
}

TEST(tones_that_would_fold_into_the_band_are_stopped)
{
    for (int tone = 0; tone < 12; tone++) {
        check_close(worst_error(2.4, 0.55 + 0.05 * tone, 0), 0, 4e-4);
        check_close(worst_error(30.72, -0.55 - 0.37 * tone, 0), 0, 4e-4);
    }
}

TEST(absurd_ratios_are_refused)
{
    const double steps[] = {0, -1, NAN, INFINITY, 2e4, 1e-5};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        coopdsm_resampler* resampler = NULL;
        assert_int_equal(coopdsm_resampler_create(steps[i], &resampler), COOPDSM_ERROR_INVALID);
        assert_null(resampler);
    }
}

RUN_TESTS(cmocka_unit_test(tones_in_the_band_keep_their_level_and_time),
          cmocka_unit_test(tones_that_would_fold_into_the_band_are_stopped),
          cmocka_unit_test(absurd_ratios_are_refused))
