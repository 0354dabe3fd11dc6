/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The mutual information of a coherent modem's labels: with b bits a label,
 *     I = b - E log2(sum over all labels x' of p(y | x') / p(y | the label sent)).
 */
#include "base/bits.h"
#include "channel/random.h"
#include "modem/detector.h"
#include "sim/path.h"

#include <gr-coopdsm/exit.h>

/* Short frames, so that frame fading is averaged over as well. */
enum { FRAME_BLOCKS = 16 };

static double equivocation(const float* metrics, size_t labels, size_t truth)
{
    float best = LOG_ZERO;
    float sum = 0;
    for (size_t label = 0; label < labels; label++)
        best = MAX(best, metrics[label]);
    for (size_t label = 0; label < labels; label++)
        sum += expf(metrics[label] - best);
    return (best - metrics[truth] + logf(sum)) / M_LN2;
}

static coopdsm_status measure(arena* memory, path* link, const coopdsm_settings* settings,
                              double snr_db, size_t symbols, double* capacity)
{
    modem_spec spec;
    TRY(modem_spec_read(&spec, memory, settings));
    if (spec.kind == MODEM_DSM)
        return INVALID("modem: capacity is for sm, single and sp, whose blocks are independent");
    const size_t width = (size_t)spec.block_bits;
    const size_t count = FRAME_BLOCKS * width;
    const path_shape shape = {spec.nt, spec.nr, modem_symbols(&spec, count), true};
    uint8_t* bits = ARENA_NEW(memory, uint8_t, count);
    float* metrics = ARENA_NEW(memory, float, (size_t)FRAME_BLOCKS << width);
    signal_buffer signal;
    signal_buffer_init(&signal, memory, spec.nt, shape.symbols);
    detector d;
    TRY(detector_init(&d, memory, &spec, count));
    TRY(path_init(link, memory, settings, shape, LINK_TO_DESTINATION));
    path_set_snr(link, snr_db);

    const size_t frames = divide_up(symbols, shape.symbols);
    const uint64_t seed = settings_integer(settings, "seed", 1);
    double loss = 0;
    for (size_t frame = 0; frame < frames; frame++) {
        const random_stream stream = random_stream_of(seed, RANDOM_DATA, 0, frame);
        random_bits(&stream, count, bits);
        modem_map(&spec, bits, count, signal.arrays);
        const coopdsm_observation heard = path_carry(link, frame, &signal);
        TRY(detector_observe(&d, &heard));
        detector_metrics(&d, metrics);
        for (size_t block = 0; block < FRAME_BLOCKS; block++)
            loss += equivocation(metrics + (block << width), (size_t)1 << width,
                                 bits_read(bits, count, block * width, spec.block_bits));
    }
    *capacity = ((double)width - loss / (double)(frames * FRAME_BLOCKS)) / spec.uses;
    return COOPDSM_OK;
}

coopdsm_status coopdsm_capacity(const coopdsm_settings* settings, double snr_db, size_t symbols,
                                double* capacity)
{
    REQUIRE(capacity);
    if (symbols == 0)
        return INVALID("symbols: at least one is needed");
    if (!(fabs(snr_db) <= 200))
        return INVALID("snr: %g is not a number from -200 to 200 dB", snr_db);
    arena memory = {0};
    path link = {0};
    const coopdsm_status status = measure(&memory, &link, settings, snr_db, symbols, capacity);
    path_release(&link);
    arena_release(&memory);
    return status;
}
