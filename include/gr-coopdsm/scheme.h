/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEME_H
#define COOPDSM_SCHEME_H

#include <gr-coopdsm/settings.h>

/** Sender 0 is the source and 1 to 3 are relays. With two users, 0 and 1 are the users. */
#define COOPDSM_MAX_SENDERS 4

/**
 * A code and a modem, with everything that the nodes of a link must agree on. It never changes, so
 * threads can share it. It must outlive what is created from it.
 */
typedef struct coopdsm_scheme coopdsm_scheme;

/** Lists the schemes that exist. NULL past the last. */
COOPDSM_API const char* coopdsm_scheme_name_at(size_t index);

/** Link settings, and those that the scheme has no use for, are passed over. */
COOPDSM_API coopdsm_status coopdsm_scheme_create(const coopdsm_settings* settings,
                                                 coopdsm_scheme** scheme);
COOPDSM_API void coopdsm_scheme_destroy(coopdsm_scheme* scheme);

/** Every signal and receiver setting that has an effect, defaults filled in. */
COOPDSM_API const coopdsm_settings* coopdsm_scheme_settings(const coopdsm_scheme* scheme);
/** A hash of all that shapes the signal. Nodes understand each other if theirs are equal. */
COOPDSM_API uint32_t coopdsm_scheme_fingerprint(const coopdsm_scheme* scheme);

/**
 * Counts from 1. It rises when a release changes what the scheme's receiver preset decides, so
 * error counts of one seed can be added up for as long as it stays the same.
 */
COOPDSM_API int coopdsm_scheme_receiver_revision(const coopdsm_scheme* scheme);

/**
 * The kind of code: "uncoded", "turbo", "reed-muller", "trellis", "two-user", "serial" or "polar".
 * Later releases may add others.
 */
COOPDSM_API const char* coopdsm_scheme_family(const coopdsm_scheme* scheme);

/** 1, or 2 if two users send at once. */
COOPDSM_API int coopdsm_scheme_users(const coopdsm_scheme* scheme);
COOPDSM_API int coopdsm_scheme_relays(const coopdsm_scheme* scheme);
/** Transmit antennas of one sender. */
COOPDSM_API int coopdsm_scheme_nt(const coopdsm_scheme* scheme);
COOPDSM_API int coopdsm_scheme_nr(const coopdsm_scheme* scheme);
COOPDSM_API int coopdsm_scheme_is_coherent(const coopdsm_scheme* scheme);

/** Information bits of a codeword. With two users: the first user's, then the second's. */
COOPDSM_API size_t coopdsm_scheme_info_bits(const coopdsm_scheme* scheme);

/* The sizes of a sender's part of one codeword. All are 0 for a sender that does not exist. */
COOPDSM_API size_t coopdsm_scheme_coded_bits(const coopdsm_scheme* scheme, int sender);
/** What a decoder takes: an LLR a coded bit, or 8 metrics a symbol from a TTCM source. */
COOPDSM_API size_t coopdsm_scheme_soft_values(const coopdsm_scheme* scheme, int sender);
COOPDSM_API size_t coopdsm_scheme_symbols(const coopdsm_scheme* scheme, int sender);

/** Writes to `modem` the settings from which coopdsm_modem_create makes a sender's modem. */
COOPDSM_API coopdsm_status coopdsm_scheme_modem(const coopdsm_scheme* scheme, int sender,
                                                coopdsm_settings* modem);

/** The permutation between a sender's code and its modem, or NULL if there is none. */
COOPDSM_API const uint32_t* coopdsm_scheme_channel_interleaver(const coopdsm_scheme* scheme,
                                                               int sender);

/** Eb/N0 minus Es/N0 in dB, with every symbol of every sender charged to the information bits. */
COOPDSM_API double coopdsm_scheme_ebn0_offset(const coopdsm_scheme* scheme);

#endif
