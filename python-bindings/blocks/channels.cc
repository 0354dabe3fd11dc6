// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

#include <gr-coopdsm/blocks/mimo_channel.h>

namespace gr::coopdsm::python
{

namespace
{

using setting = const py::object&;

// `more` holds the link settings that have no keyword of their own.
settings fading_settings(setting fading, setting rice_k, setting doppler, setting seed,
                         const py::kwargs& more)
{
    settings values = to_settings(
        py::dict("fading"_a = fading, "rice-k"_a = rice_k, "doppler"_a = doppler, "seed"_a = seed));
    for (const auto& [keyword, value] : to_settings(more)) {
        std::string name = keyword;
        std::replace(name.begin(), name.end(), '_', '-');
        bool known = false;
        for (size_t i = 0; const coopdsm_setting_info* info = coopdsm_setting_at(i); i++)
            known = known || (info->name == name && info->group == COOPDSM_SETTING_LINK);
        if (!known || name.rfind("sr-", 0) == 0 || name.rfind("rd-", 0) == 0)
            throw py::value_error(keyword + ": a channel has no such setting");
        values[name] = value;
    }
    return values;
}

auto setter_of(const char* name)
{
    return [name](mimo_channel& channel, setting value) {
        channel.change({{name, value.is_none() ? "" : spelled(value)}});
    };
}

} // namespace

static const binding channel_binding([](py::module_& module) {
    using word = const std::string&;
    const char* const live = "Takes effect at the next frame. None unsets it.";
    py::class_<mimo_channel, gr::block, mimo_channel::sptr>(module, "mimo_channel")
        .def(py::init([](int nt, int nr, std::optional<int64_t> frame_symbols, double snr_db,
                         setting fading, setting rice_k, setting doppler, setting seed,
                         const py::kwargs& more) {
                 return mimo_channel::make(nt, nr,
                                           frame_symbols ? to_size("frame_symbols", *frame_symbols)
                                                         : mimo_channel::senders_frame,
                                           snr_db,
                                           fading_settings(fading, rice_k, doppler, seed, more));
             }),
             "nt"_a, "nr"_a, py::kw_only(), "frame_symbols"_a = py::none(), "snr_db"_a,
             "fading"_a = "frame", "rice_k"_a = py::none(), "doppler"_a = py::none(),
             "seed"_a = py::none())
        .def("set_snr_db", &mimo_channel::set_snr_db, "snr_db"_a)
        .def("snr_db", &mimo_channel::snr_db)
        .def("set_doppler", setter_of("doppler"), "doppler"_a, live)
        .def("set_rice_k", setter_of("rice-k"), "rice_k"_a, live)
        .def("set_correlation", setter_of("correlation"), "correlation"_a, live)
        .def("set_rx_correlation", setter_of("rx-correlation"), "rx_correlation"_a, live)
        .def("set_relay_position", setter_of("relay-position"), "relay_position"_a, live);
    module.def(
        "link_channel",
        [](const scheme::sptr& given, word path, int index, double snr_db, word frame,
           setting fading, setting rice_k, setting doppler, setting seed, word how,
           const py::kwargs& more) {
            const int way = choose("path", path, {"direct", "to-relay", "from-relay", "exchange"});
            const int length = choose("frame", frame, {"packet", "codeword", "sender"});
            return mimo_channel::make(given, mimo_channel::path(way), index, snr_db,
                                      fading_settings(fading, rice_k, doppler, seed, more),
                                      mimo_channel::frame(length), to_wiring(how));
        },
        "scheme"_a, "path"_a = "direct", py::kw_only(), "index"_a = 1, "snr_db"_a,
        "frame"_a = "packet", "fading"_a = py::none(), "rice_k"_a = py::none(),
        "doppler"_a = py::none(), "seed"_a = py::none(), "wiring"_a = "antennas");
});

} // namespace gr::coopdsm::python
