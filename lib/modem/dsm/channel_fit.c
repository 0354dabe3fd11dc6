/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/dsm/channel_fit.h"

#include <string.h>

void chunk_sums_init(chunk_sums* sums, arena* memory, size_t chunks, size_t nt, size_t nr)
{
    *sums = (chunk_sums){chunks, nt, nr, ARENA_NEW(memory, coopdsm_complex, chunks * nt * nr),
                         ARENA_NEW(memory, float, chunks* nt)};
}

void channel_fit_init(channel_fit* fit, arena* memory, size_t chunks, size_t nt, size_t nr)
{
    chunk_sums_init(&fit->steady, memory, chunks, nt, nr);
    chunk_sums_init(&fit->others, memory, chunks, nt, nr);
    fit->channel = ARENA_NEW(memory, coopdsm_complex, chunks * nt * nr);
    fit->leverages = ARENA_NEW(memory, float, chunks* nt);
}

/* Each doubling of the lag halves the error, and what is known so far resolves whole cycles. */
static float find_rotation(const chunk_sums* sums)
{
    const size_t entries = sums->nt * sums->nr;
    float rotation = 0;
    for (size_t lag = 1; 3 * lag <= 2 * sums->chunks; lag *= 2) {
        const coopdsm_complex match =
            inner_product(sums->sums, sums->sums + lag * entries, (sums->chunks - lag) * entries);
        rotation += cargf(match * phasor_at(-rotation * (float)lag)) / (float)lag;
    }
    return rotation;
}

static void rotate(const coopdsm_complex* from, const chunk_sums* shape, float rotation,
                   coopdsm_complex* to)
{
    const size_t entries = shape->nt * shape->nr;
    const double _Complex step = phasor_at(rotation);
    double _Complex phasor = 1;
    for (size_t chunk = 0; chunk < shape->chunks; chunk++, phasor *= step)
        for (size_t i = chunk * entries; i < (chunk + 1) * entries; i++)
            to[i] = from[i] * (coopdsm_complex)phasor;
}

/* out[c] = the sum over d other than c of memory^|c - d| in[d], for rows of `width` floats. */
static void sum_neighbours(const float* restrict in, size_t rows, size_t width, float memory,
                           float* restrict out)
{
    float running[2 * DSM_MAX_ENTRIES] = {0};
    for (size_t at = 0; at < rows * width; at += width)
        for (size_t i = 0; i < width; i++) {
            out[at + i] = running[i];
            running[i] = memory * (running[i] + in[at + i]);
        }
    memset(running, 0, width * sizeof *running);
    for (size_t at = rows * width; at > 0; at -= width)
        for (size_t i = 0; i < width; i++) {
            out[at - width + i] += running[i];
            running[i] = memory * (running[i] + in[at - width + i]);
        }
}

static void sum_others(channel_fit* fit, float memory)
{
    const chunk_sums* own = &fit->steady;
    sum_neighbours((const float*)own->sums, own->chunks, 2 * own->nt * own->nr, memory,
                   (float*)fit->others.sums);
    sum_neighbours(own->energies, own->chunks, own->nt, memory, fit->others.energies);
}

/* How much of a chunk's energy the column h = sum / weight accounts for. */
static float explained_by(const chunk_sums* own, size_t column, const coopdsm_complex* sum,
                          float weight)
{
    const float scale = 1 / MAX(weight, 1e-3f);
    const coopdsm_complex* seen = own->sums + column * own->nr;
    float match = 0;
    float energy = 0;
    for (size_t r = 0; r < own->nr; r++) {
        match += crealf(conjf(sum[r]) * seen[r]);
        energy += power_of(sum[r]);
    }
    return scale * (2 * match - scale * energy * own->energies[column]);
}

/* How well the other chunks predict each chunk, in energy accounted for. */
static double cross_validate(channel_fit* fit, float memory)
{
    const chunk_sums* own = &fit->steady;
    sum_others(fit, memory);
    double explained = 0;
    for (size_t column = 0; column < own->chunks * own->nt; column++)
        explained += explained_by(own, column, fit->others.sums + column * own->nr,
                                  fit->others.energies[column]);
    return explained;
}

static void take_sums(channel_fit* fit, const chunk_sums* sums, float rotation)
{
    rotate(sums->sums, sums, -rotation, fit->steady.sums);
    memcpy(fit->steady.energies, sums->energies, sums->chunks * sums->nt * sizeof(float));
}

void channel_fit_choose(channel_fit* fit, const chunk_sums* sums, float noise)
{
    static const float memories[] = {0.8f, 0.6f, 0.35f, 0.12f};
    /* A drift has to raise the log-likelihood by this much, or it may be noise. */
    const double margin = 20.0 * noise;
    take_sums(fit, sums, 0);
    const double still = cross_validate(fit, 1);
    fit->rotation = find_rotation(sums);
    fit->memory = 1;
    take_sums(fit, sums, fit->rotation);
    double best = cross_validate(fit, 1);
    for (size_t i = 0; i < COUNT_OF(memories); i++) {
        const double explained = cross_validate(fit, memories[i]);
        if (!(explained > best + (i == 0 ? margin : 0)))
            break;
        best = explained;
        fit->memory = memories[i];
    }
    if (!(best > still + margin))
        fit->rotation = 0;
}

void channel_fit_run(channel_fit* fit, const chunk_sums* sums)
{
    const size_t columns = sums->chunks * sums->nt;
    take_sums(fit, sums, fit->rotation);
    sum_others(fit, fit->memory);

    fit->explained = 0;
    float leverage = 0;
    for (size_t column = 0; column < columns; column++) {
        const float scale =
            1 / MAX(fit->others.energies[column] + sums->energies[column] + fit->prior, 1);
        coopdsm_complex* channel = fit->channel + column * sums->nr;
        for (size_t r = 0, at = column * sums->nr; r < sums->nr; r++, at++)
            channel[r] = (fit->others.sums[at] + fit->steady.sums[at]) * scale;
        fit->explained += explained_by(&fit->steady, column, channel, 1);
        leverage += fit->leverages[column] = scale;
    }
    fit->leverage = leverage / (float)columns;
    rotate(fit->channel, sums, fit->rotation, fit->channel);
}

double channel_fit_explained(const channel_fit* fit, const chunk_sums* sums)
{
    double explained = 0;
    for (size_t column = 0; column < sums->chunks * sums->nt; column++)
        explained += explained_by(sums, column, fit->channel + column * sums->nr, 1);
    return explained;
}

void channel_fit_slope(const channel_fit* fit, size_t chunk, coopdsm_complex* slope)
{
    const size_t entries = fit->steady.nt * fit->steady.nr;
    const size_t before = chunk > 0 ? chunk - 1 : chunk;
    const size_t after = MIN(chunk + 1, fit->steady.chunks - 1);
    const float scale = 1 / (float)MAX(after - before, 1);
    for (size_t i = 0; i < entries; i++)
        slope[i] = (fit->channel[after * entries + i] - fit->channel[before * entries + i]) * scale;
}
