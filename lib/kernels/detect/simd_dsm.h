/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_DETECT_SIMD_DSM_H
#define COOPDSM_KERNELS_DETECT_SIMD_DSM_H

/* The step that all soft DSM detectors share: from terms a slot to LLRs a block. */

#include "kernels/detect/dsm.h"
#include "kernels/detect/simd_labels.h"

/*
 * terms[t][j][s] is the log-likelihood that slot t sends symbol s from where slot j of the block
 * before was. It is used up. `ranks` has room for a vector a permutation. Unless it is NULL,
 * pairings[t][j] gets what the prior and the other slots say of p(t) = j.
 */
INLINE void dsm_posteriors(const dsm_alphabet* alphabet, int nt, int symbol_bits, summing rule,
                           const vf* priors, vf* terms, vf* ranks, vf* posteriors, vf* pairings)
{
    const int index_bits = alphabet->index_bits;
    const int points = 1 << symbol_bits;
    vf slots[DSM_MAX_NT][DSM_MAX_NT]; /* summed over the symbols */
    vf pairs[DSM_MAX_NT][DSM_MAX_NT]; /* summed over the permutations with p(t) = j */
    vf symbols[DSM_MAX_POINTS];
    for (int t = 0; t < nt; t++) {
        label_priors(priors + index_bits + t * symbol_bits, symbol_bits, symbols);
        for (int j = 0; j < nt; j++) {
            vf* term = terms + (t * nt + j) * points;
            slots[t][j] = term[0] += symbols[0];
            for (int s = 1; s < points; s++)
                slots[t][j] = vf_combine(slots[t][j], term[s] += symbols[s], rule);
            pairs[t][j] = vf_all(LOG_ZERO);
        }
    }

    label_priors(priors, index_bits, ranks);
    const uint8_t* permutation = alphabet->permutations;
    for (size_t rank = 0; rank < (size_t)1 << index_bits; rank++, permutation += nt) {
        vf sum = ranks[rank];
        for (int t = 0; t < nt; t++)
            sum += slots[t][permutation[t]];
        for (int t = 0; t < nt; t++)
            pairs[t][permutation[t]] = vf_combine(pairs[t][permutation[t]], sum, rule);
        ranks[rank] = sum;
    }
    marginalise(ranks, index_bits, rule, posteriors);

    for (int t = 0; t < nt; t++) {
        for (int j = 0; j < nt; j++) {
            const vf others = pairs[t][j] - slots[t][j];
            if (pairings)
                pairings[t * nt + j] = others;
            for (int s = 0; s < points; s++) {
                const vf path = others + terms[(t * nt + j) * points + s];
                symbols[s] = j == 0 ? path : vf_combine(symbols[s], path, rule);
            }
        }
        marginalise(symbols, symbol_bits, rule, posteriors + index_bits + t * symbol_bits);
    }
}

#endif
