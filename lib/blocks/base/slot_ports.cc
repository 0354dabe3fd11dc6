// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/slot_ports.h"

#include "blocks/base/arguments.h"

#include <algorithm>
#include <cmath>

namespace gr::coopdsm
{

void write_sender_tags(frame_block& block, const coopdsm_reception& reception, int nt)
{
    block.tag(0, error_rate_key(),
              pmt::from_double(reception.forwarded ? reception.error_rate : 0.5));
    if (reception.noise_fraction == 0 && !reception.channel)
        return;
    const size_t entries = size_t(reception.channel_count) * nt * nt;
    block.tag(0, amplified_key(),
              pmt::cons(pmt::from_double(reception.noise_fraction),
                        entries ? pmt::init_c32vector(entries, reception.channel) : pmt::PMT_NIL));
}

void pass_sender_tags(frame_block& block, size_t inputs)
{
    for (size_t input = 0; input < inputs; input++)
        for (const pmt::pmt_t& key : {error_rate_key(), amplified_key()})
            for (const pmt::pmt_t& value : block.tagged(input, key))
                block.tag(0, key, value);
}

// Other blocks may use the same keys, so a value that makes no sense counts as 0.
static float tag_level(const pmt::pmt_t& value)
{
    const float level = pmt::is_real(value) ? float(pmt::to_double(value)) : 0;
    return std::isfinite(level) && level > 0 ? level : 0;
}

static ports slot_shape(int nr, int columns, size_t symbols, wiring how)
{
    ports slot = ports_of<gr_complex>(symbols, nr);
    if (columns > 0)
        slot.push_back({sizeof(gr_complex) * nr * columns, symbols, false});
    return wired(slot, how);
}

static int columns_of(const coopdsm_scheme* scheme)
{
    return coopdsm_scheme_is_coherent(scheme)
               ? coopdsm_scheme_users(scheme) * coopdsm_scheme_nt(scheme)
               : 0;
}

ports sent_ports(const coopdsm_scheme* scheme, size_t symbols, wiring how)
{
    return wired(ports_of<gr_complex>(symbols, coopdsm_scheme_nt(scheme)), how);
}

ports heard_ports(const coopdsm_scheme* scheme, size_t symbols, wiring how)
{
    return slot_shape(coopdsm_scheme_nr(scheme), columns_of(scheme), symbols, how);
}

slot_ports::slot_ports(ports& inputs, int nr, int columns, size_t symbols, wiring how,
                       bool two_users)
    : d_first(inputs.size()), d_nr(nr), d_columns(columns), d_symbols(symbols),
      d_two_users(two_users)
{
    inputs = inputs + slot_shape(nr, columns, symbols, how);
}

// A detector would go on looking for a user that has finished. Its column is made faint and not
// zero, since zero forcing must still invert H.
const gr_complex* slot_ports::without_silent_user(const gr_complex* matrices, size_t count)
{
    if (!d_two_users || d_silent == 0)
        return matrices;
    d_matrices.assign(matrices, matrices + count * d_nr * d_columns);
    for (size_t i = 0; i < d_matrices.size(); i++)
        if (d_silent >> i % d_columns & 1)
            d_matrices[i] *= 0.01F;
    return d_matrices.data();
}

// The block keeps the tags, and so their matrices, until the frame is done.
void slot_ports::read_sender_tags(const frame_block& block, coopdsm_observation& observation) const
{
    // Two users tag the slot in which both send.
    const auto rates = block.tagged(d_first, error_rate_key());
    for (const pmt::pmt_t& rate : rates)
        observation.sender_error_rate += std::min(tag_level(rate), 0.5F) / rates.size();
    for (const pmt::pmt_t& amplified : block.tagged(d_first, amplified_key())) {
        if (!pmt::is_pair(amplified))
            continue;
        observation.sender_noise_fraction = tag_level(pmt::car(amplified));
        const size_t size = d_columns * d_columns;
        size_t entries = 0;
        const gr_complex* matrices = pmt::is_c32vector(pmt::cdr(amplified))
                                         ? pmt::c32vector_elements(pmt::cdr(amplified), entries)
                                         : nullptr;
        if (entries > 0 && (entries == size || entries == size * d_symbols)) {
            observation.sender_channel = matrices;
            observation.sender_channel_count = entries / size;
        }
    }
}

coopdsm_observation slot_ports::observe(const frame_block& block)
{
    coopdsm_observation observation{};
    for (size_t i = 0; i < d_nr; i++) {
        d_antennas[i] = block.in<gr_complex>(d_first + i);
        if (block.arrived(d_first + i) > 0)
            observation.antennas = d_antennas.data();
    }
    read_sender_tags(block, observation);
    if (d_columns == 0)
        return observation;

    if (block.frame() == 0) {
        d_noise = 0;
        d_silent = 0;
    }
    for (const pmt::pmt_t& noise : block.tagged(d_first + d_nr, noise_key()))
        d_noise = tag_level(noise);
    for (const pmt::pmt_t& silent : block.tagged(d_first + d_nr, silent_key()))
        d_silent = pmt::is_uint64(silent) ? pmt::to_uint64(silent) : 0;
    const auto* matrices = block.in<gr_complex>(d_first + d_nr);
    const size_t entries = d_nr * d_columns;
    const bool constant = std::equal(matrices + entries, matrices + entries * d_symbols, matrices);
    observation.channel_count = constant ? 1 : d_symbols;
    observation.channel = without_silent_user(matrices, observation.channel_count);
    observation.noise = d_noise;
    return observation;
}

scheme_slots::scheme_slots(const coopdsm_scheme* scheme, int count, size_t codewords, wiring how)
    : d_scheme(scheme), d_codewords(codewords)
{
    for (int sender = 0; sender < count; sender++)
        d_slots.emplace_back(d_inputs, coopdsm_scheme_nr(scheme), columns_of(scheme),
                             codewords * coopdsm_scheme_symbols(scheme, sender), how,
                             coopdsm_scheme_users(scheme) == 2);
}

void scheme_slots::describe(frame_block& block, const std::string& first_path) const
{
    for (int sender = 0; sender < count(); sender++)
        block.removes(d_slots[sender].first(),
                      over_path(sender_layers(d_scheme, sender, d_codewords),
                                sender == 0 ? first_path : "from-relay " + std::to_string(sender)));
}

const coopdsm_observation* scheme_slots::observe(const frame_block& block)
{
    for (size_t i = 0; i < d_slots.size(); i++) {
        d_observations[i] = d_slots[i].observe(block);
        // That is how a relay says that it keeps silent.
        if (i > 0 && d_observations[i].sender_error_rate >= 0.5F)
            d_observations[i].antennas = nullptr;
    }
    return d_observations.data();
}

int relay_inputs(const coopdsm_scheme* scheme, int asked, wiring how)
{
    const int relays = asked == -1 ? coopdsm_scheme_relays(scheme) : asked;
    require_range("relays", relays, 0,
                  how == wiring::link ? COOPDSM_MAX_SENDERS - 1 : coopdsm_scheme_relays(scheme));
    return relays;
}

bool has_sender(const coopdsm_scheme* scheme, int sender)
{
    require_range("sender", sender, 0, COOPDSM_MAX_SENDERS - 1);
    return coopdsm_scheme_symbols(scheme, sender) > 0;
}

std::array<gr_complex*, COOPDSM_MAX_NT> antennas_of(frame_block& block, int nt)
{
    std::array<gr_complex*, COOPDSM_MAX_NT> antennas{};
    for (int i = 0; i < nt; i++)
        antennas[i] = block.out<gr_complex>(i);
    return antennas;
}

} // namespace gr::coopdsm
