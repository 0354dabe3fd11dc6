/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_SCHEME_H
#define COOPDSM_SCHEMES_SCHEME_H

/* What a scheme is made of, and what each one has to provide. */

#include "codes/siso.h"
#include "modem/modem_spec.h"

#include <gr-coopdsm/receiver.h>

_Static_assert(CODE_MAX_PARTS == COOPDSM_MAX_SENDERS, "each sender has a part of the codeword");

typedef struct {
    size_t coded_bits;
    /* Which bit of the scheme's mother codeword each coded bit is. NULL if they are its first. */
    const uint32_t* mother_index;
    bool takes_metrics;          /* its decoder wants a metric a label, not an LLR a bit */
    bool interleaved;            /* an interleaver stands between code and modem */
    const uint32_t* interleaver; /* a random one is made if this is left NULL */
    modem_spec modem;
    /* Derived from the above. */
    const uint32_t* air_index; /* mother_index in the order of sending */
} scheme_sender;

typedef enum { PRESET_PAPER, PRESET_FAST, PRESET_BEST } receiver_preset;

/* What the relays send. */
typedef enum { FORWARD_PARITY, FORWARD_REPEAT, FORWARD_AMPLIFY } forwarding_mode;

typedef struct scheme_class scheme_class;

struct coopdsm_scheme {
    arena memory;
    const scheme_class* class;
    coopdsm_settings settings;
    receiver_preset preset;
    bool log_map;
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
    /*
     * A relay that sends a copy is added to a finished scheme. Its receivers then work with that
     * scheme as it was, or with twice the receive antennas where both copies have arrived.
     */
    forwarding_mode forwarding;
    const coopdsm_scheme* without_relay[2];
};

typedef struct {
    const coopdsm_scheme* scheme;
    int senders;       /* that can be heard */
    int iterations;    /* for this role */
    size_t batch;      /* as the user gave it */
    bool in_air_order; /* soft values come as they were sent, not de-interleaved */
    bool log_map;
    bool in_passes; /* a detector runs between the calls to the decoder */
} decoder_request;

/* Decodes `lanes` codewords at once. Its state is a zeroed struct of `size` bytes. */
typedef struct {
    size_t size;
    coopdsm_status (*init)(void* state, arena* memory, const decoder_request* request,
                           size_t* lanes);
    /* soft[sender] is NULL for a missing sender. */
    void (*load)(void* state, size_t lane, const float* const* soft);
    void (*run)(void* state, size_t frames, uint8_t* bits, siso_decision* decisions);
} batch_decoder_class;

typedef enum {
    DETECT_BITS,       /* LLRs from each block by itself */
    DETECT_METRICS,    /* those, and the metrics of whole blocks */
    DETECT_SEQUENCES,  /* DSM as a sequence over the frame, where that does better */
    DETECT_INNER_CODE, /* DSM always as a sequence, since the code relies on its recursion */
} detection_kind;

/* How the iterative receiver is to treat a scheme's frames. */
typedef struct {
    detection_kind detection;
    /* May be left empty: a cheaper decoder that is tried first, and believed if it converges. */
    siso_decoder quick;
    /* May be left empty: `paper`'s decoder, whose word then competes with the others. */
    siso_decoder published;
    /* An attempt ends after this many passes without progress. 0 for no such end. */
    int patience;
    int starts; /* with an inner code: attempts, each from another first estimate of H */
    bool allows_for_errors; /* of relays and cooperating users, as they report them */
    bool source_suffices;   /* the source's part can converge without any relay's */
    bool reports_passes;    /* in place of the decoder's iterations */
} receiver_plan;

typedef coopdsm_status plan_function(receiver_plan* plan, arena* memory,
                                     const decoder_request* request);

typedef struct exit_class exit_class;

struct scheme_class {
    const char* name;
    const char* family;        /* of its code, as coopdsm_scheme_family gives it */
    const char* modems;        /* "a|b", the default first */
    const char* constellation; /* the default */
    /* "name=value ...": settings of its own, with their defaults. Others have no effect on it. */
    const char* defaults;
    const char* link_defaults;
    bool decodes_hard_bits; /* so that `algorithm` may be hard */
    /* Reads and may complete scheme->settings. Every sender starts with the scheme's modem. */
    coopdsm_status (*build)(coopdsm_scheme* scheme, const coopdsm_settings* given);
    /* Writes those bits of the mother codeword that `sender` sends. */
    void (*encode)(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother);
    coopdsm_status (*siso)(siso_decoder* siso, arena* memory, const decoder_request* request);
    /* May be NULL. It replaces `siso` where the soft values come once. */
    const batch_decoder_class* batch_decoder;
    /* By preset. NULL for one detector pass, and then the decoder. */
    plan_function* plans[3];
    int changes[3];         /* by preset: the releases that have changed what it decides */
    const exit_class* exit; /* NULL if it does not iterate */
};

/* NULL past the last. */
const scheme_class* scheme_class_at(size_t index);

static inline int scheme_senders(const coopdsm_scheme* scheme)
{
    return scheme->users + scheme->relays;
}

/* For `build`: fails if `info_bits` is outside the limits. */
coopdsm_status scheme_check_length(const coopdsm_scheme* scheme, size_t info_bits, size_t least,
                                   size_t most);

/* For `build`: gives the senders equal stretches of the mother codeword, in order. */
coopdsm_status scheme_split_evenly(coopdsm_scheme* scheme);

/* Fails if the scheme has no such sender. */
coopdsm_status scheme_check_sender(const coopdsm_scheme* scheme, int sender);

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
