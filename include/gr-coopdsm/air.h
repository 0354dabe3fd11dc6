/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_H
#define COOPDSM_AIR_H

#include <gr-coopdsm/burst.h>

/**
 * @file
 * Virtual radios for the stations of one link, and the air between them.
 *
 * Each radio has a clock of its own. Time passes only when every radio that can send has dealt with
 * what it received, so the outcome depends on the seed alone. A `node` is a sender's number or
 * #COOPDSM_DESTINATION. Radios open before time starts, and the functions that follow the opening
 * need a node whose radio has opened.
 */

/** The radios of one link, and the channels between them. */
typedef struct coopdsm_air coopdsm_air;

/** Radios receive this many samples at a time. */
#define COOPDSM_AIR_STEP 1024

/** All zero for perfect radios. */
typedef struct {
    /** From the destination, over the symbol rate. Senders 0 to 3 have 1, -1, 1/2 and -1/2 times
     * it. */
    double carrier_offset;
    double clock_offset;   /**< Likewise, in ppm. */
    double delay;          /**< Samples from one radio's time stamp to another's, up to 100. */
    double dc_offset;      /**< Over the noise's RMS amplitude. */
    double overflow_rate;  /**< The chance that a receiver loses a step, and a few after it. */
    double loss_rate;      /**< The chance that a burst does not reach a receiver. */
    uint32_t latency;      /**< Samples that a host needs to get a burst to its radio. */
    uint32_t reserved[15]; /**< Must be zero. */
} coopdsm_air_options;

/** What has become of a burst, or of a request for samples. */
typedef enum {
    COOPDSM_AIR_DONE = 0,    /**< Sent, or received. */
    COOPDSM_AIR_WAIT = 1,    /**< Other radios must catch up first. */
    COOPDSM_AIR_CLIPPED = 2, /**< Sent, but cut off at full scale, which is 1 on I and Q. */
    COOPDSM_AIR_LATE = 3,    /**< Not sent: its time has passed, or the burst before overlaps it. */
    COOPDSM_AIR_REFUSED = 4, /**< Not sent: too long, or too many short ones. */
    COOPDSM_AIR_ENDED = 5,   /**< The first sender has closed, and nothing more will arrive. */
} coopdsm_air_result;

/**
 * Makes an air. Its fading is drawn anew for each burst.
 * @param scheme The scheme.
 * @param settings The link settings.
 * @param options The radios' faults, or NULL for none.
 * @param[out] air The new air.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_air_create(const coopdsm_scheme* scheme,
                                              const coopdsm_settings* settings,
                                              const coopdsm_air_options* options,
                                              coopdsm_air** air);

/** @param air The air to free, or NULL. */
COOPDSM_API void coopdsm_air_destroy(coopdsm_air* air);

/**
 * Sets the SNR, which is 200 dB at first.
 * @param air The air.
 * @param snr_db Es/N0 on the direct link, for stations with the default amplitude.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_air_set_snr(coopdsm_air* air, double snr_db);

/**
 * Sets an impairment, also while the air runs. Frequencies are over the symbol rate, and levels are
 * in dB over the mean power that a receiver gets from the source. A list may be empty, for none.
 *
 * - "carrier-offset", "clock-offset", "delay", "dc-offset", "overflow-rate", "loss-rate" and
 *   "latency": one number, as in coopdsm_air_options.
 * - "delay-spread": the RMS spread of an exponential profile, in symbols. Or "taps": a list of
 *   pairs of a delay in symbols and a relative power in dB.
 * - "spurs": a list of pairs of a frequency and a level.
 * - "packets": the list of their level, their fraction of the time and their length in symbols.
 * - "neighbour": the list of its level.
 * - "phase-noise": each oscillator's linewidth.
 * - "iq-imbalance": the list of a gain in dB and a phase in degrees. "swap-iq": 1 or 0.
 * - "compression": the dB of gain that amplifiers lose at the RMS level of the default amplitude.
 * - "antenna-skew": the samples by which a receiver's last antenna lags its first.
 * @param air The air.
 * @param name The impairment.
 * @param values Its values. May be NULL if there are none.
 * @param count How many.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_air_set(coopdsm_air* air, const char* name, const double* values,
                                           size_t count);

/**
 * @param index From 0.
 * @return The name of an impairment of coopdsm_air_set(), or NULL past the last.
 */
COOPDSM_API const char* coopdsm_air_impairment_at(size_t index);

