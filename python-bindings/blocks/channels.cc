// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

#include <gr-coopdsm/blocks/mimo_channel.h>

namespace gr::coopdsm::python
{

static settings fading_settings(const py::object& fading, const py::object& rice_k,
                                const py::object& doppler, const py::object& seed)
{
    return to_settings(
        py::dict("fading"_a = fading, "rice-k"_a = rice_k, "doppler"_a = doppler, "seed"_a = seed));
}

static const binding channel_binding([](py::module_& module) {
    using value = const py::object&;
    py::class_<mimo_channel, gr::block, mimo_channel::sptr>(
        module, "mimo_channel", "y = H x + n. An optional last output gives H for every symbol.")
        .def(py::init([](int nt, int nr, int64_t frame_symbols, double snr_db, value fading,
                         value rice_k, value doppler, value seed) {
                 return mimo_channel::make(nt, nr, to_size("frame_symbols", frame_symbols), snr_db,
                                           fading_settings(fading, rice_k, doppler, seed));
             }),
             "nt"_a, "nr"_a, py::kw_only(), "frame_symbols"_a, "snr_db"_a, "fading"_a = "frame",
             "rice_k"_a = py::none(), "doppler"_a = py::none(), "seed"_a = py::none())
        .def("set_snr_db", &mimo_channel::set_snr_db, "snr_db"_a)
        .def("snr_db", &mimo_channel::snr_db);
    module.def(
        "link_channel",
        [](const scheme::sptr& given, const std::string& path, int index, double snr_db,
           const std::string& frame, value fading, value rice_k, value doppler, value seed) {
            const int way = choose("path", path, {"direct", "to-relay", "from-relay", "exchange"});
            return mimo_channel::make(given, mimo_channel::path(way), index, snr_db,
                                      fading_settings(fading, rice_k, doppler, seed),
                                      choose("frame", frame, {"packet", "codeword"}) == 0);
        },
        "scheme"_a, "path"_a = "direct", py::kw_only(), "index"_a = 1, "snr_db"_a,
        "frame"_a = "packet", "fading"_a = py::none(), "rice_k"_a = py::none(),
        "doppler"_a = py::none(), "seed"_a = py::none(),
        "The mimo_channel on one path of a scheme, independent of those on its other paths.");
});

} // namespace gr::coopdsm::python
