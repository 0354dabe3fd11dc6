// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_SLOT_PORTS_H
#define COOPDSM_BLOCKS_BASE_SLOT_PORTS_H

#include "blocks/base/frame_block.h"
#include "blocks/base/tag_keys.h"

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/nodes.h>
#include <gr-coopdsm/scheme.h>

#include <array>

namespace gr::coopdsm
{

/// Tags a relay's frame with what the destination should know of it.
void write_sender_tags(frame_block& block, const coopdsm_reception& reception, int nt);
/// Hands those tags on from the first `inputs` inputs, so that they cross parts.
void pass_sender_tags(frame_block& block, size_t inputs = 1);

/// The inputs of one time slot: the antennas and then, unless `columns` is 0, H.
class slot_ports
{
public:
    /// Appends the slot to `inputs`. With `two_users`, each has one of the columns.
    slot_ports(ports& inputs, int nr, int columns, size_t symbols, wiring how = wiring::antennas,
               bool two_users = false);

    /// The number of its first input.
    size_t first() const { return d_first; }

    /// The frame in hand. It lasts until the next call.
    coopdsm_observation observe(const frame_block& block);

private:
    void read_sender_tags(const frame_block& block, coopdsm_observation& observation) const;
    const gr_complex* without_silent_user(const gr_complex* matrices, size_t count);

    size_t d_first;
    size_t d_nr;
    size_t d_columns;
    size_t d_symbols;
    bool d_two_users;
    float d_noise = 0;
    uint64_t d_silent = 0;
    std::vector<gr_complex> d_matrices;
    std::array<const gr_complex*, COOPDSM_MAX_NR> d_antennas{};
};

/// The first slots of a scheme, each of so many codewords.
class scheme_slots
{
public:
    scheme_slots(const coopdsm_scheme* scheme, int count, size_t codewords,
                 wiring how = wiring::antennas);

    const ports& inputs() const { return d_inputs; }
    int count() const { return int(d_slots.size()); }
    /// Tells the block which sender each slot is from, and over which path the first comes.
    void describe(frame_block& block, const std::string& first_path = "direct") const;
    const coopdsm_observation* observe(const frame_block& block);

private:
    const coopdsm_scheme* d_scheme;
    size_t d_codewords;
    ports d_inputs;
    std::vector<slot_ports> d_slots;
    std::array<coopdsm_observation, COOPDSM_MAX_SENDERS> d_observations{};
};

/// What one sender of a scheme sends in a frame of so many symbols, and what a node hears of it.
ports sent_ports(const coopdsm_scheme* scheme, size_t symbols, wiring how);
ports heard_ports(const coopdsm_scheme* scheme, size_t symbols, wiring how);

/// The number of relays that a receiver has inputs for, if `asked` is allowed. -1 asks for all.
int relay_inputs(const coopdsm_scheme* scheme, int asked, wiring how);

/// Whether the scheme has that sender. Throws if no scheme could.
bool has_sender(const coopdsm_scheme* scheme, int sender);

/// The first `nt` outputs.
std::array<gr_complex*, COOPDSM_MAX_NT> antennas_of(frame_block& block, int nt);

} // namespace gr::coopdsm

#endif
