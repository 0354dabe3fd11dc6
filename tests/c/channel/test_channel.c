/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Statistics against closed forms, within about 4.5 standard errors. */
#include "channel/fading.h"
#include "support/check.h"

#include <gr-coopdsm/channel.h>

enum { LENGTH = 4096 };

static coopdsm_complex in[2][LENGTH];
static coopdsm_complex out[2][LENGTH];
static coopdsm_complex gains[LENGTH][2][2];

static coopdsm_channel* channel_of(const char* text, int nt, int nr, uint32_t link, double snr_db)
{
    coopdsm_settings* settings = settings_of("%s", text);
    coopdsm_channel* channel = NULL;
    check_ok(coopdsm_channel_create(settings, nt, nr, link, &channel));
    check_ok(coopdsm_channel_set_snr(channel, snr_db));
    coopdsm_settings_destroy(settings);
    return channel;
}

static void apply(coopdsm_channel* channel, uint64_t frame, uint64_t position, size_t offset,
                  size_t count)
{
    coopdsm_channel_apply(
        channel, frame, position + offset, count,
        (const coopdsm_complex*[]){in[0] + offset, in[1] + offset},
        (coopdsm_complex*[]){out[0] + offset, out[1] + offset},
        (coopdsm_complex*)(gains + (coopdsm_channel_varies(channel) ? offset : 0)));
}

static void fill_input(double variance)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < LENGTH; i++)
        for (int t = 0; t < 2; t++)
            in[t][i] = draw_complex(&seed, variance);
}

static void check_share(double count, double total, double expected)
{
    check_close(count / total, expected, 4.5 * sqrt(expected * (1 - expected) / total));
}

TEST(noise_is_white_circular_and_gaussian_out_to_five_sigma)
{
    enum { FRAMES = 4096 };
    const double total = 2.0 * FRAMES * LENGTH;
    const float variance = (float)from_db(-7);
    coopdsm_channel* channel = channel_of("fading=awgn", 1, 2, 0, 7);
    fill_input(0);
    double power = 0;
    double _Complex sums[4] = {0};
    double beyond[6] = {0};
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        apply(channel, frame, 0, 0, LENGTH);
        const coopdsm_complex* x = &out[0][0];
        for (size_t i = 0; i < (size_t)2 * LENGTH; i++) {
            power += power_of(x[i]);
            const float parts[2] = {crealf(x[i]), cimagf(x[i])};
            for (int k = 0; k < 2; k++)
                for (int s = 3; s <= 5 && 2 * parts[k] * parts[k] > (float)(s * s) * variance; s++)
                    beyond[s]++;
        }
        for (size_t i = 1; i <= 256; i++) {
            sums[0] += out[0][i] * sqrtf(variance);
            sums[1] += out[0][i] * out[0][i];
            sums[2] += out[0][i] * conjf(out[0][i - 1]);
            sums[3] += out[0][i] * conjf(out[1][i]);
        }
    }
    check_close(power / total / variance, 1, 4.5 / sqrt(total));
    for (size_t k = 0; k < COUNT_OF(sums); k++)
        check_close(cabs(sums[k]) / (256.0 * FRAMES) / variance, 0, 4.5 / sqrt(256.0 * FRAMES));
    for (int s = 3; s <= 5; s++)
        check_share(beyond[s], 2 * total, erfc(s / M_SQRT2));
    coopdsm_channel_destroy(channel);
}

/* P(|h|^2 < x) under Ricean fading: a Poisson mixture of gamma distributions. */
static double rice_below(double factor, double x)
{
    const double y = (factor + 1) * x;
    double weight = exp(-factor);
    double term = exp(-y);
    double gamma = 1;
    double sum = 0;
    for (int k = 1; k < 200; k++) {
        gamma -= term;
        sum += weight * gamma;
        weight *= factor / k;
        term *= y / k;
    }
    return sum;
}

