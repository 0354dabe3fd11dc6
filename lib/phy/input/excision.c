/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Frames of two blocks overlap by half, under a sine window before and after the transform. With
 * the interference's power I(k) in bin k, and the level S of all else in the frame, the Wiener
 * filter takes out the part I(k) / (I(k) + S) of that bin.
 *
 * S is the 85th percentile of the bins. Our own signal fills more than half of them, so it sets S
 * and cannot stand out. Nor can anything wider than 15 % of the sample rate: that is left to the
 * antennas. I(k) comes from the mean of the spectra, each over its own S, so that the silence
 * between bursts counts most. With nothing to take out, one frame in 32 is looked at.
 */
#include "phy/input/excision.h"

#include "phy/math/statistics.h"

#include <string.h>

_Static_assert(FFT_SIZE == 2 * INPUT_BLOCK, "a frame is two blocks");

enum { MEMORY = 8, IDLE_WAIT = 32, FLOOR_STRIDE = 4 };
static const float FLOOR_QUANTILE = 0.85f;
/* A band reaches out from its peak for as long as it is so far above the floor. */
static const float SKIRT = 2;

void excision_start(band_excision* excision, arena* memory, int antennas)
{
    for (int i = 0; i < FFT_SIZE; i++)
        excision->window[i] = (float)sin(M_PI * (i + 0.5) / FFT_SIZE);
    excision->frame = signals_new(memory, antennas, 0, FFT_SIZE);
    excision->spectra = signals_new(memory, antennas, 0, FFT_SIZE);
    excision->wait = 1;
}

void excision_forget(band_excision* excision)
{
    excision->stale = 2;
    excision->wait = 0;
}

/* Echoes can lift a peak of our own signal to 5 times the floor. Chance adds the rest. */
static float peak_threshold(int looks)
{
    return 5 + 20 / (float)looks;
}

static float floor_of(const float* powers)
{
    float some[FFT_SIZE / FLOOR_STRIDE];
    for (size_t i = 0; i < COUNT_OF(some); i++)
        some[i] = powers[i * FLOOR_STRIDE];
    return quantile(some, COUNT_OF(some), FLOOR_QUANTILE);
}

/*
 * The edge of a burst can look narrow in one frame, so each bin counts with the lower of its last
 * two values, and a new peak has the next frame looked at too.
 */
static void update_mean(band_excision* excision, const float* powers, float floor, float peak)
{
    const bool first = excision->looks == 0;
    excision->looks = MIN(excision->looks + 1, MEMORY);
    const float step = 1 / (float)excision->looks;
    const float inverse = 1 / floor;
    for (int k = 0; k < FFT_SIZE; k++) {
        const float ratio = powers[k] * inverse;
        const float counted = first ? ratio : MIN(ratio, excision->last[k]);
        excision->mean[k] = excision->mean[k] * (1 - step) + counted * step;
        excision->last[k] = ratio;
    }
    excision->mean_inverse_floor = excision->mean_inverse_floor * (1 - step) + inverse * step;
    const bool eager = peak > peak_threshold(2) * floor || excision->looks < MEMORY;
    excision->wait = eager ? 0 : IDLE_WAIT - 1;
}

static int wrap(int bin)
{
    return bin & (FFT_SIZE - 1);
}

/* Marks the bins around a peak, and clears them in `left`. */
static narrow_band mark_band(band_excision* excision, float* left, int peak, float floor)
{
    const float* mean = excision->mean;
    const float before = logf(mean[wrap(peak - 1)] / mean[peak] + 1e-9f);
    const float after = logf(mean[wrap(peak + 1)] / mean[peak] + 1e-9f);
    const float shift = before + after < 0 ? (before - after) / (2 * (before + after)) : 0;
    const float frequency = ((float)peak + fmaxf(-0.5f, fminf(0.5f, shift))) / FFT_SIZE;
    narrow_band band = {.frequency = frequency - roundf(frequency)};
    for (int side = -1; side <= 1; side += 2)
        for (int k = wrap(peak + (side > 0)); left[k] > SKIRT * floor; k = wrap(k + side)) {
            excision->interference[k] = (left[k] - floor) / excision->mean_inverse_floor;
            band.power += excision->interference[k];
            left[k] = 0;
        }
    band.power /= (float)(FFT_SIZE * INPUT_BLOCK * excision->frame.count);
    return band;
}

static void find_bands(band_excision* excision)
{
    float left[FFT_SIZE];
    memcpy(left, excision->mean, sizeof left);
    const float floor = floor_of(left);
    /* Lower while there are bands, so that a faint one does not come and go. */
    const float threshold =
        floor * peak_threshold(excision->looks) * (excision->band_count ? 0.7f : 1);
    memset(excision->interference, 0, sizeof excision->interference);
    excision->band_count = 0;
    for (;;) {
        int peak = -1;
        float highest = threshold;
        for (int k = 0; k < FFT_SIZE; k++)
            if (left[k] > highest)
                highest = left[peak = k];
        if (peak < 0)
            return;
        const narrow_band band = mark_band(excision, left, peak, floor);
        if (excision->band_count < MOST_SPURS)
            excision->bands[excision->band_count++] = band;
    }
}

static void subtract_bands(const band_excision* excision, float floor, const signals* out)
{
    float parts[FFT_SIZE];
    for (int k = 0; k < FFT_SIZE; k++)
        parts[k] = excision->interference[k] / (excision->interference[k] + floor);
    signals_weigh(&excision->spectra, parts, FFT_SIZE, &excision->spectra);
    for (int antenna = 0; antenna < out->count; antenna++) {
        _Alignas(ROW_BYTES) coopdsm_complex wave[FFT_SIZE];
        fft_backward(excision->spectra.at[antenna], wave);
        KERNEL(add_weighted)(wave, excision->window, -1.0f / FFT_SIZE, FFT_SIZE, out->at[antenna]);
    }
}

static void transform(band_excision* excision, const signals* both)
{
    const signals newer = signals_from(&excision->frame, INPUT_BLOCK);
    const signals block = signals_from(both, INPUT_BLOCK);
    signals_copy(excision->band_count ? &newer : both, INPUT_BLOCK, &excision->frame);
    signals_copy(&block, INPUT_BLOCK, &newer);
    for (int antenna = 0; antenna < both->count; antenna++) {
        _Alignas(ROW_BYTES) coopdsm_complex windowed[FFT_SIZE];
        KERNEL(weigh_samples)(excision->frame.at[antenna], excision->window, FFT_SIZE, windowed);
        fft_forward(windowed, excision->spectra.at[antenna]);
    }
}

bool excision_run(band_excision* excision, const signals* block)
{
    if (excision->band_count == 0 && excision->wait > 0) {
        excision->wait--;
        return false;
    }
    const signals both = signals_from(block, -INPUT_BLOCK);
    transform(excision, &both);
    float powers[FFT_SIZE];
    const float peak =
        KERNEL(sample_powers)(signals_read(&excision->spectra), block->count, FFT_SIZE, powers);
    const float floor = fmaxf(floor_of(powers), 1e-9f * peak);
    if (!(floor > 1e-30f)) {
        /* Silence, which says nothing about the spectrum. */
        excision->wait = 1;
        return false;
    }
    if (excision->stale && --excision->stale == 0)
        excision->looks = 0;
    update_mean(excision, powers, floor, peak);
    find_bands(excision);
    if (excision->band_count)
        subtract_bands(excision, floor, &both);
    return true;
}
