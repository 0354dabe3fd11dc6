/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_PULSE_H
#define COOPDSM_PHY_PULSE_H

/* Filters that can be read between samples, and carriers for the kernels. */

#include "base/numbers.h"
#include "kernels/signal/burst.h"

enum { PULSE_PHASES = 64 };
static const double ROLL_OFF = 0.35;
/* The raised cosine's derivative one, two and three symbols from its peak. */
static const float PULSE_SLOPES[3] = {-0.890f, 0.306f, -0.097f};
/* The peak on I and Q that a burst keeps to, unless it is given another. */
static const double DEFAULT_AMPLITUDE = 0.7;

typedef struct {
    float taps[PULSE_PHASES + 1][PULSE_TAPS];
} pulse_bank;

/* Root raised cosine at two samples a symbol, with unit energy. */
void pulse_bank_root_raised_cosine(pulse_bank* bank);
/* Flat over the band that a burst takes up. */
void pulse_bank_delay(pulse_bank* bank);

/* The taps that give the filter's output at `position`, from the samples at `*first` onwards. */
const float* pulse_taps(const pulse_bank* bank, double position, int64_t* first);

/* What to scale symbols by so that no modem's I or Q can pass `amplitude`. */
double pulse_symbol_gain(double amplitude);

/* A carrier that starts at `phase` and advances by `frequency` a sample, both in cycles. */
void carrier_rows_fill(carrier_rows* carrier, double phase, double frequency);
void carrier_wave(double phase, double frequency, size_t count, coopdsm_complex* out);
/* out += in times such a carrier. */
void add_with_carrier(const coopdsm_complex* in, double phase, double frequency, double gain,
                      size_t count, coopdsm_complex* out);

#endif
