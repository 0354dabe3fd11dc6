/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a scheme tells about itself. */
#include "schemes/scheme.h"

static const scheme_sender* sender_of(const coopdsm_scheme* scheme, int sender)
{
    return sender >= 0 && sender < scheme_senders(scheme) ? &scheme->senders[sender] : NULL;
}

coopdsm_status scheme_check_length(const coopdsm_scheme* scheme, size_t info_bits, size_t least,
                                   size_t most)
{
    if (info_bits < least || info_bits > most)
        return INVALID("info-bits: %s takes %zu to %zu, not %zu", scheme->class->name, least, most,
                       info_bits);
    return COOPDSM_OK;
}

coopdsm_status scheme_split_evenly(coopdsm_scheme* scheme)
{
    uint32_t* index = ARENA_NEW(&scheme->memory, uint32_t, scheme->mother_bits);
    TRY(arena_status(&scheme->memory));
    for (uint32_t i = 0; i < scheme->mother_bits; i++)
        index[i] = i;
    const size_t each = scheme->mother_bits / (size_t)scheme_senders(scheme);
    for (int s = 0; s < scheme_senders(scheme); s++) {
        scheme->senders[s].coded_bits = each;
        scheme->senders[s].mother_index = index + (size_t)s * each;
    }
    return COOPDSM_OK;
}

coopdsm_status scheme_check_sender(const coopdsm_scheme* scheme, int sender)
{
    if (sender < 0 || sender >= scheme_senders(scheme))
        return INVALID(
            "sender: this %s has %d relays and senders 0 to %d, so there is no sender %d",
            scheme->class->name, scheme->relays, scheme_senders(scheme) - 1, sender);
    return COOPDSM_OK;
}

const coopdsm_settings* coopdsm_scheme_settings(const coopdsm_scheme* scheme)
{
    return &scheme->settings;
}

uint32_t coopdsm_scheme_fingerprint(const coopdsm_scheme* scheme)
{
    return scheme->fingerprint;
}

int coopdsm_scheme_receiver_revision(const coopdsm_scheme* scheme)
{
    return 1 + scheme->class->changes[scheme->preset];
}

const char* coopdsm_scheme_family(const coopdsm_scheme* scheme)
{
    return scheme->class->family;
}

int coopdsm_scheme_users(const coopdsm_scheme* scheme)
{
    return scheme->users;
}

int coopdsm_scheme_relays(const coopdsm_scheme* scheme)
{
    return scheme->relays;
}

int coopdsm_scheme_nt(const coopdsm_scheme* scheme)
{
    return scheme->senders[0].modem.nt;
}

int coopdsm_scheme_nr(const coopdsm_scheme* scheme)
{
    return scheme->senders[0].modem.nr;
}

int coopdsm_scheme_is_coherent(const coopdsm_scheme* scheme)
{
    return scheme->senders[0].modem.kind != MODEM_DSM;
}

size_t coopdsm_scheme_info_bits(const coopdsm_scheme* scheme)
{
    return scheme->info_bits;
}

size_t coopdsm_scheme_coded_bits(const coopdsm_scheme* scheme, int sender)
{
    const scheme_sender* from = sender_of(scheme, sender);
    return from ? from->coded_bits : 0;
}

size_t coopdsm_scheme_soft_values(const coopdsm_scheme* scheme, int sender)
{
    const scheme_sender* from = sender_of(scheme, sender);
    if (from && from->takes_metrics)
        return modem_blocks(&from->modem, from->coded_bits) << from->modem.block_bits;
    return coopdsm_scheme_coded_bits(scheme, sender);
}

size_t coopdsm_scheme_symbols(const coopdsm_scheme* scheme, int sender)
{
    const scheme_sender* from = sender_of(scheme, sender);
    return from ? modem_symbols(&from->modem, from->coded_bits) : 0;
}

coopdsm_status coopdsm_scheme_modem(const coopdsm_scheme* scheme, int sender,
                                    coopdsm_settings* modem)
{
    REQUIRE(scheme);
    REQUIRE(modem);
    TRY(scheme_check_sender(scheme, sender));
    return modem_spec_write(&scheme->senders[sender].modem, modem);
}

const uint32_t* coopdsm_scheme_channel_interleaver(const coopdsm_scheme* scheme, int sender)
{
    const scheme_sender* from = sender_of(scheme, sender);
    return from ? from->interleaver : NULL;
}

double coopdsm_scheme_ebn0_offset(const coopdsm_scheme* scheme)
{
    size_t symbols = 0;
    for (int sender = 0; sender < scheme_senders(scheme); sender++)
        symbols += coopdsm_scheme_symbols(scheme, sender);
    return 10 * log10((double)symbols / (double)scheme->info_bits);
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
        .batch = batch,
        .log_map = scheme->log_map};
}
