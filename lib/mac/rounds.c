/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/rounds.h"

#include "base/numbers.h"
#include "phy/shaper.h"

enum {
    /*
     * Symbols that the source fills a burst to. The heads and gaps then take a seventh of a round,
     * and more would only add delay. An ARQ round has more to carry besides its frames.
     */
    PIPELINED_SYMBOLS = 8192,
    ARQ_SYMBOLS = 32768,
    /* A long guard time makes bursts longer, up to this. Beyond it, rounds have idle time. */
    MOST_SYMBOLS = 65536,
    /* In an identity's check, the protocol's bit and the period's three come first. */
    PERIOD_CODES = 7,
    CHECK_SHIFT = 4,
    SHOWN_FINGERPRINT_BITS = 9,
};

int64_t round_burst_samples(const round_timing* timing, int words, int part, int frames)
{
    const burst_layout layout = burst_layout_with(timing->scheme, words, part, frames);
    return (int64_t)burst_layout_samples(&layout);
}

static size_t longest_part(const coopdsm_scheme* scheme)
{
    size_t symbols = 0;
    for (int part = 0; part <= coopdsm_scheme_relays(scheme); part++)
        symbols = MAX(symbols, coopdsm_packet_symbols(scheme, part));
    return symbols;
}

static int frames_to_fill(const coopdsm_scheme* scheme, size_t symbols, size_t most_frames)
{
    const size_t each = coopdsm_packet_symbols(scheme, 0);
    return (int)MAX(MIN(MIN(divide_up(symbols, each), MOST_SYMBOLS / each), most_frames), 1);
}

/* A slot is foretold up to four periods ahead, by a clock that may be 60 ppm off. */
static int64_t drift_over(int64_t samples)
{
    return samples / 4096;
}

/* A relay has a whole period to decode a burst in, and that is at least twice the guard time. */
static void time_pipelined(round_timing* timing)
{
    const coopdsm_scheme* scheme = timing->scheme;
    const int relays = coopdsm_scheme_relays(scheme);
    const int64_t least = relays ? 2 * timing->guard : 0;
    timing->frames = frames_to_fill(
        scheme, MAX((size_t)least / SAMPLES_A_SYMBOL, PIPELINED_SYMBOLS), MOST_PIPELINED_FRAMES);
    timing->most_data = (size_t)timing->frames * longest_part(scheme);
    int64_t lengths[COOPDSM_MAX_SENDERS];
    int64_t busy = 0;
    for (int sender = 0; sender <= relays; sender++) {
        const int words = sender ? words_for(ERROR_CODE_BITS * timing->frames) : 0;
        lengths[sender] = round_burst_samples(timing, words, sender, timing->frames);
        busy += lengths[sender];
    }
    timing->gap = SLOT_GAP + drift_over(MAX(busy, least));
    for (int sender = 0; sender <= relays; sender++) {
        timing->slots[sender] = timing->period;
        timing->period += lengths[sender] + timing->gap;
    }
    timing->period = MAX(timing->period, least);
}

/* Every round has room for a frame of any sender, beside a report from each relay. */
static void time_arq(round_timing* timing)
{
    const coopdsm_scheme* scheme = timing->scheme;
    const int relays = coopdsm_scheme_relays(scheme);
    const size_t symbols = MAX(3 * (size_t)timing->guard / SAMPLES_A_SYMBOL, ARQ_SYMBOLS);
    timing->frames = frames_to_fill(scheme, symbols, MOST_ARQ_FRAMES);
    timing->most_data =
        MAX((size_t)timing->frames * coopdsm_packet_symbols(scheme, 0), longest_part(scheme));
    const int64_t full = round_burst_samples(timing, 1, 0, timing->frames);
    const int64_t bare = round_burst_samples(timing, MOST_MAP_WORDS, 0, 0);
    /* The destination may take its time from a relay, which adds a hop's delay. */
    timing->gap = 2 * (int64_t)SLOT_GAP + drift_over(MAX(full, 2 * timing->guard));
    timing->report = bare + timing->gap;
    int64_t busy = MAX(full, 2 * timing->guard);
    for (int part = 0; part <= relays; part++)
        busy = MAX(busy, round_burst_samples(timing, MOST_MAP_WORDS, part, 1) +
                             relays * timing->report + (relays ? timing->guard : 0));
    timing->ack_slot = busy + timing->gap;
    timing->period = timing->ack_slot + timing->report;
}

round_timing round_timing_of(const coopdsm_scheme* scheme, coopdsm_protocol protocol, int64_t guard)
{
    round_timing timing = {.scheme = scheme, .guard = guard};
    if (protocol == COOPDSM_PROTOCOL_ARQ)
        time_arq(&timing);
    else
        time_pipelined(&timing);
    return timing;
}

/* Nodes whose periods differ would send into each other's slots, so they are strangers. */
void round_format_start(burst_format* format, const round_timing* timing, coopdsm_protocol protocol,
                        uint32_t link)
{
    const burst_version* version = protocol == COOPDSM_PROTOCOL_ARQ ? &BURST_ARQ : &BURST_PIPELINED;
    burst_identity identity = burst_identity_of(version, timing->scheme, link);
    identity.check += (uint32_t)timing->period << SHOWN_FINGERPRINT_BITS;
    identity.check = identity.check << CHECK_SHIFT |
                     (uint32_t)(timing->period % PERIOD_CODES) << 1 | version->is_acknowledged;
    burst_format_start_as(format, version, timing->scheme, &identity);
    format->most_data = timing->most_data;
}

coopdsm_protocol identity_protocol(const burst_identity* identity)
{
    return identity->version == BURST_VERSION_1.number ? COOPDSM_PROTOCOL_SLOTS
           : identity->check & 1                       ? COOPDSM_PROTOCOL_ARQ
                                                       : COOPDSM_PROTOCOL_PIPELINED;
}

bool identities_differ_in_timing_alone(const burst_identity* a, const burst_identity* b)
{
    return a->version != BURST_VERSION_1.number &&
           ((a->check ^ b->check) >> CHECK_SHIFT) % (1u << SHOWN_FINGERPRINT_BITS) == 0;
}

size_t longest_burst_of_any_protocol(const coopdsm_scheme* scheme)
{
    const int senders = coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
    const int last = coopdsm_scheme_users(scheme) == 1 ? COOPDSM_PROTOCOL_ARQ : 0;
    size_t longest = 0;
    for (int protocol = COOPDSM_PROTOCOL_SLOTS; protocol <= last; protocol++) {
        burst_format format;
        burst_format_start(&format, scheme, 0);
        if (protocol != COOPDSM_PROTOCOL_SLOTS) {
            const round_timing timing = round_timing_of(scheme, protocol, COOPDSM_MAX_GUARD);
            round_format_start(&format, &timing, protocol, 0);
        }
        for (int sender = 0; sender < senders; sender++)
            longest = MAX(longest, burst_shaper_room(burst_longest(&format, sender)));
    }
    return longest;
}
