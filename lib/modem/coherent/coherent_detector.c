/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Spatial modulation, one antenna and sphere packing, with the channel known. */
#include "kernels/detect/coherent.h"
#include "modem/coherent/coherent_noise.h"
#include "modem/detector.h"

coopdsm_status coherent_detector_init(detector* d, arena* memory)
{
    d->scratch = ARENA_NEW(memory, float, MIN(d->blocks, ESTIMATE_BLOCKS) << d->spec.block_bits);
    return arena_status(memory);
}

void coherent_run(const detector* d, size_t blocks, const bit_span* span, summing rule,
                  float* metrics)
{
    const modem_spec* spec = &d->spec;
    KERNEL(coherent_detect)
    (&(coherent_job){.nt = spec->nt,
                     .nr = spec->nr,
                     .uses = spec->uses,
                     .symbol_bits = spec->symbol_bits,
                     .points = spec->points,
                     .blocks = blocks,
                     .antennas = d->observation.antennas,
                     .channel = d->observation.channel,
                     .channel_stride = channel_stride(&d->observation, spec->nt, spec->nr),
                     .noise = d->observation.noise,
                     .rule = rule,
                     .span = *span,
                     .metrics = metrics});
}

void coherent_observe(detector* d)
{
    if (d->observation.noise > 0)
        return;
    const modem_spec* spec = &d->spec;
    const noise_window window = {
        spec->nr, spec->nt, 1, spec->uses, MIN(d->blocks, ESTIMATE_BLOCKS), spec->block_bits};
    const size_t labels = (size_t)1 << spec->block_bits;
    d->observation.noise = d->observation.signal = coherent_signal(&d->observation, window);
    coherent_run(d, window.blocks, &(bit_span){.block_bits = spec->block_bits}, SUM_MAX,
                 d->scratch);
    double fit = 0;
    for (size_t block = 0; block < window.blocks; block++) {
        float best = LOG_ZERO;
        for (size_t label = 0; label < labels; label++)
            best = MAX(best, d->scratch[block * labels + label]);
        fit += best;
    }
    d->observation.noise = coherent_noise(&d->observation, window, fit * d->observation.noise);
    if (d->history.length == 0)
        return;
    const frame_levels own = {d->observation.signal, d->observation.noise};
    const float mean = noise_history_add(&d->history, own).moment;
    if (noise_is_plausible(own.moment, mean, d->blocks * (size_t)spec->nr))
        d->observation.noise = mean;
}
