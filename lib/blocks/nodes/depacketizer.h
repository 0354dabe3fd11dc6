// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_NODES_DEPACKETIZER_H
#define COOPDSM_BLOCKS_NODES_DEPACKETIZER_H

#include "blocks/base/assembly.h"

#include <gr-coopdsm/blocks/nodes.h>

namespace gr::coopdsm
{

/**
 * A receiving node's stream outputs: each user's bytes, unless they leave as PDUs, and with a
 * `rate_window` two loss rates: with and without the relays, or one for each of two users.
 * `users` is how many the node serves, or 0 for all of the scheme's.
 */
ports depacketizer_outputs(const coopdsm_scheme* scheme, data_port data, int rate_window,
                           int users = 0);

/**
 * Feeds those outputs and the ports "pdus" (or "pdus0" and "pdus1") and "report". `records` has one
 * output a user from `first_port` on, with a record for every frame, the lost ones too. A dict in a
 * tag "report" on a record is merged into that frame's report.
 */
void add_depacketizers(assembly& node, const coopdsm_scheme* scheme, data_port data,
                       int rate_window, const gr::basic_block_sptr& records,
                       const data_options& options = {}, int users = 0, int first_port = 0);

} // namespace gr::coopdsm

#endif
