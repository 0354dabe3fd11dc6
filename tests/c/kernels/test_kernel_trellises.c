/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The binary and the symbol-wise BCJR recursions, on every instruction set. */
#include "kernels/trellis/bcjr.h"
#include "kernels/trellis/symbol_map.h"
#include "support/brute_force.h"

static const rsc_code CODES[] = {{2, 07, 05}, {3, 013, 015}, {1, 03, 02}, {4, 023, 035}};
enum { STEPS = 9, LONG_STEPS = 101 };

typedef struct {
    _Alignas(ROW_BYTES) float inputs[2][STEPS][ROW_FLOATS];
    float parity[STEPS][ROW_FLOATS];
    float alpha[RSC_MAX_STATES][ROW_FLOATS];
    float beta[RSC_MAX_STATES][ROW_FLOATS];
    float extrinsic[2][STEPS][ROW_FLOATS];
    float scratch[STEPS * (RSC_MAX_STATES + 1)][ROW_FLOATS];
} float_rows;

/* A shift register, as a textbook draws it. Returns the parity bit. */
static uint8_t shift(rsc_code code, uint8_t* cells, uint8_t input)
{
    cells[0] = input;
    for (int delay = 1; delay <= code.memory; delay++)
        cells[0] ^= cells[delay] & code.feedback >> (code.memory - delay);
    uint8_t parity = 0;
    for (int delay = 0; delay <= code.memory; delay++)
        parity ^= cells[delay] & code.forward >> (code.memory - delay);
    memmove(cells + 1, cells, (size_t)code.memory);
    return parity;
}

static void check_lane(rsc_code code, bool log_map, const float_rows* rows, size_t lane)
{
    float llrs[2 * STEPS];
    for (size_t i = 0; i < STEPS; i++) {
        llrs[i] = rows->inputs[0][i][lane] + rows->inputs[1][i][lane];
        llrs[STEPS + i] = rows->parity[i][lane];
    }
    tally sums = tally_of((size_t)2 * STEPS, llrs, log_map);
    for (uint64_t word = 0; word < 1 << STEPS; word++) {
        uint8_t bits[2 * STEPS];
        uint8_t cells[RSC_MAX_MEMORY + 1] = {0};
        spell_word(word, STEPS, bits);
        for (size_t i = 0; i < STEPS; i++)
            bits[STEPS + i] = shift(code, cells, bits[i]);
        tally_word(&sums, bits, 0);
    }
    for (size_t i = 0; i < (size_t)2 * STEPS; i++)
        check_close(rows->extrinsic[i / STEPS][i % STEPS][lane],
                    tally_extrinsic(&sums, i) * (log_map ? 1 : 0.75), 1e-3);
}

TEST(bcjr_equals_brute_force)
{
    uint64_t seed = 4;
    for (size_t i = 0; i < 2 * COUNT_OF(CODES); i++)
        FOR_EACH_ISA (set) {
            float_rows rows = {0};
            draw_llrs(&seed, (size_t)2 * STEPS * ROW_FLOATS, 1.5, (float*)rows.inputs);
            draw_llrs(&seed, (size_t)STEPS * ROW_FLOATS, 2, (float*)rows.parity);
            for (size_t at = ROW_FLOATS; at < (size_t)RSC_MAX_STATES * ROW_FLOATS; at++)
                rows.alpha[at / ROW_FLOATS][at % ROW_FLOATS] = -1000;
            const bcjr_job job = {.code = CODES[i / 2],
                                  .arithmetic = i % 2 ? BCJR_LOG_MAP : BCJR_MAX_LOG,
                                  .width = ROW_BYTES,
                                  .steps = STEPS,
                                  .inputs = {rows.inputs[0], rows.inputs[1]},
                                  .input_count = 2,
                                  .parity = rows.parity,
                                  .alpha = rows.alpha,
                                  .beta = rows.beta,
                                  .extrinsic = rows.extrinsic[0],
                                  .parity_extrinsic = rows.extrinsic[1],
                                  .scratch = rows.scratch};
            KERNEL(bcjr)(&job);
            for (size_t lane = 0; lane < ROW_FLOATS; lane += 5)
                check_lane(job.code, i % 2, &rows, lane);
        }
}

typedef struct {
    _Alignas(ROW_BYTES) uint8_t alpha[RSC_MAX_STATES][ROW_BYTES];
    uint8_t beta[RSC_MAX_STATES][ROW_BYTES];
    uint8_t checkpoint[RSC_MAX_STATES][ROW_BYTES];
    int8_t extrinsic[LONG_STEPS][ROW_BYTES];
} byte_results;

_Alignas(ROW_BYTES) static int8_t byte_llrs[4][LONG_STEPS][ROW_BYTES];
_Alignas(ROW_BYTES) static int8_t byte_eighths[ROW_BYTES];
static uint32_t byte_order[LONG_STEPS];

