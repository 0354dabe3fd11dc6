/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/path.h"

#include "base/numbers.h"

void signal_buffer_init(signal_buffer* buffer, arena* memory, int antennas, size_t symbols)
{
    for (int antenna = 0; antenna < antennas; antenna++)
        buffer->arrays[antenna] = ARENA_NEW(memory, coopdsm_complex, symbols);
}

coopdsm_status path_init(path* p, arena* memory, const coopdsm_settings* settings, path_shape shape,
                         uint32_t link)
{
    TRY(coopdsm_channel_create(settings, shape.nt, shape.nr, link, &p->channel));
    p->symbols = shape.symbols;
    signal_buffer_init(&p->received, memory, shape.nr, shape.symbols);
    const size_t matrices = coopdsm_channel_varies(p->channel) ? shape.symbols : 1;
    if (shape.coherent)
        p->matrices = ARENA_NEW(memory, coopdsm_complex, matrices * (size_t)(shape.nt * shape.nr));
    return arena_status(memory);
}

void path_release(path* p)
{
    coopdsm_channel_destroy(p->channel);
}

void path_set_snr(path* p, double snr_db)
{
    if (!p->channel)
        return;
    coopdsm_channel_set_snr(p->channel, MAX(snr_db, -200));
    /* Beyond this, rounding outweighs the noise, and a receiver must not be told otherwise. */
    p->noise = (float)from_db(-MIN(MAX(snr_db, -200), 60));
}

coopdsm_observation path_carry(path* p, uint64_t frame, const signal_buffer* sent)
{
    coopdsm_channel_apply(p->channel, frame, 0, p->symbols,
                          (const coopdsm_complex* const*)sent->arrays, p->received.arrays,
                          p->matrices);
    return (coopdsm_observation){.antennas = (const coopdsm_complex* const*)p->received.arrays,
                                 .channel = p->matrices,
                                 .channel_count =
                                     coopdsm_channel_varies(p->channel) ? p->symbols : 1,
                                 .noise = p->hides_noise ? 0 : p->noise};
}
