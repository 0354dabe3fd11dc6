/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What decoders do to their values between trellis runs, on every instruction set. */
#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"
#include "kernels/trellis/symbol_map.h"
#include "support/brute_force.h"

enum { COUNT = 211 };

TEST(quantising_rounds_and_limits_whatever_comes)
{
    uint64_t seed = 8;
    float llrs[COUNT];
    draw_llrs(&seed, COUNT, 9, llrs);
    llrs[3] = NAN;
    llrs[100] = INFINITY;
    llrs[COUNT - 1] = -INFINITY;
    FOR_EACH_ISA (set) {
        int8_t bytes[COUNT];
        float clipped[COUNT];
        size_t misfits = KERNEL(llr_quantise)(llrs, COUNT, 3, bytes);
        KERNEL(llr_clip)(llrs, COUNT, 21, clipped);
        for (size_t i = 0; i < COUNT; i++) {
            const double limited = isnan(llrs[i]) ? 0 : fmax(-21, fmin(21, llrs[i]));
            check_close(clipped[i], limited, 0);
            check_close(bytes[i], 3 * limited, 0.5);
            misfits -= bytes[i] % BYTE_CHANNEL_LIMIT == 0;
        }
        check_that(misfits == 0, "%s", isa_name(set));
    }
}

TEST(misfits_are_counted_beyond_what_a_byte_holds)
{
    enum { MANY = 2 * 254 * ROW_BYTES };
    static float llrs[MANY + 1];
    static int8_t bytes[MANY + 1];
    for (size_t i = 0; i <= MANY; i++)
        llrs[i] = i == 7 ? 0.4f : -62.4f;
    FOR_EACH_ISA (set)
        for (size_t count = MANY - 1; count <= MANY + 1; count++)
            check_close((double)KERNEL(llr_quantise)(llrs, count, 1, bytes), 1, 0);
}