static void check_gains(const char* text, double factor)
{
    enum { FRAMES = 5000 };
    static const double levels[] = {0.1, 0.5, 1, 2};
    coopdsm_channel* channel = channel_of(text, 2, 2, 0, INFINITY);
    double below[COUNT_OF(levels)] = {0};
    double power = 0;
    double _Complex products[3] = {0};
    coopdsm_complex before = 0;
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        apply(channel, frame, 3, 0, 1);
        const coopdsm_complex* h = &gains[0][0][0];
        for (int entry = 0; entry < 4; entry++) {
            power += power_of(h[entry]);
            for (size_t k = 0; k < COUNT_OF(levels); k++)
                below[k] += power_of(h[entry]) < levels[k];
        }
        products[0] += h[0] * conjf(h[1]);
        products[1] += h[0] * conjf(h[2]);
        products[2] += h[0] * conjf(before);
        before = h[0];
    }
    check_close(power / (4 * FRAMES), 1, 4.5 / sqrt(4 * FRAMES));
    for (size_t k = 0; k < COUNT_OF(levels); k++)
        check_share(below[k], 4 * FRAMES, rice_below(factor, levels[k]));
    for (size_t k = 0; k < COUNT_OF(products); k++)
        check_close(cabs(products[k]) / FRAMES, 0, 3.5 / sqrt(FRAMES));
    coopdsm_channel_destroy(channel);
}

TEST(gains_are_rayleigh_or_ricean_and_independent)
{
    check_gains("fading=frame", 0);
    check_gains("fading=symbol", 0);
    check_gains("doppler=0.02", 0);
    check_gains("fading=frame rice-k=0", 1);
    check_gains("fading=symbol rice-k=10", 10);
    check_gains("doppler=0.01 rice-k=6", from_db(6));
}

/* The lags reach across the stretches in which gains are made. */
static void check_autocorrelation(const char* text, double doppler, double factor)
{
    enum { FRAMES = 1500, SPAN = 400, LAGS = 20 };
    coopdsm_channel* channel = channel_of(text, 2, 2, 0, INFINITY);
    double _Complex sums[LAGS] = {0};
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        apply(channel, frame, frame % 2 ? 200 : 1ull << 36, 0, SPAN);
        for (size_t k = 0; k < LAGS; k++)
            for (int e = 0; e < 4; e++)
                sums[k] += gains[k * k][e / 2][e % 2] * conjf(gains[0][e / 2][e % 2]);
    }
    for (size_t k = 0; k < LAGS; k++) {
        const double scattered = isinf(doppler) ? k == 0 : j0(2 * M_PI * doppler * (double)(k * k));
        check_close(cabs(sums[k] / (4 * FRAMES) - (factor + scattered) / (factor + 1)), 0,
                    4 / sqrt(4 * FRAMES));
    }
    coopdsm_channel_destroy(channel);
}

TEST(gains_move_as_jakes_has_it)
{
    check_autocorrelation("doppler=0.004", 0.004, 0);
    check_autocorrelation("doppler=0.05 rice-k=0", 0.05, 1);
    check_autocorrelation("fading=symbol rice-k=0", INFINITY, 1);
}

static const char* const MODELS[] = {"fading=frame",  "fading=symbol", "fading=symbol rice-k=3",
                                     "doppler=0.002", "doppler=0.01",  "doppler=0.5 rice-k=3"};

TEST(the_output_is_the_reported_matrix_times_the_input)
{
    fill_input(1);
    for (size_t m = 0; m < COUNT_OF(MODELS); m++) {
        coopdsm_channel* channel = channel_of(MODELS[m], 2, 2, 0, INFINITY);
        apply(channel, 5, 77, 0, 1000);
        for (size_t i = 0; i < 1000; i++)
            for (int r = 0; r < 2; r++) {
                const coopdsm_complex* h = gains[coopdsm_channel_varies(channel) ? i : 0][r];
                check_close(cabsf(out[r][i] - h[0] * in[0][i] - h[1] * in[1][i]), 0, 1e-5);
            }
        coopdsm_channel_destroy(channel);
    }
    coopdsm_channel* channel = channel_of("fading=awgn", 1, 1, 0, INFINITY);
    apply(channel, 0, 0, 0, LENGTH);
    assert_memory_equal(out[0], in[0], sizeof in[0]);
    coopdsm_channel_destroy(channel);
}

