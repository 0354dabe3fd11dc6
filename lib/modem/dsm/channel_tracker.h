/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MODEM_DSM_CHANNEL_TRACKER_H
#define COOPDSM_MODEM_DSM_CHANNEL_TRACKER_H

/*
 * Finds and follows the channel of a DSM frame from its samples alone, by expectation maximisation.
 *
 * Model: Y_k = H_k S_k + N_k. S_k has one non-zero entry in each row and column, the entries of N_k
 * are CN(0, N0), and H_k changes slowly with the block number k.
 *
 * E step: given H, the value s from antenna n in slot t has the log-likelihood
 *     (2 Re(h_n^H y_t s*) - |h_n|^2 |s|^2) / N0,
 * from which come the means E[S_k] and E|S_k|^2. At first each block is taken by itself. Later the
 * sequence detector supplies the means, and with them all that the code knows.
 *
 * M step: S S^H is diagonal, so least squares splits by column. For the blocks around k,
 *     h_n = sum_j w(j - k) Y_j E[row n of S_j]^H  /  sum_j w(j - k) E|row n of S_j|^2,
 * with the window w of channel_fit.h. N0 is the power that this H leaves unexplained.
 *
 * The likelihood is the same if H's columns are reordered, or rotated by a constellation point.
 * That ambiguity is a fixed factor in front of every S_k, which differential coding cancels.
 *
 * EM finds only the nearest maximum. It starts from the reference block, Y_0 = H + N_0, and follows
 * the frame causally under a few models of drift. The model that predicts the samples best is kept.
 */

#include "modem/dsm/channel_fit.h"

typedef struct {
    const dsm_frame* frame;
    dsm_phase_grid grid;
    bool faint; /* little of S may be known for many passes */
    size_t chunks;
    size_t pitch; /* of the two tables */
    float* matches;
    float* means;
    float* scratch;
    chunk_sums sums;
    chunk_sums trial;
    channel_fit fit;
    float power; /* of a sample */
    float noise; /* with the error of H */
    /* From pilots ahead of the frame, laid out as one chunk's sums. Energies of 0 if none. */
    chunk_sums pilots;
} dsm_tracker;

void dsm_tracker_init(dsm_tracker* tracker, arena* memory, const dsm_frame* frame,
                      const dsm_phase_grid* grid, bool faint);

dsm_chunk dsm_tracker_chunk(const dsm_tracker* tracker, size_t chunk);

/* Gives the next frame an estimate H[rx][tx] from pilots, or none if `symbols` is not above 0. */
void dsm_tracker_set_pilots(dsm_tracker* tracker, const coopdsm_complex* estimate, float symbols);

/*
 * Starts on the frame's present samples, from a rough noise variance. Fills `matches`. `start`,
 * from 0 up, chooses the block that gives the first H. Another one may lead to a better maximum.
 */
void dsm_tracker_acquire(dsm_tracker* tracker, float power, float noise, int start);

/* Improves H and `matches` from `means`, which the caller has written. */
void dsm_tracker_refine(dsm_tracker* tracker);

#endif
