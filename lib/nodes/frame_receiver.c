/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/frame_receiver.h"

#include "base/numbers.h"

coopdsm_status frame_receiver_init(frame_receiver* self, arena* memory,
                                   const coopdsm_scheme* scheme, coopdsm_role role)
{
    const size_t codewords = coopdsm_packet_codewords(scheme);
    const int users = coopdsm_scheme_users(scheme);
    self->scheme = scheme;
    self->users = users;
    self->slot_count = role == COOPDSM_ROLE_RELAY ? 1 : 1 + coopdsm_scheme_relays(scheme);
    for (int i = 0; i < self->slot_count; i++)
        TRY(slot_init(&self->slots[i], scheme, i, codewords));
    for (int user = 0; user < users; user++)
        packet_codec_init(&self->codecs[user], memory, scheme, user);
    self->reports = ARENA_NEW(memory, coopdsm_report, codewords);
    self->frame_bits = ARENA_NEW(memory, uint8_t, codewords * coopdsm_scheme_info_bits(scheme));
    TRY(arena_status(memory));
    return coopdsm_receiver_create(scheme, role, codewords, &self->receiver);
}

void frame_receiver_release(frame_receiver* self)
{
    coopdsm_receiver_destroy(self->receiver);
    for (int i = 0; i < self->slot_count; i++)
        slot_release(&self->slots[i]);
}

static void set_history(const frame_receiver* self, size_t word)
{
    soft_history history = self->history;
    for (int s = 0; s < self->slot_count; s++) {
        const size_t start = word * coopdsm_scheme_soft_values(self->scheme, s);
        history.earlier[s] = history.earlier[s] ? history.earlier[s] + start : NULL;
        history.latest[s] = history.latest[s] ? history.latest[s] + start : NULL;
    }
    receiver_set_history(self->receiver, &history);
}

static coopdsm_status decode_codewords(frame_receiver* self, const coopdsm_observation* slots,
                                       int count)
{
    const packet_codec* shape = &self->codecs[0];
    const size_t batch = coopdsm_receiver_batch(self->receiver);
    coopdsm_status status = COOPDSM_OK;
    for (size_t first = 0; first < shape->codewords && status == COOPDSM_OK; first += batch) {
        const size_t end = MIN(first + batch, shape->codewords);
        for (size_t word = first; word < end && status == COOPDSM_OK; word++) {
            const coopdsm_complex* antennas[COOPDSM_MAX_SENDERS][COOPDSM_MAX_NR];
            coopdsm_observation parts[COOPDSM_MAX_SENDERS];
            for (int i = 0; i < count; i++)
                parts[i] = slot_codeword(&self->slots[i], &slots[i], word, antennas[i]);
            set_history(self, word);
            status = coopdsm_receiver_add(self->receiver, parts, count);
        }
        /* Also after a failure, so that nothing stays queued for the next frame. */
        coopdsm_receiver_run(self->receiver, self->frame_bits + first * shape->stride,
                             self->reports + first);
    }
    return status;
}

coopdsm_status frame_receiver_decode(frame_receiver* self, const coopdsm_observation* slots,
                                     int count, coopdsm_reception* receptions)
{
    TRY(decode_codewords(self, slots, count));
    const size_t codewords = self->codecs[0].codewords;
    int iterations = 0;
    float error_rate = 0;
    for (size_t word = 0; word < codewords; word++) {
        iterations = MAX(iterations, self->reports[word].iterations);
        error_rate += self->reports[word].error_rate / (float)codewords;
    }
    for (int user = 0; user < self->users; user++) {
        packet_read(&self->codecs[user], self->frame_bits, error_rate, &receptions[user]);
        receptions[user].iterations = iterations;
    }
    return COOPDSM_OK;
}
