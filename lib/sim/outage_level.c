/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A frame counts as lost if it is in outage: if the sum over the slots of their symbols times the
 * modem's mutual information on their H is below the information bits. A relay that is itself in
 * outage stays silent. No code of any length can do better on frame fading.
 *
 * The information is a Monte Carlo mean. Blocks are drawn until it is clear on which side the sum
 * lies, which for most frames takes very few.
 */
#include "schemes/receivers/amplified_path.h"
#include "sim/information.h"
#include "sim/level.h"

#include <string.h>

enum { FEWEST_BLOCKS = 4, MOST_BLOCKS = 1024, MOST_ENTRIES = COOPDSM_MAX_NR * COOPDSM_MAX_NT };
static const double CLEAR_DEVIATIONS = 3.5;
/* In bits squared. A few blocks may all be alike by chance, so this is added to their squares. */
static const double PRIOR_SCATTER = 2;

static coopdsm_status init(coopdsm_simulation* sim)
{
    const coopdsm_scheme* scheme = sim->scheme;
    sim->batch = 256;
    sim->data_bits = scheme->info_bits;
    if (settings_is(&sim->link, "fading", "symbol") || settings_has(&sim->link, "doppler") ||
        (scheme->relays > 0 && settings_is(&sim->link, "sr-fading", "symbol")))
        return INVALID(
            "fading: outage is for an H that holds for a slot, so it takes frame, and no "
            "doppler; `coopdsm exit` gives the limit on symbol fading");
    if (scheme->senders[0].coded_bits * (size_t)scheme->users <= scheme->info_bits)
        return INVALID("scheme: %s sends no redundancy, so no SNR is enough for it",
                       scheme->class->name);
    return network_init(&sim->network, &sim->memory, scheme, &sim->link,
                        (network_options){1, scheme->relays > 0 && !sim->ideal, false});
}

/* H of a path in this frame, scaled to a noise variance of 1. */
static void draw_gains(coopdsm_simulation* sim, const path* p, uint64_t frame,
                       coopdsm_complex* gains)
{
    const coopdsm_scheme* scheme = sim->scheme;
    coopdsm_channel_apply(p->channel, frame, 0, 0,
                          (const coopdsm_complex* const*)sim->network.signal.arrays,
                          p->received.arrays, gains);
    for (int i = 0; i < coopdsm_scheme_nr(scheme) * coopdsm_scheme_nt(scheme) * scheme->users; i++)
        gains[i] /= sqrtf(p->noise);
}

static information_estimate slot_of(coopdsm_simulation* sim, int sender, const path* p,
                                    uint64_t frame)
{
    const coopdsm_scheme* scheme = sim->scheme;
    information_estimate e = {
        .spec = &scheme->senders[sender].modem,
        .rows = coopdsm_scheme_nr(scheme),
        .columns = coopdsm_scheme_nt(scheme) * scheme->users,
        .two_users = scheme->users > 1,
        .stream = random_stream_of(sim->seed, RANDOM_INFORMATION, (uint32_t)sender, frame)};
    draw_gains(sim, p, frame, e.gains);
    return e;
}

/* `symbols[i]` go with slots[i]. */
static bool carries(information_estimate* slots, const size_t* symbols, int count, size_t bits)
{
    for (size_t blocks = FEWEST_BLOCKS;; blocks *= 2) {
        double total = 0;
        double variance = 0;
        for (int i = 0; i < count; i++) {
            information_refine(&slots[i], blocks);
            const double weight = (double)symbols[i] / slots[i].spec->uses;
            const double mean = slots[i].sum / (double)blocks;
            const double scatter = slots[i].sum_of_squares / (double)blocks - mean * mean;
            total += weight * mean;
            variance +=
                weight * weight * (scatter + PRIOR_SCATTER / (double)blocks) / (double)blocks;
        }
        if (blocks == MOST_BLOCKS || fabs(total - (double)bits) > CLEAR_DEVIATIONS * sqrt(variance))
            return total >= (double)bits;
    }
}

