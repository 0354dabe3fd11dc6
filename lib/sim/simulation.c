/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Carries batches of frames through a simulation, and counts the errors. */
#include "sim/simulation.h"

#include "channel/random.h"
#include "codes/crc.h"

#include <string.h>

coopdsm_status simulation_set_snr(coopdsm_simulation* sim, double snr_db)
{
    if (!(fabs(snr_db) <= 200))
        return INVALID("snr: %g is not a number from -200 to 200 dB", snr_db);
    /* Between two users, a gain counts from 2 Es/N0: the power of both at the base station. */
    const double direct = snr_db + 10 * log10(sim->scheme->users);
    const double side =
        settings_real(&sim->link, "sr-snr", direct + settings_real(&sim->link, "sr-gain", 0));
    for (int s = 0; s < scheme_senders(sim->scheme); s++) {
        path_set_snr(&sim->senders[s].outgoing,
                     snr_db + (s ? settings_real(&sim->link, "rd-gain", 0) : 0));
        path_set_snr(&sim->senders[s].incoming, side);
    }
    return COOPDSM_OK;
}

static bool has_crc(const coopdsm_simulation* sim)
{
    return sim->data_bits < sim->scheme->info_bits;
}

void simulation_draw(coopdsm_simulation* sim, uint64_t frame, size_t place)
{
    const random_stream stream = random_stream_of(sim->seed, RANDOM_DATA, 0, frame);
    uint8_t* bits = sim->sent + place * sim->scheme->info_bits;
    random_bits(&stream, sim->data_bits, bits);
    if (has_crc(sim))
        crc_append(bits, sim->scheme->info_bits);
}

static uint64_t count_differences(const uint8_t* a, const uint8_t* b, size_t count)
{
    uint32_t differences = 0;
    if (memcmp(a, b, count) != 0)
        for (size_t i = 0; i < count; i++)
            differences += a[i] ^ b[i];
    return differences;
}

static void count_overheard(const uint8_t* sent, const uint8_t* heard, size_t bits,
                            coopdsm_counts* counts)
{
    const uint64_t errors = count_differences(sent, heard, bits);
    counts->relay_frames++;
    counts->relay_bits += bits;
    counts->relay_frame_errors += errors > 0;
    counts->relay_bit_errors += errors;
}

static coopdsm_status reach_relays(coopdsm_simulation* sim, uint64_t first, size_t frames)
{
    const coopdsm_scheme* scheme = sim->scheme;
    for (size_t place = 0; place < frames; place++) {
        coopdsm_transmitter_send(sim->senders[0].transmitter, sim->sent + place * scheme->info_bits,
                                 sim->signal.arrays);
        for (int r = 1; r <= scheme->relays; r++) {
            simulated_sender* relay = &sim->senders[r];
            const coopdsm_observation heard =
                path_carry(&relay->incoming, first + place, &sim->signal);
            TRY(coopdsm_receiver_add(relay->receiver, &heard, 1));
        }
    }
    for (int r = 1; r <= scheme->relays; r++)
        coopdsm_receiver_run(sim->senders[r].receiver, sim->senders[r].bits,
                             sim->senders[r].reports);
    return COOPDSM_OK;
}

static coopdsm_observation carry_from_relay(coopdsm_simulation* sim, simulated_sender* relay,
                                            uint64_t frame, size_t place, coopdsm_counts* counts)
{
    const size_t info_bits = sim->scheme->info_bits;
    const uint8_t* sent = sim->sent + place * info_bits;
    relayed_frame decoded = {.bits = sent};
    float error_rate = 0;
    if (relay->receiver) {
        decoded.bits = relay->bits + place * info_bits;
        error_rate = relay->reports[place].error_rate;
        count_overheard(sent, decoded.bits, sim->data_bits, counts);
    }
    if (relay->receiver && has_crc(sim)) {
        decoded.crc_failed = !crc_holds(decoded.bits, info_bits);
        /* A wrong word passes one time in 2^length. */
        error_rate = ldexpf(error_rate, -crc_length_for(info_bits));
    }
    if (!forwarder_send(&relay->forwarder, &decoded, sim->signal.arrays))
        return (coopdsm_observation){0};
    coopdsm_observation slot = path_carry(&relay->outgoing, frame, &sim->signal);
    slot.sender_error_rate = error_rate;
    return slot;
}

