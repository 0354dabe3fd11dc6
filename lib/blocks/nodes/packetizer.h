// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_NODES_PACKETIZER_H
#define COOPDSM_BLOCKS_NODES_PACKETIZER_H

#include "blocks/base/assembly.h"

#include <gr-coopdsm/blocks/nodes.h>

namespace gr::coopdsm
{

constexpr size_t most_pdu_bytes = size_t(4) << 20;

/// The stream inputs that come first on a sending node: one, or none for PDUs.
ports packetizer_inputs(data_port data);

/// Adds a block that cuts the node's bytes into records, and returns it. The last one is marked.
gr::block_sptr add_packetizer(assembly& node, const coopdsm_scheme* scheme, data_port data);

} // namespace gr::coopdsm

#endif
