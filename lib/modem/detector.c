/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/detector.h"

enum { MAX_DSM_METRIC_BITS = 10 };

coopdsm_status detector_init(detector* d, arena* memory, const modem_spec* spec, size_t bits)
{
    *d = (detector){.spec = *spec, .bits = bits, .blocks = modem_blocks(spec, bits)};
    d->history.length = noise_history_length(d->blocks);
    return spec->kind == MODEM_DSM ? dsm_detector_init(d, memory)
                                   : coherent_detector_init(d, memory);
}

coopdsm_status observation_check(const coopdsm_observation* observation, int nr, bool coherent,
                                 size_t symbols)
{
    if (!observation || !observation->antennas)
        return INVALID("observation: it has no samples");
    for (int r = 0; r < nr; r++)
        if (!observation->antennas[r])
            return INVALID("observation: antenna %d of %d has no samples", r + 1, nr);
    if (coherent && !observation->channel)
        return INVALID("channel: a coherent modem needs it");
    if (coherent && observation->channel_count != 1 && observation->channel_count != symbols)
        return INVALID("channel: give 1 matrix or %zu, not %zu", symbols,
                       observation->channel_count);
    if (observation->noise < 0 || observation->signal < 0)
        return INVALID("noise: a power cannot be negative");
    return COOPDSM_OK;
}

coopdsm_status detector_observe(detector* d, const coopdsm_observation* observation)
{
    const bool coherent = d->spec.kind != MODEM_DSM;
    TRY(observation_check(observation, d->spec.nr, coherent, modem_symbols(&d->spec, d->bits)));
    d->observation = *observation;
    d->given_noise = observation->noise > 0 ? observation->noise : 0;
    if (!(d->observation.signal > 0))
        d->observation.signal = 1;
    if (coherent)
        coherent_observe(d);
    else
        dsm_observe(d);
    return COOPDSM_OK;
}

coopdsm_status detector_observe_alone(detector* d, const coopdsm_observation* observation)
{
    const size_t length = d->history.length;
    d->history.length = 0;
    const coopdsm_status status = detector_observe(d, observation);
    d->history.length = length;
    return status;
}

void detector_skip(detector* d)
{
    if (d->history.length > 0)
        noise_history_add(&d->history, (frame_levels){0});
}

void detector_llrs(detector* d, const float* priors, summing rule, float* llrs)
{
    const bit_span span = {d->bits, d->spec.block_bits, priors, llrs};
    if (d->spec.kind == MODEM_DSM)
        dsm_llrs(d, &span, rule);
    else
        coherent_run(d, d->blocks, &span, rule, NULL);
}

size_t detector_metric_count(const modem_spec* spec, size_t bits)
{
    if (spec->kind == MODEM_DSM && (spec->qam || spec->block_bits > MAX_DSM_METRIC_BITS))
        return 0;
    return modem_blocks(spec, bits) << spec->block_bits;
}

void detector_metrics(detector* d, float* metrics)
{
    if (d->spec.kind == MODEM_DSM)
        dsm_metrics(d, metrics);
    else
        coherent_run(d, d->blocks, &(bit_span){.block_bits = d->spec.block_bits}, SUM_MAX, metrics);
}
