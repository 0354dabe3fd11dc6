/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The public receiver: the scheme's own, with the combining of a relay's copy in front if it has
 * one.
 */
#include "schemes/receivers/receiver.h"

#include "schemes/receivers/copy_combiner.h"
#include "schemes/receivers/decoder.h"
#include "schemes/receivers/iterative_receiver.h"

#include <string.h>

/* The iterative receiver if the scheme has a plan for it, else one detector pass and a decoder. */
typedef struct {
    const coopdsm_scheme* scheme;
    iterative_receiver* iterative; /* or NULL */
    result_queue done;
    slot_detectors detectors;
    coopdsm_decoder decoder;
    soft_combiner* history; /* or NULL */
} scheme_receiver;

struct coopdsm_receiver {
    arena memory;
    int slots;
    scheme_receiver by_copies[2];
    /*
     * For a relay that sends a copy: which of the two has each waiting codeword, and their results.
     */
    copy_combiner* combiner;
    uint8_t* takers;
    size_t waiting;
    result_queue results[2];
};

static coopdsm_status init_scheme_receiver(scheme_receiver* r, arena* memory,
                                           const coopdsm_scheme* scheme, coopdsm_role role,
                                           size_t batch)
{
    decoder_request request = decoder_request_for(scheme, role, batch);
    request.in_air_order = true;
    r->scheme = scheme;
    if (!scheme->class->plans[scheme->preset]) {
        TRY(slot_detectors_init(&r->detectors, memory, &request));
        return decoder_init(&r->decoder, memory, &request);
    }
    r->iterative = ARENA_NEW(memory, iterative_receiver, 1);
    TRY(result_queue_init(&r->done, memory, scheme->info_bits, MAX(batch, 1)));
    return iterative_receiver_init(r->iterative, memory, &request);
}

static coopdsm_status add_to(scheme_receiver* r, const coopdsm_observation* slots)
{
    if (!r->iterative) {
        TRY(slot_detectors_run(&r->detectors, slots, r->scheme->detection));
        if (r->history)
            soft_combiner_add(r->history, r->detectors.soft);
        return coopdsm_decoder_add(&r->decoder, r->detectors.soft, r->detectors.senders);
    }
    TRY(result_queue_check(&r->done, 0));
    siso_decision decision;
    TRY(iterative_receive(r->iterative, slots, result_queue_bits(&r->done), &decision));
    result_queue_push(&r->done, decision);
    return COOPDSM_OK;
}

static size_t run(scheme_receiver* r, uint8_t* bits, coopdsm_report* reports)
{
    return r->iterative ? result_queue_drain(&r->done, bits, reports)
                        : coopdsm_decoder_run(&r->decoder, bits, reports);
}

static coopdsm_status init(coopdsm_receiver* receiver, const coopdsm_scheme* scheme,
                           coopdsm_role role, size_t batch)
{
    arena* memory = &receiver->memory;
    const bool copied = scheme->forwarding != FORWARD_PARITY;
    receiver->slots = role == COOPDSM_ROLE_RELAY ? 1 : 1 + scheme->relays;
    TRY(init_scheme_receiver(&receiver->by_copies[0], memory,
                             copied ? scheme->without_relay[0] : scheme, role, batch));
    if (!copied || role == COOPDSM_ROLE_RELAY)
        return COOPDSM_OK;
    TRY(init_scheme_receiver(&receiver->by_copies[1], memory, scheme->without_relay[1], role,
                             batch));
    const size_t most = coopdsm_receiver_batch(receiver);
    receiver->combiner = ARENA_NEW(memory, copy_combiner, 1);
    receiver->takers = ARENA_NEW(memory, uint8_t, most);
    for (int i = 0; i < 2; i++)
        TRY(result_queue_init(&receiver->results[i], memory, scheme->info_bits, most));
    return copy_combiner_init(receiver->combiner, memory, scheme);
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

coopdsm_status receiver_start_combining(coopdsm_receiver* receiver)
{
    scheme_receiver* r = &receiver->by_copies[0];
    r->history = ARENA_NEW(&receiver->memory, soft_combiner, 1);
    TRY(arena_status(&receiver->memory));
    soft_combiner_init(r->history, &receiver->memory, r->scheme);
    if (r->iterative)
        soft_combiner_wrap(r->history, &r->iterative->decoder, &r->iterative->plan.quick);
    return arena_status(&receiver->memory);
}

void receiver_set_history(coopdsm_receiver* receiver, const soft_history* history)
{
    scheme_receiver* r = &receiver->by_copies[0];
    if (!r->history)
        return;
    soft_combiner_begin(r->history, history);
    if (!r->iterative)
        return;
    r->iterative->combines_copies = false;
    for (int s = 0; s < COOPDSM_MAX_SENDERS; s++)
        r->iterative->combines_copies |= history->earlier[s] != NULL;
}

void receiver_set_brief(coopdsm_receiver* receiver, bool is_brief)
{
    for (size_t i = 0; i < COUNT_OF(receiver->by_copies); i++)
        if (receiver->by_copies[i].iterative)
            receiver->by_copies[i].iterative->is_brief = is_brief;
}

bool receiver_iterates(const coopdsm_receiver* receiver)
{
    const iterative_receiver* iterative = receiver->by_copies[0].iterative;
    return iterative && iterative->decoder.class->extrinsics;
}

size_t coopdsm_receiver_batch(const coopdsm_receiver* receiver)
{
    const scheme_receiver* r = &receiver->by_copies[0];
    return r->iterative ? r->done.batch : coopdsm_decoder_batch(&r->decoder);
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
    if (!receiver->combiner)
        return add_to(&receiver->by_copies[0], heard);
    TRY(result_queue_check(&receiver->results[0], receiver->waiting));
    coopdsm_observation combined;
    int copies;
    TRY(copy_combiner_run(receiver->combiner, heard, &combined, &copies));
    TRY(add_to(&receiver->by_copies[copies - 1], &combined));
    receiver->takers[receiver->waiting++] = (uint8_t)(copies - 1);
    return COOPDSM_OK;
}

size_t coopdsm_receiver_run(coopdsm_receiver* receiver, uint8_t* bits, coopdsm_report* reports)
{
    if (!receiver->combiner)
        return run(&receiver->by_copies[0], bits, reports);
    for (int i = 0; i < 2; i++)
        run(&receiver->by_copies[i], receiver->results[i].bits, receiver->results[i].reports);
    const size_t count = receiver->waiting;
    size_t taken[2] = {0};
    for (size_t word = 0; word < count; word++) {
        const result_queue* from = &receiver->results[receiver->takers[word]];
        const size_t place = taken[receiver->takers[word]]++;
        memcpy(bits + word * from->info_bits, from->bits + place * from->info_bits,
               from->info_bits);
        if (reports)
            reports[word] = from->reports[place];
    }
    receiver->waiting = 0;
    return count;
}
