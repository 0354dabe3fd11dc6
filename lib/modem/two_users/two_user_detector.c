/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/two_users/two_user_detector.h"

#include "kernels/detect/joint.h"
#include "modem/coherent/coherent_noise.h"

#include <gr-coopdsm/two_users.h>

coopdsm_status two_user_detector_init(two_user_detector* d, arena* memory, const modem_spec* spec,
                                      size_t bits, bool joint)
{
    *d = (two_user_detector){.spec = *spec, .bits = bits, .joint = joint};
    d->best_metrics = ARENA_NEW(memory, float, ESTIMATE_BLOCKS);
    modem_spec separated = *spec;
    separated.nr = 1;
    for (int u = 0; u < 2 && !joint; u++) {
        d->separated[u] = ARENA_NEW(memory, coopdsm_complex, modem_symbols(spec, bits));
        d->gains[u] = ARENA_NEW(memory, coopdsm_complex, modem_symbols(spec, bits));
        TRY(detector_init(&d->users[u], memory, &separated, bits));
    }
    return arena_status(memory);
}

static joint_job job_of(const two_user_detector* d)
{
    return (joint_job){.nr = d->spec.nr,
                       .points = d->spec.points,
                       .blocks = modem_blocks(&d->spec, d->bits),
                       .antennas = d->observation.antennas,
                       .channel = d->observation.channel,
                       .channel_stride = channel_stride(&d->observation, 2, d->spec.nr),
                       .noise = d->observation.noise,
                       .spans = {{d->bits, SP_BITS, NULL, NULL}, {d->bits, SP_BITS, NULL, NULL}}};
}

static float estimate_noise(const two_user_detector* d)
{
    joint_job job = job_of(d);
    job.blocks = MIN(job.blocks, ESTIMATE_BLOCKS);
    const noise_window window = {job.nr, 2, 2, SP_USES, job.blocks, 2 * SP_BITS};
    job.noise = coherent_signal(&d->observation, window);
    job.best_metrics = d->best_metrics;
    KERNEL(joint_detect)(&job);
    double fit = 0;
    for (size_t block = 0; block < job.blocks; block++)
        fit += d->best_metrics[block];
    return coherent_noise(&d->observation, window, fit * job.noise);
}

coopdsm_status two_user_observe(two_user_detector* d, const coopdsm_observation* observation)
{
    const size_t symbols = modem_symbols(&d->spec, d->bits);
    TRY(observation_check(observation, d->spec.nr, true, symbols));
    d->observation = *observation;
    if (!(observation->noise > 0))
        d->observation.noise = estimate_noise(d);
    if (d->joint)
        return COOPDSM_OK;
    TRY(coopdsm_zero_force(observation, d->spec.nr, symbols, d->separated, d->gains));
    for (int u = 0; u < 2; u++)
        TRY(detector_observe(
            &d->users[u],
            &(coopdsm_observation){.antennas = (const coopdsm_complex* const*)&d->separated[u],
                                   .channel = d->gains[u],
                                   .channel_count = symbols,
                                   .noise = d->observation.noise}));
    return COOPDSM_OK;
}

void two_user_llrs(two_user_detector* d, float* const* priors, summing rule, float* const llrs[2])
{
    joint_job job = job_of(d);
    job.rule = rule;
    for (int u = 0; u < 2; u++) {
        job.spans[u].priors = priors ? priors[u] : NULL;
        job.spans[u].llrs = llrs[u];
        if (!d->joint)
            detector_llrs(&d->users[u], job.spans[u].priors, rule, llrs[u]);
    }
    if (d->joint)
        KERNEL(joint_detect)(&job);
}
