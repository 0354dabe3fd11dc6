/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_AIR_H
#define COOPDSM_AIR_H

#include <gr-coopdsm/burst.h>

/*
 * Virtual radios for the stations of one link, and the air between them. Each radio has a clock of
 * its own. Time passes only when every radio that can send has dealt with what it received, so the
 * outcome depends on the seed alone.
 */
typedef struct coopdsm_air coopdsm_air;

/** Radios receive this many samples at a time. */
#define COOPDSM_AIR_STEP 1024

/** All zero for perfect radios. */
typedef struct {
    /**
     * Offsets from the destination, over the symbol rate and in ppm. Senders 0 to 3 have 1, -1, 1/2
     * and -1/2 times these.
     */
    double carrier_offset;
    double clock_offset;
    double delay;         /**< samples from one radio's time stamp to another's, up to 100 */
    double dc_offset;     /**< over the noise's RMS amplitude */
    double overflow_rate; /**< the chance that a receiver loses a step, and a few after it */
    double loss_rate;     /**< the chance that a burst does not reach a receiver */
    uint32_t latency;     /**< samples that a host needs to get a burst to its radio */
    uint32_t reserved[15];
} coopdsm_air_options;

typedef enum {
    COOPDSM_AIR_DONE = 0,
    COOPDSM_AIR_WAIT = 1,    /**< other radios must catch up first */
    COOPDSM_AIR_CLIPPED = 2, /**< sent, but cut off at full scale, which is 1 on I and Q */
    COOPDSM_AIR_LATE = 3,    /**< not sent: its time has passed, or the burst before overlaps it */
    COOPDSM_AIR_REFUSED = 4, /**< not sent: too long, or too many short ones */
    COOPDSM_AIR_ENDED = 5,   /**< the first sender has closed, and nothing more will arrive */
} coopdsm_air_result;

/** Reads the link settings. Fading is drawn anew for each burst. `options` may be NULL. */
COOPDSM_API coopdsm_status coopdsm_air_create(const coopdsm_scheme* scheme,
                                              const coopdsm_settings* settings,
                                              const coopdsm_air_options* options,
                                              coopdsm_air** air);
COOPDSM_API void coopdsm_air_destroy(coopdsm_air* air);

/** Es/N0 on the direct link, for stations with the default amplitude. At first 200 dB. */
COOPDSM_API coopdsm_status coopdsm_air_set_snr(coopdsm_air* air, double snr_db);

/**
 * Sets an impairment, also while the air runs. Frequencies are over the symbol rate, and levels are
 * in dB over the mean power that a receiver gets from the source. A list may be empty, for none.
 *
 * - "carrier-offset", "clock-offset", "delay", "dc-offset", "overflow-rate", "loss-rate" and
 *   "latency": one number, as in coopdsm_air_options.
 * - "delay-spread": the RMS spread of an exponential profile, in symbols. Or "taps": a list of
 * pairs of a delay in symbols and a relative power in dB.
 * - "spurs": a list of pairs of a frequency and a level.
 * - "packets": the list of their level, their share of the time and their length in symbols.
 * - "neighbour": the list of its level.
 * - "phase-noise": each oscillator's linewidth.
 * - "iq-imbalance": the list of a gain in dB and a phase in degrees. "swap-iq": 1 or 0.
 * - "compression": the dB of gain that amplifiers lose at the RMS level of the default amplitude.
 * - "antenna-skew": the samples by which a receiver's last antenna lags its first.
 */
COOPDSM_API coopdsm_status coopdsm_air_set(coopdsm_air* air, const char* name, const double* values,
                                           size_t count);
/** Replaces all link settings, also while the air runs. Unlike the other setters, it allocates. */
COOPDSM_API coopdsm_status coopdsm_air_set_link(coopdsm_air* air, const coopdsm_scheme* scheme,
                                                const coopdsm_settings* settings);

/** Goes back to time 0 with no radio open. The SNR, impairments and tuning stay. */
COOPDSM_API void coopdsm_air_restart(coopdsm_air* air);

/* Radios open before time starts. The other functions need a node whose radio has opened. */
COOPDSM_API coopdsm_status coopdsm_air_open_sender(coopdsm_air* air, int node);
COOPDSM_API coopdsm_status coopdsm_air_open_receiver(coopdsm_air* air, int node);
COOPDSM_API void coopdsm_air_close_sender(coopdsm_air* air, int node);
COOPDSM_API void coopdsm_air_close_receiver(coopdsm_air* air, int node);

/** Moves a radio's sending or receiving side off the link's frequency, in cycles a sample. */
COOPDSM_API void coopdsm_air_tune_sender(coopdsm_air* air, int node, double offset);
COOPDSM_API void coopdsm_air_tune_receiver(coopdsm_air* air, int node, double offset);

/** The most samples in a burst. */
COOPDSM_API size_t coopdsm_air_longest_burst(const coopdsm_air* air);
COOPDSM_API coopdsm_air_result coopdsm_air_send(coopdsm_air* air, int node,
                                                const coopdsm_burst* burst);
/** A radio that only sends says that it has no burst before `time`, so the others need not wait. */
COOPDSM_API void coopdsm_air_promise(coopdsm_air* air, int node, int64_t time);

/**
 * Writes a step, and the time of its first sample. Call it only once the node has sent every burst
 * that the steps before gave rise to. While a node sends, it hears only itself.
 */
COOPDSM_API coopdsm_air_result coopdsm_air_receive(coopdsm_air* air, int node,
                                                   coopdsm_complex* const* antennas, int64_t* time);

/*
 * Serves an air in real time to the emulated USRPs of other processes. From then on the air takes
 * no calls but its three setters, and its clock offset must stay as it is.
 */
typedef struct coopdsm_air_server coopdsm_air_server;

/**
 * Makes a Unix socket at `path`. `rate` is in samples a second. The air must outlive the server.
 */
COOPDSM_API coopdsm_status coopdsm_air_server_create(coopdsm_air* air, const char* path,
                                                     double rate, coopdsm_air_server** server);
/** Removes the socket. */
COOPDSM_API void coopdsm_air_server_destroy(coopdsm_air_server* server);
/** Serves for so long. Call it again at once, since the radios' time goes on. */
COOPDSM_API void coopdsm_air_server_run(coopdsm_air_server* server, double seconds);
/** Whether a process has the radio of this node now. */
COOPDSM_API int coopdsm_air_server_has(const coopdsm_air_server* server, int node);

#endif
