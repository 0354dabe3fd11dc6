// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

#include <gr-coopdsm/blocks/radio.h>
#include <gr-coopdsm/blocks/sigmf.h>

namespace gr::coopdsm::python
{

static const binding sigmf_binding([](py::module_& module) {
    py::class_<sigmf_source, gr::sync_block, sigmf_source::sptr>(module, "sigmf_source")
        .def(py::init([](const py::object& path, int channels, const std::string& format,
                         double capture_rate, double capture_frequency, double sample_rate,
                         double frequency) {
                 std::vector<std::string> paths;
                 const bool many =
                     py::isinstance<py::list>(path) || py::isinstance<py::tuple>(path);
                 for (const py::handle each : many ? py::tuple(path) : py::make_tuple(path))
                     paths.push_back(spelled(each));
                 return sigmf_source::open(paths, {channels, format, capture_rate,
                                                   capture_frequency, sample_rate, frequency});
             }),
             "path"_a, py::kw_only(), "channels"_a = 0, "format"_a = "", "capture_rate"_a = 0.0,
             "capture_frequency"_a = 0.0, "sample_rate"_a = 0.0, "frequency"_a = 0.0)
        .def("channels", &sigmf_source::channels)
        .def("sample_rate", &sigmf_source::sample_rate)
        .def("frequency", &sigmf_source::frequency)
        .def("layers", &sigmf_source::layers)
        .def("files", &sigmf_source::files)
        .def("notes", &sigmf_source::notes)
        .def("error", &sigmf_source::error);
    py::class_<sigmf_sink, gr::sync_block, sigmf_sink::sptr>(module, "sigmf_sink")
        .def(py::init([](const py::object& path, int channels, double sample_rate, double frequency,
                         bool from_zero) {
                 return sigmf_sink::make(spelled(path), channels, sample_rate, frequency,
                                         from_zero);
             }),
             "path"_a, py::kw_only(), "channels"_a, "sample_rate"_a = radio_options().sample_rate,
             "frequency"_a = 0.0, "from_zero"_a = false)
        .def("error", &sigmf_sink::error);
});

} // namespace gr::coopdsm::python
