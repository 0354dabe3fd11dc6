/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_SCHEMES_LINKS_H
#define COOPDSM_SCHEMES_LINKS_H

#include <gr-coopdsm/simulation.h>

#include <stdbool.h>

/* The side link leads to the relays, or joins the two users. */
bool link_has_side(const coopdsm_scheme* scheme);

/* The settings of that link's channel, from resolved link settings. */
coopdsm_status link_side_settings(const coopdsm_settings* link, coopdsm_settings* side);

#endif
