// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

#include <gr-coopdsm/nodes.h>

namespace gr::coopdsm::python
{

static const binding node_binding([](py::module_& module) {
    module.def(
        "source",
        [](const scheme::sptr& given, const std::string& data) {
            return make_source(given, to_data_port(data));
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream",
        "Bytes, as a 'stream' or as 'pdu' messages, to one stream a transmit antenna.");
    module.def("relay", &make_relay, "scheme"_a, py::kw_only(), "index"_a = 1,
               "Decodes the source's frames, and sends the share of relay `index`.");
    module.def(
        "destination",
        [](const scheme::sptr& given, const std::string& data, std::optional<int> relays,
           int rate_window) {
            return make_destination(given, to_data_port(data), relays.value_or(-1), rate_window);
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", "relays"_a = py::none(),
        "rate_window"_a = 0, "The slots of the source and its relays to checked bytes.");
    module.def(
        "user",
        [](const scheme::sptr& given, int index, const std::string& data) {
            return make_user(given, index, to_data_port(data));
        },
        "scheme"_a, py::kw_only(), "index"_a, "data"_a = "stream",
        "The bytes of user 0 or 1 to symbols for the base station, and for the other user.");
    module.def(
        "base_station",
        [](const scheme::sptr& given, const std::string& data, int rate_window) {
            return make_base_station(given, to_data_port(data), rate_window);
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", "rate_window"_a = 0,
        "The slot that two users share to the checked bytes of each.");
    module.def(
        "packet_capacity", [](const scheme& given) { return coopdsm_packet_capacity(given.get()); },
        "scheme"_a, "The most payload bytes in one frame of a node.");
    module.def(
        "packet_symbols",
        [](const scheme& given, int sender) { return coopdsm_packet_symbols(given.get(), sender); },
        "scheme"_a, "sender"_a = 0, "Channel uses in one frame of a node.");
});

} // namespace gr::coopdsm::python
