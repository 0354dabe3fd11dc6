/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The sums of simd_permutations.h for any number of antennas, without visiting every permutation.
 *
 * Above four antennas, a permutation is a prefix and then an order of the last four slots. In
 * lexicographic order its rank is 24 A + r, where A numbers the prefix and r the order. As 24 is a
 * multiple of 8, the three lowest bits of the rank are r mod 8, and the rest is 3 A + floor(r / 8).
 * So the eight orders of an octet can be summed first, and that sum depends only on the set of
 * antennas that the prefix leaves. With 8 antennas there are 70 such sets and 4096 octets, in
 * place of 32768 products of eight weights. Nothing is approximated.
 */
#include "kernels/detect/simd_permutations.h"

/* The octets are laid out in rows, and a tile is as many prefixes as fill three of them. */
enum { OCTET_BITS = 3, OCTETS = 3, MOST_ROW_BITS = 6, LONGEST_ROW = 1 << MOST_ROW_BITS };

/* A part of some permutations: its own weight, and the sum over all that can complete it. */
typedef struct {
    vf own;
    vf rest;
} factor;

typedef struct {
    factor halves[2][DSM_MAX_NT * DSM_MAX_NT]; /* of the prefix, by the choices of two slots */
    /* Priors and sums of the rank's three fields: row, place in the row, and place in the octet. */
    vf priors[3][LONGEST_ROW];
    vf sums[3][LONGEST_ROW];
    vf tile_priors[OCTETS * LONGEST_ROW];
    vf tile[OCTETS * LONGEST_ROW];
    factor octets[1 << DSM_MAX_NT][OCTETS]; /* by the set of antennas */
} workspace;

_Static_assert(sizeof(workspace) <= DSM_PERMUTATION_ROWS * sizeof(vf), "the scratch must hold it");

/* The weights of the last four slots, for the four antennas of a set. */
INLINE void select_pairs(int nt, unsigned set, const vf* pairs, int* places, vf* selected)
{
    UNROLLED_FOR (int i = 0; i < 4; i++, set &= set - 1) {
        places[i] = (nt - 4) * nt + __builtin_ctz(set);
        UNROLLED_FOR (int t = 0; t < 4; t++)
            selected[4 * t + i] = pairs[places[i] + t * nt];
    }
}

/* Five antennas use only three prefixes, which all leave the last two antennas. */
INLINE unsigned first_set(int nt)
{
    return nt == 5 ? 0x1b : 0xf;
}

/* The next larger number with as many ones. */
INLINE unsigned next_set(unsigned set)
{
    const unsigned carried = set + (set & -set);
    return carried | (set ^ carried) >> (2 + __builtin_ctz(set));
}

INLINE void weigh_octets(weight_kind kind, int nt, const vf* pairs, workspace* w)
{
    for (unsigned set = first_set(nt); set < 1u << nt; set = next_set(set)) {
        int places[4];
        vf selected[16];
        vf orders[24];
        select_pairs(nt, set, pairs, places, selected);
        sum_orders_of_four(kind, OCTETS, selected, NULL, orders, NULL);
        for (int octet = 0; octet < OCTETS; octet++) {
            vf sum = weight_zero(kind);
            UNROLLED_FOR (int i = 0; i < 8; i++)
                weight_gather(kind, i == 0, &sum, orders[8 * octet + i], w->priors[2][i]);
            w->octets[set][octet] = (factor){sum, weight_zero(kind)};
        }
    }
}

INLINE void credit_octets(weight_kind kind, int nt, const permutation_sums* sums, workspace* w)
{
    for (unsigned set = first_set(nt); set < 1u << nt; set = next_set(set)) {
        int places[4];
        vf selected[16];
        vf priors[24];
        vf orders[24];
        vf others[16];
        select_pairs(nt, set, sums->pairs, places, selected);
        for (int octet = 0; octet < OCTETS; octet++)
            for (int i = 0; i < 8; i++)
                priors[8 * octet + i] =
                    weight_product(kind, w->octets[set][octet].rest, w->priors[2][i]);
        sum_orders_of_four(kind, OCTETS, selected, priors, orders, others);
        for (int octet = 0; octet < OCTETS; octet++)
            for (int i = 0; i < 8; i++)
                w->sums[2][i] = weight_sum(kind, w->sums[2][i], orders[8 * octet + i]);
        for (int t = 0; t < 4; t++)
            for (int i = 0; i < 4; i++) {
                vf* other = &sums->others[places[i] + t * nt];
                *other = weight_sum(kind, *other, others[4 * t + i]);
            }
    }
}

