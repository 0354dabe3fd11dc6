/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The impairments by name: what values each takes, and where they go. */
#include "air/levels.h"
#include "phy/format.h"

#include <string.h>

enum { MAX_TAPS = 32 };

typedef struct {
    double low;
    double high;
} range;

typedef struct {
    const char* name;
    /* It takes groups of `size` values, from `fewest` to `most` of them. */
    size_t size;
    size_t fewest;
    size_t most;
    const char* form;
    range ranges[3];
    /* A single number goes to `field` of the air. Anything else goes through `store`. */
    size_t field;
    coopdsm_status (*store)(coopdsm_air* air, const double* values, size_t groups);
} impairment;

static coopdsm_status store_clock_offset(coopdsm_air* air, const double* values, size_t groups)
{
    (void)groups;
    air->options.clock_offset = values[0];
    double now = 0;
    for (int i = 0; i < AIR_RADIOS; i++)
        now = fmax(now, (double)air->radios[i].received);
    for (int i = 0; i < AIR_RADIOS; i++) {
        air_radio* radio = &air->radios[i];
        const double sample = (now - radio->clock_lag) * radio->clock_rate;
        radio->clock_rate = 1 + air_offset_factor(i) * values[0] * 1e-6;
        radio->clock_lag = now - sample / radio->clock_rate;
    }
    return COOPDSM_OK;
}

static coopdsm_status store_latency(coopdsm_air* air, const double* values, size_t groups)
{
    (void)groups;
    air->options.latency = (uint32_t)values[0];
    return COOPDSM_OK;
}

static coopdsm_status store_delay_spread(coopdsm_air* air, const double* values, size_t groups)
{
    (void)groups;
    if (air->has_given_taps)
        return values[0] > 0 ? INVALID("delay-spread: give this or taps, not both") : COOPDSM_OK;
    delay_profile_exponential(&air->profile, SAMPLES_A_SYMBOL * values[0]);
    return COOPDSM_OK;
}

static coopdsm_status store_taps(coopdsm_air* air, const double* values, size_t groups)
{
    if (!air->has_given_taps && air->profile.length > 1)
        return groups > 0 ? INVALID("taps: give these or delay-spread, not both") : COOPDSM_OK;
    double pairs[2 * MAX_TAPS];
    for (size_t tap = 0; tap < groups; tap++) {
        pairs[2 * tap] = SAMPLES_A_SYMBOL * values[2 * tap];
        pairs[2 * tap + 1] = values[2 * tap + 1];
        if (pairs[2 * tap] != floor(pairs[2 * tap]))
            return INVALID("taps: a delay is a multiple of half a symbol, not %g", values[2 * tap]);
    }
    air->has_given_taps = groups > 0;
    if (groups > 0)
        delay_profile_of_taps(&air->profile, pairs, groups);
    else
        delay_profile_exponential(&air->profile, 0);
    return COOPDSM_OK;
}

static coopdsm_status store_spurs(coopdsm_air* air, const double* values, size_t groups)
{
    air->interference.spurs = groups;
    for (size_t spur = 0; spur < groups; spur++) {
        air->interference.spur_frequencies[spur] = values[2 * spur] / SAMPLES_A_SYMBOL;
        air->interference.spur_powers[spur] = from_db(values[2 * spur + 1]);
    }
    return COOPDSM_OK;
}

static coopdsm_status store_packets(coopdsm_air* air, const double* values, size_t groups)
{
    air->interference.packet_power = groups && values[1] > 0 ? from_db(values[0]) : 0;
    air->interference.packet_duty = groups ? values[1] : 0;
    air->interference.packet_samples = groups ? llround(SAMPLES_A_SYMBOL * values[2]) : 0;
    return COOPDSM_OK;
}

static coopdsm_status store_neighbour(coopdsm_air* air, const double* values, size_t groups)
{
    air->interference.neighbour_power = groups ? from_db(values[0]) : 0;
    return COOPDSM_OK;
}

static coopdsm_status store_iq_imbalance(coopdsm_air* air, const double* values, size_t groups)
{
    air->front_end.iq_gain_db = groups ? values[0] : 0;
    air->front_end.iq_degrees = groups ? values[1] : 0;
    return COOPDSM_OK;
}

