/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BURST_H
#define COOPDSM_BURST_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/nodes.h>

/**
 * @file
 * A station is a node behind a radio. It takes samples and packets, and gives timed bursts and
 * frames.
 *
 * Times count samples on the radio's own clock, at two samples a symbol. Call
 * coopdsm_station_listen(), then take the station's burst, frames and notice, and repeat.
 */

/** The version of the on-air format that the protocol slots has. The others have version 2. */
#define COOPDSM_BURST_VERSION 1
/** The guard time in samples, unless the options give another. */
#define COOPDSM_DEFAULT_GUARD 2048
/** The longest guard time, in samples. */
#define COOPDSM_MAX_GUARD 100000000
/** The samples after which ARQ gives up, unless the options give another number. */
#define COOPDSM_DEFAULT_TIMEOUT 10000000

/** A source, relay, user or destination behind a radio. */
typedef struct coopdsm_station coopdsm_station;

/** Senders are numbered as in scheme.h. This stands for the destination or the base station. */
#define COOPDSM_DESTINATION (-1)

/** How the stations of a link share the air. All must have the same. */
typedef enum {
    /** Each frame has a burst of its own, and every relay answers it at once. */
    COOPDSM_PROTOCOL_SLOTS = 0,
    /** Several frames share a burst, and the relays answer it after the next. For one source. */
    COOPDSM_PROTOCOL_PIPELINED = 1,
    /** The destination acknowledges, and only what is missing is sent again. For one source. */
    COOPDSM_PROTOCOL_ARQ = 2,
} coopdsm_protocol;

/** All zero for the defaults. */
typedef struct {
    uint32_t link;    /**< 0 to 255. Stations pass over the bursts of other links. */
    uint32_t session; /**< The first sender's: its low 12 bits must change when it restarts. */
    /** Samples for a relay or user to answer in, the same at every station. 0: the default. */
    uint32_t guard;
    float amplitude;   /**< No I or Q passes this, up to 1. 0 stands for 0.7. */
    uint32_t protocol; /**< A #coopdsm_protocol. */
    /**
     * With ARQ, the samples without progress after which the source gives up, and without a burst
     * after which the destination does. It is at least 64 periods. 0: the default.
     */
    float timeout;
    uint32_t reserved[6]; /**< Must be zero. */
} coopdsm_station_options;

/** Samples that a radio is to send at a given time. */
typedef struct {
    int64_t time;                           /**< Of the first sample. */
    size_t samples;                         /**< On each antenna. */
    const coopdsm_complex* const* antennas; /**< One array for each transmit antenna. */
    uint32_t reserved[4];                   /**< Must be zero. */
} coopdsm_burst;

/** What the receiver found in a burst. NaN if there was none. */
typedef struct {
    /**
     * How alike the two most alike transmit antennas look, from 0 to 1. NaN with one at either end.
     */
    float transmit_correlation;
    float delay_spread; /**< RMS, in symbols. 0 if the channel is flat. */
    float blanked;      /**< The fraction of the samples that interference hit. */
    float neighbour_db; /**< A steady interferer over the noise. 0 if there is none. */
    float inverted;     /**< 1 if I and Q arrive swapped, else 0. */
} coopdsm_findings;

/** What a station made of a frame, or a run of frames of which it heard nothing. */
typedef struct {
    uint64_t number;  /**< Counted from the sender's start. */
    uint64_t count;   /**< More than 1 only for such a run. */
    uint32_t session; /**< The first sender's. */
    /** One for each user at a base station. Otherwise the first alone. */
    coopdsm_reception receptions[2];
    /** Each sender's carrier offset over the symbol rate. NaN for one that was not heard. */
    float carriers[COOPDSM_MAX_SENDERS];
    coopdsm_findings findings; /**< Of the first burst that it heard of the frame. */
    /** How many of each sender's bursts went into it. Only ARQ sends a frame more than once. */
    uint8_t copies[COOPDSM_MAX_SENDERS];
    uint32_t reserved[1]; /**< Zero. */
} coopdsm_frame;

/** The most tones that a receiver removes at once. */
#define COOPDSM_MAX_SPURS 8

