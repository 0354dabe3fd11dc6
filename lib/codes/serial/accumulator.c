/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/serial/accumulator.h"

#include "codes/convolutional/rsc_siso.h"
#include "kernels/bits/reorder.h"
#include "kernels/bits/soft_bits.h"

enum { SHORTEST_WINDOW = 64 };
/* As an RSC code, its parity is the input over 1 + D. */
static const rsc_code ACCUMULATOR = {1, 03, 02};

void accumulate(const uint8_t* mother, const uint32_t* indices, size_t count, uint8_t* sums)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sums[i] = sum ^= mother[indices[i]];
}

typedef struct {
    rsc_siso siso;
    uint32_t* input_places;
    uint32_t* output_places; /* of each LLR that comes in */
    /*
     * Planes of rows: what is known of the inputs and of the outputs, and the extrinsics of each.
     */
    float* priors;
    float* channel;
    float* input_extrinsic;
    float* output_extrinsic;
    float* llrs; /* to or from the outer decoder */
} accumulator;

typedef struct {
    siso_decoder outer;
    int parts;
    accumulator inner[CODE_MAX_PARTS];
    int iterations;
    bool early_stop;
} serial_decoder;

static void run_accumulator(accumulator* a)
{
    const lane_layout* layout = &a->siso.layout;
    rsc_siso_run(&a->siso, (bcjr_job){.width = layout->windows * sizeof(float),
                                      .inputs = {a->priors},
                                      .input_count = 1,
                                      .extrinsic = a->input_extrinsic,
                                      .parity_extrinsic = a->output_extrinsic});
    gather_floats(a->input_extrinsic, a->input_places, layout->length, a->llrs);
}

static void load(accumulator* a, const float* llrs, bool afresh)
{
    const lane_layout* layout = &a->siso.layout;
    if (afresh) {
        rsc_siso_reset(&a->siso);
        memset(a->priors, 0, layout->rows * ROW_BYTES);
        for (size_t row = 0; row < layout->padding; row++)
            a->priors[row * ROW_FLOATS] = -FLOAT_LLR_LIMIT;
    }
    KERNEL(llr_clip)(llrs, layout->length, FLOAT_LLR_LIMIT, a->llrs);
    scatter_floats(a->llrs, a->output_places, layout->length, a->channel);
}

static bool decode(void* state, const siso_part* parts, bool afresh)
{
    serial_decoder* d = state;
    const siso_decoder* outer = &d->outer;
    siso_part inputs[CODE_MAX_PARTS] = {{0}};
    for (int p = 0; p < d->parts; p++)
        if (parts[p].soft) {
            load(&d->inner[p], parts[p].soft, afresh);
            inputs[p] = (siso_part){.soft = d->inner[p].llrs, .error_rate = parts[p].error_rate};
        }
    bool converged = false;
    for (int i = 0; i < d->iterations && !(converged && d->early_stop); i++) {
        for (int p = 0; p < d->parts; p++)
            if (inputs[p].soft)
                run_accumulator(&d->inner[p]);
        converged = outer->class->decode(outer->state, inputs, afresh && i == 0);
        for (int p = 0; p < d->parts; p++) {
            accumulator* a = &d->inner[p];
            outer->class->extrinsics(outer->state, p, a->llrs);
            scatter_floats(a->llrs, a->input_places, a->siso.layout.length, a->priors);
        }
    }
    return converged;
}

static void extrinsics(void* state, int part, float* llrs)
{
    const accumulator* a = &((serial_decoder*)state)->inner[part];
    gather_floats(a->output_extrinsic, a->output_places, a->siso.layout.length, llrs);
}

static siso_decision decide(void* state, uint8_t* bits)
{
    const siso_decoder* outer = &((serial_decoder*)state)->outer;
    return outer->class->decide(outer->state, bits);
}

static coopdsm_status init(accumulator* a, arena* memory, size_t length, const uint32_t* indices)
{
    const lane_layout layout = lane_layout_of(length, sizeof(float), SHORTEST_WINDOW);
    rsc_siso_init(&a->siso, memory, ACCUMULATOR, BCJR_LOG_MAP, layout, false);
    a->input_places = ARENA_NEW(memory, uint32_t, length);
    a->output_places = ARENA_NEW(memory, uint32_t, length);
    a->priors = arena_allocate(memory, layout.rows, ROW_BYTES);
    a->channel = arena_allocate(memory, layout.rows, ROW_BYTES);
    a->input_extrinsic = arena_allocate(memory, layout.rows, ROW_BYTES);
    a->output_extrinsic = arena_allocate(memory, layout.rows, ROW_BYTES);
    a->llrs = ARENA_NEW(memory, float, length);
    TRY(arena_status(memory));
    a->siso.parity = (char*)a->channel;
    for (size_t i = 0; i < length; i++) {
        a->input_places[i] = layout_place(&layout, i);
        a->output_places[i] = layout_place(&layout, indices ? indices[i] : i);
    }
    return COOPDSM_OK;
}

coopdsm_status accumulator_siso_init(siso_decoder* siso, arena* memory, siso_decoder outer,
                                     const part_lists* lists, int iterations, bool early_stop)
{
    static const siso_class class = {decode, extrinsics, decide};
    serial_decoder* d = ARENA_NEW(memory, serial_decoder, 1);
    TRY(arena_status(memory));
    *d = (serial_decoder){
        .outer = outer, .parts = lists->parts, .iterations = iterations, .early_stop = early_stop};
    *siso = (siso_decoder){&class, d};
    for (int p = 0; p < lists->parts; p++)
        TRY(init(&d->inner[p], memory, lists->lengths[p], lists->indices[p]));
    return COOPDSM_OK;
}
