/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_PHY_EQUALISER_WINDOW_H
#define COOPDSM_PHY_EQUALISER_WINDOW_H

/* What the equaliser believes about a window of symbols, and the step that uses their alphabet. */

#include "phy/equaliser/alphabet.h"
#include "phy/equaliser/phase.h"
#include "phy/math/fft.h"

/* Each window finishes the symbols of its step, and looks at some on either side. */
enum {
    WINDOW = FFT_SIZE,
    WINDOW_PAST = 2 * ROW_FLOATS,
    WINDOW_STEP = WINDOW - WINDOW_PAST - 4 * ROW_FLOATS,
};

typedef struct {
    const symbol_alphabet* alphabet;
    size_t first;                /* the payload's symbol at the start of the step */
    size_t end;                  /* of the payload in the window, which may lie beyond it */
    bool known[WINDOW];          /* pilots, the reference block, and the silence after the end */
    float reliabilities[WINDOW]; /* the fraction of each symbol's energy that counts */

    /* The same, lowered where a symbol's neighbours are less certain than the rest. */
    float trust[WINDOW];

    /* From the linear filter: each symbol has the log-likelihood 2 Re(x^H b) - x^H J x. */
    signals evidence; /* b */
    matrix precision; /* J */

    /* From the alphabet. All symbols include their sender's phase. */
    signals means;
    float variances[WINDOW];                         /* of each symbol, summed over the columns */
    matrix covariance;                               /* about the means, averaged over the window */
    coopdsm_complex phasors[WINDOW / ROW_FLOATS][2]; /* of each sender, in each row */
    sender_phase first_phases[2];                    /* at the start of the step */
    sender_phase last_phases[2];                     /* at its end */

    /* For the linear filter: what the alphabet adds to the evidence, as a Gaussian prior. */
    signals priors;
    matrix prior_covariance;

    signals fixed; /* the symbols that are known, without the phase */
    signals pulls;
    signals scratch;
    float* powers; /* [column][WINDOW], as the posterior kernel gives them */
    float* chances;
    coopdsm_complex crosses[WINDOW];
    symbol_candidate* rotated;
} symbol_window;

static inline int sender_of(const symbol_window* window, int column)
{
    return window->alphabet->senders == 2 && column > 0;
}

void window_start(symbol_window* window, arena* memory, int columns, size_t candidates);

/* Sets the priors to the symbols that are known, and to 0 elsewhere. */
void window_reset(symbol_window* window);
/* From the evidence to the means. Unless `follow`, the phases stay as they were. */
void window_decide(symbol_window* window, bool follow);
/* Moves the priors `step` of the way to what the means make of them. */
void window_update_priors(symbol_window* window, float step);

#endif
