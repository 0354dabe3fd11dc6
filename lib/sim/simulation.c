/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sets up a simulation at one of its levels, and deals its frames out in batches. */
#include "sim/simulation.h"

#include "schemes/links.h"
#include "sim/air_level.h"

#include <string.h>

static coopdsm_status init(coopdsm_simulation* sim, const coopdsm_settings* settings, bool ideal)
{
    const coopdsm_scheme* scheme = sim->scheme;
    TRY(coopdsm_link_resolve(scheme, settings, &sim->link));
    if (sim->level == &air_level && settings_is(settings, "noise", "known"))
        return INVALID("noise: over the air a receiver always has to estimate it");
    sim->ideal = ideal || !link_has_side(scheme) || settings_is(&sim->link, "sr-snr", "ideal");
    sim->estimates_noise = settings_is(settings, "noise", "estimated");
    sim->seed = settings_integer(&sim->link, "seed", 0);
    sim->snr_db = NAN;
    sim->codewords = 1;
    sim->state = arena_allocate(&sim->memory, 1, sim->level->size);
    TRY(arena_status(&sim->memory));
    return sim->level->init(sim);
}

static coopdsm_status create(const coopdsm_scheme* scheme, const coopdsm_settings* settings,
                             const simulation_level* level, bool ideal,
                             coopdsm_simulation** simulation)
{
    REQUIRE(simulation);
    *simulation = NULL;
    REQUIRE(scheme);
    coopdsm_simulation* sim = arena_create_owner(sizeof *sim);
    if (!sim)
        return OUT_OF_MEMORY();
    sim->scheme = scheme;
    sim->level = level;
    const coopdsm_status status = init(sim, settings, ideal);
    if (status == COOPDSM_OK)
        *simulation = sim;
    else
        coopdsm_simulation_destroy(sim);
    return status;
}

static coopdsm_status set_snr(coopdsm_simulation* sim, double snr_db)
{
    if (!(fabs(snr_db) <= 200))
        return INVALID("snr: %g is not a number from -200 to 200 dB", snr_db);
    sim->snr_db = snr_db;
    network_set_snr(&sim->network, sim->scheme, &sim->link, snr_db);
    return COOPDSM_OK;
}

coopdsm_status simulation_of_codewords(const coopdsm_scheme* scheme,
                                       const coopdsm_settings* settings, bool ideal, double snr_db,
                                       coopdsm_simulation** simulation)
{
    TRY(create(scheme, settings, &codeword_level, ideal, simulation));
    return set_snr(*simulation, snr_db);
}

coopdsm_status coopdsm_simulation_create(const coopdsm_scheme* scheme,
                                         const coopdsm_settings* settings,
                                         coopdsm_simulation** simulation)
{
    static const simulation_level* const levels[] = {&codeword_level, &packet_level, &air_level};
    const int level =
        choice_index("codeword|packet|air", settings_text(settings, "level", "codeword"));
    return create(scheme, settings, levels[level], false, simulation);
}

coopdsm_status coopdsm_simulation_create_outage(const coopdsm_scheme* scheme,
                                                const coopdsm_settings* settings,
                                                coopdsm_simulation** simulation)
{
    return create(scheme, settings, &outage_level, false, simulation);
}

void coopdsm_simulation_destroy(coopdsm_simulation* sim)
{
    if (!sim)
        return;
    if (sim->state && sim->level->release)
        sim->level->release(sim);
    network_release(&sim->network);
    settings_clear(&sim->link);
    arena_release(&sim->memory);
}

coopdsm_status coopdsm_simulation_impair(coopdsm_simulation* sim, const char* name,
                                         const double* values, size_t count)
{
    REQUIRE(sim);
    REQUIRE(name);
    if (count > 0)
        REQUIRE(values);
    if (sim->level != &air_level)
        return INVALID("%.60s: it is an impairment of the air, so it needs the level air", name);
    impairment_setting* added = ARENA_NEW(&sim->memory, impairment_setting, 1);
    char* own_name = ARENA_NEW(&sim->memory, char, strlen(name) + 1);
    double* own_values = ARENA_NEW(&sim->memory, double, count);
    TRY(arena_status(&sim->memory));
    for (size_t i = 0; i < count; i++)
        own_values[i] = values[i];
    *added =
        (impairment_setting){NULL, memcpy(own_name, name, strlen(name) + 1), own_values, count};
    impairment_setting** end = &sim->impairments;
    while (*end)
        end = &(*end)->next;
    *end = added;
    const coopdsm_status status = air_level_check(sim);
    if (status != COOPDSM_OK)
        *end = NULL;
    return status;
}

size_t coopdsm_simulation_batch(const coopdsm_simulation* sim)
{
    return sim->batch;
}

double coopdsm_simulation_ebn0_offset(const coopdsm_simulation* sim)
{
    return coopdsm_scheme_ebn0_offset(sim->scheme) +
           10 * log10((double)(sim->codewords * sim->scheme->info_bits) / (double)sim->data_bits);
}

static coopdsm_status run_batches(coopdsm_simulation* sim, uint64_t first, uint64_t count,
                                  coopdsm_counts* counts)
{
    for (size_t frames; count > 0; first += frames, count -= frames) {
        frames = MIN(count, sim->batch - first % sim->batch);
        TRY(sim->level->run(sim, first, frames, counts));
    }
    return COOPDSM_OK;
}

coopdsm_status coopdsm_simulation_run(coopdsm_simulation* sim, double snr_db, uint64_t first,
                                      uint64_t count, coopdsm_counts* counts)
{
    REQUIRE(sim);
    REQUIRE(counts);
    const bool goes_on = snr_db == sim->snr_db && first == sim->next_frame;
    TRY(set_snr(sim, snr_db));
    /* Frame numbers wrap round, so frame 0 has frames before it too. */
    if (!goes_on)
        TRY(run_batches(sim, first - sim->history, sim->history, &(coopdsm_counts){0}));
    sim->next_frame = first + count;
    return run_batches(sim, first, count, counts);
}
