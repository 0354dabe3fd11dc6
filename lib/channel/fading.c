/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/fading.h"

#include "base/numbers.h"
#include "channel/random.h"

/* The knot at or before a sample is the tap of this number. */
enum { CENTRE_TAP = INTERPOLATION_TAPS / 2 - 1 };

/*
 * Lagrange's polynomial through 8 knots, between which a tone turns by x radians, is off by no more
 * than 0.0011 x^8. Up to this x, that is no more than rounding costs the sum of the tones.
 */
static const double WIDEST_TURN = 0.52;

static void prepare_doppler(fading_model* model)
{
    for (size_t n = 0; n < TONES; n++)
        model->arrivals[n] = phasor_of((double)n * 0.5 / TONES);
    size_t spacing = WIDEST_SPACING;
    while (spacing > 1 && 2 * M_PI * model->doppler * (double)spacing > WIDEST_TURN)
        spacing = spacing > LEAST_PERIOD / 2 ? spacing / 2 : 1;
    model->spacing = spacing;
    const size_t period = MAX(spacing, (size_t)LEAST_PERIOD);
    for (size_t tap = 0; tap < INTERPOLATION_TAPS && spacing > 1; tap++)
        for (size_t phase = 0; phase < period; phase++) {
            const double place = CENTRE_TAP + (double)(phase % spacing) / (double)spacing;
            double weight = 1;
            for (size_t other = 0; other < INTERPOLATION_TAPS; other++)
                if (other != tap)
                    weight *= (place - (double)other) / ((double)tap - (double)other);
            float* pair = model->weights + 2 * ((tap + phase / spacing) * period + phase);
            pair[0] = pair[1] = (float)weight;
        }
}

coopdsm_status fading_read(fading_model* model, const coopdsm_settings* settings, int nt,
                           uint32_t link)
{
    const double factor = from_db(settings_real(settings, "rice-k", -INFINITY));
    const double correlation = settings_real(settings, "correlation", 0);
    *model = (fading_model){
        .kind = (fading_kind)choice_index("awgn|frame|symbol",
                                          settings_text(settings, "fading", "frame")),
        .direct = (float)sqrt(factor / (factor + 1)),
        .scattered = (float)sqrt(1 / (factor + 1)),
        .doppler = settings_real(settings, "doppler", 0),
        .tx_correlation = (float)correlation,
        .rx_correlation = (float)settings_real(settings, "rx-correlation", correlation),
        .seed = settings_integer(settings, "seed", 1),
        .link = link};
    if (model->kind == FADING_NONE && nt > 1)
        return INVALID("fading: awgn makes all gains 1, so %d transmit antennas could not be told "
                       "apart; use frame, or the modem single",
                       nt);
    if (model->kind == FADING_NONE && factor > 0)
        return INVALID("rice-k: it needs fading frame or symbol, not awgn");
    if (model->kind != FADING_FRAME && model->doppler > 0)
        return INVALID("doppler: it needs fading frame, whose channel it sets moving");
    const bool correlated = model->tx_correlation > 0 || model->rx_correlation > 0;
    if (model->kind == FADING_NONE && correlated)
        return INVALID("correlation: it needs fading frame or symbol, not awgn");
    if (settings_has(settings, "channel-file") &&
        (model->kind != FADING_FRAME || factor > 0 || model->doppler > 0 || correlated))
        return INVALID("channel-file: it gives each frame's H, so it takes fading frame, and no "
                       "rice-k, doppler or correlation");
    if (model->doppler > 0)
        prepare_doppler(model);
    return COOPDSM_OK;
}

static random_stream stream_of(const fading_model* model, random_purpose purpose, uint32_t entry,
                               uint64_t frame)
{
    return random_stream_of(model->seed, purpose | entry << 8, model->link, frame);
}

/* 2^32 to the cycle: the line of sight's, the scatterers' offset, then their phases. */
static void draw_angles(const fading_model* model, uint64_t frame, uint32_t entry,
                        uint32_t angles[GROUP_WORDS])
{
    const random_stream stream = stream_of(model, RANDOM_PHASES, entry, frame);
    KERNEL(random_words)(&stream, 0, 1, angles);
}

/* Its phase differs between antenna pairs: equal ones would make H singular as K grows. */
static coopdsm_complex line_of_sight(const fading_model* model, uint64_t frame, uint32_t entry)
{
    uint32_t angles[GROUP_WORDS];
    draw_angles(model, frame, entry, angles);
    return (coopdsm_complex)(model->direct * phasor_of(angles[0] * 0x1p-32));
}

void fading_matrix(const fading_model* model, uint64_t frame, size_t entries,
                   coopdsm_complex* gains)
{
    if (model->kind == FADING_NONE) {
        for (size_t entry = 0; entry < entries; entry++)
            gains[entry] = 1;
        return;
    }
    const random_stream stream = stream_of(model, RANDOM_FADING, 0, frame);
    random_normal(&stream, 0, entries, model->scattered, gains);
    for (uint32_t entry = 0; entry < entries && model->direct > 0; entry++)
        gains[entry] += line_of_sight(model, frame, entry);
}