/* A slot beyond the prefix has the one choice 0, with the weight 1. */
INLINE int choices_of(int nt, int t)
{
    return t < nt - 4 ? nt : 1;
}

INLINE vf prefix_pair(weight_kind kind, int nt, const vf* pairs, int t, int j)
{
    return t < nt - 4 ? pairs[t * nt + j] : weight_one(kind);
}

INLINE void weigh_halves(weight_kind kind, int nt, const vf* pairs, workspace* w)
{
    for (int t = 0; t < 4; t += 2)
        for (int a = 0; a < choices_of(nt, t); a++)
            for (int b = 0; b < choices_of(nt, t + 1); b++)
                w->halves[t / 2][a * DSM_MAX_NT + b] =
                    (factor){weight_product(kind, prefix_pair(kind, nt, pairs, t, a),
                                            prefix_pair(kind, nt, pairs, t + 1, b)),
                             weight_zero(kind)};
}

INLINE void credit_halves(weight_kind kind, int nt, const permutation_sums* sums,
                          const workspace* w)
{
    for (int t = 0; t < nt - 4; t++)
        for (int j = 0; j < nt; j++)
            for (int other = 0; other < choices_of(nt, t ^ 1); other++) {
                const int both = t % 2 ? other * DSM_MAX_NT + j : j * DSM_MAX_NT + other;
                weight_add(kind, &sums->others[t * nt + j], w->halves[t / 2][both].rest,
                           prefix_pair(kind, nt, sums->pairs, t ^ 1, other));
            }
}

/* Fills the tile with the whole weight of each octet. Neighbours share the prefix's first half. */
INLINE void join_prefixes(weight_kind kind, const dsm_prefix* prefixes, size_t count, workspace* w)
{
    for (size_t i = 0; i < count;) {
        const uint8_t half = prefixes[i].halves[0];
        factor first = w->halves[0][half];
        for (; i < count && prefixes[i].halves[0] == half; i++) {
            factor* second = &w->halves[1][prefixes[i].halves[1]];
            factor* octets = w->octets[prefixes[i].unused];
            const vf second_own = second->own;
            const vf own = weight_product(kind, first.own, second_own);
            vf rest = weight_zero(kind);
            UNROLLED_FOR (size_t octet = 0; octet < OCTETS; octet++) {
                const vf prior = w->tile_priors[OCTETS * i + octet];
                const vf ending = weight_product(kind, prior, octets[octet].own);
                weight_add(kind, &octets[octet].rest, prior, own);
                rest = octet == 0 ? ending : weight_sum(kind, rest, ending);
                w->tile[OCTETS * i + octet] = weight_product(kind, own, ending);
            }
            weight_add(kind, &first.rest, rest, second_own);
            weight_add(kind, &second->rest, rest, first.own);
        }
        w->halves[0][half] = first;
    }
}

INLINE vf sum_row(weight_kind kind, const vf* row, size_t length, vf* columns)
{
    vf parts[4] = {weight_zero(kind), weight_zero(kind), weight_zero(kind), weight_zero(kind)};
    for (size_t first = 0; first < length; first += 4)
        UNROLLED_FOR (size_t i = 0; i < 4; i++) {
            parts[i] = weight_sum(kind, parts[i], row[first + i]);
            columns[first + i] = weight_sum(kind, columns[first + i], row[first + i]);
        }
    return weight_sum(kind, weight_sum(kind, parts[0], parts[1]),
                      weight_sum(kind, parts[2], parts[3]));
}