static void carry_in_slots(coopdsm_simulation* sim, uint64_t frame, size_t place,
                           coopdsm_observation* slots, coopdsm_counts* counts)
{
    coopdsm_transmitter_send(sim->senders[0].transmitter,
                             sim->sent + place * sim->scheme->info_bits, sim->signal.arrays);
    slots[0] = path_carry(&sim->senders[0].outgoing, frame, &sim->signal);
    for (int r = 1; r <= sim->scheme->relays; r++)
        slots[r] = carry_from_relay(sim, &sim->senders[r], frame, place, counts);
}

static coopdsm_status carry_at_once(coopdsm_simulation* sim, uint64_t frame, size_t place,
                                    coopdsm_observation* slot, coopdsm_counts* counts)
{
    const size_t half = sim->scheme->info_bits / 2;
    const uint8_t* sent = sim->sent + place * 2 * half;
    float error_rates[2] = {0};
    for (size_t u = 0; u < 2 && sim->exchange; u++) {
        simulated_sender* user = &sim->senders[u];
        const size_t theirs = (1 - u) * half;
        coopdsm_exchange_send(sim->exchange, sent + theirs, sim->signal.arrays[0]);
        const coopdsm_observation heard = path_carry(&user->incoming, frame, &sim->signal);
        memcpy(user->bits + u * half, sent + u * half, half);
        TRY(coopdsm_exchange_receive(sim->exchange, &heard, user->bits + theirs, &error_rates[u]));
        count_overheard(sent + theirs, user->bits + theirs, half, counts);
    }
    for (size_t u = 0; u < 2; u++)
        coopdsm_transmitter_send(sim->senders[u].transmitter,
                                 sim->exchange ? sim->senders[u].bits : sent,
                                 &sim->signal.arrays[u]);
    *slot = path_carry(&sim->senders[0].outgoing, frame, &sim->signal);
    slot->sender_error_rate = (error_rates[0] + error_rates[1]) / 2;
    return COOPDSM_OK;
}

coopdsm_status simulation_carry(coopdsm_simulation* sim, uint64_t frame, size_t place,
                                coopdsm_observation* slots, coopdsm_counts* counts)
{
    if (sim->scheme->users > 1)
        return carry_at_once(sim, frame, place, slots, counts);
    carry_in_slots(sim, frame, place, slots, counts);
    return COOPDSM_OK;
}

static coopdsm_status run_batch(coopdsm_simulation* sim, uint64_t first, size_t frames,
                                coopdsm_counts* counts)
{
    const coopdsm_scheme* scheme = sim->scheme;
    for (size_t place = 0; place < frames; place++)
        simulation_draw(sim, first + place, place);
    if (scheme->relays > 0 && !sim->ideal)
        TRY(reach_relays(sim, first, frames));
    for (size_t place = 0; place < frames; place++) {
        coopdsm_observation slots[COOPDSM_MAX_SENDERS];
        TRY(simulation_carry(sim, first + place, place, slots, counts));
        TRY(coopdsm_receiver_add(sim->destination, slots, 1 + scheme->relays));
    }
    coopdsm_receiver_run(sim->destination, sim->decoded, sim->reports);
    for (size_t place = 0; place < frames; place++) {
        const size_t start = place * scheme->info_bits;
        const uint64_t errors =
            count_differences(sim->sent + start, sim->decoded + start, sim->data_bits);
        counts->frames++;
        counts->bits += sim->data_bits;
        counts->frame_errors += errors > 0;
        counts->bit_errors += errors;
        counts->bit_errors_squared += errors * errors;
        counts->iterations += (uint64_t)sim->reports[place].iterations;
    }
    return COOPDSM_OK;
}

coopdsm_status coopdsm_simulation_run(coopdsm_simulation* sim, double snr_db, uint64_t first,
                                      uint64_t count, coopdsm_counts* counts)
{
    REQUIRE(sim);
    REQUIRE(counts);
    TRY(simulation_set_snr(sim, snr_db));
    for (uint64_t done = 0; done < count; done += sim->batch)
        TRY(run_batch(sim, first + done, MIN(count - done, sim->batch), counts));
    return COOPDSM_OK;
}