/* Jakes' model: equal scatterers, evenly spread over the angles of arrival. */
static void draw_scatterers(const fading_model* model, uint64_t frame, uint32_t entry,
                            tone_set* scatterers)
{
    uint32_t angles[GROUP_WORDS];
    draw_angles(model, frame, entry, angles);
    scatterers->amplitude = model->scattered / sqrtf(TONES);
    const double _Complex turn = phasor_of(angles[1] * 0x1p-32 * 0.5 / TONES);
    for (size_t n = 0; n < TONES; n++) {
        scatterers->steps[n] =
            (uint32_t)(int64_t)(model->doppler * 0x1p32 * creal(turn * model->arrivals[n]));
        scatterers->phases[n] = angles[2 + n];
    }
}

void fading_draw_entry(const fading_model* model, uint64_t frame, uint32_t entry, uint64_t end,
                       fading_entry* drawn)
{
    drawn->frame = frame;
    drawn->entry = entry;
    drawn->end = end;
    drawn->has_knots = false;
    if (model->doppler > 0)
        draw_scatterers(model, frame, entry, &drawn->scatterers);
    drawn->direct = model->direct > 0 ? line_of_sight(model, frame, entry) : 0;
}

/* The tones as they are seen at every `spacing` symbols from `first` on. */
static tone_set sampled(const tone_set* tones, uint64_t first, size_t spacing)
{
    tone_set seen;
    seen.amplitude = tones->amplitude;
    for (size_t n = 0; n < TONES; n++) {
        seen.phases[n] = tones->phases[n] + tones->steps[n] * (uint32_t)first;
        seen.steps[n] = tones->steps[n] * (uint32_t)spacing;
    }
    return seen;
}

static void interpolate_scatterers(const fading_model* model, fading_entry* entry, uint64_t start,
                                   size_t count, coopdsm_complex* gains)
{
    const size_t spacing = model->spacing;
    const size_t run = SPACINGS_A_RUN * spacing;
    const size_t period = MAX(spacing, (size_t)LEAST_PERIOD);
    const size_t skipped = start & (run - 1);
    if (skipped == 0 || !entry->has_knots) {
        const uint64_t first = start - skipped;
        const size_t spacings = round_up(MIN(entry->end - first, run), period) / spacing;
        const tone_set tones = sampled(&entry->scatterers, first - CENTRE_TAP * spacing, spacing);
        KERNEL(sum_tones_briefly)(&tones, spacings + INTERPOLATION_TAPS - 1, entry->knots);
        entry->has_knots = true;
    }
    KERNEL(interpolate)
    (&(interpolation_job){entry->knots + skipped / spacing, period, period / spacing,
                          model->weights, count, gains});
}

void fading_stretch(const fading_model* model, fading_entry* entry, uint64_t start,
                    coopdsm_complex gains[FADING_STRETCH])
{
    const size_t count = MIN(entry->end - start, (size_t)FADING_STRETCH);
    if (model->kind == FADING_SYMBOL) {
        const random_stream stream = stream_of(model, RANDOM_FADING, entry->entry, entry->frame);
        random_normal(&stream, start, round_up(count, GROUP_SAMPLES), model->scattered, gains);
    } else if (model->spacing > 1) {
        interpolate_scatterers(model, entry, start, count, gains);
    } else {
        const tone_set tones = sampled(&entry->scatterers, start, 1);
        KERNEL(sum_tones)(&tones, count, gains);
    }
    const coopdsm_complex direct = entry->direct;
    if (model->direct > 0)
        for (size_t i = 0; i < count; i++)
            gains[i] += direct;
}

static void follow(const coopdsm_complex* before, float correlation, size_t count,
                   coopdsm_complex* gains)
{
    const float own = sqrtf(1 - correlation * correlation);
    for (size_t i = 0; i < count; i++)
        gains[i] = correlation * before[i] + own * gains[i];
}

void fading_correlate(const fading_model* model, int nt, int nr, size_t pitch, size_t count,
                      coopdsm_complex* gains)
{
    const size_t entries = (size_t)nt * (size_t)nr;
    for (size_t at = 0; at < entries && model->tx_correlation > 0; at++)
        if (at % (size_t)nt > 0)
            follow(gains + (at - 1) * pitch, model->tx_correlation, count, gains + at * pitch);
    for (size_t at = (size_t)nt; at < entries && model->rx_correlation > 0; at++)
        follow(gains + (at - (size_t)nt) * pitch, model->rx_correlation, count, gains + at * pitch);
}

size_t fading_draw_index(const fading_model* model, uint64_t frame, size_t count)
{
    uint32_t words[GROUP_WORDS];
    draw_angles(model, frame, 0, words);
    return (size_t)((uint64_t)words[0] * count >> 32);
}