TEST(interpolated_gains_are_the_sum_of_their_tones)
{
    /* The quickest channel for each spacing of the knots, and one beyond them. */
    static const double dopplers[] = {1e-6, 0.00258, 0.00517, 0.0103, 0.0206, 0.0207};
    const uint64_t position = ((uint64_t)1 << 32) - 1000;
    for (size_t k = 0; k < COUNT_OF(dopplers); k++) {
        char text[32];
        snprintf(text, sizeof text, "doppler=%g", dopplers[k]);
        coopdsm_settings* settings = settings_of("%s", text);
        fading_model model;
        fading_entry entry;
        check_ok(fading_read(&model, settings, 2, 0));
        coopdsm_settings_destroy(settings);
        assert_int_equal(model.spacing, ((size_t[]){32, 32, 16, 8, 4, 1})[k]);
        fading_draw_entry(&model, 7, 3, 0, &entry);
        const tone_set* tones = &entry.scatterers;
        FOR_EACH_ISA (set) {
            coopdsm_channel* channel = channel_of(text, 2, 2, 0, 10);
            apply(channel, 7, position, 0, LENGTH);
            coopdsm_channel_destroy(channel);
            for (size_t i = 0; i < LENGTH; i += 7) {
                double _Complex sum = 0;
                for (size_t n = 0; n < TONES; n++)
                    sum += phasor_of(
                        0x1p-32 * (tones->phases[n] + tones->steps[n] * (uint32_t)(position + i)));
                check_close(cabs(gains[i][1][1] - tones->amplitude * sum), 0, 5e-5);
            }
        }
    }
}

TEST(the_output_is_the_same_however_the_stream_is_cut)
{
    static coopdsm_complex whole[2][LENGTH];
    uint64_t seed = 2;
    fill_input(1);
    FOR_EACH_ISA (set)
        for (size_t m = 0; m < COUNT_OF(MODELS); m++) {
            coopdsm_channel* channel = channel_of(MODELS[m], 2, 2, 0, 10);
            apply(channel, 9, 13, 0, LENGTH);
            memcpy(whole, out, sizeof out);
            apply(channel, 10, 13, 0, LENGTH);
            for (size_t end = LENGTH, count; end > 0; end -= count) {
                const size_t drawn = splitmix_below(&seed, 2u << splitmix_below(&seed, 9));
                count = MIN(end, drawn);
                apply(channel, 9, 13, end - count, count);
            }
            assert_memory_equal(whole, out, sizeof out);
            coopdsm_channel_destroy(channel);
        }
}

TEST(seeds_links_and_frames_each_give_other_fading_and_noise)
{
    static const struct {
        const char* text;
        uint32_t link;
        uint64_t frame;
    } cases[] = {{"seed=1", 0, 0},          {"seed=2", 0, 0}, {"seed=4294967297", 0, 0},
                 {"seed=1", 0, 1ull << 32}, {"seed=1", 1, 0}, {"seed=1", 0, 1}};
    coopdsm_complex seen[2 * COUNT_OF(cases)];
    fill_input(0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        coopdsm_channel* channel = channel_of(cases[i].text, 1, 1, cases[i].link, 0);
        apply(channel, cases[i].frame, 0, 0, 1);
        seen[2 * i] = out[0][0];
        seen[2 * i + 1] = gains[0][0][0];
        coopdsm_channel_destroy(channel);
    }
    for (size_t i = 0; i < COUNT_OF(seen); i++)
        for (size_t j = 0; j < i; j++)
            assert_true(cabsf(seen[i] - seen[j]) > 1e-3f);
}

TEST(sizes_and_levels_that_make_no_sense_are_refused)
{
    coopdsm_channel* channel = NULL;
    check_refused(coopdsm_channel_create(NULL, 0, 1, 0, &channel), "nt:");
    check_refused(coopdsm_channel_create(NULL, 17, 1, 0, &channel), "nt:");
    check_refused(coopdsm_channel_create(NULL, 1, 9, 0, &channel), "nr:");
    check_ok(coopdsm_channel_create(NULL, 16, 8, 0, &channel));
    check_refused(coopdsm_channel_set_snr(channel, NAN), "snr:");
    check_refused(coopdsm_channel_set_snr(channel, -INFINITY), "snr:");
    coopdsm_channel_destroy(channel);
}

RUN_TESTS(cmocka_unit_test(noise_is_white_circular_and_gaussian_out_to_five_sigma),
          cmocka_unit_test(gains_are_rayleigh_or_ricean_and_independent),
          cmocka_unit_test(gains_move_as_jakes_has_it),
          cmocka_unit_test(the_output_is_the_reported_matrix_times_the_input),
          cmocka_unit_test(interpolated_gains_are_the_sum_of_their_tones),
          cmocka_unit_test(the_output_is_the_same_however_the_stream_is_cut),
          cmocka_unit_test(seeds_links_and_frames_each_give_other_fading_and_noise),
          cmocka_unit_test(sizes_and_levels_that_make_no_sense_are_refused))
