/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "mac/arq/schedule.h"

#include "base/numbers.h"

enum { LEAST_PATIENCE = 64 };

static int64_t relay_slot_end(const round_timing* timing, int later)
{
    return timing->ack_slot - later * timing->report - timing->gap;
}

static bool fits_a_burst(const round_timing* timing, int part, int frames)
{
    return frames <= MOST_ARQ_FRAMES &&
           (size_t)frames * coopdsm_packet_symbols(timing->scheme, part) <= timing->most_data;
}

/* A relay learns of its slot from the source's map, and needs the guard time after that. */
bool round_holds(const round_timing* timing, const round_load* load)
{
    int64_t relays_begin = timing->ack_slot - load->reports * timing->report;
    if (load->requested > 0)
        relays_begin -=
            round_burst_samples(timing, MOST_MAP_WORDS, load->part, load->requested) + timing->gap;
    const int64_t told = round_burst_samples(timing, load->words, 0, 0) + timing->guard;
    return fits_a_burst(timing, 0, load->carried) &&
           fits_a_burst(timing, load->part, load->requested) &&
           round_burst_samples(timing, load->words, 0, load->carried) + timing->gap <=
               relays_begin &&
           (load->requested + load->reports == 0 || told <= relays_begin);
}

int64_t round_offset(const round_timing* timing, const burst_control* control,
                     const arq_message* message)
{
    if (control->sender == 0 || control->sender == ACKNOWLEDGER)
        return control->sender == 0 ? 0 : timing->ack_slot;
    const int part = control->kind == BURST_COPY ? 0 : control->sender;
    return relay_slot_end(timing, message->later) -
           round_burst_samples(timing, control->words, part, control->frames);
}

int64_t grid_round_at(const round_grid* grid, const round_timing* timing, int64_t time)
{
    const int64_t since = time - grid->start;
    return grid->round + since / timing->period - (since % timing->period < 0);
}

/* The count never goes back, even if the radio's clock does. */
int64_t grid_align(round_grid* grid, const round_timing* timing, int64_t start)
{
    if (grid->is_set)
        grid->round = MAX(grid->round, grid_round_at(grid, timing, start + timing->period / 2));
    grid->is_set = true;
    grid->start = start;
    return grid->round;
}

int64_t rounds_of_patience(const round_timing* timing, double timeout)
{
    return MAX((int64_t)ceil(timeout / (double)timing->period), LEAST_PATIENCE);
}