/** What a station has received over some time. Levels are in dB of full scale, without DC. */
typedef struct {
    uint64_t samples;                  /**< On each antenna. */
    uint64_t preambles;                /**< Of any link, even if their heads could not be read. */
    int antennas;                      /**< That it listens on. */
    float loudest_db[COOPDSM_MAX_NR];  /**< The highest level of a block of samples. */
    float quietest_db[COOPDSM_MAX_NR]; /**< The lowest level of one. */
    float clipped[COOPDSM_MAX_NR];     /**< The fraction of the samples at full scale. */

    uint64_t bursts[COOPDSM_MAX_SENDERS]; /**< Of each sender, that it has measured. */
    float snr_db[COOPDSM_MAX_SENDERS];    /**< Their mean Es/N0, or NaN. */
    float carriers[COOPDSM_MAX_SENDERS];  /**< Their mean carrier offset over the symbol rate. */
    float antenna_snr_db[COOPDSM_MAX_NR]; /**< Of the source's or other user's bursts. */
    coopdsm_findings findings; /**< Means over those bursts, but `blanked` covers all samples. */

    int spurs;                                 /**< Tones that are being removed now. */
    float spur_frequencies[COOPDSM_MAX_SPURS]; /**< Over the symbol rate. */
    float spur_levels_db[COOPDSM_MAX_SPURS];   /**< The mean over the antennas. */
    uint32_t reserved[32];                     /**< Zero. */
} coopdsm_survey;

/** Totals since the station was made. */
typedef struct {
    uint64_t sent;       /**< Bursts handed over. */
    uint64_t late;       /**< Bursts dropped because their slot had begun. */
    uint64_t heard;      /**< Bursts that were meant for this station. */
    uint64_t damaged;    /**< Bursts of this link with an unreadable control word or map. */
    uint64_t repeated;   /**< Bursts of frames that were dealt with already. */
    uint64_t foreign;    /**< Bursts of other links. */
    uint64_t mismatched; /**< Bursts of this link with other settings, protocol or format. */
    uint64_t gaps;       /**< Jumps in the time of the samples. */
    uint64_t restarts;   /**< Of the first sender. */
    uint64_t ends;       /**< Times that the senders' data came to its end. */
    /** At the first sender: the air time that its data has taken, with the others' slots. */
    uint64_t air_samples;
    uint64_t resent;       /**< With ARQ: frames that a source or relay has sent again. */
    uint64_t acknowledged; /**< With ARQ, at the source: frames. */
    uint64_t failures;     /**< With ARQ: times that it learnt that the data will not be whole. */
    uint64_t reserved[2];  /**< Zero. */
} coopdsm_station_counts;

/**
 * Makes a station.
 * @param scheme The scheme.
 * @param node A sender's number or #COOPDSM_DESTINATION.
 * @param options The options, or NULL for the defaults.
 * @param[out] station The new station.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_station_create(const coopdsm_scheme* scheme, int node,
                                                  const coopdsm_station_options* options,
                                                  coopdsm_station** station);

/** @param station The station to free, or NULL. */
COOPDSM_API void coopdsm_station_destroy(coopdsm_station* station);

/**
 * @param protocol A protocol's number, from 0.
 * @return Its name, or NULL past the last.
 */
COOPDSM_API const char* coopdsm_protocol_name(coopdsm_protocol protocol);

/**
 * @param scheme The scheme.
 * @param protocol The protocol. With ARQ every node listens, on the scheme's receive antennas.
 * @param node A sender's number or #COOPDSM_DESTINATION.
 * @return The antennas that the node listens on, or 0 if it does not.
 */
COOPDSM_API int coopdsm_protocol_inputs(const coopdsm_scheme* scheme, coopdsm_protocol protocol,
                                        int node);

/**
 * @param scheme The scheme.
 * @param protocol The protocol. With ARQ every node sends, from the scheme's transmit antennas.
 * @param node A sender's number or #COOPDSM_DESTINATION.
 * @return The antennas that the node sends from, or 0 if it does not.
 */
COOPDSM_API int coopdsm_protocol_outputs(const coopdsm_scheme* scheme, coopdsm_protocol protocol,
                                         int node);

/**
 * @param scheme The scheme.
 * @param node A sender's number or #COOPDSM_DESTINATION.
 * @return What coopdsm_protocol_inputs() gives for #COOPDSM_PROTOCOL_SLOTS.
 */
COOPDSM_API int coopdsm_station_inputs(const coopdsm_scheme* scheme, int node);

