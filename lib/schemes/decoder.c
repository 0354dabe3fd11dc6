/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fits any batch that a caller asks for to the lanes that a scheme's decoder has. */
#include "schemes/decoder.h"

#include <string.h>

coopdsm_status result_queue_init(result_queue* queue, arena* memory, size_t info_bits, size_t batch)
{
    *queue = (result_queue){info_bits, batch, 0, ARENA_NEW(memory, uint8_t, batch * info_bits),
                            ARENA_NEW(memory, coopdsm_report, batch)};
    return arena_status(memory);
}

coopdsm_status result_queue_check(const result_queue* queue, size_t pending)
{
    if (queue->count + pending >= queue->batch)
        return INVALID("batch: %zu codewords are waiting already; run before adding more",
                       queue->batch);
    return COOPDSM_OK;
}

size_t result_queue_drain(result_queue* queue, uint8_t* bits, coopdsm_report* reports)
{
    const size_t count = queue->count;
    if (count > 0)
        memcpy(bits, queue->bits, count * queue->info_bits);
    if (reports)
        memcpy(reports, queue->reports, count * sizeof *reports);
    queue->count = 0;
    return count;
}

decoder_request decoder_request_for(const coopdsm_scheme* scheme, coopdsm_role role, size_t batch)
{
    const bool relay = role == COOPDSM_ROLE_RELAY;
    const uint64_t iterations = settings_integer(&scheme->settings, "iterations", 1);
    return (decoder_request){
        .scheme = scheme,
        .senders = relay ? 1 : scheme_senders(scheme),
        .iterations =
            (int)(relay ? settings_integer(&scheme->settings, "relay-iterations", iterations)
                        : iterations),
        .batch = batch};
}

coopdsm_status decoder_check_arguments(const coopdsm_scheme* scheme, coopdsm_role role,
                                       size_t batch)
{
    if (!scheme)
        return INVALID("scheme: it is NULL");
    if (role != COOPDSM_ROLE_DESTINATION && role != COOPDSM_ROLE_RELAY)
        return INVALID("role: %d is neither destination nor relay", (int)role);
    if (role == COOPDSM_ROLE_RELAY && scheme->users > 1)
        return INVALID("role: %s has two users and no relay", scheme->class->name);
    if (batch > COOPDSM_MAX_BATCH)
        return INVALID("batch: at most %d, not %zu", COOPDSM_MAX_BATCH, batch);
    return COOPDSM_OK;
}

coopdsm_status decoder_init(coopdsm_decoder* decoder, arena* memory, const decoder_request* request)
{
    decoder->class = request->scheme->class->decoder;
    decoder->senders = request->senders;
    decoder->lanes = 1;
    decoder->state = arena_allocate(memory, 1, decoder->class->size);
    TRY(arena_status(memory));
    TRY(decoder->class->init(decoder->state, memory, request, &decoder->lanes));
    return result_queue_init(&decoder->done, memory, request->scheme->info_bits,
                             request->batch ? request->batch : decoder->lanes);
}

coopdsm_status coopdsm_decoder_create(const coopdsm_scheme* scheme, coopdsm_role role, size_t batch,
                                      coopdsm_decoder** decoder)
{
    REQUIRE(decoder);
    *decoder = NULL;
    TRY(decoder_check_arguments(scheme, role, batch));
    const decoder_request request = decoder_request_for(scheme, role, batch);
    ARENA_CONSTRUCT(decoder, decoder_init(*decoder, &(*decoder)->memory, &request));
}

void coopdsm_decoder_destroy(coopdsm_decoder* decoder)
{
    if (decoder)
        arena_release(&decoder->memory);
}

size_t coopdsm_decoder_batch(const coopdsm_decoder* decoder)
{
    return decoder->done.batch;
}

coopdsm_status coopdsm_decoder_add(coopdsm_decoder* decoder, const float* const* soft, int senders)
{
    REQUIRE(decoder);
    if (senders < 0 || senders > decoder->senders)
        return INVALID("senders: this decoder hears %d, not %d", decoder->senders, senders);
    if (senders > 0)
        REQUIRE(soft);
    result_queue* done = &decoder->done;
    TRY(result_queue_check(done, decoder->loaded));
    if (decoder->loaded == decoder->lanes) {
        decoder->class->run(decoder->state, decoder->loaded,
                            done->bits + done->count * done->info_bits,
                            done->reports + done->count);
        done->count += decoder->loaded;
        decoder->loaded = 0;
    }
    const float* heard[COOPDSM_MAX_SENDERS] = {NULL};
    for (int sender = 0; sender < senders; sender++)
        heard[sender] = soft[sender];
    decoder->class->load(decoder->state, decoder->loaded++, heard);
    return COOPDSM_OK;
}

size_t coopdsm_decoder_run(coopdsm_decoder* decoder, uint8_t* bits, coopdsm_report* reports)
{
    const size_t earlier = result_queue_drain(&decoder->done, bits, reports);
    const size_t loaded = decoder->loaded;
    if (loaded > 0)
        decoder->class->run(decoder->state, loaded, bits + earlier * decoder->done.info_bits,
                            reports ? reports + earlier : decoder->done.reports);
    decoder->loaded = 0;
    return earlier + loaded;
}
