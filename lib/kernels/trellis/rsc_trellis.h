/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_TRELLIS_RSC_TRELLIS_H
#define COOPDSM_KERNELS_TRELLIS_RSC_TRELLIS_H

/*
 * A recursive systematic code. The highest bit of a polynomial is D^0, and the highest bit of a
 * state is the newest. A branch is the register's content: the bit shifted in, then the state.
 */
typedef struct {
    int memory;
    unsigned feedback;
    unsigned forward;
} rsc_code;

enum { RSC_MAX_MEMORY = 4, RSC_MAX_STATES = 1 << RSC_MAX_MEMORY };

static inline unsigned rsc_branch_input(rsc_code code, unsigned branch)
{
    return (unsigned)__builtin_parity(branch & code.feedback);
}

static inline unsigned rsc_branch_parity(rsc_code code, unsigned branch)
{
    return (unsigned)__builtin_parity(branch & code.forward);
}

/* The branch that `input` takes from `state`. It leads to state `branch >> 1`. */
static inline unsigned rsc_branch(rsc_code code, unsigned state, unsigned input)
{
    return (input ^ rsc_branch_input(code, state)) << code.memory | state;
}

#endif
