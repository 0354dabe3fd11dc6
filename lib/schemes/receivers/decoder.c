/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fits any batch that a caller asks for to the lanes that a scheme's decoder has. */
#include "schemes/receivers/decoder.h"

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

uint8_t* result_queue_bits(const result_queue* queue)
{
    return queue->bits + queue->count * queue->info_bits;
}

static coopdsm_report report_of(siso_decision decision)
{
    return (coopdsm_report){.iterations = decision.iterations, .error_rate = decision.error_rate};
}

void result_queue_push(result_queue* queue, siso_decision decision)
{
    queue->reports[queue->count++] = report_of(decision);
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
    const scheme_class* class = request->scheme->class;
    decoder->batched = class->batch_decoder;
    decoder->senders = request->senders;
    decoder->lanes = 1;
    if (decoder->batched) {
        decoder->state = arena_allocate(memory, 1, decoder->batched->size);
        TRY(arena_status(memory));
        TRY(decoder->batched->init(decoder->state, memory, request, &decoder->lanes));
    } else {
        TRY(class->siso(&decoder->siso, memory, request));
    }
    return result_queue_init(&decoder->done, memory, request->scheme->info_bits,
                             request->batch ? request->batch : decoder->lanes);
}

static coopdsm_status init_alone(coopdsm_decoder* decoder, const coopdsm_scheme* scheme,
                                 coopdsm_role role, size_t batch)
{
    const bool copied = scheme->forwarding != FORWARD_PARITY;
    const decoder_request request =
        decoder_request_for(copied ? scheme->without_relay[0] : scheme, role, batch);
    TRY(decoder_init(decoder, &decoder->memory, &request));
    if (copied && role == COOPDSM_ROLE_DESTINATION) {
        decoder->senders = 2;
        decoder->copy_length = coopdsm_scheme_soft_values(scheme, 0);
        decoder->sum = ARENA_NEW(&decoder->memory, float, decoder->copy_length);
    }
    return arena_status(&decoder->memory);
}

coopdsm_status coopdsm_decoder_create(const coopdsm_scheme* scheme, coopdsm_role role, size_t batch,
                                      coopdsm_decoder** decoder)
{
    REQUIRE(decoder);
    *decoder = NULL;
    TRY(decoder_check_arguments(scheme, role, batch));
    ARENA_CONSTRUCT(decoder, init_alone(*decoder, scheme, role, batch));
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

static void add_up_copies(const coopdsm_decoder* decoder, const float** soft)
{
    for (size_t i = 0; soft[0] && soft[1] && i < decoder->copy_length; i++)
        decoder->sum[i] = soft[0][i] + soft[1][i];
    soft[0] = soft[0] && soft[1] ? decoder->sum : soft[0] ? soft[0] : soft[1];
    soft[1] = NULL;
}

static void decode_now(coopdsm_decoder* decoder, const float* const* soft)
{
    const siso_decoder* siso = &decoder->siso;
    siso_part parts[CODE_MAX_PARTS];
    for (int p = 0; p < CODE_MAX_PARTS; p++)
        parts[p] = (siso_part){.soft = soft[p]};
    siso->class->decode(siso->state, parts, true);
    result_queue_push(&decoder->done,
                      siso->class->decide(siso->state, result_queue_bits(&decoder->done)));
}

/* `reports` may be NULL. */
static size_t run_lanes(coopdsm_decoder* decoder, uint8_t* bits, coopdsm_report* reports)
{
    const size_t loaded = decoder->loaded;
    siso_decision decisions[ROW_BYTES];
    decoder->batched->run(decoder->state, loaded, bits, decisions);
    for (size_t lane = 0; lane < loaded && reports; lane++)
        reports[lane] = report_of(decisions[lane]);
    decoder->loaded = 0;
    return loaded;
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
    if (decoder->loaded == decoder->lanes)
        done->count += run_lanes(decoder, result_queue_bits(done), done->reports + done->count);
    const float* heard[COOPDSM_MAX_SENDERS] = {NULL};
    for (int sender = 0; sender < senders; sender++)
        heard[sender] = soft[sender];
    if (decoder->sum)
        add_up_copies(decoder, heard);
    if (decoder->batched)
        decoder->batched->load(decoder->state, decoder->loaded++, heard);
    else
        decode_now(decoder, heard);
    return COOPDSM_OK;
}

size_t coopdsm_decoder_run(coopdsm_decoder* decoder, uint8_t* bits, coopdsm_report* reports)
{
    const size_t earlier = result_queue_drain(&decoder->done, bits, reports);
    if (decoder->loaded == 0)
        return earlier;
    return earlier + run_lanes(decoder, bits + earlier * decoder->done.info_bits,
                               reports ? reports + earlier : NULL);
}
