/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * S-random and code-matched interleavers.
 *
 * S-random: positions less than S apart land at least S apart. Code-matched: also, no input that
 * returns both RSC encoders to state 0 gives a light codeword. The weight of such a word is
 *     w(input) + w(parity before interleaving) + w(parity after it),
 * and it must exceed 20 for inputs of weight 2 and 4, and 13 for those of weight 3.
 *
 * A random permutation is repaired by swaps until no position takes part in a forbidden pattern.
 * All arithmetic is on integers, so every platform makes the same choices.
 */
#include "codes/interleaver/design.h"

#include "base/arena.h"
#include "base/numbers.h"
#include "base/splitmix.h"

#include <stdlib.h>

enum {
    EVEN_WEIGHT_LIMIT = 20, /* no codeword this light from an input of weight 2 or 4 */
    TRIPLE_WEIGHT_LIMIT = 13,
    REACH = 48, /* no wider pattern is light enough to matter */
    HEAVY = 1000,
    MAX_OTHERS = 3,
};

typedef struct {
    int near;
    int far;
} triple;

typedef struct {
    arena memory;
    int length;
    int spread;
    int limit; /* 0 for the S-random rule alone */
    uint32_t* forward;
    uint32_t* inverse;
    uint32_t* other_inverses[MAX_OTHERS];
    int other_count;
    /* Parity weights of ones at 0 and near, or at 0, near and far. HEAVY unless they end in 0. */
    int pair_weights[REACH];
    int lightest_pair;
    int triple_weights[REACH][REACH];
    int gaps[2 * REACH]; /* light pairs, in both directions */
    int gap_count;
    triple triples[REACH * REACH / 2]; /* light triples */
    int triple_count;
} design;

int interleaver_spread(size_t length)
{
    size_t spread = 17;
    while (spread > 1 && spread * spread * 1024 > length * 17 * 17)
        spread--;
    return (int)spread;
}

static int parity_weight(rsc_code code, uint64_t pattern)
{
    unsigned state = 0;
    int weight = 0;
    for (; pattern; pattern >>= 1) {
        const unsigned branch = rsc_branch(code, state, pattern & 1);
        weight += (int)rsc_branch_parity(code, branch);
        state = branch >> 1;
    }
    return state == 0 ? weight : HEAVY;
}

static void weigh_patterns(design* d, rsc_code code)
{
    d->lightest_pair = d->pair_weights[0] = HEAVY;
    for (int gap = 1; gap < REACH; gap++) {
        d->pair_weights[gap] = parity_weight(code, 1 | (uint64_t)1 << gap);
        d->lightest_pair = MIN(d->lightest_pair, d->pair_weights[gap]);
    }
    /* A code weaker than (7, 5) has more light patterns than any permutation could avoid. */
    d->limit = MIN(d->limit, 4 + 4 * d->lightest_pair);
    for (int near = 1; near < REACH; near++) {
        const uint64_t pair = 1 | (uint64_t)1 << near;
        if (2 + d->lightest_pair + d->pair_weights[near] <= d->limit) {
            d->gaps[d->gap_count++] = near;
            d->gaps[d->gap_count++] = -near;
        }
        for (int far = near + 1; far < REACH; far++) {
            d->triple_weights[near][far] = parity_weight(code, pair | (uint64_t)1 << far);
            if (3 + d->triple_weights[near][far] < TRIPLE_WEIGHT_LIMIT)
                d->triples[d->triple_count++] = (triple){near, far};
        }
    }
}

static bool inside(const design* d, int position)
{
    return position >= 0 && position < d->length;
}

static int pair_weight(const design* d, int64_t a, int64_t b)
{
    const int64_t gap = llabs(a - b);
    return gap < REACH ? d->pair_weights[gap] : HEAVY;
}

static int spread_faults(const design* d, int i)
{
    const int here = (int)d->forward[i];
    int faults = 0;
    for (int j = MAX(0, i - d->spread + 1); j < MIN(d->length, i + d->spread); j++)
        faults += j != i && abs((int)d->forward[j] - here) < d->spread;
    return faults;
}

/* Two pairs on each side: i and j after interleaving, and their partners before it. */
static int double_pair_faults(const design* d, int i, int j, int weight)
{
    int faults = 0;
    for (int a = 0; a < d->gap_count; a++) {
        const int first = (int)d->forward[i] + d->gaps[a];
        const int with_first = weight + d->pair_weights[abs(d->gaps[a])];
        if (with_first >= d->limit || !inside(d, first) || first == (int)d->forward[j])
            continue;
        for (int b = 0; b < d->gap_count; b++) {
            const int second = (int)d->forward[j] + d->gaps[b];
            if (inside(d, second) && second != (int)d->forward[i])
                faults += with_first + d->pair_weights[abs(d->gaps[b])] +
                              pair_weight(d, d->inverse[first], d->inverse[second]) <=
                          d->limit;
        }
    }
    return faults;
}

