/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A frame is one packet, and the nodes carry it as they do in a flowgraph. */
#include "modem/noise_history.h"
#include "nodes/forwarder.h"
#include "sim/payloads.h"

typedef struct {
    payloads payloads;
    coopdsm_source* source;
    coopdsm_relay* relays[COOPDSM_MAX_SENDERS];
    coopdsm_user* users[2];
    coopdsm_destination* destination;
    signal_buffer second; /* for a sender that needs the network's signal while it writes */
} packet_nodes;

static coopdsm_status init(coopdsm_simulation* sim)
{
    packet_nodes* nodes = sim->state;
    const coopdsm_scheme* scheme = sim->scheme;
    sim->batch = 1;
    TRY(payloads_init(&nodes->payloads, sim));
    TRY(network_init(&sim->network, &sim->memory, scheme, &sim->link,
                     (network_options){sim->codewords, true, sim->estimates_noise}));
    signal_buffer_init(&nodes->second, &sim->memory, coopdsm_scheme_nt(scheme),
                       MAX(coopdsm_packet_symbols(scheme, 1), 1));
    TRY(arena_status(&sim->memory));
    if (scheme->users == 1)
        TRY(coopdsm_source_create(scheme, &nodes->source));
    for (int user = 0; user < 2 && scheme->users > 1; user++)
        TRY(coopdsm_user_create(scheme, user, &nodes->users[user]));
    for (int r = 1; r <= scheme->relays; r++)
        TRY(coopdsm_relay_create(scheme, r, &nodes->relays[r]));
    /* Two users' short codewords have their noise estimated one by one. */
    sim->history =
        sim->estimates_noise && scheme->users > 1 && sim->codewords > 1 ? NOISE_HISTORY_FRAMES : 0;
    return coopdsm_destination_create(scheme, &nodes->destination);
}

static void release(coopdsm_simulation* sim)
{
    packet_nodes* nodes = sim->state;
    coopdsm_source_destroy(nodes->source);
    for (int r = 0; r < COOPDSM_MAX_SENDERS; r++)
        coopdsm_relay_destroy(nodes->relays[r]);
    for (int user = 0; user < 2; user++)
        coopdsm_user_destroy(nodes->users[user]);
    coopdsm_destination_destroy(nodes->destination);
}

static void count_overheard(const coopdsm_simulation* sim, const coopdsm_packet* packet,
                            const coopdsm_reception* reception, coopdsm_counts* counts)
{
    if (!sim->ideal && sim->scheme->forwarding != FORWARD_AMPLIFY)
        count_relay_frame(counts, 8 * packet->size, payload_errors(packet, reception));
}

static coopdsm_status carry_in_slots(coopdsm_simulation* sim, uint64_t frame,
                                     const coopdsm_packet* packet, coopdsm_observation* slots,
                                     coopdsm_counts* counts)
{
    packet_nodes* nodes = sim->state;
    network* net = &sim->network;
    TRY(coopdsm_source_send(nodes->source, packet, net->signal.arrays));
    slots[0] = path_carry(&net->outgoing[0], frame, &net->signal);
    for (int r = 1; r <= sim->scheme->relays; r++) {
        const coopdsm_observation heard = path_carry(&net->incoming[r], frame, &net->signal);
        coopdsm_reception reception;
        TRY(coopdsm_relay_forward(nodes->relays[r], &heard, nodes->second.arrays, &reception));
        count_overheard(sim, packet, &reception, counts);
        if (reception.forwarded)
            slots[r] = path_carry(&net->outgoing[r], frame, &nodes->second);
        observation_add_report(&slots[r], &reception);
    }
    return COOPDSM_OK;
}

static coopdsm_status carry_at_once(coopdsm_simulation* sim, uint64_t frame,
                                    const coopdsm_packet* packets, coopdsm_observation* slot,
                                    coopdsm_counts* counts)
{
    packet_nodes* nodes = sim->state;
    network* net = &sim->network;
    const bool exchange = sim->scheme->exchanged_bits > 0;
    float error_rate = 0;
    for (int u = 0; u < 2; u++) {
        coopdsm_observation heard = {0};
        if (exchange) {
            TRY(coopdsm_user_share(nodes->users[1 - u], &packets[1 - u], nodes->second.arrays[0]));
            heard = path_carry(&net->incoming[u], frame, &nodes->second);
        }
        coopdsm_reception partner;
        TRY(coopdsm_user_send(nodes->users[u], &packets[u], &heard, net->signal.arrays[u],
                              &partner));
        count_overheard(sim, &packets[1 - u], &partner, counts);
        error_rate += partner.error_rate / 2;
    }
    *slot = path_carry(&net->outgoing[0], frame, &net->signal);
    slot->sender_error_rate = error_rate;
    return COOPDSM_OK;
}

static coopdsm_status run(coopdsm_simulation* sim, uint64_t frame, size_t frames,
                          coopdsm_counts* counts)
{
    packet_nodes* nodes = sim->state;
    const coopdsm_scheme* scheme = sim->scheme;
    (void)frames;
    coopdsm_packet packets[2] = {{0}};
    for (int user = 0; user < scheme->users; user++)
        packets[user] = payloads_draw(&nodes->payloads, sim, frame, user);
    coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {{0}};
    TRY((scheme->users > 1 ? carry_at_once : carry_in_slots)(sim, frame, packets, slots, counts));
    coopdsm_reception receptions[2];
    TRY(coopdsm_destination_receive(nodes->destination, slots, 1 + scheme->relays, receptions));
    uint64_t errors = 0;
    for (int user = 0; user < scheme->users; user++)
        errors += payload_errors(&packets[user], &receptions[user]);
    count_frame(counts, sim->data_bits, errors, receptions[0].iterations);
    return COOPDSM_OK;
}

const simulation_level packet_level = {sizeof(packet_nodes), init, release, run};
