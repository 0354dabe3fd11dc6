// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_SLOT_PORTS_H
#define COOPDSM_BLOCKS_BASE_SLOT_PORTS_H

#include "blocks/base/frame_block.h"

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/scheme.h>

#include <array>

namespace gr::coopdsm
{

/// On H: N0, until the next such tag.
const pmt::pmt_t& noise_key();
/// On a frame of a relay or a user: the share of its bits that it expects to be wrong.
const pmt::pmt_t& error_rate_key();

/// Hands that tag on from the first `inputs` inputs, so that it crosses a relay built from parts.
void pass_error_rate(frame_block& block, size_t inputs = 1);

/// The inputs of one time slot: the antennas and then, unless `columns` is 0, H.
class slot_ports
{
public:
    /// Appends the slot to `inputs`.
    slot_ports(ports& inputs, int nr, int columns, size_t symbols);

    /// The frame in hand. It lasts until the next call.
    coopdsm_observation observe(const frame_block& block);

private:
    size_t d_first;
    size_t d_nr;
    size_t d_columns;
    size_t d_symbols;
    float d_noise = 0;
    std::array<const gr_complex*, COOPDSM_MAX_NR> d_antennas{};
};

/// The first slots of a scheme, each of so many codewords.
class scheme_slots
{
public:
    scheme_slots(const coopdsm_scheme* scheme, int count, size_t codewords);

    const ports& inputs() const { return d_inputs; }
    int count() const { return int(d_slots.size()); }
    const coopdsm_observation* observe(const frame_block& block);

private:
    ports d_inputs;
    std::vector<slot_ports> d_slots;
    std::array<coopdsm_observation, COOPDSM_MAX_SENDERS> d_observations{};
};

/// The first `nt` outputs.
std::array<gr_complex*, COOPDSM_MAX_NT> antennas_of(frame_block& block, int nt);

} // namespace gr::coopdsm

#endif
