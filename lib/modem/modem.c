/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The public face of the mappers and detectors. */
#include "modem/detector.h"

enum { MAX_FRAME_BITS = 1 << 22 };

struct coopdsm_modem {
    arena memory;
    detector detector;
    float* llrs;
};

static coopdsm_status init(coopdsm_modem* modem, const coopdsm_settings* settings, size_t bits)
{
    modem_spec spec;
    TRY(modem_spec_read(&spec, &modem->memory, settings));
    modem->llrs = ARENA_NEW(&modem->memory, float, bits);
    return detector_init(&modem->detector, &modem->memory, &spec, bits);
}

coopdsm_status coopdsm_modem_create(const coopdsm_settings* settings, size_t frame_bits,
                                    coopdsm_modem** modem)
{
    REQUIRE(modem);
    *modem = NULL;
    TRY(isa_check());
    if (frame_bits < 1 || frame_bits > MAX_FRAME_BITS)
        return INVALID("frame-bits: a modem takes 1 to %d, not %zu", MAX_FRAME_BITS, frame_bits);
    ARENA_CONSTRUCT(modem, init(*modem, settings, frame_bits));
}

void coopdsm_modem_destroy(coopdsm_modem* modem)
{
    if (modem)
        arena_release(&modem->memory);
}

int coopdsm_modem_nt(const coopdsm_modem* modem)
{
    return modem->detector.spec.nt;
}

int coopdsm_modem_nr(const coopdsm_modem* modem)
{
    return modem->detector.spec.nr;
}

int coopdsm_modem_is_coherent(const coopdsm_modem* modem)
{
    return modem->detector.spec.kind != MODEM_DSM;
}

int coopdsm_modem_block_bits(const coopdsm_modem* modem)
{
    return modem->detector.spec.block_bits;
}

size_t coopdsm_modem_symbols(const coopdsm_modem* modem)
{
    return modem_symbols(&modem->detector.spec, modem->detector.bits);
}

void coopdsm_modem_map(const coopdsm_modem* modem, const uint8_t* bits,
                       coopdsm_complex* const* antennas)
{
    modem_map(&modem->detector.spec, bits, modem->detector.bits, antennas);
}

coopdsm_status coopdsm_modem_detect(coopdsm_modem* modem, const coopdsm_observation* observation,
                                    const float* priors, float* llrs)
{
    REQUIRE(modem);
    REQUIRE(llrs);
    TRY(detector_observe(&modem->detector, observation));
    detector_llrs(&modem->detector, priors, summing_of(modem->detector.spec.log_map), llrs);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_modem_decide(coopdsm_modem* modem, const coopdsm_observation* observation,
                                    uint8_t* bits)
{
    REQUIRE(modem);
    REQUIRE(bits);
    TRY(detector_observe(&modem->detector, observation));
    /* The signs of max-log LLRs spell the likeliest block. */
    detector_llrs(&modem->detector, NULL, SUM_MAX, modem->llrs);
    for (size_t i = 0; i < modem->detector.bits; i++)
        bits[i] = modem->llrs[i] > 0;
    return COOPDSM_OK;
}

size_t coopdsm_modem_metric_count(const coopdsm_modem* modem)
{
    return detector_metric_count(&modem->detector.spec, modem->detector.bits);
}

coopdsm_status coopdsm_modem_metrics(coopdsm_modem* modem, const coopdsm_observation* observation,
                                     float* metrics)
{
    REQUIRE(modem);
    if (coopdsm_modem_metric_count(modem) == 0)
        return INVALID("modem: dsm gives label metrics for PSK with at most 10 bits a block");
    REQUIRE(metrics);
    TRY(detector_observe(&modem->detector, observation));
    detector_metrics(&modem->detector, metrics);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_modem_estimate(coopdsm_modem* modem, const coopdsm_observation* observation,
                                      float* noise, float* signal)
{
    REQUIRE(modem);
    REQUIRE(observation);
    REQUIRE(noise);
    REQUIRE(signal);
    coopdsm_observation blind = *observation;
    blind.noise = 0;
    TRY(detector_observe_alone(&modem->detector, &blind));
    *noise = modem->detector.observation.noise;
    *signal = modem->detector.observation.signal;
    return COOPDSM_OK;
}
