/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sets up the virtual radios and the paths between them. */
#include "air/air.h"

#include "base/splitmix.h"
#include "nodes/node.h"
#include "phy/shaper.h"
#include "schemes/links.h"

/* Stands for an ideal link. It still fades, since antennas that send must differ. */
static const double IDEAL_SNR_DB = 70;
/* The mean amplitude that a receiver's gain is set for, well below full scale. */
static const double RECEIVED_LEVEL = 0.1;
enum { AIR_LINKS = 1000 };

double air_draw(const coopdsm_air* air, air_draw_purpose purpose, int index, uint64_t number)
{
    uint64_t state = air->seed;
    state = splitmix_next(&state) + ((uint64_t)purpose << 32 | (uint64_t)index);
    state = splitmix_next(&state) + number;
    return (double)(splitmix_next(&state) >> 11) * 0x1p-53;
}

static coopdsm_status check_range(const char* name, double value, double low, double high)
{
    if (!(value >= low && value <= high))
        return INVALID("%s: must be from %g to %g, not %g", name, low, high, value);
    return COOPDSM_OK;
}

static coopdsm_status check_options(const coopdsm_air_options* options)
{
    TRY(check_range("carrier-offset", options->carrier_offset, -0.1, 0.1));
    TRY(check_range("clock-offset", options->clock_offset, -100, 100));
    TRY(check_range("delay", options->delay, 0, 100));
    TRY(check_range("dc-offset", options->dc_offset, 0, 100));
    TRY(check_range("overflow-rate", options->overflow_rate, 0, 1));
    TRY(check_range("loss-rate", options->loss_rate, 0, 1));
    return check_range("latency", options->latency, 0, COOPDSM_MAX_GUARD);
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

static bool side_is_ideal(const coopdsm_air* air)
{
    return !settings_has(&air->link, "sr-fading");
}

static coopdsm_status add_paths(coopdsm_air* air, coopdsm_settings* side)
{
    TRY(link_side_settings(&air->link, side));
    if (side_is_ideal(air))
        TRY(coopdsm_settings_set(side, "fading", air->nt > 1 ? "frame" : "awgn"));
    for (int from = 0; from < air->senders; from++)
        for (int to = 0; to < AIR_RADIOS; to++) {
            if (to == from || air->radios[to].inputs == 0)
                continue;
            air_path* path = &air->paths[from][to];
            const int number = from * AIR_RADIOS + to;
            /* Two users must be equally far from the base station, to a fraction of a symbol. */
            const double share = air->two_users ? 1 : 1 - (double)(number % 7) / 14;
            path->delay = air->options.delay * share;
            TRY(coopdsm_channel_create(to == AIR_RADIOS - 1 ? &air->link : side, air->nt,
                                       air->radios[to].inputs, AIR_LINKS + (uint32_t)number,
                                       &path->channel));
        }
    return COOPDSM_OK;
}

static void start_radio(coopdsm_air* air, const coopdsm_scheme* scheme, int node)
{
    static const double shares[AIR_RADIOS] = {1, -1, 0.5, -0.5, 0};
    const int index = air_index(node);
    air_radio* radio = &air->radios[index];
    radio->origin = (int64_t)(air_draw(air, DRAW_ORIGIN, index, 0) * 1e9);
    radio->rate = 1 + shares[index] * air->options.clock_offset * 1e-6;
    radio->carrier = shares[index] * air->options.carrier_offset / 2;
    radio->promised = radio->origin;
    radio->inputs = coopdsm_station_inputs(scheme, node);
    for (int antenna = 0; antenna < radio->inputs; antenna++)
        radio->dc[antenna] =
            (coopdsm_complex)(air->options.dc_offset *
                              phasor_of(air_draw(air, DRAW_DC, index, (uint64_t)antenna)));
    for (int slot = 0; slot < AIR_BURSTS; slot++)
        for (int antenna = 0; antenna < coopdsm_station_outputs(scheme, node); antenna++)
            radio->bursts[slot].antennas[antenna] =
                ARENA_NEW(&air->memory, coopdsm_complex, air->longest + 2 * (size_t)AIR_PAD);
}

static coopdsm_status init(coopdsm_air* air, const coopdsm_scheme* scheme,
                           const coopdsm_settings* settings, const coopdsm_air_options* options)
{
    air->options = options ? *options : (coopdsm_air_options){0};
    TRY(check_options(&air->options));
    TRY(resolve_link(air, scheme, settings));
    air->two_users = coopdsm_scheme_users(scheme) == 2;
    air->senders = coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
    air->nt = coopdsm_scheme_nt(scheme);
    pulse_bank_delay(&air->delays);
    burst_format format;
    burst_format_start(&format, scheme, 0);
    for (int sender = 0; sender < air->senders; sender++)
        air->longest = MAX(air->longest, burst_shaper_room(burst_longest(&format, sender)));
    for (int node = COOPDSM_DESTINATION; node < air->senders; node++)
        start_radio(air, scheme, node);
    TRY(arena_status(&air->memory));
    coopdsm_settings side = {0};
    const coopdsm_status status = add_paths(air, &side);
    settings_clear(&side);
    return status == COOPDSM_OK ? coopdsm_air_set_snr(air, 200) : status;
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
    for (int from = 0; from < COOPDSM_MAX_SENDERS; from++)
        for (int to = 0; to < AIR_RADIOS; to++)
            coopdsm_channel_destroy(air->paths[from][to].channel);
    settings_clear(&air->link);
    arena_release(&air->memory);
}

static double path_snr_db(const coopdsm_air* air, int from, int to, double direct)
{
    if (to == AIR_RADIOS - 1)
        return direct + (from > 0 ? settings_real(&air->link, "rd-gain", 0) : 0);
    if (side_is_ideal(air))
        return IDEAL_SNR_DB;
    /* Between two users the papers count from twice the direct link's Es. */
    const double base = direct + (air->two_users ? 10 * log10(2) : 0);
    return settings_real(&air->link, "sr-snr", base + settings_real(&air->link, "sr-gain", 0));
}

coopdsm_status coopdsm_air_set_snr(coopdsm_air* air, double snr_db)
{
    REQUIRE(air);
    if (!(snr_db >= -200))
        return INVALID("snr: %g dB is not a number from -200 up", snr_db);
    for (int to = 0; to < AIR_RADIOS; to++) {
        double strongest = 0;
        for (int from = 0; from < air->senders; from++) {
            air->paths[from][to].snr = from_db(fmin(path_snr_db(air, from, to, snr_db), 200));
            strongest = fmax(strongest, air->paths[from][to].snr);
        }
        const double dc = air->options.dc_offset;
        air->radios[to].noise = (float)(RECEIVED_LEVEL / sqrt(1 + dc * dc + strongest / 2));
    }
    return COOPDSM_OK;
}
