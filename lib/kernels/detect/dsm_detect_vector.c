/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The two-block detector. A term is the likelihood that slot t sends the symbol s from where slot j
 * of the block before was. The terms are summed over s, those sums over the permutations, and what
 * the other slots then say of each (t, j) weighs the terms for the symbols' own bits.
 *
 * SUM_ROUGH is done without logarithms wherever a float has the range for that. In a frame whose
 * typical LLR is beyond that range, one term outweighs the rest of its sum, and maxima will do.
 */
#include "kernels/detect/simd_dsm_frame.h"
#include "kernels/detect/simd_labels.h"
#include "kernels/detect/simd_permutations.h"

/*
 * Linear weights span 87 nats. A block's total may use up 25 of them and a prior 15, which leaves
 * room for extrinsic LLRs of 47 at least, and of 87 as a rule.
 */
#define LEAST_TOTAL 1.4e-11f
#define LINEAR_PRIOR_LIMIT 15.0f
#define LINEAR_RANGE 87.0f

/* What loops depend on, so that a caller can make it constant. */
typedef struct {
    int nt;
    int index_bits;
    int symbol_bits;
    weight_kind kind;
    bool has_priors;
} detection;

/* A likelihood from its logarithm, which is at most `top`. */
INLINE vf weight_of(weight_kind kind, vf logarithm, vf top)
{
    return kind == WEIGHTS_LINEAR ? rough_exp(logarithm, top) : logarithm;
}

INLINE vf real_product(vc value, coopdsm_complex point)
{
    return value.re * __real__ point - value.im * __imag__ point;
}

/*
 * The terms of one slot. Every permutation has each j once, so an offset for each j cancels. With
 * half the column's energy taken off, the slots seldom all prefer the strongest column.
 */
INLINE void bpsk_terms(const dsm_job* job, detection d, const vc* matches, const vf* offsets,
                       vf* terms)
{
    vf top = vf_abs(matches[0].re) + offsets[0];
    for (int j = 1; j < d.nt; j++)
        top = vf_max(top, vf_abs(matches[j].re) + offsets[j]);
    top *= job->scale;
    for (int j = 0; j < d.nt; j++) {
        terms[2 * j] = weight_of(d.kind, (offsets[j] + matches[j].re) * job->scale, top);
        terms[2 * j + 1] = weight_of(d.kind, (offsets[j] - matches[j].re) * job->scale, top);
    }
}

INLINE void psk_terms(const dsm_job* job, detection d, const vc* matches, const vf* offsets,
                      vf* terms)
{
    const int points = 1 << d.symbol_bits;
    vf top = vf_all(LOG_ZERO);
    for (int j = 0; j < d.nt; j++) {
        const vf offset = offsets[j] * job->scale;
        vf best = vf_all(LOG_ZERO);
        for (int s = 0; s < points; s++) {
            terms[j * points + s] =
                offset + real_product(matches[j], job->alphabet.points[s] * job->scale);
            best = vf_max(best, terms[j * points + s]);
        }
        top = vf_max(top, best);
    }
    for (int i = 0; i < d.nt * points && d.kind == WEIGHTS_LINEAR; i++)
        terms[i] = weight_of(d.kind, terms[i], top);
}

/* Each term is itself a sum, over the ring that the earlier column was on. */
INLINE void qam_terms(const dsm_job* job, detection d, size_t first, int t, const vc* matches,
                      const vf* energies, vf* terms)
{
    const vf now = column_energy(&job->frame, t, first + 1);
    vf bases[DSM_MAX_NT][QAM_RINGS][QAM_RINGS];
    vf top = vf_all(LOG_ZERO);
    for (int j = 0; j < d.nt; j++) {
        vf nearest[QAM_RINGS];
        nearest_by_ring(matches[j], nearest);
        for (int old = 0; old < QAM_RINGS; old++) {
            const vf belief = vf_load(ring_plane(job, j, old) + first);
            vf best = vf_all(LOG_ZERO);
            for (int ring = 0; ring < QAM_RINGS; ring++) {
                const qam_weights w = job->weights[old][ring];
                bases[j][old][ring] = belief + qam_base(w, now, energies[j]);
                best = vf_max(best, bases[j][old][ring] + w.match * nearest[ring]);
            }
            top = vf_max(top, best);
        }
    }
    for (int s = 0; s < DSM_MAX_POINTS; s++) {
        const coopdsm_complex point = job->alphabet.points[s];
        const int ring = qam_ring(point);
        for (int j = 0; j < d.nt; j++) {
            const vf match = real_product(matches[j], point);
            vf sum = weight_zero(d.kind);
            UNROLLED_FOR (int old = 0; old < QAM_RINGS; old++) {
                const vf term = bases[j][old][ring] + job->weights[old][ring].match * match;
                weight_gather(d.kind, old == 0, &sum, weight_of(d.kind, term, top),
                              weight_one(d.kind));
            }
            terms[j * DSM_MAX_POINTS + s] = sum;
        }
    }
}

