/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/math/statistics.h"

#include "base/selection.h"

#include <math.h>

float chance_threshold(int terms, double chance)
{
    for (int quarters = 4 * terms;; quarters++) {
        const double level = quarters / 4.0;
        double term = exp(-level);
        double tail = 0;
        for (int k = 1; k <= terms; term *= level / k++)
            tail += term;
        if (tail <= chance)
            return (float)level;
    }
}

float quantile(float* values, size_t count, float fraction)
{
    const ptrdiff_t rank = (ptrdiff_t)(fraction * (float)(count - 1));
    return select_rank(values, (ptrdiff_t)count, rank);
}
