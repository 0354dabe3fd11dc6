/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The outer codes of scc and dscc, against sums over all their codewords. */

#include "codes/serial/serial_code.h"
#include "support/check.h"

enum { BITS = 14, LONGEST = 2 * BITS + 8, PARTS = 2 };

static serial_code code_of(arena* memory, serial_profile profile, size_t bits)
{
    serial_code code;
    check_ok(serial_code_init(&code, memory, &(serial_design){bits, profile, PARTS, 1}));
    return code;
}

static void brute_force(const serial_code* code, float llrs[PARTS][LONGEST],
                        double sums[PARTS][LONGEST][2])
{
    for (unsigned word = 0; word < 1u << BITS; word++) {
        uint8_t bits[BITS];
        uint8_t mother[LONGEST];
        for (int i = 0; i < BITS; i++)
            bits[i] = word >> i & 1;
        outer_encode(&code->outer, bits, mother);
        double metric = 0;
        for (int p = 0; p < PARTS; p++)
            for (size_t i = 0; i < code->lists.lengths[p]; i++)
                metric += (float)mother[code->lists.indices[p][i]] * llrs[p][i];
        const double likelihood = exp(metric);
        for (int p = 0; p < PARTS; p++)
            for (size_t i = 0; i < code->lists.lengths[p]; i++)
                sums[p][i][mother[code->lists.indices[p][i]]] += likelihood;
    }
}

TEST(the_extrinsics_are_those_of_the_true_posterior)
{
    uint64_t seed = 1;
    for (serial_profile profile = PROFILE_CHAIN; profile <= PROFILE_STRONG; profile++) {
        arena memory = {0};
        const serial_code code = code_of(&memory, profile, BITS);
        float llrs[PARTS][LONGEST];
        for (int i = 0; i < PARTS * LONGEST; i++)
            llrs[i / LONGEST][i % LONGEST] = (float)draw_normal(&seed);
        double sums[PARTS][LONGEST][2] = {{{0}}};
        brute_force(&code, llrs, sums);

        siso_decoder siso;
        check_ok(outer_siso_init(&siso, &memory, &code.outer, &code.lists));
        siso.class->decode(siso.state,
                           (siso_part[CODE_MAX_PARTS]){{.soft = llrs[0]}, {.soft = llrs[1]}}, true);
        for (int p = 0; p < PARTS; p++) {
            float extrinsics[LONGEST];
            siso.class->extrinsics(siso.state, p, extrinsics);
            for (size_t i = 0; i < code.lists.lengths[p]; i++)
                if (code.lists.indices[p][i] < 2 * BITS) /* the tail learns from its copies alone */
                    check_close(extrinsics[i], log(sums[p][i][1] / sums[p][i][0]) - llrs[p][i],
                                2e-3);
        }
        arena_release(&memory);
    }
}

TEST(at_any_length_every_bit_is_sent_and_the_interleavers_are_permutations)
{
    for (size_t bits = 8; bits < 1500; bits += 1 + bits / 4)
        for (serial_profile profile = PROFILE_CHAIN; profile <= PROFILE_STRONG; profile++) {
            arena memory = {0};
            const serial_code code = code_of(&memory, profile, bits);
            for (int p = 0; p < PARTS; p++) {
                uint8_t* taken = ARENA_NEW(&memory, uint8_t, code.lists.lengths[p]);
                uint8_t* sent = ARENA_NEW(&memory, uint8_t, outer_mother_bits(&code.outer));
                assert_int_equal(code.lists.lengths[p], p ? bits + 4 : 2 * bits + 8);
                for (size_t i = 0; i < code.lists.lengths[p]; i++) {
                    assert_int_equal(taken[code.interleavers[p][i]]++, 0);
                    sent[code.lists.indices[p][i]] = 1;
                }
                for (size_t i = 0; i < bits; i++)
                    assert_int_equal(sent[i], 1);
            }
            arena_release(&memory);
        }
}

RUN_TESTS(cmocka_unit_test(the_extrinsics_are_those_of_the_true_posterior),
          cmocka_unit_test(at_any_length_every_bit_is_sent_and_the_interleavers_are_permutations))
