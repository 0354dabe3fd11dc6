/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIMULATION_H
#define COOPDSM_SIMULATION_H

#include <gr-coopdsm/scheme.h>

/**
 * Writes to `resolved` every link setting that has an effect on the scheme, defaults filled in.
 * relay-position becomes gains, and a relay's incoming link has either sr-snr or sr-gain. Fails for
 * a link that the scheme cannot work on.
 */
COOPDSM_API coopdsm_status coopdsm_link_resolve(const coopdsm_scheme* scheme,
                                                const coopdsm_settings* settings,
                                                coopdsm_settings* resolved);

typedef struct {
    uint64_t frames;
    uint64_t bits;
    uint64_t frame_errors;
    uint64_t bit_errors;
    uint64_t bit_errors_squared; /**< the sum over frames, for confidence intervals */
    uint64_t iterations;         /**< the destination's, summed over frames */
    /* What relays decoded, or users heard of each other. All 0 on an ideal link. */
    uint64_t relay_frames;
    uint64_t relay_bits;
    uint64_t relay_frame_errors;
    uint64_t relay_bit_errors;
    uint64_t reserved[6];
} coopdsm_counts;

/** A Monte Carlo run of a scheme over its links. Give each thread its own. */
typedef struct coopdsm_simulation coopdsm_simulation;

/**
 * Reads the link settings, and level and noise. Above the level codeword, a frame is a packet and
 * its bits are the payload's, half of which count as wrong if it is lost. The level air allocates
 * while it runs, and its radios have the offsets that the virtual air's block has by default.
 */
COOPDSM_API coopdsm_status coopdsm_simulation_create(const coopdsm_scheme* scheme,
                                                     const coopdsm_settings* settings,
                                                     coopdsm_simulation** simulation);
/**
 * A simulation without a code, in which a frame counts as lost if its channels could not carry the
 * scheme's information bits with any code. Reads the link settings, whose fading must hold for a
 * frame. It counts frames, and no bits.
 */
COOPDSM_API coopdsm_status coopdsm_simulation_create_outage(const coopdsm_scheme* scheme,
                                                            const coopdsm_settings* settings,
                                                            coopdsm_simulation** simulation);
COOPDSM_API void coopdsm_simulation_destroy(coopdsm_simulation* simulation);

/** At the level air, sets an impairment as coopdsm_air_set does. */
COOPDSM_API coopdsm_status coopdsm_simulation_impair(coopdsm_simulation* simulation,
                                                     const char* name, const double* values,
                                                     size_t count);

/** Runs are quickest in multiples of this many frames. It depends on the settings alone. */
COOPDSM_API size_t coopdsm_simulation_batch(const coopdsm_simulation* simulation);

/** Eb/N0 minus Es/N0 in dB. Unlike the scheme's, it charges CRCs and headers to the other bits. */
COOPDSM_API double coopdsm_simulation_ebn0_offset(const coopdsm_simulation* simulation);

/**
 * Simulates frames `first` to `first + count - 1` and adds to `counts`. What happens to a frame
 * depends on the settings, the SNR and its number alone, so a run can be split in any way.
 */
COOPDSM_API coopdsm_status coopdsm_simulation_run(coopdsm_simulation* simulation, double snr_db,
                                                  uint64_t first, uint64_t count,
                                                  coopdsm_counts* counts);

#endif
