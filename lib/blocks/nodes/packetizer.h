// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_NODES_PACKETIZER_H
#define COOPDSM_BLOCKS_NODES_PACKETIZER_H

#include "blocks/base/assembly.h"

#include <gr-coopdsm/blocks/nodes.h>

namespace gr::coopdsm
{

/// The stream inputs that come first on a sending node: one, or none for PDUs.
ports packetizer_inputs(data_port data);

/**
 * Adds a block that cuts the node's bytes into records, and returns it. The last one is marked.
 *
 * Two users that are wired `in_step` each need a record for every record of the other. With an idle
 * time, the one that has nothing to say then gives idle packets.
 */
gr::block_sptr add_packetizer(assembly& node, const coopdsm_scheme* scheme, data_port data,
                              const data_options& options = {}, bool in_step = false);

} // namespace gr::coopdsm

#endif
