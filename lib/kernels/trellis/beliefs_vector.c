/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/simd/simd.h"
#include "kernels/trellis/symbol_map.h"

void KERNEL_NAME(metrics_prepare)(float* metrics, size_t rows, bool log_map, float* beliefs)
{
    const size_t plane = rows * ROW_FLOATS;
    const float range = log_map ? 36.0f : 200.0f;
    for (size_t at = 0; at < plane; at += LANES) {
        vf labels[TCM_LABELS];
        vf best = vf_all(LOG_ZERO);
        UNROLLED_FOR (size_t label = 0; label < TCM_LABELS; label++) {
            labels[label] = vf_clip(vf_load(metrics + label * plane + at), -LOG_ZERO);
            best = vf_max(best, labels[label]);
        }
        UNROLLED_FOR (size_t label = 0; label < TCM_LABELS; label++) {
            const vf relative = vf_max(labels[label] - best, vf_all(-range));
            labels[label] = log_map ? vf_exp_quick(relative) : relative;
            vf_store(metrics + label * plane + at, labels[label]);
        }
        for (size_t u = 1; u < 4 && beliefs; u++)
            vf_store(beliefs + (u - 1) * plane + at,
                     log_map
                         ? vf_log((labels[2 * u] + labels[2 * u + 1]) / (labels[0] + labels[1]))
                         : vf_max(labels[2 * u], labels[2 * u + 1]) - vf_max(labels[0], labels[1]));
    }
}

/* Probabilities with 1 for the likeliest symbol. */
INLINE void load_odds(const float* beliefs, size_t plane, vf* odds)
{
    vf best = odds[0] = vf_all(0);
    UNROLLED_FOR (size_t u = 1; u < 4; u++) {
        odds[u] = vf_load(beliefs + (u - 1) * plane);
        best = vf_max(best, odds[u]);
    }
    UNROLLED_FOR (size_t u = 0; u < 4; u++)
        odds[u] = vf_exp(vf_max(odds[u] - best, vf_all(-60)));
}

void KERNEL_NAME(beliefs_soften)(float* beliefs, size_t rows, float error_rate)
{
    const size_t plane = rows * ROW_FLOATS;
    const float leak = error_rate / 3;
    for (size_t at = 0; at < plane; at += LANES) {
        vf odds[4];
        load_odds(beliefs + at, plane, odds);
        const vf floor = (odds[0] + odds[1] + odds[2] + odds[3]) * leak;
        const vf reference = vf_log(odds[0] * (1 - 4 * leak) + floor);
        UNROLLED_FOR (size_t u = 1; u < 4; u++)
            vf_store(beliefs + (u - 1) * plane + at,
                     vf_log(odds[u] * (1 - 4 * leak) + floor) - reference);
    }
}

void KERNEL_NAME(beliefs_decide)(const float* beliefs, size_t rows, float* symbols,
                                 float* expected_errors, float* worst)
{
    const size_t plane = rows * ROW_FLOATS;
    FOR_EACH_SLICE (lane) {
        vf sum = {0};
        vf largest = {0};
        for (size_t at = lane; at < plane; at += ROW_FLOATS) {
            vf odds[4];
            load_odds(beliefs + at, plane, odds);
            vf symbol = {0};
            vf best = odds[0];
            vf rest = {0};
            UNROLLED_FOR (int u = 1; u < 4; u++) {
                symbol = vf_select(odds[u] > best, vf_all((float)u), symbol);
                rest += vf_min(odds[u], best);
                best = vf_max(odds[u], best);
            }
            const vf wrong = rest / (best + rest);
            sum += wrong;
            largest = vf_max(largest, wrong);
            vf_store(symbols + at, symbol);
        }
        vf_store(expected_errors + lane, sum);
        vf_store(worst + lane, largest);
    }
}