INLINE void find_terms(const dsm_job* job, detection d, size_t first, vf* terms)
{
    const bool qam = d.symbol_bits == 4 && job->rings;
    vc matches[DSM_MAX_NT * DSM_MAX_NT];
    vf energies[DSM_MAX_NT];
    vf offsets[DSM_MAX_NT];
    if (d.symbol_bits > 1)
        correlate(&job->frame, d.nt, 2, false, first, matches);
    else
        correlate(&job->frame, d.nt, __builtin_constant_p(d.nt) ? d.nt : 2, true, first, matches);
    /* With four antennas and BPSK, the offsets would cost more than they save. */
    const bool levels = d.kind == WEIGHTS_LINEAR && (d.has_priors || d.symbol_bits > 1);
    for (int j = 0; j < d.nt; j++) {
        energies[j] = qam || levels ? column_energy(&job->frame, j, first) : vf_all(0);
        offsets[j] = energies[j] * -0.5f;
    }
    for (int t = 0; t < d.nt; t++, terms += d.nt << d.symbol_bits)
        if (qam)
            qam_terms(job, d, first, t, matches + t * d.nt, energies, terms);
        else if (d.symbol_bits == 1)
            bpsk_terms(job, d, matches + t * d.nt, offsets, terms);
        else
            psk_terms(job, d, matches + t * d.nt, offsets, terms);
}

INLINE void weigh_priors(const dsm_job* job, detection d, size_t first, vf* weights)
{
    vf priors[DSM_MAX_BLOCK_BITS];
    load_priors(&job->span, blocks_from(first), priors);
    const vf least = vf_all(d.kind == WEIGHTS_LINEAR ? -LINEAR_PRIOR_LIMIT : -PRIOR_LIMIT);
    for (int i = 0; i < 2 * job->span.block_bits; i++) {
        const vf prior = i % 2 ? priors[i / 2] : -priors[i / 2];
        weights[i] = weight_of(d.kind, vf_max(vf_min(prior, vf_all(0)), least), vf_all(0));
    }
}

INLINE vf llr_of(weight_kind kind, const vf* weights)
{
    return kind == WEIGHTS_LINEAR ? rough_log_ratio(weights[1], weights[0])
                                  : weights[1] - weights[0];
}

/* Whether every block that is in the frame has a total that linear weights resolve. */
INLINE bool is_in_range(const dsm_job* job, size_t first, vf total)
{
    const vi lost = ~(total >= LEAST_TOTAL) & (vi_lanes() < (int32_t)(job->frame.blocks - first));
    return !any_lane(lost);
}

/* Detects a vector of blocks. Returns false, and writes nothing, if its weights are out of range.
 */
