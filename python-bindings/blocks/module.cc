// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

PYBIND11_MODULE(_blocks, module)
{
    using namespace gr::coopdsm;
    namespace py = pybind11;
    py::module_::import("gnuradio.gr");
    py::class_<counting_block, gr::hier_block2, counting_block::sptr>(module, "_counting_block")
        .def("counters", &counting_block::counters, "What the block has counted so far, by name.")
        .def("set_enabled", &counting_block::set_enabled, py::arg("enabled"),
             "Switches a relay on or off, also while it runs.");
    for (const auto bind : python::binding::all())
        bind(module);
}