INLINE void sum_many(weight_kind kind, const dsm_alphabet* alphabet, const permutation_sums* sums,
                     workspace* w)
{
    const int nt = alphabet->nt;
    const int row_bits = MIN(alphabet->index_bits - OCTET_BITS, MOST_ROW_BITS);
    const int widths[3] = {alphabet->index_bits - OCTET_BITS - row_bits, row_bits, OCTET_BITS};
    for (int field = 0, bit = 0; field < 3; bit += widths[field++]) {
        for (int label = 0; label < 1 << widths[field]; label++) {
            w->priors[field][label] = weight_one(kind);
            w->sums[field][label] = weight_zero(kind);
        }
        if (sums->priors)
            label_weights(kind, sums->priors + 2 * bit, widths[field], w->priors[field]);
    }
    for (int pair = 0; pair < nt * nt; pair++)
        sums->others[pair] = weight_zero(kind);
    weigh_halves(kind, nt, sums->pairs, w);
    weigh_octets(kind, nt, sums->pairs, w);

    const size_t rows = (size_t)1 << widths[0];
    const size_t length = (size_t)1 << row_bits;
    for (size_t first = 0; first < rows; first += OCTETS) {
        const size_t count = MIN(rows - first, OCTETS);
        for (size_t row = 0; row < count && (first == 0 || sums->priors); row++) {
            const vf prior = w->priors[0][first + row];
            for (size_t eight = 0; eight < length; eight += 8)
                UNROLLED_FOR (size_t i = eight; i < eight + 8; i++)
                    w->tile_priors[row * length + i] = weight_product(kind, prior, w->priors[1][i]);
        }
        /* The last prefix has octets whose ranks are never sent. */
        for (size_t i = count * length; i % OCTETS != 0; i++)
            w->tile_priors[i] = weight_zero(kind);
        join_prefixes(kind, alphabet->prefixes + first / OCTETS * length,
                      divide_up(count * length, OCTETS), w);
        for (size_t row = 0; row < count && sums->bits; row++)
            w->sums[0][first + row] = sum_row(kind, w->tile + row * length, length, w->sums[1]);
    }

    credit_halves(kind, nt, sums, w);
    credit_octets(kind, nt, sums, w);
    for (int field = 0, bit = 0; field < 3 && sums->bits; bit += widths[field++])
        bit_sums(kind, w->sums[field], widths[field], sums->bits + 2 * bit);
}

INLINE void sum_any(weight_kind kind, const dsm_alphabet* alphabet, const permutation_sums* sums,
                    float* scratch)
{
    vf even[2 * 4];
    for (size_t i = 0; i < COUNT_OF(even); i++)
        even[i] = weight_one(kind);
    const vf* priors = sums->priors ? sums->priors : even;
    if (alphabet->nt == 2)
        sum_few_permutations(kind, 2, sums->pairs, priors, sums->others, sums->bits);
    else if (alphabet->nt == 3)
        sum_few_permutations(kind, 3, sums->pairs, priors, sums->others, sums->bits);
    else if (alphabet->nt == 4)
        sum_few_permutations(kind, 4, sums->pairs, priors, sums->others, sums->bits);
    else
        sum_many(kind, alphabet, sums, (workspace*)scratch);
}

#define SUMS_FOR(name, kind)                                                                       \
    APART void name(const dsm_alphabet* alphabet, const permutation_sums* sums, float* scratch)    \
    {                                                                                              \
        sum_any(kind, alphabet, sums, scratch);                                                    \
    }

SUMS_FOR(sum_linear, WEIGHTS_LINEAR)
SUMS_FOR(sum_max, WEIGHTS_MAX)
SUMS_FOR(sum_log_map, WEIGHTS_LOG_MAP)

void KERNEL_NAME(dsm_sum_permutations)(const dsm_alphabet* alphabet, weight_kind kind,
                                       const permutation_sums* sums, float* scratch)
{
    (kind == WEIGHTS_LINEAR ? sum_linear
     : kind == WEIGHTS_MAX  ? sum_max
                            : sum_log_map)(alphabet, sums, scratch);
}