/**
 * Replaces all link settings, also while the air runs. Unlike the other setters, it allocates.
 * @param air The air.
 * @param scheme The scheme that it was made for.
 * @param settings The link settings.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_air_set_link(coopdsm_air* air, const coopdsm_scheme* scheme,
                                                const coopdsm_settings* settings);

/**
 * Goes back to time 0 with no radio open. The SNR, impairments and tuning stay.
 * @param air The air.
 */
COOPDSM_API void coopdsm_air_restart(coopdsm_air* air);

/**
 * Opens the sending side of a radio. The destination of one source has one too, for ARQ.
 * @param air The air.
 * @param node The radio's node.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_air_open_sender(coopdsm_air* air, int node);

/**
 * Opens the receiving side of a radio. The source has one too, for ARQ.
 * @param air The air.
 * @param node The radio's node.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_air_open_receiver(coopdsm_air* air, int node);

/**
 * Says that a radio will send no more.
 * @param air The air.
 * @param node The radio's node.
 */
COOPDSM_API void coopdsm_air_close_sender(coopdsm_air* air, int node);

/**
 * Says that a radio will receive no more.
 * @param air The air.
 * @param node The radio's node.
 */
COOPDSM_API void coopdsm_air_close_receiver(coopdsm_air* air, int node);

/**
 * Moves a radio's sending side off the link's frequency.
 * @param air The air.
 * @param node The radio's node.
 * @param offset In cycles a sample.
 */
COOPDSM_API void coopdsm_air_tune_sender(coopdsm_air* air, int node, double offset);

/**
 * Moves a radio's receiving side off the link's frequency.
 * @param air The air.
 * @param node The radio's node.
 * @param offset In cycles a sample.
 */
COOPDSM_API void coopdsm_air_tune_receiver(coopdsm_air* air, int node, double offset);

/**
 * @param air The air.
 * @return The most samples in a burst, with any protocol.
 */
COOPDSM_API size_t coopdsm_air_longest_burst(const coopdsm_air* air);

/**
 * Sends a burst. It allocates only for the first that are longer than those of the protocol slots.
 * @param air The air.
 * @param node The radio's node.
 * @param burst The burst, which is copied.
 * @return What has become of it. After #COOPDSM_AIR_WAIT, offer it again later.
 */
COOPDSM_API coopdsm_air_result coopdsm_air_send(coopdsm_air* air, int node,
                                                const coopdsm_burst* burst);

/**
 * Lets a radio that only sends say that it pauses, so that the others need not wait for it.
 * @param air The air.
 * @param node The radio's node.
 * @param time It has no burst before this.
 */
COOPDSM_API void coopdsm_air_promise(coopdsm_air* air, int node, int64_t time);

/**
 * Receives a step. Call it only once the node has sent every burst that the steps before gave rise
 * to. While a node sends, it hears only itself.
 * @param air The air.
 * @param node The radio's node.
 * @param[out] antennas #COOPDSM_AIR_STEP samples for each receive antenna.
 * @param[out] time That of the first sample.
 * @return #COOPDSM_AIR_DONE, #COOPDSM_AIR_WAIT or #COOPDSM_AIR_ENDED.
 */
COOPDSM_API coopdsm_air_result coopdsm_air_receive(coopdsm_air* air, int node,
                                                   coopdsm_complex* const* antennas, int64_t* time);

/**
 * Serves an air in real time to the emulated USRPs of other processes. From then on the air takes
 * no calls but its three setters, and its clock offset must stay as it is.
 */
typedef struct coopdsm_air_server coopdsm_air_server;

/**
 * Makes a server.
 * @param air The air, which must outlive the server.
 * @param path Where to make its Unix socket.
 * @param rate Samples a second.
 * @param[out] server The new server.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_air_server_create(coopdsm_air* air, const char* path,
                                                     double rate, coopdsm_air_server** server);

/** @param server The server to free, or NULL. Its socket is removed. */
COOPDSM_API void coopdsm_air_server_destroy(coopdsm_air_server* server);

/**
 * Serves for a while. Call it again at once, since the radios' time goes on.
 * @param server The server.
 * @param seconds For how long.
 */
COOPDSM_API void coopdsm_air_server_run(coopdsm_air_server* server, double seconds);

/**
 * @param server The server.
 * @param node A node.
 * @return Whether a process has its radio now.
 */
COOPDSM_API int coopdsm_air_server_has(const coopdsm_air_server* server, int node);

#endif
