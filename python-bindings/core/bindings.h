// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_PYTHON_CORE_BINDINGS_H
#define COOPDSM_PYTHON_CORE_BINDINGS_H

#include "core/gil.h"
#include "core/settings.h"

#include <gr-coopdsm/simulation.h>

#include <pybind11/numpy.h>

#include <mutex>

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

/// A C object that calls use one at a time, with the GIL released.
template <typename Object>
class shared
{
public:
    explicit shared(handle<Object> object, scheme::sptr parent = nullptr)
        : d_parent(std::move(parent)), d_object(std::move(object))
    {
    }

    const Object* get() const { return d_object.get(); }
    const coopdsm_scheme* parent() const { return d_parent->get(); }

    template <typename Function>
    void use(Function function)
    {
        const gil_released released;
        const std::lock_guard<std::mutex> lock(d_mutex);
        function(d_object.get());
    }

private:
    scheme::sptr d_parent;
    handle<Object> d_object;
    std::mutex d_mutex;
};

template <typename Function, typename... Arguments>
void call_without_gil(Function function, Arguments... arguments)
{
    const gil_released released;
    check(function(arguments...));
}

void bind_scheme(py::module_& module);
void bind_signals(py::module_& module);
void bind_codecs(py::module_& module);
void bind_study(py::module_& module);

} // namespace gr::coopdsm::python

#endif
