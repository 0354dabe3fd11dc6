/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/fading.h"

#include "base/numbers.h"
#include "channel/random.h"

#include <string.h>

enum { SCATTERERS = 32 };

coopdsm_status fading_read(fading_model* model, const coopdsm_settings* settings, int nt,
                           uint32_t link)
{
    const double factor = from_db(settings_real(settings, "rice-k", -INFINITY));
    *model = (fading_model){.kind = (fading_kind)choice_index(
                                "awgn|frame|symbol", settings_text(settings, "fading", "frame")),
                            .direct = (float)sqrt(factor / (factor + 1)),
                            .scattered = (float)sqrt(1 / (factor + 1)),
                            .doppler = settings_real(settings, "doppler", 0),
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
    return COOPDSM_OK;
}

static random_stream stream_of(const fading_model* model, random_purpose purpose, uint32_t entry,
                               uint64_t frame)
{
    return random_stream_of(model->seed, purpose | entry << 8, model->link, frame);
}

/* Angles as fractions of a turn: the line of sight's, the scatterers' offset, then their phases. */
static void draw_turns(const fading_model* model, uint64_t frame, uint32_t entry,
                       double turns[GROUP_WORDS])
{
    uint32_t words[GROUP_WORDS];
    const random_stream stream = stream_of(model, RANDOM_PHASES, entry, frame);
    KERNEL(random_words)(&stream, 0, 1, words);
    for (size_t i = 0; i < GROUP_WORDS; i++)
        turns[i] = words[i] * 0x1p-32;
}

static double _Complex phasor(double turns)
{
    const double angle = 2 * M_PI * (turns - floor(turns));
    return __builtin_complex(cos(angle), sin(angle));
}

/* Its phase differs between antenna pairs: equal ones would make H singular as K grows. */
static coopdsm_complex line_of_sight(const fading_model* model, uint64_t frame, uint32_t entry)
{
    double turns[GROUP_WORDS];
    draw_turns(model, frame, entry, turns);
    return (coopdsm_complex)(model->direct * phasor(turns[0]));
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
    double turns[GROUP_WORDS];
    draw_turns(model, frame, entry, turns);
    float re[2][SCATTERERS]; /* each scatterer's phasor, then its step */
    float im[2][SCATTERERS];
    for (int n = 0; n < SCATTERERS; n++) {
        const double shift = model->doppler * cos(M_PI * (n + turns[1]) / SCATTERERS);
        const double _Complex first =
            phasor(turns[2 + n] + shift * (double)start) * model->scattered / sqrt(SCATTERERS);
        const double _Complex step = phasor(shift);
        re[0][n] = (float)creal(first);
        im[0][n] = (float)cimag(first);
        re[1][n] = (float)creal(step);
        im[1][n] = (float)cimag(step);
    }
    for (size_t i = 0; i < count; i++) {
        float sum_re[4] = {0};
        float sum_im[4] = {0};
        for (int n = 0; n < SCATTERERS; n += 4)
            for (int k = 0; k < 4; k++) {
                sum_re[k] += re[0][n + k];
                sum_im[k] += im[0][n + k];
            }
        for (int n = 0; n < SCATTERERS; n++) {
            const float turned = re[0][n] * re[1][n] - im[0][n] * im[1][n];
            im[0][n] = re[0][n] * im[1][n] + im[0][n] * re[1][n];
            re[0][n] = turned;
        }
        gains[i] = complex_of(sum_re[0] + sum_re[1] + sum_re[2] + sum_re[3],
                              sum_im[0] + sum_im[1] + sum_im[2] + sum_im[3]);
    }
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
