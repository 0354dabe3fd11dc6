/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SIMULATION_H
#define COOPDSM_SIMULATION_H

#include <gr-coopdsm/scheme.h>

/**
 * @file
 * Monte Carlo runs, which count the errors of a scheme over emulated links.
 */

/**
 * Fills in the link's defaults. It fails for a link that the scheme cannot work on.
 * @param scheme The scheme.
 * @param settings The link settings that were given.
 * @param[out] resolved Gets every link setting that has an effect on the scheme. relay-position
 *     becomes gains, and a relay's incoming link has either sr-snr or sr-gain.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_link_resolve(const coopdsm_scheme* scheme,
                                                const coopdsm_settings* settings,
                                                coopdsm_settings* resolved);

/**
 * What a run has counted. The relays' members count what relays decoded, or what users heard of
 * each other, and are all 0 on an ideal link.
 */
typedef struct {
    uint64_t frames;             /**< frames sent */
    uint64_t bits;               /**< information bits sent */
    uint64_t frame_errors;       /**< frames with any wrong bit at the destination */
    uint64_t bit_errors;         /**< wrong bits at the destination */
    uint64_t bit_errors_squared; /**< the sum over frames, for confidence intervals */
    uint64_t iterations;         /**< the destination's, summed over frames */
    uint64_t relay_frames;       /**< frames that relays decoded */
    uint64_t relay_bits;         /**< the bits in those */
    uint64_t relay_frame_errors; /**< those frames that had any wrong bit */
    uint64_t relay_bit_errors;   /**< those bits that were wrong */
    uint64_t reserved[6];        /**< Must be zero. */
} coopdsm_counts;

/** A Monte Carlo run of a scheme over its links. Give each thread its own. */
typedef struct coopdsm_simulation coopdsm_simulation;

/**
 * Makes a simulation. Above the level codeword, a frame is a packet and its bits are the payload's,
 * half of which count as wrong if it is lost. The level air allocates while it runs, and its radios
 * have the offsets that the virtual air's block has by default.
 * @param scheme The scheme.
 * @param settings Reads the link settings, and level and noise.
 * @param[out] simulation The new simulation.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_simulation_create(const coopdsm_scheme* scheme,
                                                     const coopdsm_settings* settings,
                                                     coopdsm_simulation** simulation);

/**
 * Makes a simulation without a code, in which a frame counts as lost if its channels could not
 * carry the scheme's information bits with any code. It counts frames, and no bits.
 * @param scheme The scheme.
 * @param settings Reads the link settings, whose fading must hold for a frame.
 * @param[out] simulation The new simulation.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_simulation_create_outage(const coopdsm_scheme* scheme,
                                                            const coopdsm_settings* settings,
                                                            coopdsm_simulation** simulation);

/** @param simulation The simulation to free, or NULL. */
COOPDSM_API void coopdsm_simulation_destroy(coopdsm_simulation* simulation);

/**
 * At the level air, sets an impairment as coopdsm_air_set() does.
 * @param simulation The simulation.
 * @param name The impairment.
 * @param values Its values.
 * @param count How many there are.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_simulation_impair(coopdsm_simulation* simulation,
                                                     const char* name, const double* values,
                                                     size_t count);

/**
 * @param simulation The simulation.
 * @return The number of frames in whose multiples a run is quickest. It depends on the settings
 *     alone.
 */
COOPDSM_API size_t coopdsm_simulation_batch(const coopdsm_simulation* simulation);

/**
 * @param simulation The simulation.
 * @return Eb/N0 minus Es/N0 in dB. Unlike the scheme's, it charges CRCs and headers to the other
 *     bits.
 */
COOPDSM_API double coopdsm_simulation_ebn0_offset(const coopdsm_simulation* simulation);

/**
 * Simulates frames. What happens to a frame depends on the settings, the SNR and its number alone,
 * so a run can be split in any way.
 * @param simulation The simulation.
 * @param snr_db Es/N0 at one receive antenna on the direct link, in dB.
 * @param first The number of the first frame.
 * @param count How many frames.
 * @param[in,out] counts The results are added to these.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_simulation_run(coopdsm_simulation* simulation, double snr_db,
                                                  uint64_t first, uint64_t count,
                                                  coopdsm_counts* counts);

#endif
