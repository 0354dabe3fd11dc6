/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/turbo/rsc_pair.h"

#include "codes/convolutional/rsc_siso.h"
#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"

enum { SHORTEST_WINDOW = 256 };

/* Keeps a few bits that the encoders disagree on from outvoting everything else. */
static const float MESSAGE_LIMIT = 30.0f;

/* The decoder has converged once it expects fewer wrong bits than this in the frame. */
static const float CERTAIN = 1e-3f;

typedef struct {
    rsc_siso siso;
    uint32_t* places;  /* of each LLR that comes in */
    float* channel;    /* inputs, then parity */
    float* extrinsic;  /* likewise */
    float* from_other; /* what the other branch says of the inputs */
} pair_branch;

typedef struct {
    const rsc_pair* codes;
    rsc_pair_options options;
    lane_layout layout;
    size_t plane;
    pair_branch branches[2];
    uint32_t* bit_places;
    uint32_t* lanes_to[2]; /* from the other branch's order to this one's */
    float* work;
    float* posterior; /* of all information bits, in their order */
    float disagreement;
    size_t info_bits;
    uint8_t* bits;
    siso_decision decision;
} pair_decoder;

void rsc_pair_encode(const rsc_pair* codes, int part, const uint8_t* bits, uint8_t* mother)
{
    const size_t steps = codes->steps;
    if (part && codes->permutation)
        gather_bytes(bits, codes->permutation, steps, mother);
    else
        memcpy(mother, bits + (size_t)part * steps, steps);
    for (size_t i = 0; i < steps; i++)
        mother[i] &= 1;
    rsc_encode(&codes->encoder, mother, steps, mother + steps);
}

static coopdsm_status init(pair_decoder* d, arena* memory, const rsc_pair* codes,
                           const rsc_pair_options* options)
{
    const size_t steps = codes->steps;
    *d = (pair_decoder){.codes = codes,
                        .options = *options,
                        .info_bits = codes->permutation ? steps : 2 * steps,
                        .layout = lane_layout_of(steps, sizeof(float), SHORTEST_WINDOW)};
    d->plane = d->layout.rows * ROW_FLOATS;
    d->bit_places = ARENA_NEW(memory, uint32_t, steps);
    d->work = ARENA_NEW(memory, float, 2 * d->plane);
    d->posterior = ARENA_NEW(memory, float, d->info_bits);
    d->bits = ARENA_NEW(memory, uint8_t, d->info_bits);
    for (int p = 0; p < 2; p++) {
        pair_branch* branch = &d->branches[p];
        rsc_siso_init(&branch->siso, memory, codes->encoder.code,
                      options->log_map ? BCJR_LOG_MAP : BCJR_MAX_LOG, d->layout, false);
        branch->places = ARENA_NEW(memory, uint32_t, 2 * steps);
        branch->channel = ARENA_NEW(memory, float, 2 * d->plane);
        branch->extrinsic = ARENA_NEW(memory, float, 2 * d->plane);
        branch->from_other = ARENA_NEW(memory, float, d->plane);
        d->lanes_to[p] = ARENA_NEW(memory, uint32_t, d->plane);
    }
    TRY(arena_status(memory));
    for (size_t i = 0; i < steps; i++)
        d->bit_places[i] = layout_place(&d->layout, i);
    if (codes->permutation)
        layout_permute(&d->layout, d->bit_places, codes->permutation, d->lanes_to[1],
                       d->lanes_to[0]);
    for (int p = 0; p < 2; p++) {
        pair_branch* branch = &d->branches[p];
        branch->siso.parity = (char*)(branch->channel + d->plane);
        for (size_t i = 0; i < 2 * steps; i++) {
            const size_t mother = options->mother_index[p][i];
            branch->places[i] = mother < steps ? d->bit_places[mother]
                                               : d->bit_places[mother - steps] + (uint32_t)d->plane;
        }
        for (size_t row = 0; row < d->layout.padding; row++)
            branch->channel[row * ROW_FLOATS] = -FLOAT_LLR_LIMIT;
    }
    return COOPDSM_OK;
}

static void reset(pair_decoder* d)
{
    for (int p = 0; p < 2; p++) {
        rsc_siso_reset(&d->branches[p].siso);
        memset(d->branches[p].extrinsic, 0, d->plane * sizeof(float));
    }
}

