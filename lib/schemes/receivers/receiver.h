/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_RECEIVERS_RECEIVER_H
#define COOPDSM_SCHEMES_RECEIVERS_RECEIVER_H

/* What hybrid ARQ needs of a receiver, beyond its public functions. */

#include "schemes/receivers/soft_combiner.h"

/* Once, for a destination's receiver whose relays send new parity. */
coopdsm_status receiver_start_combining(coopdsm_receiver* receiver);

/* Holds for the codewords that are added from now on. */
void receiver_set_history(coopdsm_receiver* receiver, const soft_history* history);

/* While this is on, a receiver that iterates leaves out its costly attempts. */
void receiver_set_brief(coopdsm_receiver* receiver, bool is_brief);

/* Whether the soft values of a copy depend on what else is known. */
bool receiver_iterates(const coopdsm_receiver* receiver);

#endif
