/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Zero forcing for y = h0 x0 + h1 x1 + n. User u is received on g = h_u less its projection on the
 * other column, so g^H y / |g| = |g| x_u + noise of the same variance, and 1 / |g|^2 = [(H^H
 * H)^-1]_uu.
 */
#include "modem/detector.h"

#include <gr-coopdsm/two_users.h>

static void separate(const coopdsm_observation* observation, int nr, size_t symbol,
                     coopdsm_complex* const users[2], coopdsm_complex* const gains[2])
{
    const coopdsm_complex* h =
        observation->channel + (observation->channel_count > 1 ? symbol * 2 * (size_t)nr : 0);
    double energies[2] = {0};
    double _Complex matched[2] = {0};
    double _Complex overlap = 0;
    for (int r = 0; r < nr; r++, h += 2) {
        for (int u = 0; u < 2; u++) {
            energies[u] += creal(conj(h[u]) * h[u]);
            matched[u] += conj(h[u]) * observation->antennas[r][symbol];
        }
        overlap += conj(h[0]) * h[1];
    }
    /* Each user is received on the part of its column that is orthogonal to the other's. */
    for (int u = 0; u < 2; u++, overlap = conj(overlap)) {
        const double _Complex projection = energies[1 - u] > 0 ? overlap / energies[1 - u] : 0;
        const double left = energies[u] - creal(projection * conj(overlap));
        const bool separable = left > 1e-12 * energies[u];
        const double gain = separable ? sqrt(left) : 0;
        gains[u][symbol] = (float)gain;
        users[u][symbol] =
            separable ? (coopdsm_complex)((matched[u] - projection * matched[1 - u]) / gain) : 0;
    }
}

coopdsm_status coopdsm_zero_force(const coopdsm_observation* observation, int nr, size_t symbols,
                                  coopdsm_complex* const users[2], coopdsm_complex* const gains[2])
{
    if (nr < 2 || nr > COOPDSM_MAX_NR)
        return INVALID("nr: zero forcing needs 2 to %d antennas for two users, not %d",
                       COOPDSM_MAX_NR, nr);
    REQUIRE(users && users[0] && users[1]);
    REQUIRE(gains && gains[0] && gains[1]);
    TRY(observation_check(observation, nr, true, symbols));
    for (size_t symbol = 0; symbol < symbols; symbol++)
        separate(observation, nr, symbol, users, gains);
    return COOPDSM_OK;
}