static int pair_faults(const design* d, int i)
{
    int faults = 0;
    for (int g = 0; g < d->gap_count; g++) {
        const int j = i + d->gaps[g];
        if (!inside(d, j))
            continue;
        const int weight = pair_weight(d, i, j);
        faults += 2 + weight + pair_weight(d, d->forward[i], d->forward[j]) <= d->limit;
        if (4 + weight + 3 * d->lightest_pair <= d->limit)
            faults += double_pair_faults(d, i, j, 4 + weight);
        for (int o = 0; o < d->other_count; o++) {
            const uint32_t* other = d->other_inverses[o];
            const int there = pair_weight(d, other[d->forward[i]], other[d->forward[j]]);
            faults += 2 + d->lightest_pair + MAX(weight, there) <= d->limit;
        }
    }
    return faults;
}

static int triple_faults(const design* d, int i)
{
    const int limit = TRIPLE_WEIGHT_LIMIT - (EVEN_WEIGHT_LIMIT - d->limit) / 2;
    int faults = 0;
    for (int t = 0; t < d->triple_count; t++) {
        const triple shape = d->triples[t];
        const int starts[3] = {i, i - shape.near, i - shape.far};
        for (int role = 0; role < 3; role++) {
            const int start = starts[role];
            if (start < 0 || start + shape.far >= d->length)
                continue;
            const int a = (int)d->forward[start];
            const int b = (int)d->forward[start + shape.near];
            const int c = (int)d->forward[start + shape.far];
            const int low = MIN(a, MIN(b, c));
            const int high = MAX(a, MAX(b, c));
            if (high - low < REACH)
                faults += 3 + d->triple_weights[shape.near][shape.far] +
                              d->triple_weights[a + b + c - high - 2 * low][high - low] <=
                          limit;
        }
    }
    return faults;
}

static int faults_at(const design* d, int i)
{
    int faults = spread_faults(d, i);
    if (d->limit > 0) {
        /* Termination cuts short the parity of a lone one that is near the end on both sides. */
        faults += 2 * (d->length - 1) - i - (int)d->forward[i] < d->spread;
        faults += pair_faults(d, i) + triple_faults(d, i);
    }
    return faults;
}

static void swap(design* d, int i, int j)
{
    const uint32_t kept = d->forward[i];
    d->forward[i] = d->forward[j];
    d->forward[j] = kept;
    d->inverse[d->forward[i]] = (uint32_t)i;
    d->inverse[d->forward[j]] = (uint32_t)j;
}

static bool repair(design* d, uint64_t seed)
{
    interleaver_random((size_t)d->length, seed, d->forward);
    permutation_invert(d->forward, (size_t)d->length, d->inverse);
    uint64_t state = ~seed;
    for (int swaps_left = 30000 + 8 * d->length; swaps_left > 0;) {
        bool clean = true;
        for (int i = 0; i < d->length; i++) {
            int here = faults_at(d, i);
            clean = clean && here == 0;
            for (int attempt = 0; here > 0 && attempt < 32; attempt++, swaps_left--) {
                const int j = (int)splitmix_below(&state, (uint32_t)d->length);
                const int before = here + faults_at(d, j);
                swap(d, i, j);
                const int moved = faults_at(d, i);
                if (moved <= before && moved + faults_at(d, j) <= before)
                    here = moved;
                else
                    swap(d, i, j);
            }
        }
        if (clean)
            return true;
    }
    return false;
}

coopdsm_status interleaver_design(const interleaver_rules* rules, bool matched,
                                  uint32_t* permutation)
{
    const size_t length = rules->length;
    design* d = arena_create_owner(sizeof *d);
    if (!d)
        return OUT_OF_MEMORY();
    d->inverse = ARENA_NEW(&d->memory, uint32_t, length);
    d->other_count = MIN(rules->other_count, MAX_OTHERS);
    for (int o = 0; o < d->other_count; o++)
        d->other_inverses[o] = ARENA_NEW(&d->memory, uint32_t, length);
    const coopdsm_status status = arena_status(&d->memory);
    if (status == COOPDSM_OK) {
        for (int o = 0; o < d->other_count; o++)
            permutation_invert(rules->others[o], length, d->other_inverses[o]);
        d->length = (int)length;
        d->forward = permutation;
        d->spread = interleaver_spread(length);
        d->limit = matched ? EVEN_WEIGHT_LIMIT : 0;
        weigh_patterns(d, rules->code);
        /* A frame too short for the rules gets the strictest ones that can be met. */
        while (!repair(d, rules->seed)) {
            if (d->limit > 0)
                d->limit -= 2;
            else
                d->spread--;
        }
    }
    arena_release(&d->memory);
    return status;
}
