// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"

PYBIND11_MODULE(_core, module)
{
    using namespace gr::coopdsm::python;
    // A message may quote a file name that is not UTF-8, which pybind11 would turn into no message.
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const std::invalid_argument& error) {
            const py::object text = py::bytes(error.what()).attr("decode")("utf-8", "replace");
            PyErr_SetObject(PyExc_ValueError, text.ptr());
        }
    });
    module.attr("__version__") = coopdsm_version();
    module.def("instruction_set", &coopdsm_instruction_set,
               "The kernels in use: avx512, avx2, portable or plain. None if COOPDSM_ISA names "
               "one that cannot run here.");
    bind_scheme(module);
    bind_signals(module);
    bind_codecs(module);
    bind_study(module);
}