/**
 * @param scheme The scheme.
 * @param node A sender's number or #COOPDSM_DESTINATION.
 * @return What coopdsm_protocol_outputs() gives for #COOPDSM_PROTOCOL_SLOTS.
 */
COOPDSM_API int coopdsm_station_outputs(const coopdsm_scheme* scheme, int node);

/**
 * @param scheme The scheme.
 * @return The samples that a node may need after a burst before it has heard it, or 0 if the scheme
 *     has only one sender.
 */
COOPDSM_API size_t coopdsm_station_shortest_guard(const coopdsm_scheme* scheme);

/**
 * @param station The station.
 * @return The samples from one burst of the first sender to its next, while it has data.
 */
COOPDSM_API size_t coopdsm_station_period(const coopdsm_station* station);

/**
 * @param station The station.
 * @return The most samples in a burst that it sends.
 */
COOPDSM_API size_t coopdsm_station_longest_burst(const coopdsm_station* station);

/**
 * Gives the time of the next sample. What was skipped counts as silence. The first is at 0.
 * @param station The station.
 * @param time The time.
 */
COOPDSM_API void coopdsm_station_set_time(coopdsm_station* station, int64_t time);

/**
 * @param station The station.
 * @return The time of the next sample.
 */
COOPDSM_API int64_t coopdsm_station_time(const coopdsm_station* station);

/**
 * Tells a station in real time how far its radio has come.
 * @param station The station.
 * @param time The radio can send nothing before this any more.
 */
COOPDSM_API void coopdsm_station_set_earliest(coopdsm_station* station, int64_t time);

/**
 * Takes samples. It stops early when there is something to take from the station, and in real time
 * also after each frame that it decodes of a longer burst.
 * @param station The station.
 * @param antennas One array for each receive antenna.
 * @param count The samples in each.
 * @return How many of them it took.
 */
COOPDSM_API size_t coopdsm_station_listen(coopdsm_station* station,
                                          const coopdsm_complex* const* antennas, size_t count);

/**
 * Says that no more samples will come. Go on calling coopdsm_station_listen(), with a count of 0,
 * until the station is done.
 * @param station The station.
 */
COOPDSM_API void coopdsm_station_end_samples(coopdsm_station* station);

/**
 * @param station The station.
 * @return Whether it has nothing more to give, ever.
 */
COOPDSM_API int coopdsm_station_done(const coopdsm_station* station);

/**
 * Offer packets for as long as this holds and there are any, since a burst takes those that wait. A
 * user that has none sends idle ones.
 * @param station The station.
 * @return Whether a source or user has room for a packet.
 */
COOPDSM_API int coopdsm_station_wants_packet(const coopdsm_station* station);

/**
 * Copies a packet, and numbers it itself.
 * @param station The station.
 * @param packet The packet. #COOPDSM_PACKET_LAST ends the data.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_station_offer(coopdsm_station* station,
                                                 const coopdsm_packet* packet);

/**
 * Takes the next burst to send.
 * @param station The station.
 * @param[out] burst The burst. Its samples last until the next call of this.
 * @return Whether there is one.
 */
COOPDSM_API int coopdsm_station_next_burst(coopdsm_station* station, coopdsm_burst* burst);

/**
 * Takes the next frame. A destination gives every frame once and in order, the lost ones too.
 * @param station The station.
 * @param[out] frame The frame. Its payloads last until the next coopdsm_station_listen().
 * @return Whether there is one.
 */
COOPDSM_API int coopdsm_station_next_frame(coopdsm_station* station, coopdsm_frame* frame);

/**
 * @param station The station.
 * @return Something that the operator should know, once, or NULL.
 */
COOPDSM_API const char* coopdsm_station_notice(coopdsm_station* station);

/**
 * @param station The station.
 * @return Its totals, which stay up to date.
 */
COOPDSM_API const coopdsm_station_counts* coopdsm_station_counters(const coopdsm_station* station);

/**
 * Describes the time since the start, or since coopdsm_station_clear_survey().
 * @param station The station.
 * @param[out] survey What it has received. All zero for a station that does not listen.
 */
COOPDSM_API void coopdsm_station_survey(const coopdsm_station* station, coopdsm_survey* survey);

/**
 * Begins a new survey.
 * @param station The station.
 */
COOPDSM_API void coopdsm_station_clear_survey(coopdsm_station* station);

#endif
