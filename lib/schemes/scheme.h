/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_SCHEME_H
#define COOPDSM_SCHEMES_SCHEME_H

/* What a scheme is made of, and what each one has to provide. */

#include "modem/modem_spec.h"

#include <gr-coopdsm/receiver.h>

typedef struct {
    size_t coded_bits;
    /* Which bit of the scheme's mother codeword each coded bit is. NULL if they are its first. */
    const uint32_t* mother_index;
    bool takes_metrics; /* its decoder wants a metric a label, not an LLR a bit */
    bool interleaved;   /* a random interleaver stands between code and modem */
    modem_spec modem;
    /* Derived from the above. */
    uint32_t* interleaver;
    const uint32_t* air_index; /* mother_index in the order of sending */
} scheme_sender;

typedef enum { PRESET_PAPER, PRESET_FAST, PRESET_BEST } receiver_preset;

typedef struct scheme_class scheme_class;

struct coopdsm_scheme {
    arena memory;
    const scheme_class* class;
    coopdsm_settings settings;
    receiver_preset preset;
    bool exact; /* log-MAP */
    summing detection;
    bool early_stop;
    uint32_t fingerprint;
    /* Set by the class's `build`, as are the senders. */
    int users;
    int relays;
    size_t info_bits;
    size_t exchanged_bits; /* that each of two users tells the other */
    size_t mother_bits;    /* with any room that `encode` needs for itself */
    const void* code;
    scheme_sender senders[COOPDSM_MAX_SENDERS];
};

typedef struct {
    const coopdsm_scheme* scheme;
    int senders;       /* that can be heard */
    int iterations;    /* for this role */
    size_t batch;      /* as the user gave it */
    bool in_air_order; /* soft values come as they were sent, not de-interleaved */
} decoder_request;

/* Decodes `lanes` codewords at once. Its state is a zeroed struct of `size` bytes. */
typedef struct {
    size_t size;
    coopdsm_status (*init)(void* state, arena* memory, const decoder_request* request,
                           size_t* lanes);
    /* soft[sender] is NULL for a missing sender. */
    void (*load)(void* state, size_t lane, const float* const* soft);
    void (*run)(void* state, size_t frames, uint8_t* bits, coopdsm_report* reports);
} decoder_class;

/* A receiver that does more than detect once and decode. It works one codeword at a time. */
typedef struct {
    size_t size;
    coopdsm_status (*init)(void* state, arena* memory, const decoder_request* request);
    /* There is a slot a sender, or one for two users. A missing one has no antennas. */
    coopdsm_status (*receive)(void* state, const coopdsm_observation* slots, uint8_t* bits,
                              coopdsm_report* report);
} receiver_class;

typedef struct exit_class exit_class;

struct scheme_class {
    const char* name;
    const char* modems;        /* "a|b", the default first */
    const char* constellation; /* the default */
    /* "name=value ...": settings of its own, with their defaults. Others have no effect on it. */
    const char* defaults;
    const char* link_defaults;
    /* Reads scheme->settings, which it may complete. Every sender starts with the scheme's modem.
     */
    coopdsm_status (*build)(coopdsm_scheme* scheme, const coopdsm_settings* given);
    /* Writes those bits of the mother codeword that `sender` sends. */
    void (*encode)(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother);
    const decoder_class* decoder;
    const receiver_class*
        receivers[3];       /* by preset; NULL for one detector pass, then the decoder */
    const exit_class* exit; /* NULL if it does not iterate */
};

/* NULL past the last. */
const scheme_class* scheme_class_at(size_t index);

static inline int scheme_senders(const coopdsm_scheme* scheme)
{
    return scheme->users + scheme->relays;
}

/* Stores each "name=value" of `defaults` in `resolved`, or what `given` has for that name. */
coopdsm_status adopt_defaults(coopdsm_settings* resolved, const coopdsm_settings* given,
                              const char* defaults);

decoder_request decoder_request_for(const coopdsm_scheme* scheme, coopdsm_role role, size_t batch);

/* The mother index of each soft value that the decoder gets from `sender`. */
static inline const uint32_t* request_index(const decoder_request* request, int sender)
{
    const scheme_sender* from = &request->scheme->senders[sender];
    return request->in_air_order ? from->air_index : from->mother_index;
}

/* A sender's reported error rate as a probability that arithmetic can use: from 0 to 1/2. */
static inline float sender_error_rate(const coopdsm_observation* slot)
{
    return slot->sender_error_rate > 0 ? MIN(slot->sender_error_rate, 0.5f) : 0;
}

#endif
