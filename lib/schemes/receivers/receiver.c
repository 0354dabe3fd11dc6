/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The iterative receiver if the scheme has a plan for it, else one detector pass and a decoder. */
#include "schemes/receivers/decoder.h"
#include "schemes/receivers/iterative_receiver.h"

struct coopdsm_receiver {
    arena memory;
    const coopdsm_scheme* scheme;
    int slots;
    iterative_receiver* iterative; /* or NULL */
    result_queue done;
    slot_detectors detectors;
    coopdsm_decoder decoder;
};

static coopdsm_status init(coopdsm_receiver* receiver, const coopdsm_scheme* scheme,
                           coopdsm_role role, size_t batch)
{
    arena* memory = &receiver->memory;
    decoder_request request = decoder_request_for(scheme, role, batch);
    request.in_air_order = true;
    receiver->scheme = scheme;
    receiver->slots = request.senders / scheme->users;
    if (!scheme->class->plans[scheme->preset]) {
        TRY(slot_detectors_init(&receiver->detectors, memory, &request));
        return decoder_init(&receiver->decoder, memory, &request);
    }
    receiver->iterative = ARENA_NEW(memory, iterative_receiver, 1);
    TRY(result_queue_init(&receiver->done, memory, scheme->info_bits, MAX(batch, 1)));
    return iterative_receiver_init(receiver->iterative, memory, &request);
}

coopdsm_status coopdsm_receiver_create(const coopdsm_scheme* scheme, coopdsm_role role,
                                       size_t batch, coopdsm_receiver** receiver)
{
    REQUIRE(receiver);
    *receiver = NULL;
    TRY(decoder_check_arguments(scheme, role, batch));
    ARENA_CONSTRUCT(receiver, init(*receiver, scheme, role, batch));
}

void coopdsm_receiver_destroy(coopdsm_receiver* receiver)
{
    if (receiver)
        arena_release(&receiver->memory);
}

size_t coopdsm_receiver_batch(const coopdsm_receiver* receiver)
{
    return receiver->iterative ? receiver->done.batch : coopdsm_decoder_batch(&receiver->decoder);
}

coopdsm_status coopdsm_receiver_add(coopdsm_receiver* receiver, const coopdsm_observation* slots,
                                    int count)
{
    REQUIRE(receiver);
    if (count < 0 || count > receiver->slots)
        return INVALID("slots: this receiver hears %d, not %d", receiver->slots, count);
    if (count > 0)
        REQUIRE(slots);
    coopdsm_observation heard[COOPDSM_MAX_SENDERS] = {{0}};
    for (int slot = 0; slot < count; slot++)
        heard[slot] = slots[slot];
    if (!receiver->iterative) {
        TRY(slot_detectors_run(&receiver->detectors, heard, receiver->scheme->detection));
        return coopdsm_decoder_add(&receiver->decoder, receiver->detectors.soft, receiver->slots);
    }
    result_queue* done = &receiver->done;
    TRY(result_queue_check(done, 0));
    siso_decision decision;
    TRY(iterative_receive(receiver->iterative, heard, result_queue_bits(done), &decision));
    result_queue_push(done, decision);
    return COOPDSM_OK;
}

size_t coopdsm_receiver_run(coopdsm_receiver* receiver, uint8_t* bits, coopdsm_report* reports)
{
    return receiver->iterative ? result_queue_drain(&receiver->done, bits, reports)
                               : coopdsm_decoder_run(&receiver->decoder, bits, reports);
}
