// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/mimo_channel.h>

#include "blocks/base/arguments.h"
#include "blocks/parts/channel_block.h"

#include <gr-coopdsm/nodes.h>
#include <gr-coopdsm/simulation.h>
#include <gr-coopdsm/two_users.h>

#include <locale>
#include <sstream>

namespace gr::coopdsm
{

namespace
{

// Returns whether the settings asked for a seed of chance, which the C library has no word for.
bool take_random_seed(settings& values)
{
    const auto seed = values.find("seed");
    if (seed == values.end() || seed->second != "random")
        return false;
    values.erase(seed);
    return true;
}

// The library knows each scheme's fading, and which kinds it cannot work on.
settings link_of(const coopdsm_scheme* scheme, const settings& asked)
{
    auto resolved = detail::to_c({});
    detail::check(coopdsm_link_resolve(scheme, detail::to_c(asked).get(), resolved.get()));
    return detail::from_c(resolved.get());
}

channel_model model_on_path(const coopdsm_scheme* scheme, mimo_channel::path way, settings asked)
{
    const bool unseeded = take_random_seed(asked);
    channel_model model{asked};
    // One user sends at a time there, so it may have a fading that two at once could not.
    if (way == mimo_channel::path::exchange && asked.count("fading"))
        model.fading.emplace("seed", link_of(scheme, {})["seed"]);
    else
        model.fading = link_of(scheme, asked);
    if (unseeded)
        model.fading.erase("seed");
    const auto gain =
        model.fading.find(way == mimo_channel::path::to_relay ? "sr-gain" : "rd-gain");
    if (asked.count("relay-position") && way != mimo_channel::path::direct &&
        gain != model.fading.end()) {
        std::istringstream text(gain->second);
        text.imbue(std::locale::classic());
        text >> model.gain_db;
    }
    return model;
}

} // namespace

mimo_channel::sptr mimo_channel::make(int nt, int nr, uint64_t frame_symbols, double snr_db,
                                      const settings& fading, uint32_t link)
{
    require(frame_symbols > 0, "frame_symbols: must be at least 1");
    const bool follows = frame_symbols == senders_frame;
    return make_channel_block({nt, nr, link, follows ? 1024 : frame_symbols, follows}, snr_db,
                              fading, [](settings asked) {
                                  require(!asked.count("relay-position"),
                                          "relay_position: only a scheme's link channel has one");
                                  take_random_seed(asked);
                                  return channel_model{asked};
                              });
}

mimo_channel::sptr mimo_channel::make(const scheme::sptr& given, path way, int index, double snr_db,
                                      const settings& fading, bool packets)
{
    return make(given, way, index, snr_db, fading, packets ? frame::packet : frame::codeword,
                wiring::antennas);
}

mimo_channel::sptr mimo_channel::make(const scheme::sptr& given, path way, int index, double snr_db,
                                      const settings& fading, frame length, wiring how)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const bool one_wire = how == wiring::link;
    const int nt = coopdsm_scheme_nt(scheme);
    channel_shape shape{coopdsm_scheme_users(scheme) * nt, coopdsm_scheme_nr(scheme)};
    size_t symbols = coopdsm_scheme_symbols(scheme, way == path::from_relay ? index : 0);
    if (way == path::direct) {
        index = 0;
    } else if (way == path::exchange) {
        symbols = coopdsm_exchange_symbols(scheme);
        require(symbols > 0 || one_wire, "path: this scheme has no exchange");
        require_range("index", index, 0, 1);
        shape = {1, 1};
    } else {
        const int relays = one_wire ? COOPDSM_MAX_SENDERS - 1 : coopdsm_scheme_relays(scheme);
        require(relays > 0, "path: this scheme has no relay");
        require_range("index", index, 1, relays);
    }
    shape.link = uint32_t(way) * COOPDSM_MAX_SENDERS + index;
    shape.path = std::array{"direct", "to-relay ", "from-relay ", "exchange "}[size_t(way)] +
                 (way == path::direct ? "" : std::to_string(index));
    shape.frame_symbols = std::max<size_t>(symbols, 1) *
                          (length == frame::codeword ? 1 : coopdsm_packet_codewords(scheme));
    shape.follows_sender = length == frame::senders;
    shape.antennas_a_wire = one_wire ? nt : 0;
    shape.wire_has_matrices = coopdsm_scheme_is_coherent(scheme);
    return make_channel_block(shape, snr_db, fading, [given, way](const settings& asked) {
        return model_on_path(given->get(), way, asked);
    });
}

} // namespace gr::coopdsm
