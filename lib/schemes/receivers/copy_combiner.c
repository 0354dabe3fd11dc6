/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/copy_combiner.h"

#include "schemes/receivers/amplified_path.h"

#include <string.h>

/*
 * What an estimate leaves for the destination's own noise is at least this part of all the noise.
 */
static const float LEAST_OWN_NOISE = 0.05f;
/* Over the noise. A frame's power does not tell less than this from nothing. */
static const float LEAST_SIGNAL = 0.03f;

coopdsm_status copy_combiner_init(copy_combiner* c, arena* memory, const coopdsm_scheme* scheme)
{
    const scheme_sender* source = &scheme->senders[0];
    const size_t nr = (size_t)source->modem.nr;
    c->amplified = scheme->forwarding == FORWARD_AMPLIFY;
    c->symbols = coopdsm_scheme_symbols(scheme, 0);
    c->samples = ARENA_NEW(memory, coopdsm_complex, 2 * nr * c->symbols);
    if (source->modem.kind != MODEM_DSM) {
        const size_t entries = c->symbols * nr * (size_t)source->modem.nt;
        c->channel = ARENA_NEW(memory, coopdsm_complex, 2 * entries);
        c->compound = c->amplified ? ARENA_NEW(memory, coopdsm_complex, entries) : NULL;
    }
    TRY(detector_init(&c->estimator, memory, &source->modem, source->coded_bits));
    for (size_t r = 0; r < 2 * nr; r++)
        c->antennas[r] = c->samples + r * c->symbols;
    return COOPDSM_OK;
}

/* Where one copy goes in the combined slot. */
typedef struct {
    coopdsm_complex* samples;
    coopdsm_complex* channel;
    size_t matrices;
    size_t matrix_pitch;
} copy_place;

static coopdsm_status noise_of(copy_combiner* c, const coopdsm_observation* slot, float* noise)
{
    *noise = slot->noise;
    if (*noise > 0)
        return COOPDSM_OK;
    TRY(detector_observe_alone(&c->estimator, slot));
    *noise = c->estimator.observation.noise;
    return COOPDSM_OK;
}

static coopdsm_status add_plain(copy_combiner* c, const coopdsm_observation* slot, copy_place place)
{
    const size_t entries = (size_t)c->estimator.spec.nr * (size_t)c->estimator.spec.nt;
    float noise;
    TRY(noise_of(c, slot, &noise));
    const float scale = 1 / sqrtf(noise);
    for (size_t i = 0; i < (size_t)c->estimator.spec.nr * c->symbols; i++)
        place.samples[i] *= scale;
    for (size_t m = 0; m < place.matrices; m++)
        for (size_t i = 0; i < entries; i++)
            place.channel[m * place.matrix_pitch + i] =
                slot->channel[(slot->channel_count > 1) * m * entries + i] * scale;
    return COOPDSM_OK;
}

static float noise_fraction_of(const coopdsm_observation* slot)
{
    return slot->sender_noise_fraction > 0 ? MIN(slot->sender_noise_fraction, 1) : 0;
}

static void path_at(const copy_combiner* c, const coopdsm_observation* slot, size_t m,
                    coopdsm_complex* gains, covariance* noise)
{
    const size_t nt = (size_t)c->estimator.spec.nt;
    const size_t nr = (size_t)c->estimator.spec.nr;
    const coopdsm_complex* incoming = slot->sender_channel;
    amplified_path(slot->channel + (slot->channel_count > 1) * m * nr * nt,
                   incoming ? incoming + (slot->sender_channel_count > 1) * m * nt * nt : NULL,
                   (int)nt, (int)nr, noise_fraction_of(slot), gains, noise);
}

/* An estimate over H A finds both noises together, and the relay's part is known. */
static coopdsm_status estimate_own_noise(copy_combiner* c, const coopdsm_observation* slot,
                                         size_t matrices, float* noise)
{
    const int nr = c->estimator.spec.nr;
    double from_relay = 0;
    for (size_t m = 0; m < matrices; m++) {
        covariance part;
        path_at(c, slot, m, c->compound + m * (size_t)(nr * c->estimator.spec.nt), &part);
        for (int r = 0; r < nr; r++)
            from_relay += creal(part.entries[r][r]) / (double)matrices / nr;
    }
    const coopdsm_observation through = {
        .antennas = slot->antennas, .channel = c->compound, .channel_count = matrices};
    TRY(noise_of(c, &through, noise));
    *noise = fmaxf(*noise - (float)from_relay, LEAST_OWN_NOISE * *noise);
    return COOPDSM_OK;
}

static coopdsm_status add_amplified(copy_combiner* c, const coopdsm_observation* slot,
                                    copy_place place)
{
    float noise = slot->noise;
    if (!(noise > 0))
        TRY(estimate_own_noise(c, slot, place.matrices, &noise));
    covariance whitener;
    for (size_t i = 0; i < c->symbols; i++) {
        if (i < place.matrices) {
            coopdsm_complex* gains = place.channel + i * place.matrix_pitch;
            path_at(c, slot, i, gains, &whitener);
            amplified_whiten(&whitener, noise, c->estimator.spec.nt, gains);
        }
        covariance_whiten(&whitener, place.samples + i, c->symbols);
    }
    return COOPDSM_OK;
}

