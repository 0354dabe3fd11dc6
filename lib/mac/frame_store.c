/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/frame_store.h"

#include <string.h>

void frame_store_start(frame_store* store, arena* memory, const coopdsm_scheme* scheme, size_t size)
{
    store->size = size;
    store->capacity = coopdsm_packet_capacity(scheme);
    store->frames = ARENA_NEW(memory, coopdsm_frame, size);
    store->payloads = ARENA_NEW(memory, uint8_t, size * store->capacity);
}

void frame_store_clear(frame_store* store)
{
    for (size_t place = 0; place < store->size; place++)
        store->frames[place].count = 0;
}

static coopdsm_frame* find(const frame_store* store, uint64_t number)
{
    coopdsm_frame* frame = &store->frames[number % store->size];
    return frame->count > 0 && frame->number == number ? frame : NULL;
}

void frame_store_add(frame_store* store, uint64_t number, const burst_head* head, int part,
                     const coopdsm_reception* reception)
{
    const int sender = head->control.sender;
    coopdsm_frame* frame = &store->frames[number % store->size];
    if (!find(store, number)) {
        *frame = frame_of_nothing(0, number);
        monitor_describe(head, &frame->findings);
    }
    frame->carriers[sender] = (float)head->lock.carrier;
    frame->copies[sender] += frame->copies[sender] < UINT8_MAX;
    frame->receptions[0].snr_db[sender] = reception->snr_db[part];
    frame_store_revise(store, number, reception);
}

void frame_store_revise(frame_store* store, uint64_t number, const coopdsm_reception* reception)
{
    coopdsm_frame* frame = &store->frames[number % store->size];
    coopdsm_reception* kept = &frame->receptions[0];
    coopdsm_reception latest = *reception;
    memcpy(latest.snr_db, kept->snr_db, sizeof latest.snr_db);
    for (int relay = 1; relay < COOPDSM_MAX_SENDERS; relay++)
        latest.source_alone &= frame->copies[relay] == 0;
    if (latest.state == COOPDSM_PACKET_INTACT)
        latest.packet.payload = memcpy(store->payloads + number % store->size * store->capacity,
                                       latest.packet.payload, latest.packet.size);
    *kept = latest;
}

bool frame_store_has_decoded(const frame_store* store, uint64_t number)
{
    const coopdsm_frame* frame = find(store, number);
    return frame && frame->receptions[0].state != COOPDSM_PACKET_LOST;
}

coopdsm_frame* frame_store_deliver(frame_store* store, uint64_t number, coopdsm_station* station,
                                   uint32_t session)
{
    coopdsm_frame* frame = station_add_frame(station, session, number);
    coopdsm_frame* kept = find(store, number);
    if (kept) {
        *frame = *kept;
        frame->session = session;
        kept->count = 0;
    }
    return frame;
}
