// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_PYTHON_CORE_SETTINGS_H
#define COOPDSM_PYTHON_CORE_SETTINGS_H

#include <gr-coopdsm/blocks/scheme.h>

#include <pybind11/pybind11.h>

#include <algorithm>

namespace gr::coopdsm::python
{

namespace py = pybind11;

/// A value as the command line spells it. A sequence becomes a list with commas.
inline std::string spelled(const py::handle& value)
{
    if (py::isinstance<py::bytes>(value))
        return value.cast<std::string>();
    if (py::isinstance<py::str>(value) || py::hasattr(value, "__fspath__"))
        return spelled(py::module_::import("os").attr("fsencode")(value));
    if (!py::isinstance<py::iterable>(value)) {
        // 2048 / 2 is a float in Python, and lists such as polynomials take digits alone.
        const std::string text = py::str(value);
        const bool whole = text.size() > 2 && text.compare(text.size() - 2, 2, ".0") == 0;
        return whole ? text.substr(0, text.size() - 2) : text;
    }
    std::string list;
    for (const py::handle item : value)
        list += (list.empty() ? "" : ",") + spelled(item);
    return list;
}

/// Keyword arguments as settings. None leaves a setting at its default.
inline settings to_settings(const py::dict& keywords)
{
    settings result;
    for (const auto& [key, value] : keywords) {
        if (value.is_none())
            continue;
        const std::string name = py::str(key);
        result[name] = spelled(value);
        if (result[name].find('\0') != std::string::npos)
            throw py::value_error(name + ": the value holds a NUL character");
    }
    return result;
}

/// Settings as keyword arguments, in the order of the library's table.
inline py::dict to_keywords(const coopdsm_settings* values)
{
    py::dict result;
    for (size_t i = 0; const coopdsm_setting_info* info = coopdsm_setting_at(i); i++) {
        std::string name = info->name;
        std::replace(name.begin(), name.end(), '-', '_');
        if (const char* value = coopdsm_settings_get(values, info->name))
            result[name.c_str()] = py::reinterpret_steal<py::str>(PyUnicode_DecodeFSDefault(value));
    }
    return result;
}

} // namespace gr::coopdsm::python

#endif