/*
 * DSM does not know H. But the relay's noise takes the same way as its signal, so on average over
 * A, it is the fraction f of all that the samples' covariance C has above N0: R = N0 I + f (C - N0
 * I).
 */
static coopdsm_status add_amplified_blindly(copy_combiner* c, const coopdsm_observation* slot,
                                            copy_place place)
{
    const float fraction = noise_fraction_of(slot);
    covariance whitener = {.size = c->estimator.spec.nr};
    float noise;
    TRY(noise_of(c, slot, &noise));
    if (!(slot->noise > 0))
        noise = fmaxf((noise - fraction * c->estimator.power) / fmaxf(1 - fraction, 1e-3f),
                      LEAST_OWN_NOISE * noise);
    for (int r = 0; r < whitener.size; r++)
        for (int other = 0; other <= r; other++) {
            double _Complex sum = 0;
            for (size_t i = 0; i < c->symbols; i++)
                sum += slot->antennas[r][i] * conjf(slot->antennas[other][i]);
            whitener.entries[r][other] =
                fraction * sum / (double)c->symbols + (r == other) * (1 - fraction) * noise;
        }
    covariance_factor(&whitener, LEAST_OWN_NOISE * noise);
    for (size_t i = 0; i < c->symbols; i++)
        covariance_whiten(&whitener, place.samples + i, c->symbols);
    return COOPDSM_OK;
}

static float mean_power(const coopdsm_complex* samples, size_t count)
{
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += power_of(samples[i]);
    return sum / (float)count;
}

/*
 * Two blocks' product counts with 2 P / (2 P + 1) for a signal power P over the noise, and the
 * detector takes one P for all antennas. So the fainter copy is scaled down, or it would add noise
 * times noise. Returns the louder copy's P.
 */
static float weigh_blind_copies(copy_combiner* c, const coopdsm_observation* slots, int copies)
{
    const size_t count = (size_t)c->estimator.spec.nr * c->symbols;
    float powers[2] = {0};
    for (int copy = 0; copy < copies; copy++) {
        const coopdsm_observation* slot = &slots[2 - copies + copy];
        const bool given = slot->noise > 0 && !(c->amplified && copy == copies - 1);
        powers[copy] =
            given ? (slot->signal > 0 ? slot->signal : 1) / slot->noise
                  : fmaxf(mean_power(c->samples + (size_t)copy * count, count) - 1, LEAST_SIGNAL);
    }
    const size_t faint = powers[1] < powers[0];
    const float loud = powers[1 - faint];
    const float scale = sqrtf(powers[faint] / (2 * powers[faint] + 1) * (2 * loud + 1) / loud);
    for (size_t i = 0; i < count && copies == 2; i++)
        c->samples[faint * count + i] *= scale;
    return loud;
}

coopdsm_status copy_combiner_run(copy_combiner* c, const coopdsm_observation slots[2],
                                 coopdsm_observation* combined, int* copies)
{
    const size_t nr = (size_t)c->estimator.spec.nr;
    const size_t entries = nr * (size_t)c->estimator.spec.nt;
    *copies = 1;
    *combined = slots[0];
    if (!slots[1].antennas)
        return COOPDSM_OK;
    *copies += slots[0].antennas != NULL;
    const size_t count = slots[1].sender_channel_count;
    if (c->compound && slots[1].sender_channel && count != 1 && count != c->symbols)
        return INVALID("sender_channel: give 1 matrix or %zu, not %zu", c->symbols, count);
    bool varies = c->compound && slots[1].sender_channel && count > 1;
    for (int s = 2 - *copies; s < 2; s++) {
        TRY(observation_check(&slots[s], (int)nr, c->channel != NULL, c->symbols));
        varies = varies || slots[s].channel_count > 1;
    }
    const size_t matrices = !c->channel ? 0 : varies ? c->symbols : 1;
    for (size_t copy = 0, s = (size_t)(2 - *copies); s < 2; copy++, s++) {
        const copy_place place = {c->samples + copy * nr * c->symbols,
                                  c->channel ? c->channel + copy * entries : NULL, matrices,
                                  (size_t)*copies * entries};
        for (size_t r = 0; r < nr; r++)
            memcpy(place.samples + r * c->symbols, slots[s].antennas[r],
                   c->symbols * sizeof *c->samples);
        TRY((s == 0 || !c->amplified ? add_plain
             : c->channel            ? add_amplified
                                     : add_amplified_blindly)(c, &slots[s], place));
    }
    const float signal = c->channel ? 1 : weigh_blind_copies(c, slots, *copies);
    *combined = (coopdsm_observation){.antennas = c->antennas,
                                      .channel = c->channel,
                                      .channel_count = matrices,
                                      .noise = 1,
                                      .signal = signal};
    return COOPDSM_OK;
}
