/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * EXIT curves and decoding trajectories, for any scheme that describes its two stages.
 *
 * A prior of deviation d about a bit x = +-1 is the Gaussian LLR x d^2 / 2 + d n. The information
 * in a stage's output L is measured against the true bits, as 1 - E log2(1 + e^(-x L)).
 */
#include "channel/random.h"
#include "kernels/bits/reorder.h"
#include "schemes/receivers/exit_class.h"
#include "sim/simulation.h"

#include <string.h>

typedef struct {
    arena memory;
    coopdsm_simulation* sim;
    const exit_class* class;
    void* state;
    bool symbols;
    size_t bits; /* that the messages are about */
    uint8_t* truth;
    uint8_t* mother;
    coopdsm_complex* noise;
    float* messages[2];
    float* from_channel; /* the channel's part of the priors */
} analysis;

coopdsm_status coopdsm_exit_describe(const coopdsm_scheme* scheme, coopdsm_exit_info* info)
{
    REQUIRE(scheme);
    REQUIRE(info);
    if (scheme->forwarding != FORWARD_PARITY)
        return INVALID("forward: a copy only adds receive antennas, so draw the chart without it");
    if (!scheme->class->exit)
        return INVALID("scheme: %s is not decoded by iteration, so it has no EXIT chart",
                       scheme->class->name);
    *info = scheme->class->exit->describe(scheme);
    return COOPDSM_OK;
}

static coopdsm_status begin(analysis* a, const coopdsm_scheme* scheme, const coopdsm_settings* link,
                            double snr_db)
{
    coopdsm_exit_info info;
    TRY(coopdsm_exit_describe(scheme, &info));
    TRY(simulation_of_codewords(scheme, link, true, snr_db, &a->sim));
    a->class = scheme->class->exit;
    a->symbols = info.max_information > 1;
    a->bits = a->class->coded_bits_of ? 0 : scheme->info_bits;
    for (int s = 0; s < scheme_senders(scheme) && a->class->coded_bits_of; s++)
        a->bits += scheme->senders[s].coded_bits;
    a->state = arena_allocate(&a->memory, 1, a->class->size);
    a->truth = ARENA_NEW(&a->memory, uint8_t, a->bits);
    a->mother = ARENA_NEW(&a->memory, uint8_t, scheme->mother_bits);
    a->noise = ARENA_NEW(&a->memory, coopdsm_complex, a->bits);
    for (int i = 0; i < 2; i++)
        a->messages[i] = ARENA_NEW(&a->memory, float, 2 * a->bits);
    a->from_channel = ARENA_NEW(&a->memory, float, 2 * a->bits);
    TRY(arena_status(&a->memory));
    decoder_request request = decoder_request_for(scheme, COOPDSM_ROLE_DESTINATION, 1);
    request.in_air_order = true;
    return a->class->init(a->state, &a->memory, &request);
}

static coopdsm_status end(analysis* a, coopdsm_status status)
{
    coopdsm_simulation_destroy(a->sim);
    arena_release(&a->memory);
    return status;
}

static coopdsm_status observe_frame(analysis* a, uint64_t frame)
{
    const coopdsm_scheme* scheme = a->sim->scheme;
    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {{0}};
    coopdsm_counts unused = {0};
    const uint8_t* sent = simulation_draw(a->sim, frame, 0);
    TRY(simulation_carry(a->sim, frame, 0, slots, &unused));
    memcpy(a->truth, sent, scheme->info_bits);
    uint8_t* truth = a->truth;
    for (int s = 0; s < scheme_senders(scheme) && a->class->coded_bits_of; s++) {
        const size_t count = scheme->senders[s].coded_bits;
        scheme->class->encode(scheme, s, sent, a->mother);
        gather_bytes(a->mother, a->class->coded_bits_of(scheme, s), count, truth);
        truth += count;
    }
    return a->class->observe(a->state, slots);
}

/*
 * The information in an LLR that is Gaussian with this deviation, and half its square as the mean.
 */
static double gaussian_information(double deviation)
{
    enum { STEPS = 160 };
    const double step = 16.0 / STEPS;
    double loss = 0;
    for (int i = 0; i <= STEPS; i++) {
        const double x = (i - STEPS / 2.0) * step;
        loss += exp(-x * x / 2) * log1p(exp(-deviation * (deviation / 2 + x)));
    }
    return 1 - loss * step / sqrt(2 * M_PI) / M_LN2;
}

static float deviation_for(double information)
{
    double low = 0;
    double high = 14;
    for (int i = 0; i < 30; i++) {
        const double middle = (low + high) / 2;
        *(gaussian_information(middle) < information ? &low : &high) = middle;
    }
    return (float)low;
}

/* A symbol's two bits get independent priors. */
static void draw_priors(analysis* a, float deviation, float* priors)
{
    for (size_t i = 0; i < a->bits; i++) {
        const float llr =
            deviation * (crealf(a->noise[i]) + (a->truth[i] ? deviation : -deviation) / 2);
        if (!a->symbols) {
            priors[i] = llr;
            continue;
        }
        float* symbol = priors + i / 2 * 3;
        symbol[1 - i % 2] = llr;
        symbol[2] = symbol[0] + symbol[1];
    }
}