static coopdsm_status store_swap_iq(coopdsm_air* air, const double* values, size_t groups)
{
    (void)groups;
    air->front_end.swap_iq = values[0] != 0;
    return COOPDSM_OK;
}

#define NUMBER(low, high)                                                                          \
    1, 1, 1, "one number",                                                                         \
    {                                                                                              \
        {                                                                                          \
            low, high                                                                              \
        }                                                                                          \
    }
#define FIELD(member) offsetof(coopdsm_air, member), NULL

static const impairment IMPAIRMENTS[] = {
    {"carrier-offset", NUMBER(-0.5, 0.5), FIELD(options.carrier_offset)},
    {"clock-offset", NUMBER(-100, 100), 0, store_clock_offset},
    {"delay", NUMBER(0, AIR_MAX_DELAY), FIELD(options.delay)},
    {"dc-offset", NUMBER(0, 100), FIELD(options.dc_offset)},
    {"overflow-rate", NUMBER(0, 1), FIELD(options.overflow_rate)},
    {"loss-rate", NUMBER(0, 1), FIELD(options.loss_rate)},
    {"latency", NUMBER(0, COOPDSM_MAX_GUARD), 0, store_latency},
    {"delay-spread", NUMBER(0, 8), 0, store_delay_spread},
    {"taps",
     2,
     0,
     MAX_TAPS,
     "up to 32 pairs of a delay in symbols and a power in dB",
     {{0, (double)MULTIPATH_REACH / SAMPLES_A_SYMBOL}, {-100, 100}},
     0,
     store_taps},
    {"spurs",
     2,
     0,
     MAX_SPURS,
     "up to 8 pairs of a frequency over the symbol rate and a level in dB",
     {{-1, 1}, {-100, 100}},
     0,
     store_spurs},
    {"packets",
     3,
     0,
     1,
     "a level in dB, a share of the time and a length in symbols",
     {{-100, 100}, {0, 1}, {1, 1e6}},
     0,
     store_packets},
    {"neighbour", 1, 0, 1, "a level in dB", {{-100, 100}}, 0, store_neighbour},
    {"phase-noise", NUMBER(0, 0.01), FIELD(front_end.linewidth)},
    {"iq-imbalance",
     2,
     0,
     1,
     "a gain in dB and a phase in degrees",
     {{-6, 6}, {-45, 45}},
     0,
     store_iq_imbalance},
    {"swap-iq", NUMBER(0, 1), 0, store_swap_iq},
    {"compression", NUMBER(0, 20), FIELD(front_end.compression_db)},
    {"antenna-skew", NUMBER(0, AIR_MAX_SKEW), FIELD(antenna_skew)},
};

static coopdsm_status set(coopdsm_air* air, const impairment* entry, const double* values,
                          size_t count)
{
    const size_t groups = count / entry->size;
    if (count % entry->size != 0 || groups < entry->fewest || groups > entry->most)
        return INVALID("%s: give %s", entry->name, entry->form);
    for (size_t i = 0; i < count; i++) {
        const range* allowed = &entry->ranges[i % entry->size];
        if (values[i] >= allowed->low && values[i] <= allowed->high)
            continue;
        if (entry->size == 1)
            return INVALID("%s: must be from %g to %g, not %g", entry->name, allowed->low,
                           allowed->high, values[i]);
        return INVALID("%s: %g is not from %g to %g; give %s", entry->name, values[i], allowed->low,
                       allowed->high, entry->form);
    }
    if (entry->store)
        TRY(entry->store(air, values, groups));
    else
        memcpy((char*)air + entry->field, values, sizeof *values);
    air_set_levels(air);
    return COOPDSM_OK;
}

coopdsm_status coopdsm_air_set(coopdsm_air* air, const char* name, const double* values,
                               size_t count)
{
    static const double none[3] = {0};
    REQUIRE(air);
    REQUIRE(name);
    if (count > 0)
        REQUIRE(values);
    for (size_t i = 0; i < COUNT_OF(IMPAIRMENTS); i++)
        if (strcmp(name, IMPAIRMENTS[i].name) == 0)
            return set(air, &IMPAIRMENTS[i], count > 0 ? values : none, count);
    return INVALID("%s: the air has no such impairment", name);
}

const char* coopdsm_air_impairment_at(size_t index)
{
    return index < COUNT_OF(IMPAIRMENTS) ? IMPAIRMENTS[index].name : NULL;
}
