/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_TRELLIS_SYMBOL_MAP_RECURSIONS_H
#define COOPDSM_KERNELS_TRELLIS_SYMBOL_MAP_RECURSIONS_H

#include "kernels/simd/simd.h"
#include "kernels/trellis/symbol_map.h"

/*
 * The log-MAP recursions multiply probabilities, which costs no more than max-log's sums and
 * maxima. A state's probability never falls below this, so that a path's still fits a float.
 */
#define STATE_FLOOR 1e-20f

/* Max-log is overconfident, as in the binary decoder, but only in what the code adds. */
#define MAX_LOG_SCALE 0.75f

INLINE vf times(bool log_map, vf a, vf b)
{
    return log_map ? a * b : a + b;
}

INLINE vf plus(bool log_map, vf a, vf b)
{
    return log_map ? a + b : vf_max(a, b);
}

INLINE vf largest_of_four(const vf* values)
{
    return vf_max(vf_max(values[0], values[1]), vf_max(values[2], values[3]));
}

INLINE void load_prior(const symbol_map_job* job, bool log_map, size_t at, vf* prior)
{
    prior[0] = vf_all(0);
    UNROLLED_FOR (size_t u = 1; u < 4; u++)
        prior[u] = vf_load(job->prior + (u - 1) * job->rows * ROW_FLOATS + at);
    const vf best = largest_of_four(prior);
    UNROLLED_FOR (size_t u = 0; u < 4 && log_map; u++)
        prior[u] = vf_exp_quick(vf_max(prior[u] - best, vf_all(-80)));
}

INLINE void load_branches(const symbol_map_job* job, bool log_map, size_t at, const vf* prior,
                          vf* channel, vf* gamma)
{
    UNROLLED_FOR (size_t label = 0; label < TCM_LABELS; label++) {
        channel[label] = vf_load(job->channel + label * job->rows * ROW_FLOATS + at);
        gamma[label] = times(log_map, channel[label], prior[label / 2]);
    }
}

INLINE void normalise(bool log_map, unsigned states, const vf* next, vf* metrics)
{
    vf sums[2] = {next[0] + TINY, next[1]};
    UNROLLED_FOR (unsigned state = 2; state < states; state++)
        sums[state % 2] += next[state];
    const vf scale = vf_reciprocal(sums[0] + sums[1]);
    UNROLLED_FOR (unsigned state = 0; state < states; state++)
        metrics[state] = log_map ? next[state] * scale + STATE_FLOOR : next[state] - next[0];
}

INLINE void advance(tcm_code code, bool log_map, bool forward, const vf* gamma, vf* metrics)
{
    const unsigned states = 1u << code.memory;
    vf next[TCM_MAX_STATES];
    uint64_t reached = 0;
    UNROLLED_FOR (unsigned state = 0; state < states; state++)
        UNROLLED_FOR (unsigned u = 0; u < 4; u++) {
            const unsigned later = tcm_next_state(code, state, u);
            const unsigned to = forward ? later : state;
            const vf path =
                times(log_map, metrics[forward ? state : later], gamma[2 * u + (state & 1)]);
            next[to] = reached >> to & 1 ? plus(log_map, next[to], path) : path;
            reached |= (uint64_t)1 << to;
        }
    normalise(log_map, states, next, metrics);
}

/* Each symbol's paths, with the channel's part but without its prior. */
INLINE void sum_paths(tcm_code code, bool log_map, const vf* channel, const vf* alpha,
                      const vf* beta, vf* beliefs)
{
    vf labels[TCM_LABELS] = {{0}};
    UNROLLED_FOR (unsigned state = 0; state < 1u << code.memory; state++)
        UNROLLED_FOR (unsigned u = 0; u < 4; u++) {
            vf* sum = &labels[2 * u + (state & 1)];
            const vf path = times(log_map, alpha[state], beta[tcm_next_state(code, state, u)]);
            *sum = state < 2 ? path : plus(log_map, *sum, path);
        }
    UNROLLED_FOR (size_t u = 0; u < 4; u++) {
        beliefs[u] = plus(log_map, times(log_map, labels[2 * u], channel[2 * u]),
                          times(log_map, labels[2 * u + 1], channel[2 * u + 1]));
        if (!log_map) {
            const vf uncoded = vf_max(channel[2 * u], channel[2 * u + 1]);
            beliefs[u] = uncoded + (beliefs[u] - uncoded) * MAX_LOG_SCALE;
        }
    }
}

INLINE void store_extrinsic(const symbol_map_job* job, bool log_map, size_t at, const vf* beliefs)
{
    const vf best = largest_of_four(beliefs);
    const vf floor = log_map ? best * BELIEF_FLOOR + TINY : best + logf(BELIEF_FLOOR);
    const vf reference = vf_max(beliefs[0], floor);
    const vf scale = 1.0f / reference;
    UNROLLED_FOR (size_t u = 1; u < 4; u++) {
        const vf belief = vf_max(beliefs[u], floor);
        vf_store(job->extrinsic + (u - 1) * job->rows * ROW_FLOATS + at,
                 log_map ? vf_log(belief * scale) : belief - reference);
    }
}

INLINE void sweep(tcm_code code, bool log_map, const symbol_map_job* job, size_t lane, bool forward)
{
    const unsigned states = 1u << code.memory;
    float* boundary = (forward ? job->alpha : job->beta) + lane;
    vf metrics[TCM_MAX_STATES];
    UNROLLED_FOR (size_t state = 0; state < states; state++)
        metrics[state] = vf_load(boundary + state * ROW_FLOATS);
    for (size_t done = 0; done < job->steps; done++) {
        const size_t i = forward ? done : job->steps - 1 - done;
        const size_t at = (job->first + i) * ROW_FLOATS + lane;
        vf* kept = (vf*)job->scratch + i * (states + 4); /* alpha, then the prior */
        const bool emits = !forward && job->extrinsic;
        vf channel[TCM_LABELS];
        vf gamma[TCM_LABELS];
        if (!emits)
            load_prior(job, log_map, at, kept + states);
        load_branches(job, log_map, at, kept + states, channel, gamma);
        UNROLLED_FOR (unsigned state = 0; state < states && forward; state++)
            kept[state] = metrics[state];
        if (emits) {
            vf beliefs[4];
            sum_paths(code, log_map, channel, kept, metrics, beliefs);
            store_extrinsic(job, log_map, at, beliefs);
        }
        advance(code, log_map, forward, gamma, metrics);
    }
    UNROLLED_FOR (size_t state = 0; state < states; state++)
        vf_store(boundary + state * ROW_FLOATS, metrics[state]);
}

INLINE void run_code(tcm_code code, bool log_map, const symbol_map_job* shared)
{
    const symbol_map_job job = *shared;
    const unsigned mode = flush_subnormals();
    for (size_t lane = 0; lane < job.width; lane += LANES) {
        if (job.alpha)
            sweep(code, log_map, &job, lane, true);
        if (job.beta)
            sweep(code, log_map, &job, lane, false);
    }
    restore_subnormals(mode);
}

typedef symbol_map_kernel symbol_map_any_code_kernel;
KERNEL_DECLARE(symbol_map_any_code)

#endif