static bool relay_decodes(coopdsm_simulation* sim, int relay, uint64_t frame,
                          coopdsm_counts* counts)
{
    if (sim->ideal)
        return true;
    const size_t symbols = coopdsm_scheme_symbols(sim->scheme, 0);
    information_estimate heard = slot_of(sim, 0, &sim->network.incoming[relay], frame);
    const bool decodes = carries(&heard, &symbols, 1, sim->data_bits);
    counts->relay_frames++;
    counts->relay_frame_errors += !decodes;
    return decodes;
}

/* Turns the relay's H into that of the whole path through it, with white noise. */
static void amplify(coopdsm_simulation* sim, uint64_t frame, coopdsm_complex* gains)
{
    const int nt = coopdsm_scheme_nt(sim->scheme);
    const int nr = coopdsm_scheme_nr(sim->scheme);
    const int used = MIN(nt, nr);
    coopdsm_complex incoming[COOPDSM_MAX_NT * COOPDSM_MAX_NT] = {0};
    coopdsm_complex outgoing[MOST_ENTRIES];
    draw_gains(sim, &sim->network.incoming[1], frame, incoming);
    float power = (float)used;
    for (int i = 0; i < used * nt; i++)
        power += power_of(incoming[i]) / (float)nt;
    for (int i = 0; i < nt * nt; i++)
        incoming[i] = i < used * nt ? incoming[i] / sqrtf(power) : 0;
    memcpy(outgoing, gains, (size_t)(nr * nt) * sizeof *gains);
    covariance noise;
    amplified_path(outgoing, incoming, nt, nr, (float)used / power, gains, &noise);
    amplified_whiten(&noise, 1, nt, gains);
}

static bool relayed_link_carries(coopdsm_simulation* sim, uint64_t frame, coopdsm_counts* counts)
{
    const coopdsm_scheme* scheme = sim->scheme;
    const bool amplifies = scheme->forwarding == FORWARD_AMPLIFY && !sim->ideal;
    information_estimate slots[COOPDSM_MAX_SENDERS];
    size_t symbols[COOPDSM_MAX_SENDERS];
    int count = 0;
    for (int s = 0; s <= scheme->relays; s++)
        if (s == 0 || amplifies || relay_decodes(sim, s, frame, counts)) {
            slots[count] = slot_of(sim, s, &sim->network.outgoing[s], frame);
            symbols[count++] = coopdsm_scheme_symbols(scheme, s);
        }
    if (amplifies)
        amplify(sim, frame, slots[1].gains);
    if (scheme->forwarding != FORWARD_PARITY && count == 2) {
        /* A copy adds receive antennas, not symbols. */
        const size_t entries = (size_t)slots[0].rows * (size_t)slots[0].columns;
        memcpy(slots[0].gains + entries, slots[1].gains, entries * sizeof *slots[0].gains);
        slots[0].rows *= 2;
        count = 1;
    }
    return carries(slots, symbols, count, sim->data_bits);
}

/* Users who have not exchanged their bits must each get through too, even with the other known. */
static bool users_are_carried(coopdsm_simulation* sim, uint64_t frame)
{
    const size_t symbols = coopdsm_scheme_symbols(sim->scheme, 0);
    information_estimate both = slot_of(sim, 0, &sim->network.outgoing[0], frame);
    for (int user = 0; user < 2 && sim->scheme->exchanged_bits == 0; user++) {
        information_estimate alone = both;
        alone.columns = 1;
        alone.two_users = false;
        for (int r = 0; r < alone.rows; r++)
            alone.gains[r] = both.gains[2 * r + user];
        if (!carries(&alone, &symbols, 1, sim->data_bits / 2))
            return false;
    }
    return carries(&both, &symbols, 1, sim->data_bits);
}

static coopdsm_status run(coopdsm_simulation* sim, uint64_t first, size_t frames,
                          coopdsm_counts* counts)
{
    for (uint64_t frame = first; frame != first + frames; frame++) {
        const bool carried = sim->scheme->users > 1 ? users_are_carried(sim, frame)
                                                    : relayed_link_carries(sim, frame, counts);
        counts->frames++;
        counts->frame_errors += !carried;
    }
    return COOPDSM_OK;
}

const simulation_level outage_level = {0, init, NULL, run};
