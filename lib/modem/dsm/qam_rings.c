/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/dsm/qam_rings.h"

void qam_weigh(int nr, double noise, double signal, qam_weights weights[QAM_RINGS][QAM_RINGS])
{
    /* Given y' = a h + n, the Gaussian h has mean `gain` y' and variance `uncertainty`. */
    for (int before = 0; before < QAM_RINGS; before++) {
        const double total = signal * qam_ring_power(before) + noise;
        const double gain = signal * sqrtf(qam_ring_power(before)) / total;
        const double uncertainty = signal * noise / total;
        for (int now = 0; now < QAM_RINGS; now++) {
            const double variance = noise + qam_ring_power(now) * uncertainty;
            weights[before][now] =
                (qam_weights){.offset = (float)(-nr * log(variance / noise)),
                              .now = (float)(-1 / variance),
                              .before = (float)(-gain * gain * qam_ring_power(now) / variance),
                              .match = (float)(2 * gain / variance)};
        }
    }
}