static void load(pair_decoder* d, const siso_part* parts)
{
    const size_t count = 2 * d->codes->steps;
    for (int p = 0; p < 2; p++) {
        if (parts[p].soft)
            KERNEL(llr_clip)(parts[p].soft, count, FLOAT_LLR_LIMIT, d->work);
        else
            memset(d->work, 0, count * sizeof(float));
        scatter_floats(d->work, d->branches[p].places, count, d->branches[p].channel);
    }
}

static void add_planes(const pair_decoder* d, const void* const* planes, int count, float* sum)
{
    KERNEL(row_sum)
    (&(row_sum_job){.width = ROW_BYTES,
                    .rows = d->layout.rows,
                    .inputs = planes,
                    .input_count = count,
                    .sums = sum});
}

/* Each branch has systematic channel values of its own, so they are news to the other. */
static void take_from_other(pair_decoder* d, int part)
{
    const pair_branch* other = &d->branches[1 - part];
    add_planes(d, (const void*[]){other->channel, other->extrinsic}, 2, d->work);
    if (d->disagreement > 0)
        KERNEL(llr_soften)(d->work, d->plane, d->disagreement, d->work);
    KERNEL(llr_clip)(d->work, d->plane, MESSAGE_LIMIT, d->work);
    gather_floats(d->work, d->lanes_to[part], d->plane, d->branches[part].from_other);
}

static void iterate(pair_decoder* d, int iterations)
{
    const bool coupled = d->codes->permutation != NULL;
    for (int i = 0; i < (coupled ? iterations : 1); i++)
        for (int p = 0; p < 2; p++) {
            pair_branch* branch = &d->branches[p];
            if (coupled)
                take_from_other(d, p);
            const bool last = !coupled || i + 1 == iterations;
            rsc_siso_run(&branch->siso, (bcjr_job){.width = d->layout.windows * sizeof(float),
                                                   .inputs = {branch->channel, branch->from_other},
                                                   .input_count = 2,
                                                   .extrinsic = branch->extrinsic,
                                                   .parity_extrinsic =
                                                       last ? branch->extrinsic + d->plane : NULL});
        }
    if (coupled)
        take_from_other(d, 0);
}

static void extrinsics(void* state, int part, float* llrs)
{
    pair_decoder* d = state;
    const pair_branch* branch = &d->branches[part];
    add_planes(d, (const void*[]){branch->extrinsic, branch->from_other}, 2, d->work);
    memcpy(d->work + d->plane, branch->extrinsic + d->plane, d->plane * sizeof(float));
    gather_floats(d->work, branch->places, 2 * d->codes->steps, llrs);
}

static void find_posterior(pair_decoder* d)
{
    const size_t steps = d->codes->steps;
    const size_t each = d->info_bits / 2;
    for (size_t p = 0; p < 2; p++) {
        const size_t from = d->options.own_branches || !d->codes->permutation ? p : 0;
        const pair_branch* branch = &d->branches[from];
        float* sum = d->work;
        add_planes(d, (const void*[]){branch->channel, branch->extrinsic, branch->from_other}, 3,
                   sum);
        if (from && d->codes->permutation)
            gather_floats(d->work, d->lanes_to[0], d->plane, sum += d->plane);
        gather_floats(sum, d->bit_places + p * (steps - each), each, d->posterior + p * each);
    }
}

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    pair_decoder* d = state;
    if (afresh)
        reset(d);
    d->disagreement = parts[0].error_rate;
    load(d, parts);
    iterate(d, d->options.iterations);
    find_posterior(d);
    const float errors = KERNEL(llr_decide)(d->posterior, d->info_bits, d->bits);
    d->decision = (siso_decision){(afresh ? 0 : d->decision.iterations) + d->options.iterations,
                                  errors / (float)d->info_bits};
    return errors < CERTAIN;
}

static siso_decision decide(void* state, uint8_t* bits)
{
    const pair_decoder* d = state;
    memcpy(bits, d->bits, d->info_bits);
    return d->decision;
}

coopdsm_status rsc_pair_siso_init(siso_decoder* siso, arena* memory, const rsc_pair* codes,
                                  const rsc_pair_options* options)
{
    static const siso_class class = {decode, extrinsics, decide};
    *siso = (siso_decoder){&class, ARENA_NEW(memory, pair_decoder, 1)};
    TRY(arena_status(memory));
    return init(siso->state, memory, codes, options);
}
