/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A frame is one codeword, with no header, and with a CRC only if a relay is to check one. */
#include "channel/random.h"
#include "codes/crc.h"
#include "modem/noise_history.h"
#include "nodes/forwarder.h"
#include "nodes/slot.h"
#include "sim/simulation.h"

#include <gr-coopdsm/two_users.h>

#include <string.h>

/* A sender, and for one that listens first, what it made of a batch. */
typedef struct {
    coopdsm_transmitter* transmitter; /* of the source or a user */
    forwarder forwarder;              /* of a relay */
    coopdsm_receiver* receiver;
    uint8_t* bits;
    coopdsm_report* reports;
} simulated_sender;

typedef struct {
    simulated_sender senders[COOPDSM_MAX_SENDERS];
    time_slot amplified; /* measures what an amplifying relay hears */
    coopdsm_exchange* exchanges[2];
    coopdsm_receiver* destination;
    uint8_t* sent;
    uint8_t* decoded;
    coopdsm_report* reports;
} codeword_nodes;

static coopdsm_status init_side_receivers(coopdsm_simulation* sim, codeword_nodes* nodes)
{
    const coopdsm_scheme* scheme = sim->scheme;
    if (scheme->forwarding == FORWARD_AMPLIFY)
        return slot_init(&nodes->amplified, scheme, 0, 1);
    for (int s = scheme->users > 1 ? 0 : 1; s < scheme_senders(scheme); s++) {
        simulated_sender* sender = &nodes->senders[s];
        sender->bits = ARENA_NEW(&sim->memory, uint8_t, sim->batch * scheme->info_bits);
        sender->reports = ARENA_NEW(&sim->memory, coopdsm_report, sim->batch);
        TRY(scheme->users > 1 ? coopdsm_exchange_create(scheme, &nodes->exchanges[s])
                              : coopdsm_receiver_create(scheme, COOPDSM_ROLE_RELAY, sim->batch,
                                                        &sender->receiver));
    }
    return arena_status(&sim->memory);
}

/* A relay's estimate shapes what it sends, which the destination's then spans. */
static size_t history_of(const coopdsm_scheme* scheme)
{
    size_t frames = noise_history_length(divide_up(scheme->info_bits, 4));
    for (int s = 0; s < scheme_senders(scheme); s++) {
        const scheme_sender* sender = &scheme->senders[s];
        frames =
            MAX(frames, noise_history_length(modem_blocks(&sender->modem, sender->coded_bits)));
    }
    return 2 * frames;
}

static coopdsm_status init(coopdsm_simulation* sim)
{
    codeword_nodes* nodes = sim->state;
    const coopdsm_scheme* scheme = sim->scheme;
    arena* memory = &sim->memory;
    sim->data_bits = scheme->info_bits;
    if (settings_is(&scheme->settings, "relay", "crc")) {
        const size_t crc_bits = (size_t)crc_length_for(scheme->info_bits);
        if (scheme->info_bits <= crc_bits)
            return INVALID("relay: a codeword of %zu bits has no room for a CRC",
                           scheme->info_bits);
        sim->data_bits -= crc_bits;
    }
    sim->history = sim->estimates_noise ? history_of(scheme) : 0;
    TRY(coopdsm_receiver_create(scheme, COOPDSM_ROLE_DESTINATION, COOPDSM_BATCH_FASTEST,
                                &nodes->destination));
    sim->batch = coopdsm_receiver_batch(nodes->destination);
    nodes->sent = ARENA_NEW(memory, uint8_t, sim->batch * scheme->info_bits);
    nodes->decoded = ARENA_NEW(memory, uint8_t, sim->batch * scheme->info_bits);
    nodes->reports = ARENA_NEW(memory, coopdsm_report, sim->batch);
    for (int s = 0; s < scheme_senders(scheme); s++)
        TRY(s < scheme->users
                ? coopdsm_transmitter_create(scheme, s, &nodes->senders[s].transmitter)
                : forwarder_init(&nodes->senders[s].forwarder, memory, scheme, s, 1));
    TRY(network_init(&sim->network, memory, scheme, &sim->link,
                     (network_options){1, !sim->ideal, sim->estimates_noise}));
    return sim->ideal ? COOPDSM_OK : init_side_receivers(sim, nodes);
}