/* From faint in the first lane to saturated in the last. The first array is the parity. */
static bcjr_job byte_job(rsc_code code, byte_results* results)
{
    _Alignas(ROW_BYTES) static int8_t scratch[LONG_STEPS * (RSC_MAX_STATES + 2) * ROW_BYTES];
    uint64_t seed = 5;
    for (size_t step = 0; step < LONG_STEPS; step++) {
        byte_order[step] = (uint32_t)(step * 37 % LONG_STEPS);
        for (size_t i = 0; i < (size_t)4 * ROW_BYTES; i++) {
            const double llr = draw_normal(&seed) * (double)(i % ROW_BYTES + 1);
            const double limit = i < ROW_BYTES ? BYTE_CHANNEL_LIMIT : INT8_MAX;
            byte_llrs[i / ROW_BYTES][step][i % ROW_BYTES] = (int8_t)fmax(-limit, fmin(limit, llr));
        }
    }
    memset(results, 0, sizeof *results);
    return (bcjr_job){.code = code,
                      .arithmetic = BCJR_BYTES,
                      .width = ROW_BYTES,
                      .steps = LONG_STEPS,
                      .inputs = {byte_llrs[1], byte_llrs[2], byte_llrs[3]},
                      .input_count = 2,
                      .order = byte_order,
                      .parity = byte_llrs[0],
                      .eighths = byte_eighths,
                      .alpha = results->alpha,
                      .beta = results->beta,
                      .extrinsic = results->extrinsic,
                      .scratch = scratch};
}

static void check_against_floats(const bcjr_job* bytes, const byte_results* results)
{
    enum { UNSATURATED_LANES = 8 };
    _Alignas(ROW_BYTES) static float rows[3][LONG_STEPS][ROW_FLOATS];
    _Alignas(ROW_BYTES) static float scratch[LONG_STEPS * RSC_MAX_STATES][ROW_FLOATS];
    _Alignas(ROW_BYTES) float ends[2][RSC_MAX_STATES][ROW_FLOATS] = {0};
    memset(rows, 0, sizeof rows);
    for (size_t step = 0; step < LONG_STEPS; step++)
        for (size_t lane = 0; lane < UNSATURATED_LANES; lane++)
            for (int n = 0; n <= bytes->input_count; n++)
                rows[n > 0][step][lane] += (float)byte_llrs[n][step][lane];
    bcjr_plain(&(bcjr_job){.code = bytes->code,
                           .arithmetic = BCJR_MAX_LOG,
                           .width = UNSATURATED_LANES * sizeof(float),
                           .steps = LONG_STEPS,
                           .inputs = {rows[1]},
                           .input_count = 1,
                           .order = byte_order,
                           .parity = rows[0],
                           .alpha = ends[0],
                           .beta = ends[1],
                           .extrinsic = rows[2],
                           .scratch = scratch});
    for (size_t lane = 0; lane < UNSATURATED_LANES; lane++) {
        for (size_t step = 0; step < LONG_STEPS; step++)
            check_close(results->extrinsic[step][lane],
                        rows[2][step][lane] / 6 * (float)byte_eighths[lane], 0.76);
        for (size_t state = 0; state < (size_t)1 << bytes->code.memory; state++) {
            check_close(results->alpha[state][lane], -ends[0][state][lane], 0);
            check_close(results->beta[state][lane], -ends[1][state][lane], 0);
        }
    }
}

TEST(bcjr_in_bytes_is_max_log_and_the_same_on_every_instruction_set)
{
    static const rsc_code codes[] = {{2, 07, 05}, {3, 013, 015}, {1, 03, 02},  {4, 023, 035},
                                     {2, 05, 07}, {3, 015, 017}, {3, 013, 06}, {4, 037, 01}};
    static byte_results results[ISA_COUNT];
    for (size_t i = 0; i < 3 * COUNT_OF(codes); i++)
        FOR_EACH_ISA (set) {
            bcjr_job job = byte_job(codes[i / 3], &results[set]);
            job.input_count = 1 + (int)(i % 3);
            for (size_t lane = 0; lane < ROW_BYTES; lane++)
                byte_eighths[lane] = (int8_t)(4 + (i / 2 + i % 2 * lane / 4) % 4);
            KERNEL(bcjr_bytes)(&job);
            if (set == ISA_PLAIN)
                check_against_floats(&job, results);
            check_that(memcmp(&results[set], results, sizeof *results) == 0,
                       "code %o differs on %s", job.code.feedback, isa_name(set));
        }
}

TEST(a_checkpoint_is_where_a_backward_recursion_alone_would_be)
{
    static byte_results results[2];
    for (size_t i = 0; i < COUNT_OF(CODES); i++)
        FOR_EACH_ISA (set) {
            bcjr_job job = byte_job(CODES[i], &results[0]);
            job.first = LONG_STEPS % NORMALISING_STEPS;
            job.steps -= job.first;
            job.checkpoint = results[0].checkpoint;
            KERNEL(bcjr_bytes)(&job);
            memset(&results[1], 0, sizeof results[1]);
            job.first += BYTE_RUN_UP_STEPS;
            job.steps -= BYTE_RUN_UP_STEPS;
            job.alpha = job.extrinsic = job.checkpoint = NULL;
            job.beta = results[1].beta;
            KERNEL(bcjr_bytes)(&job);
            check_that(memcmp(results[0].checkpoint, results[1].beta, sizeof results[1].beta) == 0,
                       "code %o on %s", job.code.feedback, isa_name(set));
        }
}

