/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sets up the nodes and channels of a simulation. */
#include "codes/crc.h"
#include "schemes/links.h"
#include "sim/simulation.h"

static path_shape shape_of(const coopdsm_scheme* scheme, int sender)
{
    return (path_shape){coopdsm_scheme_nt(scheme) * scheme->users, coopdsm_scheme_nr(scheme),
                        coopdsm_scheme_symbols(scheme, sender), coopdsm_scheme_is_coherent(scheme)};
}

static coopdsm_status init_side_links(coopdsm_simulation* sim, coopdsm_settings* side)
{
    const coopdsm_scheme* scheme = sim->scheme;
    arena* memory = &sim->memory;
    TRY(link_side_settings(&sim->link, side));
    if (scheme->users > 1)
        TRY(coopdsm_exchange_create(scheme, &sim->exchange));
    for (int s = scheme->users > 1 ? 0 : 1; s < scheme_senders(scheme); s++) {
        simulated_sender* sender = &sim->senders[s];
        sender->bits = ARENA_NEW(memory, uint8_t, sim->batch * scheme->info_bits);
        sender->reports = ARENA_NEW(memory, coopdsm_report, sim->batch);
        if (sim->exchange) {
            const path_shape shape = {1, 1, coopdsm_exchange_symbols(scheme), true};
            TRY(path_init(&sender->incoming, memory, side, shape, LINK_TO_PARTNER + (uint32_t)s));
        } else {
            TRY(path_init(&sender->incoming, memory, side, shape_of(scheme, 0),
                          LINK_TO_RELAY + (uint32_t)s));
            TRY(coopdsm_receiver_create(scheme, COOPDSM_ROLE_RELAY, sim->batch, &sender->receiver));
        }
    }
    return COOPDSM_OK;
}

static coopdsm_status init(coopdsm_simulation* sim, const coopdsm_settings* settings, bool ideal)
{
    const coopdsm_scheme* scheme = sim->scheme;
    arena* memory = &sim->memory;
    TRY(coopdsm_link_resolve(scheme, settings, &sim->link));
    sim->ideal = ideal || !link_has_side(scheme) || settings_is(&sim->link, "sr-snr", "ideal");
    sim->seed = settings_integer(&sim->link, "seed", 0);
    sim->data_bits = scheme->info_bits;
    if (settings_is(&scheme->settings, "relay", "crc")) {
        const size_t crc_bits = (size_t)crc_length_for(scheme->info_bits);
        if (scheme->info_bits <= crc_bits)
            return INVALID("relay: a codeword of %zu bits has no room for a CRC",
                           scheme->info_bits);
        sim->data_bits -= crc_bits;
    }

    TRY(coopdsm_receiver_create(scheme, COOPDSM_ROLE_DESTINATION, COOPDSM_BATCH_FASTEST,
                                &sim->destination));
    sim->batch = coopdsm_receiver_batch(sim->destination);
    sim->sent = ARENA_NEW(memory, uint8_t, sim->batch * scheme->info_bits);
    sim->decoded = ARENA_NEW(memory, uint8_t, sim->batch * scheme->info_bits);
    sim->reports = ARENA_NEW(memory, coopdsm_report, sim->batch);
    size_t longest = 0;
    for (int s = 0; s < scheme_senders(scheme); s++) {
        simulated_sender* sender = &sim->senders[s];
        longest = MAX(longest, coopdsm_scheme_symbols(scheme, s));
        TRY(s < scheme->users ? coopdsm_transmitter_create(scheme, s, &sender->transmitter)
                              : forwarder_init(&sender->forwarder, scheme, s, 1));
        if (s == 0 || scheme->users == 1)
            TRY(path_init(&sender->outgoing, memory, &sim->link, shape_of(scheme, s),
                          LINK_TO_DESTINATION + (uint32_t)s));
    }
    signal_buffer_init(&sim->signal, memory, shape_of(scheme, 0).nt, longest);
    TRY(arena_status(memory));
    if (sim->ideal)
        return COOPDSM_OK;
    coopdsm_settings side = {0};
    const coopdsm_status status = init_side_links(sim, &side);
    settings_clear(&side);
    return status;
}

coopdsm_status simulation_create(const coopdsm_scheme* scheme, const coopdsm_settings* settings,
                                 bool ideal, coopdsm_simulation** simulation)
{
    REQUIRE(simulation);
    *simulation = NULL;
    REQUIRE(scheme);
    coopdsm_simulation* sim = arena_create_owner(sizeof *sim);
    if (!sim)
        return OUT_OF_MEMORY();
    sim->scheme = scheme;
    const coopdsm_status status = init(sim, settings, ideal);
    if (status == COOPDSM_OK)
        *simulation = sim;
    else
        coopdsm_simulation_destroy(sim);
    return status;
}

coopdsm_status coopdsm_simulation_create(const coopdsm_scheme* scheme,
                                         const coopdsm_settings* settings,
                                         coopdsm_simulation** simulation)
{
    return simulation_create(scheme, settings, false, simulation);
}

void coopdsm_simulation_destroy(coopdsm_simulation* sim)
{
    if (!sim)
        return;
    for (int s = 0; s < COOPDSM_MAX_SENDERS; s++) {
        coopdsm_transmitter_destroy(sim->senders[s].transmitter);
        forwarder_release(&sim->senders[s].forwarder);
        coopdsm_receiver_destroy(sim->senders[s].receiver);
        path_release(&sim->senders[s].outgoing);
        path_release(&sim->senders[s].incoming);
    }
    coopdsm_exchange_destroy(sim->exchange);
    coopdsm_receiver_destroy(sim->destination);
    settings_clear(&sim->link);
    arena_release(&sim->memory);
}

size_t coopdsm_simulation_batch(const coopdsm_simulation* sim)
{
    return sim->batch;
}

double coopdsm_simulation_ebn0_offset(const coopdsm_simulation* sim)
{
    return coopdsm_scheme_ebn0_offset(sim->scheme) +
           10 * log10((double)sim->scheme->info_bits / (double)sim->data_bits);
}
