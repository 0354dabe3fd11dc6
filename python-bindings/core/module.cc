// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"

PYBIND11_MODULE(_core, module)
{
    using namespace gr::coopdsm::python;
    module.attr("__version__") = coopdsm_version();
    module.def("instruction_set", &coopdsm_instruction_set,
               "The kernels in use: avx512, avx2, portable or plain. None if COOPDSM_ISA names "
               "one that cannot run here.");
    bind_scheme(module);
}