static void release(coopdsm_simulation* sim)
{
    codeword_nodes* nodes = sim->state;
    for (int s = 0; s < COOPDSM_MAX_SENDERS; s++) {
        coopdsm_transmitter_destroy(nodes->senders[s].transmitter);
        forwarder_release(&nodes->senders[s].forwarder);
        coopdsm_receiver_destroy(nodes->senders[s].receiver);
    }
    for (int user = 0; user < 2; user++)
        coopdsm_exchange_destroy(nodes->exchanges[user]);
    slot_release(&nodes->amplified);
    coopdsm_receiver_destroy(nodes->destination);
}

static bool has_crc(const coopdsm_simulation* sim)
{
    return sim->data_bits < sim->scheme->info_bits;
}

static uint8_t* sent_at(const coopdsm_simulation* sim, size_t place)
{
    return ((codeword_nodes*)sim->state)->sent + place * sim->scheme->info_bits;
}

const uint8_t* simulation_draw(coopdsm_simulation* sim, uint64_t frame, size_t place)
{
    const random_stream stream = random_stream_of(sim->seed, RANDOM_DATA, 0, frame);
    uint8_t* bits = sent_at(sim, place);
    random_bits(&stream, sim->data_bits, bits);
    if (has_crc(sim))
        crc_append(bits, sim->scheme->info_bits);
    return bits;
}

static uint64_t count_differences(const uint8_t* a, const uint8_t* b, size_t count)
{
    uint32_t differences = 0;
    if (memcmp(a, b, count) != 0)
        for (size_t i = 0; i < count; i++)
            differences += a[i] ^ b[i];
    return differences;
}

static coopdsm_status reach_relays(coopdsm_simulation* sim, uint64_t first, size_t frames)
{
    simulated_sender* senders = ((codeword_nodes*)sim->state)->senders;
    network* net = &sim->network;
    for (size_t place = 0; place < frames; place++) {
        coopdsm_transmitter_send(senders[0].transmitter, sent_at(sim, place), net->signal.arrays);
        for (int r = 1; r <= sim->scheme->relays; r++) {
            const coopdsm_observation heard =
                path_carry(&net->incoming[r], first + place, &net->signal);
            TRY(coopdsm_receiver_add(senders[r].receiver, &heard, 1));
        }
    }
    for (int r = 1; r <= sim->scheme->relays; r++)
        coopdsm_receiver_run(senders[r].receiver, senders[r].bits, senders[r].reports);
    return COOPDSM_OK;
}

/* The network's signal is still the source's if the relay amplifies, since it is the only one. */
static coopdsm_status carry_from_relay(coopdsm_simulation* sim, int index, uint64_t frame,
                                       size_t place, coopdsm_observation* slot,
                                       coopdsm_counts* counts)
{
    codeword_nodes* nodes = sim->state;
    simulated_sender* relay = &nodes->senders[index];
    network* net = &sim->network;
    const size_t info_bits = sim->scheme->info_bits;
    relayed_frame relayed = {.bits = sent_at(sim, place)};
    coopdsm_reception report = {0};
    coopdsm_observation measured;
    if (relay->receiver) {
        relayed.bits = relay->bits + place * info_bits;
        report.error_rate = relay->reports[place].error_rate;
        count_relay_frame(counts, sim->data_bits,
                          count_differences(sent_at(sim, place), relayed.bits, sim->data_bits));
    } else if (!sim->ideal) {
        const coopdsm_observation heard = path_carry(&net->incoming[index], frame, &net->signal);
        TRY(slot_measure(&nodes->amplified, &heard, &measured, &report.snr_db[0]));
        relayed = (relayed_frame){.heard = measured.antennas ? &measured : NULL};
    }
    if (relay->receiver && has_crc(sim)) {
        relayed.crc_failed = !crc_holds(relayed.bits, info_bits);
        /* A wrong word passes one time in 2^length. */
        report.error_rate = ldexpf(report.error_rate, -crc_length_for(info_bits));
    }
    forwarder_send(&relay->forwarder, &relayed, net->signal.arrays, &report);
    *slot = report.forwarded ? path_carry(&net->outgoing[index], frame, &net->signal)
                             : (coopdsm_observation){0};
    observation_add_report(slot, &report);
    return COOPDSM_OK;
}

