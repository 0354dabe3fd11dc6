// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_PYTHON_CORE_BINDINGS_H
#define COOPDSM_PYTHON_CORE_BINDINGS_H

#include "core/settings.h"

#include <gr-coopdsm/simulation.h>

#include <pybind11/numpy.h>

// Until the library defines them.
#pragma weak coopdsm_scheme_name_at
#pragma weak coopdsm_scheme_create
#pragma weak coopdsm_scheme_destroy
#pragma weak coopdsm_scheme_settings
#pragma weak coopdsm_scheme_fingerprint
#pragma weak coopdsm_scheme_users
#pragma weak coopdsm_scheme_relays
#pragma weak coopdsm_scheme_nt
#pragma weak coopdsm_scheme_nr
#pragma weak coopdsm_scheme_is_coherent
#pragma weak coopdsm_scheme_info_bits
#pragma weak coopdsm_scheme_coded_bits
#pragma weak coopdsm_scheme_soft_values
#pragma weak coopdsm_scheme_symbols
#pragma weak coopdsm_scheme_channel_interleaver
#pragma weak coopdsm_scheme_ebn0_offset
#pragma weak coopdsm_link_resolve

namespace gr::coopdsm::python
{

using detail::check;
using detail::create;
using detail::handle;
using namespace py::literals;

template <typename Item>
using array = py::array_t<Item, py::array::c_style | py::array::forcecast>;

inline handle<coopdsm_settings> c_settings(const py::dict& keywords)
{
    return detail::to_c(to_settings(keywords));
}

void bind_scheme(py::module_& module);

} // namespace gr::coopdsm::python

#endif
