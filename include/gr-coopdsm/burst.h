/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BURST_H
#define COOPDSM_BURST_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/nodes.h>

/*
 * A station is a node behind a radio. It takes samples and packets, and gives timed bursts and
 * frames. Times count samples on the radio's own clock, at two samples a symbol.
 *
 * Call _listen, then take what _next_burst, _next_frame and _notice have, and repeat.
 */
#define COOPDSM_BURST_VERSION 1
#define COOPDSM_DEFAULT_GUARD 2048
#define COOPDSM_MAX_GUARD 100000000

typedef struct coopdsm_station coopdsm_station;

/** Senders are numbered as in scheme.h. This stands for the destination or the base station. */
#define COOPDSM_DESTINATION (-1)

typedef struct {
    uint32_t link;    /**< 0 to 255. Stations pass over the bursts of other links. */
    uint32_t session; /**< The first sender's: its low 12 bits must change when it restarts. */
    /** Samples for a relay or user to answer in, the same at every station. 0: the default. */
    uint32_t guard;
    float amplitude; /**< No I or Q passes this, up to 1. 0 stands for 0.7. */
    uint32_t reserved[8];
} coopdsm_station_options;

typedef struct {
    int64_t time;
    size_t samples;
    const coopdsm_complex* const* antennas;
    uint32_t reserved[4];
} coopdsm_burst;

/** What the receiver found in a burst. NaN if there was none. */
typedef struct {
    /**
     * How alike the two most alike transmit antennas look, from 0 to 1. NaN with one at either end.
     */
    float transmit_correlation;
    float delay_spread; /**< RMS, in symbols. 0 if the channel is flat */
    float blanked;      /**< the share of the samples that interference hit */
    float neighbour_db; /**< a steady interferer over the noise. 0 if there is none */
    float inverted;     /**< 1 if I and Q arrive swapped, else 0 */
} coopdsm_findings;

/** What a station made of a frame, or a run of frames of which it heard nothing. */
typedef struct {
    uint64_t number; /**< counted from the sender's start */
    uint64_t count;  /**< more than 1 only for such a run */
    uint32_t session;
    /** One a user at a base station. Otherwise the first alone. */
    coopdsm_reception receptions[2];
    /** Each sender's carrier offset over the symbol rate. NaN for one that was not heard. */
    float carriers[COOPDSM_MAX_SENDERS];
    coopdsm_findings findings; /**< of the first burst that it heard of the frame */
    uint32_t reserved[2];
} coopdsm_frame;

#define COOPDSM_MAX_SPURS 8

/** What a station has received over some time. Levels are in dB of full scale, without DC. */
typedef struct {
    uint64_t samples;
    uint64_t preambles; /**< of any link, whether or not their heads could be read */
    int antennas;
    float loudest_db[COOPDSM_MAX_NR]; /**< the highest and lowest level of a block of samples */
    float quietest_db[COOPDSM_MAX_NR];
    float clipped[COOPDSM_MAX_NR]; /**< the share of the samples */

    /** For each sender: bursts with a payload, and their mean Es/N0 and carrier offset, or NaN. */
    uint64_t bursts[COOPDSM_MAX_SENDERS];
    float snr_db[COOPDSM_MAX_SENDERS];
    float carriers[COOPDSM_MAX_SENDERS];
    /** Means over the bursts of the source or other user, but `blanked` covers all samples. */
    float antenna_snr_db[COOPDSM_MAX_NR];
    coopdsm_findings findings;

    int spurs;                                 /**< tones that are being removed now */
    float spur_frequencies[COOPDSM_MAX_SPURS]; /**< over the symbol rate */
    float spur_levels_db[COOPDSM_MAX_SPURS];
    uint32_t reserved[32];
} coopdsm_survey;

