/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/fading.h"

#include "base/numbers.h"
#include "channel/random.h"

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
static void sum_scatterers(const fading_model* model, uint64_t frame, uint32_t entry,
                           uint64_t start, size_t count, coopdsm_complex* gains)
{
    uint32_t angles[GROUP_WORDS];
    draw_angles(model, frame, entry, angles);
    tone_set scatterers = {.amplitude = model->scattered / sqrtf(TONES)};
    const double _Complex spacing = phasor_of(0.5 / TONES);
    double _Complex arrival = phasor_of(angles[1] * 0x1p-32 * 0.5 / TONES);
    for (size_t n = 0; n < TONES; n++, arrival *= spacing) {
        scatterers.steps[n] = (uint32_t)(int64_t)(model->doppler * 0x1p32 * creal(arrival));
        scatterers.phases[n] = angles[2 + n] + scatterers.steps[n] * (uint32_t)start;
    }
    KERNEL(sum_tones)(&scatterers, count, gains);
}

void fading_stretch(const fading_model* model, uint64_t frame, uint32_t entry, uint64_t start,
                    size_t count, coopdsm_complex gains[FADING_STRETCH])
{
    if (model->kind == FADING_SYMBOL) {
        const random_stream stream = stream_of(model, RANDOM_FADING, entry, frame);
        random_normal(&stream, start, round_up(count, GROUP_SAMPLES), model->scattered, gains);
    } else {
        sum_scatterers(model, frame, entry, start, count, gains);
    }
    if (model->direct > 0) {
        const coopdsm_complex direct = line_of_sight(model, frame, entry);
        for (size_t i = 0; i < count; i++)
            gains[i] += direct;
    }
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
