/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_DECODER_H
#define COOPDSM_SCHEMES_RECEIVERS_DECODER_H

#include "schemes/scheme.h"

/* Codewords that were decoded before the caller asked for them. */
typedef struct {
    size_t info_bits;
    size_t batch;
    size_t count;
    uint8_t* bits;
    coopdsm_report* reports;
} result_queue;

coopdsm_status result_queue_init(result_queue* queue, arena* memory, size_t info_bits,
                                 size_t batch);
/* Fails if the queue could not take one more, besides `pending` that are not in it yet. */
coopdsm_status result_queue_check(const result_queue* queue, size_t pending);
/* Write the next codeword's bits here, and then push it. */
uint8_t* result_queue_bits(const result_queue* queue);
void result_queue_push(result_queue* queue, siso_decision decision);
size_t result_queue_drain(result_queue* queue, uint8_t* bits, coopdsm_report* reports);

struct coopdsm_decoder {
    arena memory;                       /* unused when it is part of a receiver */
    const batch_decoder_class* batched; /* or NULL, and `siso` decodes each codeword as it comes */
    void* state;
    siso_decoder siso;
    int senders;
    size_t lanes;
    size_t loaded;
    result_queue done;
    float* sum; /* of the soft values of two copies, for a relay that sends one. Else NULL */
    size_t copy_length;
};

coopdsm_status decoder_check_arguments(const coopdsm_scheme* scheme, coopdsm_role role,
                                       size_t batch);
coopdsm_status decoder_init(coopdsm_decoder* decoder, arena* memory,
                            const decoder_request* request);

#endif
