/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Belief propagation over the columns of DSM's blocks, for groups too large for a BCJR.
 *
 * Column t of S_k is a variable z_t = (antenna, phase). The block X_k = (p, s) says that z_t is
 * z'_p(t) of the block before with its phase moved on by s_t. The state's distribution is
 * approximated by a product over the columns, so the messages are alpha_j(z') forwards and
 * beta_t(z) backwards. With L_t the likelihood of the column's samples and P_t the prior of its
 * symbol:
 *
 *     term(t, j, s)  = ln sum_z' alpha_j(z') L_t(z' s) beta_t(z' s)
 *     alpha_t(z)     = L_t(z) sum_j w(t, j) sum_s P_t(s) alpha_j(z / s)
 *     beta_j(z')     = sum_t w(t, j) sum_s P_t(s) L_t(z' s) beta_t(z' s)
 *
 * The terms take the place of the two-block detector's correlations in dsm_posteriors, which sums
 * over the permutations. That gives the LLRs, and w(t, j): the probability of p(t) = j according to
 * the prior and the other columns. The forward pass uses the w of the pass before, or with an
 * evidence limit, the present prior times what the samples added to it in the pass before.
 */
#define KEEP_LOOPS_ROLLED
#include "kernels/detect/simd_dsm.h"
#include "kernels/detect/simd_dsm_sequence.h"

typedef struct {
    const dsm_sequence_job* job;
    dsm_shape shape;
    size_t message; /* values of one column's */
    vf* kept;       /* this step's part of job->pairings */
    vf* ranks;
    /* As [slot][slot before]: the weights in use, and with an evidence limit the prior's part. */
    vf pairings[DSM_MAX_NT * DSM_MAX_NT];
    vf prior_pairings[DSM_MAX_NT * DSM_MAX_NT];
    vf symbols[DSM_MAX_NT][DSM_MAX_POINTS]; /* their prior probabilities */
} block_step;

static void find_prior_pairings(block_step* b, const vf* priors)
{
    const dsm_alphabet* alphabet = &b->job->alphabet;
    const int nt = alphabet->nt;
    label_probabilities(priors, alphabet->index_bits, b->ranks);
    for (int pair = 0; pair < nt * nt; pair++)
        b->prior_pairings[pair] = vf_all(TINY);
    const uint8_t* permutation = alphabet->permutations;
    for (size_t rank = 0; rank < (size_t)1 << alphabet->index_bits; rank++, permutation += nt)
        for (int t = 0; t < nt; t++)
            b->prior_pairings[t * nt + permutation[t]] += b->ranks[rank];
}

static void take_pairings(block_step* b)
{
    for (int pair = 0; pair < b->shape.nt * b->shape.nt; pair++)
        b->pairings[pair] =
            b->job->evidence_limit > 0 ? b->kept[pair] * b->prior_pairings[pair] : b->kept[pair];
}

static void begin_step(block_step* b, size_t window, size_t step, const vf* priors)
{
    const dsm_alphabet* alphabet = &b->job->alphabet;
    const size_t pairs = (size_t)alphabet->nt * (size_t)alphabet->nt;
    b->kept = (vf*)b->job->pairings + (window / LANES * b->job->steps + step - 1) * pairs;
    if (b->job->evidence_limit > 0)
        find_prior_pairings(b, priors);
    take_pairings(b);
    priors += alphabet->index_bits;
    for (int t = 0; t < alphabet->nt; t++, priors += alphabet->symbol_bits)
        label_probabilities(priors, alphabet->symbol_bits, b->symbols[t]);
}

/* out[(i + step) mod count] += weight in[i] */
INLINE void add_shifted(const vf* restrict in, vf weight, int step, int count, vf* restrict out)
{
    for (int i = 0; i < count - step; i++)
        out[i + step] += weight * in[i];
    for (int i = count - step; i < count; i++)
        out[i + step - count] += weight * in[i];
}

/* Every column before it is seen, laid out as the likelihoods. */
static void predict(const block_step* b, const vf* alpha, vf* predicted)
{
    const dsm_shape shape = b->shape;
    const dsm_phase_grid* grid = b->job->grid;
    memset(predicted, 0, (size_t)shape.nt * column_values(shape) * sizeof(vf));
    for (int t = 0; t < shape.nt; t++, predicted += column_values(shape)) {
        for (size_t n = 0; n < (size_t)shape.nt; n++) {
            vf mixed[DSM_MAX_PHASES];
            memset(mixed, 0, (size_t)shape.phases * sizeof(vf));
            for (int j = 0; j < shape.nt; j++)
                add_shifted(alpha + j * b->message + n * shape.phases,
                            b->pairings[t * shape.nt + j], 0, shape.phases, mixed);
            for (int s = 0; s < 1 << b->job->alphabet.symbol_bits; s++)
                add_shifted(mixed, b->symbols[t][s], grid->step_of[s], shape.phases,
                            predicted + (n * shape.rings + grid->ring_of[s]) * shape.phases);
        }
        normalise(predicted, column_values(shape), STATE_FLOOR);
    }
}

/* From the layout of the likelihoods to that of the messages. `weights` may be NULL. */
static void sum_rings(const block_step* b, const vf* values, const vf* weights, vf* messages)
{
    const dsm_shape shape = b->shape;
    memset(messages, 0, b->job->states * sizeof(vf));
    for (size_t pair = 0, at = 0; pair < (size_t)shape.nt * shape.nt; pair++)
        for (int ring = 0; ring < shape.rings; ring++)
            for (int phase = 0; phase < shape.phases; phase++, at++)
                messages[pair * shape.phases + phase] +=
                    weights ? values[at] * weights[at] : values[at];
}

static void normalise_messages(const block_step* b, vf* messages, float least)
{
    for (int t = 0; t < b->shape.nt; t++)
        normalise(messages + t * b->message, b->message, least);
}

/* Multiplies each ring's likelihoods by the messages. */
static void apply_messages(const block_step* b, const vf* messages, vf* likelihoods)
{
    const dsm_shape shape = b->shape;
    for (int pair = 0; pair < shape.nt * shape.nt; pair++, messages += shape.phases)
        for (int ring = 0; ring < shape.rings; ring++)
            for (int phase = 0; phase < shape.phases; phase++)
                *likelihoods++ *= messages[phase];
}

static void match_columns(const block_step* b, const vf* alpha, const vf* ahead, vf* terms)
{
    const dsm_shape shape = b->shape;
    const dsm_phase_grid* grid = b->job->grid;
    for (int t = 0; t < shape.nt; t++)
        for (int j = 0; j < shape.nt; j++)
            for (int s = 0; s < 1 << b->job->alphabet.symbol_bits; s++) {
                const int step = grid->step_of[s];
                vf total = vf_all(TINY);
                for (size_t n = 0; n < (size_t)shape.nt; n++) {
                    const vf* before = alpha + j * b->message + n * shape.phases;
                    const vf* now = ahead + t * column_values(shape) +
                                    (n * shape.rings + grid->ring_of[s]) * shape.phases;
                    vf sums[2] = {{0}};
                    for (int i = 0; i < shape.phases - step; i++)
                        sums[0] += before[i] * now[i + step];
                    for (int i = shape.phases - step; i < shape.phases; i++)
                        sums[1] += before[i] * now[i + step - shape.phases];
                    total += sums[0] + sums[1];
                }
                *terms++ = vf_log(total);
            }
}

/* Columns hear their own message again through the others, so the pairings are toned down. */
static const float DAMPING = 0.8f;

static void keep_pairings(block_step* b, const vf* logarithms, bool backward)
{
    const int nt = b->shape.nt;
    const int across = backward ? nt : 1; /* a message mixes along one index, so scale along that */
    const float limit = b->job->evidence_limit;
    for (int line = 0; line < nt; line++) {
        const int first = backward ? line : line * nt;
        vf values[DSM_MAX_NT];
        vf best = vf_all(LOG_ZERO);
        for (int i = 0; i < nt; i++) {
            values[i] = logarithms[first + i * across];
            if (limit > 0)
                values[i] -= vf_log(b->prior_pairings[first + i * across]);
            best = vf_max(best, values[i]);
        }
        for (int i = 0; i < nt; i++)
            b->kept[first + i * across] =
                vf_exp(limit > 0 ? vf_max(values[i] - best, vf_all(-limit))
                                 : vf_max((values[i] - best) * DAMPING, vf_all(-PRIOR_RANGE)));
    }
    take_pairings(b);
}

static void step_back(const block_step* b, const vf* ahead, vf* beta)
{
    const dsm_shape shape = b->shape;
    const dsm_phase_grid* grid = b->job->grid;
    memset(beta, 0, b->job->states * sizeof(vf));
    for (int t = 0; t < shape.nt; t++)
        for (size_t n = 0; n < (size_t)shape.nt; n++) {
            vf shifted[DSM_MAX_PHASES];
            memset(shifted, 0, (size_t)shape.phases * sizeof(vf));
            for (int s = 0; s < 1 << b->job->alphabet.symbol_bits; s++)
                add_shifted(ahead + t * column_values(shape) +
                                (n * shape.rings + grid->ring_of[s]) * shape.phases,
                            b->symbols[t][s], (shape.phases - grid->step_of[s]) % shape.phases,
                            shape.phases, shifted);
            for (int j = 0; j < shape.nt; j++)
                add_shifted(shifted, b->pairings[t * shape.nt + j], 0, shape.phases,
                            beta + j * b->message + n * shape.phases);
        }
    normalise_messages(b, beta, STATE_FLOOR);
}

static void run_windows(block_step* b, size_t window)
{
    const dsm_sequence_job* job = b->job;
    const dsm_shape shape = b->shape;
    const size_t states = job->states;
    const size_t values = (size_t)shape.nt * column_values(shape);
    const size_t record = states + values + (size_t)job->span.block_bits;
    vf* carried = (vf*)job->scratch;
    vf* predicted = carried + states;
    vf* records = predicted + values; /* of each step: alpha, likelihoods, priors */
    vf* ranks = b->ranks = records + (job->steps + 1) * record;
    vf* terms = ranks + ((size_t)1 << job->alphabet.index_bits);

    load_edge(job, false, window, carried);
    load_likelihoods(shape, job, window, 0, predicted);
    apply_messages(b, carried, predicted);
    sum_rings(b, predicted, NULL, records);
    normalise_messages(b, records, 0);
    for (size_t step = 1; step <= job->steps; step++) {
        vf* alpha = records + step * record;
        load_priors(&job->span, lanes_before(job, window, step), alpha + states + values);
        begin_step(b, window, step, alpha + states + values);
        predict(b, alpha - record, predicted);
        load_likelihoods(shape, job, window, step, alpha + states);
        sum_rings(b, predicted, alpha + states, alpha);
        normalise_messages(b, alpha, 0);
    }
    sum_rings(b, predicted, NULL, carried);
    store_edge(job, false, window + 1, carried);

    load_edge(job, true, window + 1, carried);
    for (size_t step = job->steps; step > 0; step--) {
        const vf* alpha = records + (step - 1) * record;
        vf* ahead = records + step * record + states;
        const vf* priors = ahead + values;
        vf posteriors[DSM_MAX_BLOCK_BITS];
        vf pairings[DSM_MAX_NT * DSM_MAX_NT];
        begin_step(b, window, step, priors);
        apply_messages(b, carried, ahead);
        for (int t = 0; t < shape.nt; t++)
            normalise(ahead + t * column_values(shape), column_values(shape), 0);
        match_columns(b, alpha, ahead, terms);
        dsm_posteriors(&job->alphabet, shape.nt, job->alphabet.symbol_bits, SUM_LOG_MAP, priors,
                       terms, ranks, posteriors, pairings);
        store_extrinsics(&job->span, lanes_before(job, window, step), posteriors, priors);
        keep_pairings(b, pairings, true);
        step_back(b, ahead, carried);
        keep_pairings(b, pairings, false);
        predict(b, alpha, predicted);
        for (size_t i = 0; i < values; i++)
            predicted[i] *= ahead[i];
        store_means(shape, job, window, step, predicted);
    }
    store_edge(job, true, window, carried);
}

void KERNEL_NAME(dsm_columns)(const dsm_sequence_job* job)
{
    block_step b = {.job = job,
                    .shape = {job->alphabet.nt, job->grid->phases, job->grid->rings},
                    .message = job->states / (size_t)job->alphabet.nt};
    const unsigned mode = flush_subnormals();
    for (size_t window = 0; window < job->windows; window += LANES)
        run_windows(&b, window);
    restore_subnormals(mode);
}
