/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Belief propagation over the columns of DSM's blocks, which costs far less than the group's BCJR.
 *
 * Column t of S_k is a variable z_t = (antenna, phase). The block X_k = (p, s) says that z_t is
 * z'_p(t) of the block before with its phase moved on by s_t. The state's distribution is
 * approximated by a product over the columns, so the messages are alpha_j(z') forwards and
 * beta_t(z) backwards. With L_t the likelihood of the column's samples and P_t the prior of its
 * symbol:
 *
 *     m_t(z')    = sum_j w(t, j) alpha_j(z')        alpha_t(z) = L_t(z) sum_s P_t(s) m_t(z / s)
 *     b_t(z')    = sum_s P_t(s) L_t(z' s) beta_t(z' s)        beta_j(z') = sum_t w(t, j) b_t(z')
 *     pair(t, j) = sum_z' alpha_j(z') b_t(z')
 *
 * The pairs are summed over the permutations. That gives the LLRs of the rank, and w(t, j): the
 * probability of p(t) = j according to the prior and the other columns. The forward pass uses the w
 * of the pass before, or with an evidence limit, the present prior times what the samples added to
 * it in the pass before.
 */
#define KEEP_LOOPS_ROLLED
#include "kernels/detect/sequence/simd_dsm_messages.h"
#include "kernels/detect/simd_permutations.h"

enum { MOST_PAIRS = DSM_MAX_NT * DSM_MAX_NT };
/* Columns hear their own message again through the others, so the pairings are toned down. */
static const float DAMPING = 0.8f;
/* No permutation's product of pairs is more nats than this below 1. */
static const float PERMUTATION_RANGE = 60;

/* The weights w(t, j) that one pass leaves for the next. */
INLINE vf* kept_pairings(dsm_shape shape, const window_pass* p, size_t step)
{
    return (vf*)p->job.pairings +
           (p->window / LANES * p->job.steps + step - 1) * (size_t)(shape.nt * shape.nt);
}

INLINE const vf* slot_priors(dsm_shape shape, const window_pass* p, step_record r, int t)
{
    return r.priors + 2 * (p->job.alphabet.index_bits + t * symbol_bits_of(shape));
}

INLINE float* permutation_scratch(const window_pass* p)
{
    return (float*)(p->work + 8 * p->job.states);
}

/* With an evidence limit, leaves the prior's own pairings in the record. */
INLINE void forward_pairings(dsm_shape shape, const window_pass* p, size_t step, vf* pairings)
{
    const step_record r = record_at(shape, p, step);
    const vf* kept = kept_pairings(shape, p, step);
    const bool limited = p->job.evidence_limit > 0;
    if (limited) {
        vf even[MOST_PAIRS];
        for (int pair = 0; pair < shape.nt * shape.nt; pair++)
            even[pair] = vf_all(1);
        sum_permutations(&p->job.alphabet, shape.nt, WEIGHTS_LINEAR,
                         (permutation_sums){even, r.priors, r.spare, NULL}, permutation_scratch(p));
    }
    for (int pair = 0; pair < shape.nt * shape.nt; pair++)
        pairings[pair] = limited ? kept[pair] * r.spare[pair] : kept[pair];
}

INLINE void step_forward(dsm_shape shape, const window_pass* p, size_t step)
{
    const step_record r = record_at(shape, p, step);
    const vf* before = record_at(shape, p, step - 1).states;
    const vf* likelihoods = r.likelihoods;
    vf pairings[MOST_PAIRS];
    forward_pairings(shape, p, step, pairings);
    for (int t = 0; t < shape.nt; t++) {
        vf symbols[DSM_MAX_POINTS];
        vf* alpha = r.states + t * message_size(shape);
        symbol_weights(shape, p->job.grid, slot_priors(shape, p, r, t), symbols);
        for (int n = 0; n < shape.nt; n++, likelihoods += shape.rings * shape.phases) {
            vf mixed[DSM_MAX_PHASES];
            vf predicted[QAM_RINGS * DSM_MAX_PHASES];
            mix(shape, pairings + t * shape.nt, 1, before + n * shape.phases, mixed);
            advance(shape, p->job.grid, symbols, mixed, predicted);
            for (int phase = 0; phase < shape.phases; phase++) {
                vf seen = predicted[phase] * likelihoods[phase];
                for (int at = phase + shape.phases; at < shape.rings * shape.phases;
                     at += shape.phases) {
                    seen += predicted[at] * likelihoods[at];
                    predicted[phase] += predicted[at];
                }
                alpha[n * shape.phases + phase] = seen;
            }
            if (step == p->job.steps)
                store_edge(p, false, ((size_t)t * shape.nt + n) * shape.phases,
                           (size_t)shape.phases, predicted);
        }
        normalise(alpha, (size_t)message_size(shape), -0.0f);
    }
}

INLINE void start_forward(dsm_shape shape, const window_pass* p)
{
    const step_record r = record_at(shape, p, 0);
    load_edge(p, false, r.states);
    for (int pair = 0; pair < shape.nt * shape.nt; pair++)
        for (int phase = 0; phase < shape.phases; phase++) {
            vf sum = vf_all(-0.0f);
            for (int ring = 0; ring < shape.rings; ring++)
                sum += r.likelihoods[(pair * shape.rings + ring) * shape.phases + phase];
            r.states[pair * shape.phases + phase] *= sum;
        }
    for (int t = 0; t < shape.nt; t++)
        normalise(r.states + t * message_size(shape), (size_t)message_size(shape), -0.0f);
}

/* Makes slot t's likelihoods L beta, and writes its pairs and its b, which sums to 1. */
INLINE void weigh_pairs(dsm_shape shape, const window_pass* p, size_t step, int t, const vf* beta,
                        vf* behind, vf* pairs)
{
    const step_record r = record_at(shape, p, step);
    const vf* alpha = record_at(shape, p, step - 1).states;
    vf* ahead = r.likelihoods + (size_t)t * column_values(shape);
    vf symbols[DSM_MAX_POINTS];
    symbol_weights(shape, p->job.grid, slot_priors(shape, p, r, t), symbols);
    for (int n = 0; n < shape.nt; n++, ahead += shape.rings * shape.phases) {
        for (int ring = 0; ring < shape.rings; ring++)
            for (int phase = 0; phase < shape.phases; phase++)
                ahead[ring * shape.phases + phase] *= beta[n * shape.phases + phase];
        retreat(shape, p->job.grid, symbols, ahead, behind + n * shape.phases);
    }
    normalise(behind, (size_t)message_size(shape), STATE_FLOOR);
    for (int j = 0; j < shape.nt; j++, alpha += message_size(shape)) {
        vf parts[2] = {vf_all(-0.0f), vf_all(-0.0f)};
        for (int first = 0; first < message_size(shape); first += 2)
            for (int i = 0; i < 2; i++)
                parts[i] += alpha[first + i] * behind[first + i];
        pairs[j] = parts[0] + parts[1];
    }
}

/* Scales the nt values that are `spacing` apart to a largest of 1, and raises them to `least`. */
INLINE vf scale_line(dsm_shape shape, const vf* values, int spacing, float least, vf* scaled)
{
    vf largest = vf_all(TINY);
    for (int i = 0; i < shape.nt; i++)
        largest = vf_max(largest, values[i * spacing]);
    const vf scale = 1.0f / largest;
    for (int i = 0; i < shape.nt; i++)
        scaled[i * spacing] = vf_max(values[i * spacing] * scale, vf_all(least));
    return scale;
}

/* Gives slot t's symbol its LLRs, and makes its L beta the column's posterior. */
INLINE void finish_slot(dsm_shape shape, const window_pass* p, size_t step, int t,
                        const vf* pairings, vf* llrs)
{
    const step_record r = record_at(shape, p, step);
    const vf* alpha = record_at(shape, p, step - 1).states;
    vf* ahead = r.likelihoods + (size_t)t * column_values(shape);
    vf symbols[DSM_MAX_POINTS];
    vf sums[DSM_MAX_POINTS];
    symbol_weights(shape, p->job.grid, slot_priors(shape, p, r, t), symbols);
    for (int s = 0; s < 1 << symbol_bits_of(shape); s++)
        sums[s] = vf_all(-0.0f);
    for (int n = 0; n < shape.nt; n++, ahead += shape.rings * shape.phases) {
        vf mixed[DSM_MAX_PHASES];
        vf predicted[QAM_RINGS * DSM_MAX_PHASES];
        mix(shape, pairings, 1, alpha + n * shape.phases, mixed);
        credit_symbols(shape, p->job.grid, mixed, ahead, sums);
        advance(shape, p->job.grid, symbols, mixed, predicted);
        for (int i = 0; i < shape.rings * shape.phases; i++)
            ahead[i] *= predicted[i];
    }
    symbol_extrinsics(shape, p->job.grid, sums, slot_priors(shape, p, r, t), llrs);
}

/* What the floors and limits come to as factors. */
typedef struct {
    float pair;
    float pairing;
} least_weights;

INLINE void step_back(dsm_shape shape, const window_pass* p, size_t step, least_weights least,
                      vf* restrict beta, vf* restrict behind)
{
    const int nt = shape.nt;
    const int size = message_size(shape);
    const int index_bits = p->job.alphabet.index_bits;
    const step_record r = record_at(shape, p, step);
    vf pairs[MOST_PAIRS];
    vf others[MOST_PAIRS];
    vf scales[DSM_MAX_NT];
    vf halves[2 * DSM_MAX_BLOCK_BITS];
    vf llrs[DSM_MAX_BLOCK_BITS];
    for (int t = 0; t < nt; t++) {
        weigh_pairs(shape, p, step, t, beta + t * size, behind + t * size, pairs + t * nt);
        scales[t] = scale_line(shape, pairs + t * nt, 1, least.pair, pairs + t * nt);
    }
    sum_permutations(&p->job.alphabet, nt, WEIGHTS_LINEAR,
                     (permutation_sums){pairs, r.priors, others, halves}, permutation_scratch(p));
    for (int bit = 0; bit < index_bits; bit++)
        llrs[bit] = extrinsic_of(halves + 2 * bit, r.priors + 2 * bit);
    for (int t = 0; t < nt; t++) {
        vf pairings[DSM_MAX_NT];
        scale_line(shape, others + t * nt, 1, 0, pairings);
        finish_slot(shape, p, step, t, pairings, llrs + index_bits + t * symbol_bits_of(shape));
    }
    block_means(shape, p->job.grid, r.likelihoods, r.table);
    store_llrs(&p->job.span, p->job.span.block_bits, lanes_before(p, step), llrs);

    const bool limited = p->job.evidence_limit > 0;
    for (int t = 0; t < nt; t++)
        for (int pair = t * nt; pair < (t + 1) * nt; pair++) {
            const vf other = others[pair] * scales[t];
            others[pair] = limited ? other / (r.spare[pair] + TINY) : rough_power(other, DAMPING);
        }
    vf* kept = kept_pairings(shape, p, step);
    for (int line = 0; line < nt; line++) {
        scale_line(shape, others + line * nt, 1, least.pairing, kept + line * nt);
        scale_line(shape, others + line, nt, least.pairing, pairs + line);
    }
    for (int pair = 0; pair < nt * nt && limited; pair++)
        pairs[pair] *= r.spare[pair];
    for (int j = 0; j < nt; j++)
        for (int n = 0; n < nt; n++)
            mix(shape, pairs + j, nt, behind + n * shape.phases,
                beta + j * size + n * shape.phases);
}

INLINE void run_shape(dsm_shape shape, const dsm_sequence_job* job)
{
    const least_weights least = {
        expf(-PERMUTATION_RANGE / (float)shape.nt),
        expf(job->evidence_limit > 0 ? -job->evidence_limit : -PRIOR_RANGE)};
    for (window_pass p = pass_of(job); reaches_frame(&p); p.window += LANES) {
        load_windows(shape, &p);
        start_forward(shape, &p);
        for (size_t step = 1; step <= job->steps; step++)
            step_forward(shape, &p, step);
        load_edge(&p, true, p.work);
        for (size_t step = job->steps; step > 0; step--)
            step_back(shape, &p, step, least, p.work, p.work + job->states);
        store_edge(&p, true, 0, job->states, p.work);
        store_means(shape, &p);
    }
}

APART void run_four_binary(const dsm_sequence_job* job)
{
    run_shape(narrow_shape(4, 2), job);
}

APART void run_binary(const dsm_sequence_job* job)
{
    run_shape(narrow_shape(job->alphabet.nt, 2), job);
}

APART void run_quaternary(const dsm_sequence_job* job)
{
    run_shape(narrow_shape(job->alphabet.nt, 4), job);
}

APART void run_wide(const dsm_sequence_job* job)
{
    run_shape(wide_shape(job->alphabet.nt, job->grid), job);
}

void KERNEL_NAME(dsm_columns)(const dsm_sequence_job* job)
{
    const unsigned mode = flush_subnormals();
    if (job->grid->phases == 2)
        (job->alphabet.nt == 4 ? run_four_binary : run_binary)(job);
    else
        (job->grid->phases == 4 ? run_quaternary : run_wide)(job);
    restore_subnormals(mode);
}