/* The mean of log2 P(truth), less its value without any knowledge. */
static double information_in(const analysis* a, const float* message)
{
    const size_t width = a->symbols ? 2 : 1;
    const size_t others = a->symbols ? 3 : 1;
    double sum = 0;
    for (size_t i = 0; i < a->bits; i += width, message += others) {
        const size_t truth = a->symbols ? 2u * a->truth[i] + a->truth[i + 1] : a->truth[i];
        float total = 0;
        for (size_t u = 0; u < others; u++)
            total = log_add(total, message[u]);
        sum += (truth ? message[truth - 1] : 0) - total;
    }
    return fmax(0, (double)width * (1 + sum / M_LN2 / (double)a->bits));
}

/*
 * Priors that hold the channel's part, as real ones do, and as much Gaussian knowledge on top as
 * makes up `wanted`. Evenly spread Gaussian priors would put TTCM's threshold 3 dB too high.
 */
static void draw_priors_over_channel(analysis* a, double in_channel, double wanted, float* priors)
{
    const size_t count = a->symbols ? a->bits / 2 * 3 : a->bits;
    if (wanted <= in_channel) {
        const size_t kept = (size_t)((double)count * wanted / in_channel) / 3 * 3;
        memset(priors, 0, count * sizeof *priors);
        memcpy(priors, a->from_channel, kept * sizeof *priors);
        return;
    }
    /*
     * The information is close to linear in that of the Gaussian part, so false position is quick.
     */
    double parts[2] = {0, 1};
    double totals[2] = {in_channel, a->symbols ? 2 : 1};
    for (int step = 0; step < 8; step++) {
        const double part =
            parts[0] + (parts[1] - parts[0]) * (wanted - totals[0]) / (totals[1] - totals[0]);
        draw_priors(a, deviation_for(part), priors);
        for (size_t i = 0; i < count; i++)
            priors[i] += a->from_channel[i];
        const double total = information_in(a, priors);
        if (fabs(total - wanted) < 1e-3)
            break;
        parts[total > wanted] = part;
        totals[total > wanted] = total;
    }
}

static coopdsm_status measure_curve(analysis* a, int stage, size_t frames, const double* prior,
                                    size_t count, double* extrinsic)
{
    const double most = a->symbols ? 2 : 1;
    for (size_t i = 0; i < count; i++) {
        if (!(prior[i] >= 0 && prior[i] <= most))
            return INVALID("prior: information runs from 0 to %g, not %g", most, prior[i]);
        extrinsic[i] = 0;
    }
    for (uint64_t frame = 0; frame < frames; frame++) {
        TRY(observe_frame(a, frame));
        const random_stream stream = random_stream_of(a->sim->seed, RANDOM_PRIORS, 0, frame);
        random_normal(&stream, 0, a->bits, (float)M_SQRT2, a->noise);
        if (a->class->channel_part)
            a->class->channel_part(a->state, 1 - stage, a->from_channel);
        const double in_channel = a->class->channel_part ? information_in(a, a->from_channel) : 0;
        for (size_t i = 0; i < count; i++) {
            if (in_channel > 0)
                draw_priors_over_channel(a, in_channel, prior[i], a->messages[0]);
            else
                draw_priors(a, deviation_for(prior[i] / most), a->messages[0]);
            /* What it has learnt from better priors would flatter it. */
            const int settling_runs = stage == 0 ? a->class->settling_runs : 0;
            if (settling_runs > 0 && i > 0 && prior[i] < prior[i - 1])
                TRY(observe_frame(a, frame));
            for (int run = 0; run < MAX(settling_runs, 1); run++)
                a->class->run(a->state, stage, a->messages[0], a->messages[1]);
            extrinsic[i] += information_in(a, a->messages[1]) / (double)frames;
        }
    }
    return COOPDSM_OK;
}

coopdsm_status coopdsm_exit_curve(const coopdsm_scheme* scheme, const coopdsm_settings* link,
                                  double snr_db, int stage, size_t frames, const double* prior,
                                  size_t count, double* extrinsic)
{
    REQUIRE(prior);
    REQUIRE(extrinsic);
    if (stage != 0 && stage != 1)
        return INVALID("stage: it is 0 or 1, not %d", stage);
    if (frames == 0)
        return INVALID("frames: at least one is needed");
    analysis a = {0};
    const coopdsm_status status = begin(&a, scheme, link, snr_db);
    return end(&a, status ? status : measure_curve(&a, stage, frames, prior, count, extrinsic));
}

coopdsm_status coopdsm_exit_trajectory(const coopdsm_scheme* scheme, const coopdsm_settings* link,
                                       double snr_db, uint64_t frame, size_t count,
                                       double* information)
{
    REQUIRE(information);
    analysis a = {0};
    coopdsm_status status = begin(&a, scheme, link, snr_db);
    if (status == COOPDSM_OK)
        status = observe_frame(&a, frame);
    for (size_t i = 0; i < count && status == COOPDSM_OK; i++) {
        a.class->run(a.state, (int)(i % 2), a.messages[i % 2], a.messages[1 - i % 2]);
        information[i] = information_in(&a, a.messages[1 - i % 2]);
    }
    return end(&a, status);
}
