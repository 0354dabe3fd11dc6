/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/network.h"

#include "schemes/links.h"

#include <gr-coopdsm/two_users.h>

static path_shape shape_of(const coopdsm_scheme* scheme, int sender, size_t codewords)
{
    return (path_shape){coopdsm_scheme_nt(scheme) * scheme->users, coopdsm_scheme_nr(scheme),
                        codewords * coopdsm_scheme_symbols(scheme, sender),
                        coopdsm_scheme_is_coherent(scheme)};
}

static coopdsm_status init_side_links(network* n, arena* memory, const coopdsm_scheme* scheme,
                                      const coopdsm_settings* link, size_t codewords,
                                      coopdsm_settings* side)
{
    TRY(link_side_settings(link, side));
    const path_shape exchange = {1, 1, codewords * coopdsm_exchange_symbols(scheme), true};
    for (uint32_t user = 0; user < 2 && exchange.symbols > 0; user++)
        TRY(path_init(&n->incoming[user], memory, side, exchange, LINK_TO_PARTNER + user));
    for (uint32_t r = 1; r <= (uint32_t)scheme->relays; r++)
        TRY(path_init(&n->incoming[r], memory, side, shape_of(scheme, 0, codewords),
                      LINK_TO_RELAY + r));
    return COOPDSM_OK;
}

coopdsm_status network_init(network* n, arena* memory, const coopdsm_scheme* scheme,
                            const coopdsm_settings* link, network_options options)
{
    size_t longest = 0;
    for (int s = 0; s <= scheme->relays; s++) {
        const path_shape shape = shape_of(scheme, s, options.codewords);
        longest = MAX(longest, shape.symbols);
        TRY(path_init(&n->outgoing[s], memory, link, shape, LINK_TO_DESTINATION + (uint32_t)s));
    }
    signal_buffer_init(&n->signal, memory, shape_of(scheme, 0, 1).nt, longest);
    TRY(arena_status(memory));
    for (int s = 0; s < COOPDSM_MAX_SENDERS; s++)
        n->outgoing[s].hides_noise = n->incoming[s].hides_noise = options.hides_noise;
    if (!options.side_links)
        return COOPDSM_OK;
    coopdsm_settings side = {0};
    const coopdsm_status status =
        init_side_links(n, memory, scheme, link, options.codewords, &side);
    settings_clear(&side);
    return status;
}

void network_release(network* n)
{
    for (int s = 0; s < COOPDSM_MAX_SENDERS; s++) {
        path_release(&n->outgoing[s]);
        path_release(&n->incoming[s]);
    }
}

double outgoing_snr(const coopdsm_settings* link, int sender, double snr_db)
{
    return snr_db + (sender ? settings_real(link, "rd-gain", 0) : 0);
}

double incoming_snr(const coopdsm_scheme* scheme, const coopdsm_settings* link, double snr_db)
{
    if (settings_is(link, "sr-snr", "ideal"))
        return 200;
    /* Between two users, a gain counts from 2 Es/N0: the power of both at the base station. */
    const double direct = snr_db + 10 * log10(scheme->users);
    return settings_real(link, "sr-snr", direct + settings_real(link, "sr-gain", 0));
}

void network_set_snr(network* n, const coopdsm_scheme* scheme, const coopdsm_settings* link,
                     double snr_db)
{
    for (int s = 0; s < scheme_senders(scheme); s++) {
        path_set_snr(&n->outgoing[s], outgoing_snr(link, s, snr_db));
        path_set_snr(&n->incoming[s], incoming_snr(scheme, link, snr_db));
    }
}
