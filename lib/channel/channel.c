/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/arena.h"
#include "base/numbers.h"
#include "channel/fading.h"
#include "channel/measured.h"
#include "channel/random.h"
#include "kernels/signal/mix.h"

#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/modem.h>

#include <string.h>

/* A row more than a stretch, so that the entries do not compete for the same cache sets. */
enum { GAINS_PITCH = FADING_STRETCH + ROW_FLOATS / 2 };

struct coopdsm_channel {
    arena memory;
    measured_channels measured; /* none unless there is a channel file */
    int nt;
    int nr;
    float deviation;
    coopdsm_complex* gains;
    fading_entry* entries; /* if it varies */
    fading_model fading;
};

static coopdsm_status init(coopdsm_channel* channel, const coopdsm_settings* settings, int nt,
                           int nr, uint32_t link)
{
    channel->nt = nt;
    channel->nr = nr;
    TRY(fading_read(&channel->fading, settings, nt, link));
    if (settings_has(settings, "channel-file"))
        TRY(measured_channels_read(&channel->measured, &channel->memory,
                                   settings_text(settings, "channel-file", ""), nt, nr));
    const size_t length = fading_varies(&channel->fading) ? GAINS_PITCH : 1;
    channel->gains = ARENA_NEW(&channel->memory, coopdsm_complex, length * (size_t)(nt * nr));
    if (fading_varies(&channel->fading))
        channel->entries = ARENA_NEW(&channel->memory, fading_entry, (size_t)(nt * nr));
    return arena_status(&channel->memory);
}

coopdsm_status coopdsm_channel_create(const coopdsm_settings* settings, int nt, int nr,
                                      uint32_t link, coopdsm_channel** channel)
{
    REQUIRE(channel);
    *channel = NULL;
    TRY(isa_check());
    if (nt < 1 || nt > COOPDSM_MAX_NT)
        return INVALID("nt: a channel takes 1 to %d antennas, not %d", COOPDSM_MAX_NT, nt);
    if (nr < 1 || nr > COOPDSM_MAX_NR)
        return INVALID("nr: a channel takes 1 to %d antennas, not %d", COOPDSM_MAX_NR, nr);
    ARENA_CONSTRUCT(channel, init(*channel, settings, nt, nr, link));
}

void coopdsm_channel_destroy(coopdsm_channel* channel)
{
    if (channel)
        arena_release(&channel->memory);
}

int coopdsm_channel_varies(const coopdsm_channel* channel)
{
    return fading_varies(&channel->fading);
}

coopdsm_status coopdsm_channel_set_snr(coopdsm_channel* channel, double snr_db)
{
    REQUIRE(channel);
    if (!(snr_db >= -300))
        return INVALID("snr: %g dB is not a number from -300 up", snr_db);
    channel->deviation = (float)sqrt(from_db(-snr_db));
    return COOPDSM_OK;
}

static void list_matrices(const coopdsm_complex* restrict gains, size_t entries, size_t count,
                          coopdsm_complex* restrict matrices)
{
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 4
        for (size_t entry = 0; entry < entries; entry++)
            memcpy(matrices++, gains + entry * GAINS_PITCH + i, sizeof *gains);
}

static void mix_varying(coopdsm_channel* channel, uint64_t frame, uint64_t position, mix_job job,
                        coopdsm_complex* matrices)
{
    const size_t entries = (size_t)channel->nt * (size_t)channel->nr;
    const size_t total = job.count;
    job.pitch = GAINS_PITCH;
    for (uint32_t entry = 0; entry < entries; entry++)
        fading_draw_entry(&channel->fading, frame, entry, position + total,
                          &channel->entries[entry]);
    for (; job.offset < total; job.offset += job.count) {
        const size_t skip = (position + job.offset) % FADING_STRETCH;
        job.count = MIN(total - job.offset, FADING_STRETCH - skip);
        job.gains = channel->gains + skip;
        for (uint32_t entry = 0; entry < entries; entry++)
            fading_stretch(&channel->fading, &channel->entries[entry], position + job.offset - skip,
                           channel->gains + (size_t)entry * GAINS_PITCH);
        fading_correlate(&channel->fading, channel->nt, channel->nr, GAINS_PITCH, job.count,
                         channel->gains + skip);
        if (matrices)
            list_matrices(job.gains, entries, job.count, matrices + job.offset * entries);
        KERNEL(mix)(&job);
    }
}

void coopdsm_channel_apply(coopdsm_channel* channel, uint64_t frame, uint64_t position,
                           size_t count, const coopdsm_complex* const* in,
                           coopdsm_complex* const* out, coopdsm_complex* matrices)
{
    const fading_model* fading = &channel->fading;
    for (uint32_t r = 0; r < (uint32_t)channel->nr; r++) {
        const random_stream stream =
            random_stream_of(fading->seed, RANDOM_NOISE | r << 8, fading->link, frame);
        if (channel->deviation > 0)
            random_normal(&stream, position, count, channel->deviation, out[r]);
        else
            memset(out[r], 0, count * sizeof *out[r]);
    }
    const mix_job job = {channel->nt, channel->nr, count, in, out, 0, channel->gains, 0};
    if (fading_varies(fading)) {
        mix_varying(channel, frame, position, job, matrices);
        return;
    }
    const size_t entries = (size_t)channel->nt * (size_t)channel->nr;
    const measured_channels* measured = &channel->measured;
    if (measured->count > 0)
        memcpy(channel->gains,
               measured->matrices + fading_draw_index(fading, frame, measured->count) * entries,
               entries * sizeof *channel->gains);
    else
        fading_matrix(fading, frame, entries, channel->gains);
    fading_correlate(fading, channel->nt, channel->nr, 1, 1, channel->gains);
    if (matrices)
        memcpy(matrices, channel->gains, entries * sizeof *matrices);
    KERNEL(mix)(&job);
}
