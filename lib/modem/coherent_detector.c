/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Spatial modulation, one antenna and sphere packing, with the channel known. */
#include "kernels/coherent.h"
#include "modem/detector.h"

/* Enough for a noise estimate within 5 %. */
enum { ESTIMATE_BLOCKS = 512 };

coopdsm_status coherent_detector_init(detector* d, arena* memory)
{
    d->scratch = ARENA_NEW(memory, float, MIN(d->blocks, ESTIMATE_BLOCKS) << d->spec.block_bits);
    return arena_status(memory);
}

static size_t channel_stride(const detector* d)
{
    return d->observation.channel_count > 1 ? (size_t)(d->spec.nt * d->spec.nr) : 0;
}

void coherent_run(const detector* d, size_t blocks, const bit_span* span, bool exact,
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
                     .channel_stride = channel_stride(d),
                     .noise = d->observation.noise,
                     .exact = exact,
                     .span = *span,
                     .metrics = metrics});
}

static float received_energy(const detector* d, size_t block)
{
    float energy = 0;
    for (int r = 0; r < d->spec.nr; r++)
        for (size_t use = 0; use < (size_t)d->spec.uses; use++)
            energy += power_of(d->observation.antennas[r][block * (size_t)d->spec.uses + use]);
    return energy;
}

static float expected_energy(const detector* d, size_t block)
{
    const size_t uses = (size_t)d->spec.uses;
    float energy = 0;
    for (size_t symbol = block * uses; symbol < (block + 1) * uses; symbol++)
        for (int entry = 0; entry < d->spec.nt * d->spec.nr; entry++)
            energy += power_of(d->observation.channel[symbol * channel_stride(d) + (size_t)entry]);
    return energy / (float)d->spec.nt;
}

/*
 * The distance to the nearest point is right at high SNR, but too small at low SNR. There, received
 * minus expected power is the better estimate, so it counts once it stands out of its own scatter.
 */
void coherent_observe(detector* d)
{
    if (d->observation.noise > 0)
        return;
    const size_t blocks = MIN(d->blocks, ESTIMATE_BLOCKS);
    const size_t labels = (size_t)1 << d->spec.block_bits;
    const double samples = (double)blocks * d->spec.nr * d->spec.uses;
    double signal = 0;
    double received = 0;
    double scatter = 0;
    for (size_t block = 0; block < blocks; block++) {
        const double expected = expected_energy(d, block);
        const double energy = received_energy(d, block);
        signal += expected;
        received += energy;
        scatter += (energy - expected) * (energy - expected);
    }
    const double excess = received - signal;
    scatter = sqrt(fmax(scatter - excess * excess / (double)blocks, 0));

    const float trial = d->observation.noise = (float)fmax(signal / samples, 1e-30);
    coherent_run(d, blocks, &(bit_span){.block_bits = d->spec.block_bits}, false, d->scratch);
    double distance = received;
    for (size_t block = 0; block < blocks; block++) {
        float best = LOG_ZERO;
        for (size_t label = 0; label < labels; label++)
            best = MAX(best, d->scratch[block * labels + label]);
        distance -= (double)best * trial;
    }
    const double noise = excess - 2 * scatter > distance ? excess : distance;
    d->observation.signal = (float)(signal / samples);
    d->observation.noise = (float)fmax(noise / samples, NOISE_FLOOR * trial);
}
