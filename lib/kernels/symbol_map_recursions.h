/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SYMBOL_MAP_RECURSIONS_H
#define COOPDSM_KERNELS_SYMBOL_MAP_RECURSIONS_H

#include "kernels/simd.h"
#include "kernels/symbol_map.h"

/* Max-log is overconfident, as in the binary decoder, but only in what the code adds. */
#define MAX_LOG_SCALE 0.75f

INLINE void load_branches(const symbol_map_job* job, size_t step, size_t lane, vf* channel,
                          vf* prior)
{
    const size_t plane = job->rows * ROW_FLOATS;
    const size_t at = step * ROW_FLOATS + lane;
    prior[0] = vf_all(0);
    UNROLLED_FOR (size_t u = 1; u < 4; u++)
        prior[u] = vf_load(job->prior + (u - 1) * plane + at);
    UNROLLED_FOR (size_t label = 0; label < TCM_LABELS; label++)
        channel[label] = vf_load(job->channel + label * plane + at) + prior[label / 2];
}

INLINE void normalise(unsigned states, const vf* next, vf* metrics)
{
    UNROLLED_FOR (unsigned state = 0; state < states; state++)
        metrics[state] = next[state] - next[0];
}

INLINE void forward(tcm_code code, bool exact, const vf* gamma, vf* alpha)
{
    const unsigned states = 1u << code.memory;
    vf next[TCM_MAX_STATES];
    uint64_t reached = 0;
    UNROLLED_FOR (unsigned state = 0; state < states; state++)
        UNROLLED_FOR (unsigned u = 0; u < 4; u++) {
            const unsigned to = tcm_next_state(code, state, u);
            const vf path = alpha[state] + gamma[2 * u + (state & 1)];
            next[to] = reached >> to & 1 ? vf_combine(next[to], path, exact) : path;
            reached |= (uint64_t)1 << to;
        }
    normalise(states, next, alpha);
}

/* With `alpha`, also gives the posterior. */
INLINE void backward(tcm_code code, bool exact, const vf* gamma, vf* beta, const vf* alpha,
                     vf* posterior)
{
    const unsigned states = 1u << code.memory;
    vf next[TCM_MAX_STATES];
    UNROLLED_FOR (unsigned state = 0; state < states; state++)
        UNROLLED_FOR (unsigned u = 0; u < 4; u++) {
            const vf path = beta[tcm_next_state(code, state, u)] + gamma[2 * u + (state & 1)];
            next[state] = u ? vf_combine(next[state], path, exact) : path;
            if (alpha)
                posterior[u] = state ? vf_combine(posterior[u], alpha[state] + path, exact)
                                     : alpha[state] + path;
        }
    normalise(states, next, beta);
}

INLINE void store_extrinsic(const symbol_map_job* job, bool exact, size_t at, const vf* gamma,
                            const vf* prior, vf* beliefs)
{
    UNROLLED_FOR (size_t u = 0; u < 4; u++) {
        if (!exact) {
            const vf uncoded = vf_max(gamma[2 * u], gamma[2 * u + 1]);
            beliefs[u] = uncoded + (beliefs[u] - uncoded) * MAX_LOG_SCALE;
        }
        beliefs[u] -= prior[u];
    }
    const vf floor =
        vf_max(vf_max(beliefs[0], beliefs[1]), vf_max(beliefs[2], beliefs[3])) + BELIEF_FLOOR;
    UNROLLED_FOR (size_t u = 1; u < 4; u++)
        vf_store(job->extrinsic + (u - 1) * job->rows * ROW_FLOATS + at,
                 vf_max(beliefs[u], floor) - vf_max(beliefs[0], floor));
}

INLINE void sweep(tcm_code code, bool exact, const symbol_map_job* job, size_t lane, bool onwards)
{
    const unsigned states = 1u << code.memory;
    float* boundary = (onwards ? job->alpha : job->beta) + lane;
    vf metrics[TCM_MAX_STATES];
    UNROLLED_FOR (size_t state = 0; state < states; state++)
        metrics[state] = vf_load(boundary + state * ROW_FLOATS);
    for (size_t done = 0; done < job->steps; done++) {
        const size_t i = onwards ? done : job->steps - 1 - done;
        vf gamma[TCM_LABELS];
        vf prior[4];
        vf posterior[4] = {{0}};
        load_branches(job, job->first + i, lane, gamma, prior);
        vf* kept = (vf*)job->scratch + i * states;
        if (onwards) {
            UNROLLED_FOR (unsigned state = 0; state < states; state++)
                kept[state] = metrics[state];
            forward(code, exact, gamma, metrics);
        } else if (job->extrinsic) {
            backward(code, exact, gamma, metrics, kept, posterior);
            store_extrinsic(job, exact, (job->first + i) * ROW_FLOATS + lane, gamma, prior,
                            posterior);
        } else {
            backward(code, exact, gamma, metrics, NULL, posterior);
        }
    }
    UNROLLED_FOR (size_t state = 0; state < states; state++)
        vf_store(boundary + state * ROW_FLOATS, metrics[state]);
}

INLINE void run_code(tcm_code code, bool exact, const symbol_map_job* shared)
{
    const symbol_map_job job = *shared;
    for (size_t lane = 0; lane < job.width; lane += LANES) {
        if (job.alpha)
            sweep(code, exact, &job, lane, true);
        if (job.beta)
            sweep(code, exact, &job, lane, false);
    }
}

typedef symbol_map_kernel symbol_map_any_code_kernel;
KERNEL_DECLARE(symbol_map_any_code)

#endif
