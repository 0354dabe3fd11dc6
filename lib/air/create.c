/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sets up the virtual radios and the paths between them. */
#include "air/bursts.h"
#include "air/draw.h"
#include "air/levels.h"
#include "mac/rounds.h"
#include "nodes/node.h"
#include "phy/shaper.h"
#include "phy/volk_warm_up.h"
#include "schemes/links.h"

enum {
    AIR_LINKS = 1000,
    QUEUED_BURSTS = 4,
};

static coopdsm_status adopt_options(coopdsm_air* air, const coopdsm_air_options* options)
{
    const double latency = options->latency;
    TRY(coopdsm_air_set(air, "carrier-offset", &options->carrier_offset, 1));
    TRY(coopdsm_air_set(air, "clock-offset", &options->clock_offset, 1));
    TRY(coopdsm_air_set(air, "delay", &options->delay, 1));
    TRY(coopdsm_air_set(air, "dc-offset", &options->dc_offset, 1));
    TRY(coopdsm_air_set(air, "overflow-rate", &options->overflow_rate, 1));
    TRY(coopdsm_air_set(air, "loss-rate", &options->loss_rate, 1));
    return coopdsm_air_set(air, "latency", &latency, 1);
}

/* Some schemes default to a new H every symbol, which pilots cannot follow. */
static coopdsm_status resolve_link(coopdsm_air* air, const coopdsm_scheme* scheme,
                                   const coopdsm_settings* given)
{
    TRY(coopdsm_link_resolve(scheme, given, &air->link));
    static const char* const names[] = {"fading", "sr-fading"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (settings_is(given, names[i], "symbol"))
            return INVALID(
                "%s: no radio can follow an H that changes every symbol; use frame, with "
                "doppler if you like",
                names[i]);
        if (settings_is(&air->link, names[i], "symbol"))
            TRY(coopdsm_settings_set(&air->link, names[i], "frame"));
    }
    /* The channels run on samples, at twice the symbol rate. */
    if (settings_has(&air->link, "doppler"))
        TRY(settings_set_real(&air->link, "doppler", settings_real(&air->link, "doppler", 0) / 2));
    air->seed = settings_integer(&air->link, "seed", 0);
    return COOPDSM_OK;
}

static coopdsm_status add_paths(coopdsm_air* air, coopdsm_settings* side)
{
    TRY(link_side_settings(&air->link, side));
    if (air_side_is_ideal(air))
        TRY(coopdsm_settings_set(side, "fading", air->nt > 1 ? "frame" : "awgn"));
    for (int from = 0; from < AIR_RADIOS; from++)
        for (int to = 0; to < AIR_RADIOS; to++)
            if (to != from && air_can_send(air, from) && air->radios[to].inputs > 0)
                TRY(multipath_start(&air->paths[from][to].channel,
                                    MAX(from, to) == AIR_RADIOS - 1 ? &air->link : side, air->nt,
                                    air->radios[to].inputs,
                                    AIR_LINKS + (uint32_t)(from * AIR_RADIOS + to)));
    return COOPDSM_OK;
}

void coopdsm_air_restart(coopdsm_air* air)
{
    for (int index = 0; index < AIR_RADIOS; index++) {
        air_radio* radio = &air->radios[index];
        radio->sender = radio->receiver = PORT_ABSENT;
        radio->origin = (int64_t)(air_draw(air->seed, DRAW_ORIGIN, index, 0) * 1e9);
        radio->idle_until = radio->origin;
        radio->clock_lag = 0;
        radio->stored = 0;
        radio->received = 0;
        radio->steps_to_lose = 0;
        radio->sender_oscillator =
            (oscillator){.steps = air_stream(air->seed, STREAM_PHASE_NOISE, index, 0)};
        radio->receiver_oscillator =
            (oscillator){.steps = air_stream(air->seed, STREAM_PHASE_NOISE, index, 1)};
    }
}

static void start_radios(coopdsm_air* air, const coopdsm_scheme* scheme)
{
    for (int index = 0; index < AIR_RADIOS; index++) {
        air_radio* radio = &air->radios[index];
        radio->clock_rate = 1;
        radio->inputs = coopdsm_protocol_inputs(
            scheme, COOPDSM_PROTOCOL_ARQ, index == AIR_RADIOS - 1 ? COOPDSM_DESTINATION : index);
        for (int antenna = 0; antenna < radio->inputs; antenna++)
            radio->port_gains[antenna] = 1;
    }
    coopdsm_air_restart(air);
}

static coopdsm_status init(coopdsm_air* air, const coopdsm_scheme* scheme,
                           const coopdsm_settings* settings, const coopdsm_air_options* options)
{
    TRY(resolve_link(air, scheme, settings));
    air->two_users = coopdsm_scheme_users(scheme) == 2;
    air->senders = coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
    air->nt = coopdsm_scheme_nt(scheme);
    air->snr_db = 200;
    volk_warm_up();
    pulse_bank_delay(&air->delays);
    delay_profile_exponential(&air->profile, 0);
    start_radios(air, scheme);
    TRY(adopt_options(air, options ? options : &(coopdsm_air_options){0}));
    burst_format format;
    burst_format_start(&format, scheme, 0);
    for (int sender = 0; sender < air->senders; sender++)
        air->usual_length =
            MAX(air->usual_length, burst_shaper_room(burst_longest(&format, sender)));
    air->longest = longest_burst_of_any_protocol(scheme);
    TRY(air_allocate_bursts(air, QUEUED_BURSTS));
    coopdsm_settings side = {0};
    const coopdsm_status status = add_paths(air, &side);
    settings_clear(&side);
    return status;
}

coopdsm_status coopdsm_air_create(const coopdsm_scheme* scheme, const coopdsm_settings* settings,
                                  const coopdsm_air_options* options, coopdsm_air** air)
{
    CREATE_NODE(coopdsm_air, air, init, scheme, settings, options);
}

void coopdsm_air_destroy(coopdsm_air* air)
{
    if (!air)
        return;
    for (int from = 0; from < AIR_RADIOS; from++)
        for (int to = 0; to < AIR_RADIOS; to++)
            multipath_release(&air->paths[from][to].channel);
    settings_clear(&air->link);
    arena_release(&air->memory);
}

coopdsm_status coopdsm_air_set_link(coopdsm_air* air, const coopdsm_scheme* scheme,
                                    const coopdsm_settings* settings)
{
    REQUIRE(air);
    coopdsm_air* other;
    TRY(coopdsm_air_create(scheme, settings, NULL, &other));
    bool fits = other->senders == air->senders && other->nt == air->nt;
    for (int radio = 0; radio < AIR_RADIOS; radio++)
        fits = fits && other->radios[radio].inputs == air->radios[radio].inputs;
    if (fits) {
        /* The other air takes the old channels with it. */
        const coopdsm_settings link = air->link;
        air->link = other->link;
        other->link = link;
        for (int from = 0; from < AIR_RADIOS; from++)
            for (int to = 0; to < AIR_RADIOS; to++) {
                const air_path path = air->paths[from][to];
                air->paths[from][to] = other->paths[from][to];
                other->paths[from][to] = path;
            }
        air->seed = other->seed;
        air_set_levels(air);
    }
    coopdsm_air_destroy(other);
    return fits ? COOPDSM_OK : INVALID("scheme: it is not the one that the air was made for");
}
