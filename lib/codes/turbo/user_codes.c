/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/turbo/user_codes.h"

#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"

enum { SHORTEST_WINDOW = 256 };

/* Keeps a few bits that the users disagree on from outvoting everything else. */
static const float MESSAGE_LIMIT = 30.0f;

void user_encode(const user_codes* codes, int user, const uint8_t* bits, uint8_t* mother)
{
    const size_t steps = codes->steps;
    if (user && codes->permutation)
        gather_bytes(bits, codes->permutation, steps, mother);
    else
        memcpy(mother, bits + (size_t)user * steps, steps);
    for (size_t i = 0; i < steps; i++)
        mother[i] &= 1;
    rsc_encode(&codes->encoder, mother, steps, mother + steps);
}

coopdsm_status user_decoder_init(user_decoder* d, arena* memory, const user_codes* codes,
                                 bool exact, const uint32_t* const mother_index[2])
{
    const size_t steps = codes->steps;
    *d = (user_decoder){.codes = codes,
                        .layout = lane_layout_of(steps, sizeof(float), SHORTEST_WINDOW)};
    d->plane = d->layout.rows * ROW_FLOATS;
    d->bit_places = ARENA_NEW(memory, uint32_t, steps);
    d->work = ARENA_NEW(memory, float, 2 * d->plane);
    d->posterior = ARENA_NEW(memory, float, 2 * steps);
    for (int u = 0; u < 2; u++) {
        user_branch* branch = &d->branches[u];
        rsc_siso_init(&branch->siso, memory, codes->encoder.code,
                      exact ? BCJR_LOG_MAP : BCJR_MAX_LOG, d->layout, false);
        branch->places = ARENA_NEW(memory, uint32_t, 2 * steps);
        branch->channel = ARENA_NEW(memory, float, 2 * d->plane);
        branch->extrinsic = ARENA_NEW(memory, float, 2 * d->plane);
        branch->from_other = ARENA_NEW(memory, float, d->plane);
        d->lanes_to[u] = ARENA_NEW(memory, uint32_t, d->plane);
    }
    TRY(arena_status(memory));
    for (size_t i = 0; i < steps; i++)
        d->bit_places[i] = layout_place(&d->layout, i);
    if (codes->permutation)
        layout_permute(&d->layout, d->bit_places, codes->permutation, d->lanes_to[1],
                       d->lanes_to[0]);
    for (int u = 0; u < 2; u++) {
        user_branch* branch = &d->branches[u];
        branch->siso.parity = (char*)(branch->channel + d->plane);
        for (size_t i = 0; i < 2 * steps; i++) {
            const size_t mother = mother_index[u][i];
            branch->places[i] = mother < steps ? d->bit_places[mother]
                                               : d->bit_places[mother - steps] + (uint32_t)d->plane;
        }
        for (size_t row = 0; row < d->layout.padding; row++)
            branch->channel[row * ROW_FLOATS] = -FLOAT_LLR_LIMIT;
    }
    return COOPDSM_OK;
}

void user_decoder_reset(user_decoder* d)
{
    for (int u = 0; u < 2; u++) {
        rsc_siso_reset(&d->branches[u].siso);
        memset(d->branches[u].extrinsic, 0, d->plane * sizeof(float));
    }
}

void user_decoder_load(user_decoder* d, const float* const* llrs)
{
    const size_t count = 2 * d->codes->steps;
    for (int u = 0; u < 2; u++) {
        if (llrs[u])
            KERNEL(llr_clip)(llrs[u], count, FLOAT_LLR_LIMIT, d->work);
        else
            memset(d->work, 0, count * sizeof(float));
        scatter_floats(d->work, d->branches[u].places, count, d->branches[u].channel);
    }
}

static void add_planes(const user_decoder* d, const void* const* planes, int count, float* sum)
{
    KERNEL(row_sum)
    (&(row_sum_job){.width = ROW_BYTES,
                    .rows = d->layout.rows,
                    .inputs = planes,
                    .input_count = count,
                    .sums = sum});
}

/* Each branch has systematic channel values of its own, so they are news to the other. */
static void listen_to_other(user_decoder* d, int user)
{
    const user_branch* other = &d->branches[1 - user];
    add_planes(d, (const void*[]){other->channel, other->extrinsic}, 2, d->work);
    if (d->exchange_error_rate > 0)
        KERNEL(llr_soften)(d->work, d->plane, d->exchange_error_rate, d->work);
    KERNEL(llr_clip)(d->work, d->plane, MESSAGE_LIMIT, d->work);
    gather_floats(d->work, d->lanes_to[user], d->plane, d->branches[user].from_other);
}

void user_decoder_iterate(user_decoder* d, int iterations)
{
    const bool cooperating = d->codes->permutation != NULL;
    for (int i = 0; i < (cooperating ? iterations : 1); i++)
        for (int u = 0; u < 2; u++) {
            user_branch* branch = &d->branches[u];
            if (cooperating)
                listen_to_other(d, u);
            const bool last = !cooperating || i + 1 == iterations;
            rsc_siso_run(&branch->siso, (bcjr_job){.width = d->layout.windows * sizeof(float),
                                                   .inputs = {branch->channel, branch->from_other},
                                                   .input_count = 2,
                                                   .extrinsic = branch->extrinsic,
                                                   .parity_extrinsic =
                                                       last ? branch->extrinsic + d->plane : NULL});
        }
    if (cooperating)
        listen_to_other(d, 0);
}

void user_decoder_feedback(user_decoder* d, int user, float* llrs)
{
    const user_branch* branch = &d->branches[user];
    add_planes(d, (const void*[]){branch->extrinsic, branch->from_other}, 2, d->work);
    memcpy(d->work + d->plane, branch->extrinsic + d->plane, d->plane * sizeof(float));
    gather_floats(d->work, branch->places, 2 * d->codes->steps, llrs);
}

float user_decoder_decide(user_decoder* d, bool own_branches, uint8_t* bits)
{
    const size_t steps = d->codes->steps;
    const size_t each = d->codes->permutation ? steps / 2 : steps;

    for (size_t u = 0; u < 2; u++) {
        const size_t from = own_branches || !d->codes->permutation ? u : 0;
        const user_branch* branch = &d->branches[from];
        float* sum = d->work;
        add_planes(d, (const void*[]){branch->channel, branch->extrinsic, branch->from_other}, 3,
                   sum);
        if (from && d->codes->permutation)
            gather_floats(d->work, d->lanes_to[0], d->plane, sum += d->plane);
        gather_floats(sum, d->bit_places + u * (steps - each), each, d->posterior + u * each);
    }
    return KERNEL(llr_decide)(d->posterior, 2 * each, bits);
}
