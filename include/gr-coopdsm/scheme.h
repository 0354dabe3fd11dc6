/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEME_H
#define COOPDSM_SCHEME_H

#include <gr-coopdsm/settings.h>

/**
 * @file
 * Schemes, from which encoders, receivers, nodes and simulations are made.
 */

/** Sender 0 is the source and 1 to 3 are relays. With two users, 0 and 1 are the users. */
#define COOPDSM_MAX_SENDERS 4

/**
 * A code and a modem, with everything that the nodes of a link must agree on. It never changes, so
 * threads can share it. It must outlive what is created from it.
 */
typedef struct coopdsm_scheme coopdsm_scheme;

/**
 * Lists the schemes that exist.
 * @param index Counts from 0.
 * @return A value for the setting `scheme`, or NULL past the last.
 */
COOPDSM_API const char* coopdsm_scheme_name_at(size_t index);

/**
 * Makes a scheme.
 * @param settings Its name and settings. Link settings, and those that it has no use for, are
 *     passed over.
 * @param[out] scheme The new scheme.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_scheme_create(const coopdsm_settings* settings,
                                                 coopdsm_scheme** scheme);

/** @param scheme The scheme to free, or NULL. */
COOPDSM_API void coopdsm_scheme_destroy(coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return Every signal and receiver setting that has an effect, defaults filled in. They belong to
 *     the scheme.
 */
COOPDSM_API const coopdsm_settings* coopdsm_scheme_settings(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return A hash of all that shapes the signal. Nodes understand each other if theirs are equal.
 */
COOPDSM_API uint32_t coopdsm_scheme_fingerprint(const coopdsm_scheme* scheme);

/**
 * Tells which error counts can be added up: those of one seed and one revision.
 * @param scheme The scheme.
 * @return A number from 1, which rises when a release changes what the scheme's receiver decides.
 */
COOPDSM_API int coopdsm_scheme_receiver_revision(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return The kind of code: "uncoded", "turbo", "reed-muller", "trellis", "two-user", "serial" or
 *     "polar". Later releases may add others.
 */
COOPDSM_API const char* coopdsm_scheme_family(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return 1, or 2 if two users send at once.
 */
COOPDSM_API int coopdsm_scheme_users(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return The number of relays.
 */
COOPDSM_API int coopdsm_scheme_relays(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return The number of transmit antennas of one sender.
 */
COOPDSM_API int coopdsm_scheme_nt(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return The number of receive antennas.
 */
COOPDSM_API int coopdsm_scheme_nr(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return 1 if its modem needs the channel matrix H, and otherwise 0.
 */
COOPDSM_API int coopdsm_scheme_is_coherent(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @return The information bits of a codeword. With two users, the first half are the first user's.
 */
COOPDSM_API size_t coopdsm_scheme_info_bits(const coopdsm_scheme* scheme);

/**
 * @param scheme The scheme.
 * @param sender 0 for the source or the first user, and from 1 for the others.
 * @return The bits of a codeword that this sender sends, or 0 if it does not exist.
 */
COOPDSM_API size_t coopdsm_scheme_coded_bits(const coopdsm_scheme* scheme, int sender);

/**
 * @param scheme The scheme.
 * @param sender 0 for the source or the first user, and from 1 for the others.
 * @return How many values a decoder takes from this sender: an LLR a coded bit, or 8 metrics a
 *     symbol from a TTCM source. 0 if it does not exist.
 */
COOPDSM_API size_t coopdsm_scheme_soft_values(const coopdsm_scheme* scheme, int sender);

/**
 * @param scheme The scheme.
 * @param sender 0 for the source or the first user, and from 1 for the others.
 * @return The channel uses in this sender's part of a codeword, or 0 if it does not exist.
 */
COOPDSM_API size_t coopdsm_scheme_symbols(const coopdsm_scheme* scheme, int sender);

/**
 * Describes a sender's modem.
 * @param scheme The scheme.
 * @param sender 0 for the source or the first user, and from 1 for the others.
 * @param[out] modem Gets the settings from which coopdsm_modem_create() makes it.
 * @status
 */
COOPDSM_API coopdsm_status coopdsm_scheme_modem(const coopdsm_scheme* scheme, int sender,
                                                coopdsm_settings* modem);

/**
 * @param scheme The scheme.
 * @param sender 0 for the source or the first user, and from 1 for the others.
 * @return The permutation p between this sender's code and its modem, with sent[i] = coded[p[i]],
 *     or NULL if there is none. It belongs to the scheme.
 */
COOPDSM_API const uint32_t* coopdsm_scheme_channel_interleaver(const coopdsm_scheme* scheme,
                                                               int sender);

/**
 * @param scheme The scheme.
 * @return Eb/N0 minus Es/N0 in dB, with every symbol of every sender charged to the information
 *     bits.
 */
COOPDSM_API double coopdsm_scheme_ebn0_offset(const coopdsm_scheme* scheme);

#endif