static coopdsm_status carry_at_once(coopdsm_simulation* sim, uint64_t frame, size_t place,
                                    coopdsm_observation* slot, coopdsm_counts* counts)
{
    codeword_nodes* nodes = sim->state;
    network* net = &sim->network;
    const size_t half = sim->scheme->info_bits / 2;
    const uint8_t* sent = sent_at(sim, place);
    float error_rates[2] = {0};
    for (size_t u = 0; u < 2 && !sim->ideal; u++) {
        uint8_t* known = nodes->senders[u].bits;
        const size_t theirs = (1 - u) * half;
        coopdsm_exchange_send(nodes->exchanges[1 - u], sent + theirs, net->signal.arrays[0]);
        const coopdsm_observation heard = path_carry(&net->incoming[u], frame, &net->signal);
        memcpy(known + u * half, sent + u * half, half);
        TRY(coopdsm_exchange_receive(nodes->exchanges[u], &heard, known + theirs, &error_rates[u]));
        count_relay_frame(counts, half, count_differences(sent + theirs, known + theirs, half));
    }
    for (size_t u = 0; u < 2; u++)
        coopdsm_transmitter_send(nodes->senders[u].transmitter,
                                 sim->ideal ? sent : nodes->senders[u].bits,
                                 &net->signal.arrays[u]);
    *slot = path_carry(&net->outgoing[0], frame, &net->signal);
    slot->sender_error_rate = (error_rates[0] + error_rates[1]) / 2;
    return COOPDSM_OK;
}

coopdsm_status simulation_carry(coopdsm_simulation* sim, uint64_t frame, size_t place,
                                coopdsm_observation* slots, coopdsm_counts* counts)
{
    if (sim->scheme->users > 1)
        return carry_at_once(sim, frame, place, slots, counts);
    network* net = &sim->network;
    coopdsm_transmitter_send(((codeword_nodes*)sim->state)->senders[0].transmitter,
                             sent_at(sim, place), net->signal.arrays);
    slots[0] = path_carry(&net->outgoing[0], frame, &net->signal);
    for (int r = 1; r <= sim->scheme->relays; r++)
        TRY(carry_from_relay(sim, r, frame, place, &slots[r], counts));
    return COOPDSM_OK;
}

static coopdsm_status run(coopdsm_simulation* sim, uint64_t first, size_t frames,
                          coopdsm_counts* counts)
{
    codeword_nodes* nodes = sim->state;
    const coopdsm_scheme* scheme = sim->scheme;
    for (size_t place = 0; place < frames; place++)
        simulation_draw(sim, first + place, place);
    if (nodes->senders[1].receiver)
        TRY(reach_relays(sim, first, frames));
    for (size_t place = 0; place < frames; place++) {
        coopdsm_observation slots[COOPDSM_MAX_SENDERS];
        TRY(simulation_carry(sim, first + place, place, slots, counts));
        TRY(coopdsm_receiver_add(nodes->destination, slots, 1 + scheme->relays));
    }
    coopdsm_receiver_run(nodes->destination, nodes->decoded, nodes->reports);
    for (size_t place = 0; place < frames; place++)
        count_frame(counts, sim->data_bits,
                    count_differences(sent_at(sim, place),
                                      nodes->decoded + place * scheme->info_bits, sim->data_bits),
                    nodes->reports[place].iterations);
    return COOPDSM_OK;
}

const simulation_level codeword_level = {sizeof(codeword_nodes), init, release, run};
