// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/slot_ports.h"

#include <algorithm>
#include <cmath>

namespace gr::coopdsm
{

const pmt::pmt_t& noise_key()
{
    static const pmt::pmt_t key = pmt::intern("noise");
    return key;
}

const pmt::pmt_t& error_rate_key()
{
    static const pmt::pmt_t key = pmt::intern("error_rate");
    return key;
}

void pass_error_rate(frame_block& block, size_t inputs)
{
    for (size_t input = 0; input < inputs; input++)
        for (const pmt::pmt_t& rate : block.tagged(input, error_rate_key()))
            block.tag(0, error_rate_key(), rate);
}

// Other blocks may use the same keys, so a value that makes no sense counts as 0.
static float tag_level(const pmt::pmt_t& value)
{
    const float level = pmt::is_real(value) ? float(pmt::to_double(value)) : 0;
    return std::isfinite(level) && level > 0 ? level : 0;
}

slot_ports::slot_ports(ports& inputs, int nr, int columns, size_t symbols)
    : d_first(inputs.size()), d_nr(nr), d_columns(columns), d_symbols(symbols)
{
    inputs = inputs + ports_of<gr_complex>(symbols, nr);
    if (columns > 0)
        inputs.push_back({sizeof(gr_complex) * nr * columns, symbols, false});
}

coopdsm_observation slot_ports::observe(const frame_block& block)
{
    coopdsm_observation observation{};
    for (size_t i = 0; i < d_nr; i++) {
        d_antennas[i] = block.in<gr_complex>(d_first + i);
        if (block.arrived(d_first + i) > 0)
            observation.antennas = d_antennas.data();
    }
    // Two users tag the slot that they share.
    const auto rates = block.tagged(d_first, error_rate_key());
    for (const pmt::pmt_t& rate : rates)
        observation.sender_error_rate += std::min(tag_level(rate), 0.5F) / rates.size();
    if (d_columns == 0)
        return observation;

    for (const pmt::pmt_t& noise : block.tagged(d_first + d_nr, noise_key()))
        d_noise = tag_level(noise);
    const auto* matrices = block.in<gr_complex>(d_first + d_nr);
    const size_t entries = d_nr * d_columns;
    const bool constant = std::equal(matrices + entries, matrices + entries * d_symbols, matrices);
    observation.channel = matrices;
    observation.channel_count = constant ? 1 : d_symbols;
    observation.noise = d_noise;
    return observation;
}

scheme_slots::scheme_slots(const coopdsm_scheme* scheme, int count, size_t codewords)
{
    const int columns = coopdsm_scheme_users(scheme) * coopdsm_scheme_nt(scheme);
    for (int sender = 0; sender < count; sender++)
        d_slots.emplace_back(d_inputs, coopdsm_scheme_nr(scheme),
                             coopdsm_scheme_is_coherent(scheme) ? columns : 0,
                             codewords * coopdsm_scheme_symbols(scheme, sender));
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

std::array<gr_complex*, COOPDSM_MAX_NT> antennas_of(frame_block& block, int nt)
{
    std::array<gr_complex*, COOPDSM_MAX_NT> antennas{};
    for (int i = 0; i < nt; i++)
        antennas[i] = block.out<gr_complex>(i);
    return antennas;
}

} // namespace gr::coopdsm
