/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_AMPLIFIED_PATH_H
#define COOPDSM_SCHEMES_RECEIVERS_AMPLIFIED_PATH_H

/*
 * The path through a relay that amplifies. It sends A x + v, where A is its scaled incoming channel
 * and the noise v has the fraction f of its power, spread over the m antennas that it uses. So
 *     y = H A x + H v + n,   whose noise has the covariance R = N0 I + (f / m) H_m H_m^H,
 * with H_m those m columns of H. With R = L L^H, L^-1 y has white noise of variance 1.
 */

#include <gr-coopdsm/modem.h>

typedef struct {
    int size;
    double _Complex entries[COOPDSM_MAX_NR][COOPDSM_MAX_NR]; /* on and below the diagonal */
} covariance;

/* Turns R into L. Every pivot is kept at `least` or more. */
void covariance_factor(covariance* r, double least);

/* x = L^-1 x, for a vector whose entries lie `stride` apart. */
void covariance_whiten(const covariance* lower, coopdsm_complex* x, size_t stride);

/*
 * Writes H A as [nr][nt] to `gains`, and the relay's part of R to `noise`. `incoming` is A, or NULL
 * for the identity.
 */
void amplified_path(const coopdsm_complex* outgoing, const coopdsm_complex* incoming, int nt,
                    int nr, float noise_fraction, coopdsm_complex* gains, covariance* noise);

/* Adds N0 to `noise` and factors it, and whitens the `nt` columns of `gains`. */
void amplified_whiten(covariance* noise, double own_noise, int nt, coopdsm_complex* gains);

#endif