enum { SYMBOLS = 5 };

typedef struct {
    _Alignas(ROW_BYTES) float channel[TCM_LABELS][SYMBOLS][ROW_FLOATS];
    float prepared[TCM_LABELS][SYMBOLS][ROW_FLOATS];
    float prior[BELIEF_PLANES][SYMBOLS][ROW_FLOATS];
    float extrinsic[BELIEF_PLANES][SYMBOLS][ROW_FLOATS];
    float boundaries[2][TCM_MAX_STATES][ROW_FLOATS];
    float scratch[SYMBOLS * (TCM_MAX_STATES + 4)][ROW_FLOATS];
} symbol_rows;

static double prior_of(const symbol_rows* rows, size_t u, size_t step, size_t lane)
{
    return u ? rows->prior[u - 1][step][lane] : 0;
}

static void check_symbols(tcm_code code, bool log_map, const symbol_rows* rows, size_t lane)
{
    double totals[SYMBOLS][4];
    for (size_t i = 0; i < (size_t)4 * SYMBOLS; i++)
        totals[i / 4][i % 4] = -1e300;
    for (unsigned word = 0; word < 1 << 2 * SYMBOLS; word++) {
        double metric = 0;
        for (unsigned step = 0, from = 0; step < SYMBOLS; step++) {
            const unsigned u = word >> 2 * step & 3;
            metric += rows->channel[2 * u + from % 2][step][lane] + prior_of(rows, u, step, lane);
            from = tcm_next_state(code, from, u);
        }
        for (size_t step = 0; step < SYMBOLS; step++) {
            double* total = &totals[step][word >> 2 * step & 3];
            *total = log_sum(*total, metric, log_map);
        }
    }
    for (size_t step = 0; step < SYMBOLS; step++) {
        double beliefs[4];
        for (size_t u = 0; u < 4; u++) {
            const double own =
                fmaxf(rows->channel[2 * u][step][lane], rows->channel[2 * u + 1][step][lane]);
            beliefs[u] = totals[step][u] - prior_of(rows, u, step, lane);
            beliefs[u] = log_map ? beliefs[u] : own + 0.75 * (beliefs[u] - own);
        }
        for (size_t u = 1; u < 4; u++)
            check_close(rows->extrinsic[u - 1][step][lane], beliefs[u] - beliefs[0], 1e-3);
    }
}

TEST(symbol_map_equals_brute_force)
{
    static const tcm_code codes[] = {{3, 013, 02, 04}, {4, 023, 04, 016}};
    static symbol_rows rows;
    uint64_t seed = 6;
    for (size_t i = 0; i < 2 * COUNT_OF(codes); i++)
        FOR_EACH_ISA (set) {
            const bool log_map = i % 2;
            draw_llrs(&seed, sizeof rows.channel / sizeof(float), 1.2, (float*)rows.channel);
            draw_llrs(&seed, sizeof rows.prior / sizeof(float), 1.2, (float*)rows.prior);
            memcpy(rows.prepared, rows.channel, sizeof rows.channel);
            KERNEL(metrics_prepare)((float*)rows.prepared, SYMBOLS, log_map, NULL);
            for (size_t at = 0; at < (size_t)TCM_MAX_STATES * ROW_FLOATS; at++) {
                const size_t from = at / ROW_FLOATS;
                rows.boundaries[0][from][at % ROW_FLOATS] = log_map ? !from : from ? -1000.0f : 0;
                rows.boundaries[1][from][at % ROW_FLOATS] = log_map;
            }
            const symbol_map_job job = {.code = codes[i / 2],
                                        .log_map = log_map,
                                        .rows = SYMBOLS,
                                        .width = ROW_FLOATS,
                                        .steps = SYMBOLS,
                                        .channel = (float*)rows.prepared,
                                        .prior = (float*)rows.prior,
                                        .alpha = (float*)rows.boundaries[0],
                                        .beta = (float*)rows.boundaries[1],
                                        .extrinsic = (float*)rows.extrinsic,
                                        .scratch = (float*)rows.scratch};
            KERNEL(symbol_map)(&job);
            for (size_t lane = 0; lane < ROW_FLOATS; lane += 5)
                check_symbols(job.code, log_map, &rows, lane);
        }
}

RUN_TESTS(cmocka_unit_test(bcjr_equals_brute_force),
          cmocka_unit_test(bcjr_in_bytes_is_max_log_and_the_same_on_every_instruction_set),
          cmocka_unit_test(a_checkpoint_is_where_a_backward_recursion_alone_would_be),
          cmocka_unit_test(symbol_map_equals_brute_force))