typedef struct {
    uint64_t sent;       /**< bursts handed over */
    uint64_t late;       /**< bursts dropped because their slot had begun */
    uint64_t heard;      /**< bursts that were meant for this station */
    uint64_t damaged;    /**< bursts of this link with an unreadable control word */
    uint64_t repeated;   /**< bursts of frames that were dealt with already */
    uint64_t foreign;    /**< bursts of other links */
    uint64_t mismatched; /**< bursts of this link with other settings or a newer format */
    uint64_t gaps;       /**< jumps in the time of the samples */
    uint64_t restarts;   /**< of the first sender */
    uint64_t ends;       /**< times that the senders' data came to its end */
    uint64_t reserved[6];
} coopdsm_station_counts;

/** `node` is a sender's number or COOPDSM_DESTINATION. `options` may be NULL. */
COOPDSM_API coopdsm_status coopdsm_station_create(const coopdsm_scheme* scheme, int node,
                                                  const coopdsm_station_options* options,
                                                  coopdsm_station** station);
COOPDSM_API void coopdsm_station_destroy(coopdsm_station* station);

/** Antennas that a node listens on, and sends from. 0 if it does not. */
COOPDSM_API int coopdsm_station_inputs(const coopdsm_scheme* scheme, int node);
COOPDSM_API int coopdsm_station_outputs(const coopdsm_scheme* scheme, int node);
/** Samples that a node may need after a burst before it has heard it. 0 if no node answers. */
COOPDSM_API size_t coopdsm_station_shortest_guard(const coopdsm_scheme* scheme);
/** Samples from the start of one frame to the next. */
COOPDSM_API size_t coopdsm_station_period(const coopdsm_station* station);
/** The most samples in a burst that it sends. */
COOPDSM_API size_t coopdsm_station_longest_burst(const coopdsm_station* station);

/** Gives the time of the next sample. What was skipped counts as silence. The first is at 0. */
COOPDSM_API void coopdsm_station_set_time(coopdsm_station* station, int64_t time);
/** The time of the next sample. */
COOPDSM_API int64_t coopdsm_station_time(const coopdsm_station* station);
/** Says that the radio can send nothing before `time` any more. */
COOPDSM_API void coopdsm_station_set_earliest(coopdsm_station* station, int64_t time);

/** Returns how many samples it took. It stops early when there is something to take from it. */
COOPDSM_API size_t coopdsm_station_listen(coopdsm_station* station,
                                          const coopdsm_complex* const* antennas, size_t count);
/** No more samples will come. Go on calling _listen, with a count of 0, until _done. */
COOPDSM_API void coopdsm_station_end_samples(coopdsm_station* station);
/** Whether the station has nothing more to give, ever. */
COOPDSM_API int coopdsm_station_done(const coopdsm_station* station);

/** Whether a source or user has room for a packet. A user that has none sends idle ones. */
COOPDSM_API int coopdsm_station_wants_packet(const coopdsm_station* station);
/** Copies the packet, and numbers it itself. COOPDSM_PACKET_LAST ends the data. */
COOPDSM_API coopdsm_status coopdsm_station_offer(coopdsm_station* station,
                                                 const coopdsm_packet* packet);

/** Returns whether there is a burst to send. Its samples last until the next call of this. */
COOPDSM_API int coopdsm_station_next_burst(coopdsm_station* station, coopdsm_burst* burst);
/**
 * Returns whether there is a frame. Its payloads last until the next call of _listen. A destination
 * gives every frame once and in order, the lost ones too.
 */
COOPDSM_API int coopdsm_station_next_frame(coopdsm_station* station, coopdsm_frame* frame);
/** Something that the operator should know, once, or NULL. */
COOPDSM_API const char* coopdsm_station_notice(coopdsm_station* station);
COOPDSM_API const coopdsm_station_counts* coopdsm_station_counters(const coopdsm_station* station);

/** Describes the time since the start, or since _clear_survey. All zero for a source. */
COOPDSM_API void coopdsm_station_survey(const coopdsm_station* station, coopdsm_survey* survey);
COOPDSM_API void coopdsm_station_clear_survey(coopdsm_station* station);

#endif
