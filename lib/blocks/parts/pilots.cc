// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <gr-coopdsm/nodes.h>
#include <gr-coopdsm/pilots.h>

namespace gr::coopdsm
{

namespace
{

std::shared_ptr<coopdsm_pilots> pilots_for(size_t frame_symbols, int nt, int nr)
{
    return detail::create(coopdsm_pilots_create, coopdsm_pilots_destroy, frame_symbols, nt, nr);
}

// For `count` of the channel's `nt` antennas, from `first` on.
gr::block_sptr inserter_of(size_t frame_symbols, int nt, int first, int count, wiring how)
{
    const auto pilots = pilots_for(frame_symbols, nt, 1);
    const size_t piloted = coopdsm_piloted_symbols(frame_symbols);
    const auto insert = [=](frame_block& block) {
        for (int i = 0; i < count; i++) {
            auto* out = block.out<gr_complex>(i);
            detail::check(
                coopdsm_pilots_insert(pilots.get(), first + i, block.in<gr_complex>(i), out));
            // Of two users, one may finish first.
            if (block.arrived(i) == 0)
                std::fill_n(out, piloted, 0);
        }
        pass_sender_tags(block, how == wiring::link ? 1 : count);
    };
    auto inserter =
        make_frame_block("pilot_inserter", wired(ports_of<gr_complex>(frame_symbols, count), how),
                         wired(ports_of<gr_complex>(piloted, count), how), insert);
    inserter->adds(pilot_layer(frame_symbols, nt));
    return inserter;
}

// One wire brings the channel's own H along, which this never reads.
gr::block_sptr estimator_of(size_t frame_symbols, int nt, int nr, wiring how)
{
    const auto pilots = pilots_for(frame_symbols, nt, nr);
    const size_t entries = size_t(nt) * nr;
    ports inputs;
    slot_ports slot(inputs, nr, how == wiring::link ? nt : 0,
                    coopdsm_piloted_symbols(frame_symbols), how);
    const auto estimate = [=](frame_block& block) mutable {
        coopdsm_observation found{};
        detail::check(coopdsm_pilots_estimate(pilots.get(), slot.observe(block).antennas, &found));
        for (int i = 0; i < nr; i++)
            std::copy_n(found.antennas[i], frame_symbols, block.out<gr_complex>(i));
        for (size_t i = 0; i < frame_symbols; i++)
            std::copy_n(found.channel + i % found.channel_count * entries, entries,
                        block.out<gr_complex>(nr) + i * entries);
        pass_sender_tags(block);
    };
    const ports matrices{{sizeof(gr_complex) * entries, frame_symbols}};
    auto estimator =
        make_frame_block("channel_estimator", inputs,
                         wired(ports_of<gr_complex>(frame_symbols, nr) + matrices, how), estimate);
    estimator->removes(0, pilot_layer(frame_symbols, nt));
    return estimator;
}

// 0 if the sender needs no pilots, or does not exist.
size_t symbols_to_pilot(const coopdsm_scheme* scheme, int sender, bool packets)
{
    if (!has_sender(scheme, sender) || !coopdsm_scheme_is_coherent(scheme))
        return 0;
    return packets ? coopdsm_packet_symbols(scheme, sender)
                   : coopdsm_scheme_symbols(scheme, sender);
}

gr::block_sptr passing(const ports& link)
{
    return make_deep_copy(wires_of(link)[0].item_size, vector_depth);
}

} // namespace

gr::block_sptr make_pilot_inserter(size_t frame_symbols, int nt)
{
    return inserter_of(frame_symbols, nt, 0, nt, wiring::antennas);
}

gr::block_sptr make_channel_estimator(size_t frame_symbols, int nt, int nr)
{
    return estimator_of(frame_symbols, nt, nr, wiring::antennas);
}

gr::block_sptr make_link_pilot_inserter(const scheme::sptr& given, int sender, bool packets)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const size_t symbols = symbols_to_pilot(scheme, sender, packets);
    const int nt = coopdsm_scheme_nt(scheme);
    const int users = coopdsm_scheme_users(scheme);
    return symbols ? inserter_of(symbols, users * nt, users > 1 ? sender * nt : 0, nt, wiring::link)
                   : passing(sent_ports(scheme, 1, wiring::link));
}

gr::block_sptr make_link_channel_estimator(const scheme::sptr& given, int sender, bool packets)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const size_t symbols = symbols_to_pilot(scheme, sender, packets);
    return symbols ? estimator_of(symbols, coopdsm_scheme_users(scheme) * coopdsm_scheme_nt(scheme),
                                  coopdsm_scheme_nr(scheme), wiring::link)
                   : passing(heard_ports(scheme, 1, wiring::link));
}

} // namespace gr::coopdsm
