/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "schemes/receivers/amplified_path.h"

#include "base/numbers.h"

#include <stdbool.h>

void covariance_factor(covariance* r, double least)
{
    for (int i = 0; i < r->size; i++)
        for (int j = 0; j <= i; j++) {
            double _Complex rest = r->entries[i][j];
            for (int k = 0; k < j; k++)
                rest -= r->entries[i][k] * conj(r->entries[j][k]);
            r->entries[i][j] =
                i == j ? sqrt(fmax(creal(rest), least)) : rest / creal(r->entries[j][j]);
        }
}

void covariance_whiten(const covariance* lower, coopdsm_complex* x, size_t stride)
{
    for (size_t i = 0; i < (size_t)lower->size; i++) {
        double _Complex rest = x[i * stride];
        for (size_t k = 0; k < i; k++)
            rest -= lower->entries[i][k] * x[k * stride];
        x[i * stride] = (coopdsm_complex)(rest / creal(lower->entries[i][i]));
    }
}

static bool is_used(const coopdsm_complex* incoming, int nt, int antenna)
{
    bool used = !incoming;
    for (int t = 0; t < nt && !used; t++)
        used = incoming[antenna * nt + t] != 0;
    return used;
}

void amplified_path(const coopdsm_complex* outgoing, const coopdsm_complex* incoming, int nt,
                    int nr, float noise_fraction, coopdsm_complex* gains, covariance* noise)
{
    int used = nt;
    while (used > 1 && !is_used(incoming, nt, used - 1))
        used--;
    noise->size = nr;
    for (int r = 0; r < nr; r++) {
        const coopdsm_complex* row = outgoing + r * nt;
        for (int t = 0; t < nt; t++) {
            coopdsm_complex gain = incoming ? 0 : row[t];
            for (int a = 0; a < used && incoming; a++)
                gain += row[a] * incoming[a * nt + t];
            gains[r * nt + t] = gain;
        }
        for (int other = 0; other <= r; other++) {
            double _Complex sum = 0;
            for (int a = 0; a < used; a++)
                sum += row[a] * conjf(outgoing[other * nt + a]);
            noise->entries[r][other] = sum * noise_fraction / used;
        }
    }
}

void amplified_whiten(covariance* noise, double own_noise, int nt, coopdsm_complex* gains)
{
    for (int r = 0; r < noise->size; r++)
        noise->entries[r][r] += own_noise;
    covariance_factor(noise, own_noise);
    for (int t = 0; t < nt; t++)
        covariance_whiten(noise, gains + t, (size_t)nt);
}
