/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_TURBO_TURBO_DECODER_H
#define COOPDSM_CODES_TURBO_TURBO_DECODER_H

/*
 * The iterative decoder of a turbo_code: either many frames across the lanes, or windows of one.
 *
 * Component c runs the BCJR algorithm on its own parity and on L(m) + the sum of E_d over the other
 * components d, where L(m) is the channel's LLR of an information bit. Its result, less that input,
 * is its extrinsic E_c. The decision takes L(m) + the sum of all E_c.
 *
 * The LLRs come in parts. The first has the information bits and the parity of the leading
 * components, and each further part has the parity of one more component.
 */

#include "codes/convolutional/rsc_siso.h"
#include "codes/siso.h"
#include "codes/turbo/turbo.h"
#include "kernels/bits/routes.h"

typedef struct {
    bcjr_arithmetic arithmetic;
    bool batched;    /* a frame a lane */
    bool unwindowed; /* whole recursions, as published: no windows and no chunks */
    bool parallel;   /* components see each other's extrinsics of the iteration before */
    bool feedback;   /* keep extrinsics of the coded bits; for floats, one frame at a time */
    int leading_components;
    int parts;
    size_t lengths[CODE_MAX_PARTS];
    const uint32_t* mother_index[CODE_MAX_PARTS]; /* of each LLR that comes in */
} turbo_decoder_options;

/* A frame has converged once its least certain bit has an LLR this large. */
enum { BYTE_CERTAINTY = 40 };
#define FLOAT_CERTAINTY 10.0f

/* What bytes keep of a frame's LLRs, and so whether floats could do better with it. */
typedef enum {
    FIT_WHOLE,  /* all that matters */
    FIT_COARSE, /* nearly all values, but in steps that are too coarse if the LLRs are true ones */
    FIT_POOR,   /* many values are rounded to 0 or clipped, or parity outweighs the rest */
} byte_fit;

typedef struct {
    rsc_siso siso;
    char* extrinsic; /* in the order of the information bits */
    char* pending;   /* the parallel schedule's next extrinsics */
    /* With windows, the permutation and its inverse act on lanes rather than rows. */
    uint32_t* lanes_in;
    uint32_t* lanes_out;
    byte_routes* routes_in; /* the same for a short frame in bytes, or NULL */
    byte_routes* routes_out;
    bool absent;
    float error_rate; /* of the bits that its encoder was given */
} turbo_component;

typedef struct {
    const turbo_code* code;
    turbo_decoder_options options;
    lane_layout layout;
    size_t lanes; /* frames decoded at once */
    int component_count;
    turbo_component components[TURBO_MAX_COMPONENTS];

    /* Rows of the mother codeword: the systematic ones, then each component's parity and tail. */
    char* channel;
    char* coded_extrinsic; /* laid out likewise */
    char* posterior;
    char* work[3];
    char* running;   /* a row: set in the lanes that have not stopped */
    char* weakest;   /* a row */
    int8_t* eighths; /* a row: the scale of the extrinsics in bytes, in this iteration */
    int8_t usual_eighths[ROW_BYTES];
    int iterations[ROW_BYTES];
    bool converged[ROW_BYTES];

    /* Frames on their way in and out. */
    size_t starts[CODE_MAX_PARTS + 1];
    uint32_t* places;  /* in `channel`, of each LLR: a row for bytes in a batch, else a lane */
    uint32_t* sources; /* may be NULL. For bytes: in `staging`, of each lane of `channel` */
    uint32_t* bit_places;
    char* staging;
    size_t stride;
    float units[ROW_BYTES]; /* the LLR that one step of a byte stands for */
} turbo_decoder;

coopdsm_status turbo_decoder_init(turbo_decoder* decoder, arena* memory, const turbo_code* code,
                                  const turbo_decoder_options* options);

/* Puts a frame's LLRs in a lane, and leaves what was learnt so far. llrs[part] may be NULL. */
byte_fit turbo_decoder_load(turbo_decoder* decoder, size_t lane, const float* const* llrs);

/* Parts of loading. For one frame, this says how the later parts' components run. */
void turbo_decoder_weigh(turbo_decoder* decoder, const float* const* llrs);
/* For bytes, this chooses the lane's unit and writes the parts one after another. */
byte_fit turbo_decoder_quantise(turbo_decoder* decoder, size_t lane, const float* const* llrs,
                                int8_t* bytes);

/* Whether a frame that gave `bits` in bytes may do better in floats. */
bool turbo_decoder_needs_floats(const turbo_decoder* decoder, size_t lane, byte_fit fit,
                                const float* first_part, const uint8_t* bits);

/* Takes in what was loaded into the first `frames` lanes. With `afresh`, forgets all else. */
void turbo_decoder_start(turbo_decoder* decoder, size_t frames, bool afresh);

/* Returns whether every frame converged. With `early_stop`, a frame that has stays as it is. */
bool turbo_decoder_iterate(turbo_decoder* decoder, size_t frames, int iterations, bool early_stop);

void turbo_decoder_decide(turbo_decoder* decoder, size_t frames, uint8_t* bits,
                          siso_decision* decisions);

/* What the code says of each LLR that came in `part`, that LLR left out. */
void turbo_decoder_feedback(turbo_decoder* decoder, int part, float* llrs);

static inline int turbo_part_of(const turbo_decoder* decoder, int component)
{
    return MAX(0, component - decoder->options.leading_components + 1);
}

static inline size_t turbo_parity_row(const turbo_decoder* decoder, int component)
{
    const size_t rows = decoder->layout.rows;
    return rows + (size_t)component * (rows + turbo_tail_bits(decoder->code));
}

static inline bool turbo_in_bytes(const turbo_decoder* decoder)
{
    return decoder->options.arithmetic == BCJR_BYTES;
}

#endif
