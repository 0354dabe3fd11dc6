// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <gr-coopdsm/pilots.h>

namespace gr::coopdsm
{

static std::shared_ptr<coopdsm_pilots> pilots_for(size_t frame_symbols, int nt, int nr)
{
    return detail::create(coopdsm_pilots_create, coopdsm_pilots_destroy, frame_symbols, nt, nr);
}

gr::block_sptr make_pilot_inserter(size_t frame_symbols, int nt)
{
    const auto pilots = pilots_for(frame_symbols, nt, 1);
    const size_t piloted = coopdsm_piloted_symbols(frame_symbols);
    const auto insert = [=](frame_block& block) {
        for (int i = 0; i < nt; i++) {
            auto* out = block.out<gr_complex>(i);
            detail::check(coopdsm_pilots_insert(pilots.get(), i, block.in<gr_complex>(i), out));
            // Of two users, one may finish first.
            if (block.arrived(i) == 0)
                std::fill_n(out, piloted, 0);
        }
        pass_error_rate(block, nt);
    };
    return make_frame_block("pilot_inserter", ports_of<gr_complex>(frame_symbols, nt),
                            ports_of<gr_complex>(piloted, nt), insert);
}

gr::block_sptr make_channel_estimator(size_t frame_symbols, int nt, int nr)
{
    const auto pilots = pilots_for(frame_symbols, nt, nr);
    const size_t entries = size_t(nt) * nr;
    ports inputs;
    slot_ports slot(inputs, nr, 0, coopdsm_piloted_symbols(frame_symbols));
    const auto estimate = [=](frame_block& block) mutable {
        coopdsm_observation found{};
        detail::check(coopdsm_pilots_estimate(pilots.get(), slot.observe(block).antennas, &found));
        for (int i = 0; i < nr; i++)
            std::copy_n(found.antennas[i], frame_symbols, block.out<gr_complex>(i));
        for (size_t i = 0; i < frame_symbols; i++)
            std::copy_n(found.channel + i % found.channel_count * entries, entries,
                        block.out<gr_complex>(nr) + i * entries);
        pass_error_rate(block);
    };
    const ports matrices{{sizeof(gr_complex) * entries, frame_symbols}};
    return make_frame_block("channel_estimator", inputs,
                            ports_of<gr_complex>(frame_symbols, nr) + matrices, estimate);
}

} // namespace gr::coopdsm
