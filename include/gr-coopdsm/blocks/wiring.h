// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_WIRING_H
#define COOPDSM_BLOCKS_WIRING_H

/// @file
/// The two ways of connecting blocks.

namespace gr::coopdsm
{

/// How symbols travel between blocks.
enum class wiring {
    /// A complex stream for each antenna, and then one of H if the modem is coherent.
    antennas,
    /// One stream of vectors that hold all that. A block wired so keeps its ports whatever the
    /// scheme, and stays idle if the scheme has no use for it.
    link,
};

} // namespace gr::coopdsm

#endif