TEST(freak_values_hardly_move_the_magnitude)
{
    float llrs[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        llrs[i] = i % 2 ? 3 : -3;
    FOR_EACH_ISA (set) {
        llrs[40] = llrs[41] = 3;
        for (size_t stride = 1; stride < 20; stride += 6)
            check_close(KERNEL(llr_magnitude)(llrs, COUNT, stride), 3, 1e-5);
        llrs[40] = NAN;
        llrs[41] = 1e25f;
        check_close(KERNEL(llr_magnitude)(llrs, COUNT, 1), 3, 0.5);
    }
}

TEST(softening_and_deciding_follow_their_closed_forms)
{
    uint64_t seed = 9;
    float llrs[COUNT];
    int8_t bytes[COUNT];
    double errors = 0;
    for (size_t i = 0; i < COUNT; i++) {
        bytes[i] = (int8_t)(i < 100 ? draw_normal(&seed) * 20 : i % 3 ? 127 : -127);
        llrs[i] = (float)bytes[i] / 4;
        errors += 1 / (1 + exp(fabs((double)llrs[i])));
    }
    FOR_EACH_ISA (set) {
        float softened[COUNT];
        uint8_t bits[2][COUNT];
        KERNEL(llr_soften)(llrs, COUNT, 0.01f, softened);
        check_close(KERNEL(llr_decide)(llrs, COUNT, bits[0]), errors, 1e-3 * errors);
        check_close(KERNEL(llr_decide_bytes)(bytes, COUNT, 0.25f, bits[1]), errors, 1e-3 * errors);
        for (size_t i = 0; i < COUNT; i++) {
            const double one = 0.01 + 0.98 / (1 + exp(-(double)llrs[i]));
            check_close(softened[i], log(one / (1 - one)), 1e-4);
            check_that(bits[0][i] == (bytes[i] > 0) && bits[1][i] == bits[0][i], "bit %zu", i);
        }
    }
}

TEST(beliefs_are_softened_and_decided_as_probabilities)
{
    uint64_t seed = 10;
    FOR_EACH_ISA (set) {
        float beliefs[BELIEF_PLANES][ROW_FLOATS];
        float softened[BELIEF_PLANES][ROW_FLOATS];
        float decided[3][ROW_FLOATS];
        draw_llrs(&seed, (size_t)BELIEF_PLANES * ROW_FLOATS, 4, (float*)beliefs);
        memcpy(softened, beliefs, sizeof beliefs);
        KERNEL(beliefs_soften)((float*)softened, 1, 0.03f);
        KERNEL(beliefs_decide)((float*)beliefs, 1, decided[0], decided[1], decided[2]);
        for (size_t lane = 0; lane < ROW_FLOATS; lane++) {
            const double odds[4] = {1, exp((double)beliefs[0][lane]), exp((double)beliefs[1][lane]),
                                    exp((double)beliefs[2][lane])};
            const double total = odds[0] + odds[1] + odds[2] + odds[3];
            const double chosen = odds[(int)decided[0][lane]];
            check_close(decided[1][lane], 1 - chosen / total, 1e-5);
            for (size_t u = 1; u < 4; u++) {
                check_that(chosen >= odds[u], "lane %zu has a likelier symbol", lane);
                check_close(softened[u - 1][lane],
                            log((0.96 * odds[u] + 0.01 * total) / (0.96 + 0.01 * total)), 1e-4);
            }
        }
    }
}

TEST(gathers_take_the_bytes_that_the_indices_name)
{
    enum { MOST = 300 * ROW_BYTES };
    _Alignas(ROW_BYTES) static uint8_t in[2][MOST + ROW_BYTES];
    static uint8_t out[2][MOST];
    static uint32_t indices[MOST];
    static const size_t row_counts[] = {1, 3, 16, 31, 32, 33, 256, 300};
    uint64_t seed = 11;
    for (size_t i = 0; i < MOST; i++)
        in[1][i] = (in[0][i] = (uint8_t)splitmix_next(&seed)) >> 7;
    for (size_t k = 0; k < COUNT_OF(row_counts); k++)
        FOR_EACH_ISA (set) {
            const size_t size = row_counts[k] * ROW_BYTES;
            for (size_t i = 0; i < size; i++)
                indices[i] = (uint32_t)(splitmix_next(&seed) % (size - 3));
            KERNEL(permute_byte_rows)(in[0], row_counts[k], indices, NULL, out[0]);
            KERNEL(gather_bits)(in[1], size - 3, indices, size - 7, out[1]);
            for (size_t i = 0; i < size; i++)
                check_that(out[0][i] == in[0][indices[i]] &&
                               (i >= size - 7 || out[1][i] == in[1][indices[i]]),
                           "%zu of %zu on %s", i, size, isa_name(set));
        }
}

TEST(any_permutation_of_a_short_frame_has_its_routes)
{
    enum { MOST = MOST_ROUTED_BLOCKS * BLOCK_BYTES };
    _Alignas(ROW_BYTES) static uint8_t bytes[2][MOST + ROW_BYTES];
    static byte_routes routes;
    uint32_t indices[MOST];
    uint64_t seed = 13;
    for (size_t rows = 1; routes_exist(rows); rows++)
        for (int random = 0; random < 2; random++) {
            /* The other one keeps pieces together, so that many edges join the same two. */
            const uint32_t size = (uint32_t)(rows * ROW_BYTES);
            for (uint32_t i = 0; i < size; i++) {
                const uint32_t other = random ? splitmix_below(&seed, i + 1) : i / 2 * 2;
                indices[i] = i;
                indices[i] = indices[other];
                indices[other] = i;
                bytes[0][i] = (uint8_t)splitmix_next(&seed);
            }
            routes_find(indices, rows, &routes);
            FOR_EACH_ISA (set) {
                memset(bytes[1], 0, sizeof bytes[1]);
                KERNEL(permute_byte_rows)(bytes[0], rows, indices, &routes, bytes[1]);
                for (size_t i = 0; i < size; i++)
                    check_that(bytes[1][i] == bytes[0][indices[i]], "%zu of %u on %s", i, size,
                               isa_name(set));
            }
        }
}

TEST(frames_turn_into_rows_and_back)
{
    enum { LENGTH = 43, STRIDE = 48 };
    _Alignas(ROW_BYTES) static int8_t frames[2][ROW_BYTES * STRIDE];
    _Alignas(ROW_BYTES) static int8_t rows[STRIDE * ROW_BYTES];
    uint32_t order[LENGTH];
    uint64_t seed = 12;
    for (size_t i = 0; i < LENGTH; i++)
        order[i] = (uint32_t)(i * 5 % LENGTH);
    FOR_EACH_ISA (set) {
        for (size_t i = 0; i < sizeof frames[0]; i++)
            frames[0][i] = (int8_t)splitmix_next(&seed);
        KERNEL(bytes_to_rows)(frames[0], STRIDE, LENGTH, order, rows);
        KERNEL(rows_to_bytes)(rows, LENGTH, frames[1], STRIDE);
        for (size_t lane = 0; lane < ROW_BYTES; lane++)
            for (size_t i = 0; i < LENGTH; i++) {
                check_close(rows[(size_t)order[i] * ROW_BYTES + lane], frames[0][lane * STRIDE + i],
                            0);
                check_close(frames[1][lane * STRIDE + order[i]], frames[0][lane * STRIDE + i], 0);
            }
    }
}

RUN_TESTS(cmocka_unit_test(quantising_rounds_and_limits_whatever_comes),
          cmocka_unit_test(freak_values_hardly_move_the_magnitude),
          cmocka_unit_test(misfits_are_counted_beyond_what_a_byte_holds),
          cmocka_unit_test(softening_and_deciding_follow_their_closed_forms),
          cmocka_unit_test(beliefs_are_softened_and_decided_as_probabilities),
          cmocka_unit_test(gathers_take_the_bytes_that_the_indices_name),
          cmocka_unit_test(any_permutation_of_a_short_frame_has_its_routes),
          cmocka_unit_test(frames_turn_into_rows_and_back))
