/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The scheme's own receiver if it has one for the preset, else one detector pass and its decoder.
 */
#include "schemes/decoder.h"
#include "schemes/slot_detectors.h"

struct coopdsm_receiver {
    arena memory;
    const coopdsm_scheme* scheme;
    int slots;
    const receiver_class* class;
    void* state;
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
    receiver->class = scheme->class->receivers[scheme->preset];
    if (!receiver->class) {
        TRY(slot_detectors_init(&receiver->detectors, memory, &request));
        return decoder_init(&receiver->decoder, memory, &request);
    }
    receiver->state = arena_allocate(memory, 1, receiver->class->size);
    TRY(result_queue_init(&receiver->done, memory, scheme->info_bits, MAX(batch, 1)));
    return receiver->class->init(receiver->state, memory, &request);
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
    return receiver->class ? receiver->done.batch : coopdsm_decoder_batch(&receiver->decoder);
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
    if (!receiver->class) {
        TRY(slot_detectors_run(&receiver->detectors, heard, receiver->scheme->detection));
        return coopdsm_decoder_add(&receiver->decoder, receiver->detectors.soft, receiver->slots);
    }
    result_queue* done = &receiver->done;
    TRY(result_queue_check(done, 0));
    TRY(receiver->class->receive(receiver->state, heard, done->bits + done->count * done->info_bits,
                                 done->reports + done->count));
    done->count++;
    return COOPDSM_OK;
}

size_t coopdsm_receiver_run(coopdsm_receiver* receiver, uint8_t* bits, coopdsm_report* reports)
{
    return receiver->class ? result_queue_drain(&receiver->done, bits, reports)
                           : coopdsm_decoder_run(&receiver->decoder, bits, reports);
}
