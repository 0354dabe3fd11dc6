// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

#include <gr-coopdsm/nodes.h>

namespace gr::coopdsm::python
{

static const binding node_binding([](py::module_& module) {
    using word = const std::string&;
    module.def(
        "source",
        [](const scheme::sptr& given, word data, word how, double idle_time) {
            return make_source(given, to_data_port(data), to_wiring(how),
                               to_data_options(idle_time, {}));
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", "wiring"_a = "antennas",
        "idle_time"_a = 0.0);
    module.def(
        "relay",
        [](const scheme::sptr& given, int index, word how, bool enabled) {
            auto relay = make_relay(given, index, to_wiring(how));
            relay->set_enabled(enabled);
            return relay;
        },
        "scheme"_a, py::kw_only(), "index"_a = 1, "wiring"_a = "antennas", "enabled"_a = true);
    module.def(
        "destination",
        [](const scheme::sptr& given, word data, std::optional<int> relays, int rate_window,
           word how, std::optional<int> fill) {
            return make_destination(given, to_data_port(data), relays.value_or(-1), rate_window,
                                    to_wiring(how), to_data_options(0, fill));
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", "relays"_a = py::none(),
        "rate_window"_a = 0, "wiring"_a = "antennas", "fill"_a = py::none());
    module.def(
        "user",
        [](const scheme::sptr& given, int index, word data, word how, double idle_time) {
            return make_user(given, index, to_data_port(data), to_wiring(how),
                             to_data_options(idle_time, {}));
        },
        "scheme"_a, py::kw_only(), "index"_a, "data"_a = "stream", "wiring"_a = "antennas",
        "idle_time"_a = 0.0);
    module.def(
        "base_station",
        [](const scheme::sptr& given, word data, int rate_window, word how,
           std::optional<int> fill) {
            return make_base_station(given, to_data_port(data), rate_window, to_wiring(how),
                                     to_data_options(0, fill));
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", "rate_window"_a = 0,
        "wiring"_a = "antennas", "fill"_a = py::none());
    module.def(
        "packet_capacity", [](const scheme& given) { return coopdsm_packet_capacity(given.get()); },
        "scheme"_a, "The most payload bytes in one frame of a node.");
    module.def(
        "packet_symbols",
        [](const scheme& given, int sender) { return coopdsm_packet_symbols(given.get(), sender); },
        "scheme"_a, "sender"_a = 0, "Channel uses in one frame of a node.");
});

} // namespace gr::coopdsm::python
