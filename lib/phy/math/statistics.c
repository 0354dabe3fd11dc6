/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/math/statistics.h"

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

/* Hoare's selection. */
float quantile(float* values, size_t count, float fraction)
{
    const ptrdiff_t rank = (ptrdiff_t)(fraction * (float)(count - 1));
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        const float pivot = values[rank];
        ptrdiff_t i = low;
        ptrdiff_t j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i <= j) {
                const float held = values[i];
                values[i++] = values[j];
                values[j--] = held;
            }
        }
        low = j < rank ? i : low;
        high = rank < i ? j : high;
    }
    return values[rank];
}
