/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/payloads.h"

#include "channel/random.h"

coopdsm_status payloads_init(payloads* p, coopdsm_simulation* sim)
{
    p->size = coopdsm_packet_capacity(sim->scheme);
    sim->codewords = coopdsm_packet_codewords(sim->scheme);
    sim->data_bits = 8 * p->size * (size_t)sim->scheme->users;
    for (int user = 0; user < sim->scheme->users; user++)
        p->bytes[user] =
            arena_allocate(&sim->memory, divide_up(p->size, GROUP_WORDS * sizeof(uint32_t)),
                           GROUP_WORDS * sizeof(uint32_t));
    return arena_status(&sim->memory);
}

coopdsm_packet payloads_draw(payloads* p, const coopdsm_simulation* sim, uint64_t frame, int user)
{
    const random_stream stream = random_stream_of(sim->seed, RANDOM_DATA, (uint32_t)user, frame);
    KERNEL(random_words)
    (&stream, 0, divide_up(p->size, GROUP_WORDS * sizeof(uint32_t)),
     (uint32_t*)(void*)p->bytes[user]);
    return (coopdsm_packet){
        .payload = p->bytes[user], .size = p->size, .sequence = (uint32_t)frame};
}

uint64_t payload_errors(const coopdsm_packet* sent, const coopdsm_reception* reception)
{
    if (reception->state != COOPDSM_PACKET_INTACT || reception->packet.size != sent->size)
        return 4 * sent->size;
    uint64_t errors = 0;
    for (size_t i = 0; i < sent->size; i++)
        errors += (uint64_t)__builtin_popcount(sent->payload[i] ^ reception->packet.payload[i]);
    return errors;
}