INLINE bool detect_blocks(const dsm_job* job, detection d, size_t first)
{
    const int points = 1 << d.symbol_bits;
    const int block_bits = d.index_bits + d.nt * d.symbol_bits;
    vf few_terms[4 * 4 * 2];
    vf* terms = __builtin_constant_p(d.nt) && d.symbol_bits == 1
                    ? few_terms
                    : (vf*)job->scratch + dsm_permutation_rows(d.nt);
    vf priors[2 * DSM_MAX_BLOCK_BITS];
    vf sums[2 * DSM_MAX_BLOCK_BITS];
    vf symbols[DSM_MAX_NT][DSM_MAX_POINTS];
    vf pairs[DSM_MAX_NT * DSM_MAX_NT];
    vf others[DSM_MAX_NT * DSM_MAX_NT];
    find_terms(job, d, first, terms);
    if (d.has_priors)
        weigh_priors(job, d, first, priors);

    for (int t = 0; t < d.nt; t++) {
        if (d.has_priors)
            label_weights(d.kind, priors + 2 * (d.index_bits + t * d.symbol_bits), d.symbol_bits,
                          symbols[t]);
        for (int pair = t * d.nt; pair < (t + 1) * d.nt; pair++) {
            vf halves[2] = {{0}};
            for (int s = 0; s < points; s += 2)
                UNROLLED_FOR (int i = 0; i < 2; i++)
                    weight_gather(d.kind, s == 0, &halves[i], terms[pair * points + s + i],
                                  d.has_priors ? symbols[t][s + i] : weight_one(d.kind));
            pairs[pair] = weight_sum(d.kind, halves[0], halves[1]);
        }
    }
    sum_permutations(&job->alphabet, d.nt, d.kind,
                     (permutation_sums){pairs, d.has_priors ? priors : NULL, others, sums},
                     job->scratch);
    if (d.kind == WEIGHTS_LINEAR && !is_in_range(job, first, sums[0] + sums[1]))
        return false;

    for (int t = 0; t < d.nt; t++) {
        vf labels[DSM_MAX_POINTS];
        for (int s = 0; s < points; s++) {
            vf sum = weight_zero(d.kind);
            for (int pair = t * d.nt; pair < (t + 1) * d.nt; pair++)
                weight_gather(d.kind, pair == t * d.nt, &sum, others[pair],
                              terms[pair * points + s]);
            labels[s] = d.has_priors ? weight_product(d.kind, sum, symbols[t][s]) : sum;
        }
        bit_sums(d.kind, labels, d.symbol_bits, sums + 2 * (d.index_bits + t * d.symbol_bits));
    }
    vf llrs[DSM_MAX_BLOCK_BITS];
    for (int bit = 0; bit < block_bits; bit++) {
        llrs[bit] = llr_of(d.kind, sums + 2 * bit);
        if (d.has_priors)
            llrs[bit] -= llr_of(d.kind, priors + 2 * bit);
        if (d.kind != WEIGHTS_LINEAR)
            llrs[bit] = vf_clip(llrs[bit], DETECTOR_LIMIT);
    }
    store_llrs(&job->span, block_bits, blocks_from(first), llrs);
    return true;
}

typedef bool block_detector(const dsm_job* job, size_t first);

#define ANY_SHAPE job->alphabet.nt, job->alphabet.index_bits, job->alphabet.symbol_bits
#define BLOCK_DETECTOR(name, ...)                                                                  \
    static bool name(const dsm_job* job, size_t first)                                             \
    {                                                                                              \
        return detect_blocks(job, (detection){__VA_ARGS__}, first);                                \
    }

BLOCK_DETECTOR(any_max, ANY_SHAPE, WEIGHTS_MAX, true)
BLOCK_DETECTOR(any_log_map, ANY_SHAPE, WEIGHTS_LOG_MAP, true)
BLOCK_DETECTOR(any_linear, ANY_SHAPE, WEIGHTS_LINEAR, true)
/* Constants let the compiler unroll the settings that radios use most. */
BLOCK_DETECTOR(bpsk2_rough, 2, 1, 1, WEIGHTS_ROUGH, false)
BLOCK_DETECTOR(bpsk4_max, 4, 4, 1, WEIGHTS_MAX, false)
BLOCK_DETECTOR(bpsk4_linear, 4, 4, 1, WEIGHTS_LINEAR, false)
BLOCK_DETECTOR(qpsk4_max, 4, 4, 2, WEIGHTS_MAX, false)
BLOCK_DETECTOR(qpsk4_linear, 4, 4, 2, WEIGHTS_LINEAR, false)

static block_detector* detector_for(const dsm_job* job, bool has_priors)
{
    const int nt = job->alphabet.nt;
    const int symbol_bits = job->alphabet.symbol_bits;
    const bool linear = job->rule == SUM_ROUGH && job->typical_llr < LINEAR_RANGE;
    if (job->rule == SUM_LOG_MAP)
        return any_log_map;
    if (!has_priors && nt == 2 && symbol_bits == 1 && job->rule == SUM_ROUGH)
        return bpsk2_rough;
    if (!has_priors && nt == 4 && symbol_bits == 1)
        return linear ? bpsk4_linear : bpsk4_max;
    if (!has_priors && nt == 4 && symbol_bits == 2)
        return linear ? qpsk4_linear : qpsk4_max;
    return linear ? any_linear : any_max;
}

void KERNEL_NAME(dsm_detect)(const dsm_job* job)
{
    const unsigned mode = flush_subnormals();
    for (size_t first = 0; first < job->frame.blocks; first += LANES) {
        /* The bits that pad the last block are known, which is a prior too. */
        const size_t end = MIN(first + LANES, job->frame.blocks) * (size_t)job->span.block_bits;
        if (!detector_for(job, job->span.priors || end > job->span.bits)(job, first))
            any_log_map(job, first);
    }
    restore_subnormals(mode);
}
