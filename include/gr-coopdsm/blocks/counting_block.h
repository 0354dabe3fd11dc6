// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_COUNTING_BLOCK_H
#define COOPDSM_BLOCKS_COUNTING_BLOCK_H

#include <gr-coopdsm/blocks/api.h>

#include <gnuradio/hier_block2.h>

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>

/// @file
/// The type of the nodes, and of other blocks that count.

namespace gr::coopdsm
{

/// A block that keeps count of what went through it.
class COOPDSM_BLOCKS_API counting_block : public gr::hier_block2
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<counting_block>;

    /// Reads the counters, also while the flowgraph runs.
    /// @return The totals by name. Later releases may add names.
    virtual std::map<std::string, uint64_t> counters() const = 0;

    /// Switches a relay on or off, also while it runs. Other blocks throw std::invalid_argument.
    virtual void set_enabled(bool /** Whether the relay sends. */)
    {
        throw std::invalid_argument("enabled: only a relay can be switched on and off");
    }

protected:
    using gr::hier_block2::hier_block2;
};

} // namespace gr::coopdsm

#endif
