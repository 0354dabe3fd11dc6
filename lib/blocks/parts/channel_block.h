// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_PARTS_CHANNEL_BLOCK_H
#define COOPDSM_BLOCKS_PARTS_CHANNEL_BLOCK_H

#include <gr-coopdsm/blocks/mimo_channel.h>

#include <functional>

namespace gr::coopdsm
{

struct channel_shape {
    int nt;
    int nr;
    uint32_t link = 0;
    uint64_t frame_symbols = 1;
    /// Then frame_symbols holds only if the chain before the block does not tell.
    bool follows_sender = false;
    /// With one wire a link: the antennas of each sender, and whether H joins what is received.
    int antennas_a_wire = 0;
    bool wire_has_matrices = false;
    /// Its name, for a scheme's channel.
    std::string path{};
};

struct channel_model {
    /// For coopdsm_channel_create. Without a seed, the block draws one for each run.
    settings fading;
    double gain_db = 0;
};

/// `model_for` turns the settings that the user has asked for into a model, whenever they change.
mimo_channel::sptr make_channel_block(const channel_shape& shape, double snr_db,
                                      const settings& asked,
                                      std::function<channel_model(const settings&)> model_for);

} // namespace gr::coopdsm

#endif
