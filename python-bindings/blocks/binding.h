// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_PYTHON_BLOCKS_BINDING_H
#define COOPDSM_PYTHON_BLOCKS_BINDING_H

#include "core/settings.h"

#include <gr-coopdsm/blocks/nodes.h>

#include <pybind11/stl.h>

#include <cctype>
#include <optional>

namespace gr::coopdsm::python
{

using namespace py::literals;

/// A static one of these adds a file's blocks to the module.
struct binding {
    using function = void (*)(py::module_&);

    explicit binding(function bind) { all().push_back(bind); }

    static std::vector<function>& all()
    {
        static std::vector<function> functions;
        return functions;
    }
};

/// Where `word` stands among `choices`, in any letter case.
inline int choose(const std::string& name, std::string word,
                  std::initializer_list<const char*> choices)
{
    for (char& letter : word)
        letter = char(std::tolower(static_cast<unsigned char>(letter)));
    std::string listed;
    for (const char* const& choice : choices) {
        if (word == choice)
            return int(&choice - choices.begin());
        listed += (listed.empty() ? "" : ", ") + std::string(choice);
    }
    throw py::value_error(name + ": '" + word + "' is not one of " + listed);
}

inline data_port to_data_port(const std::string& word)
{
    return data_port(choose("data", word, {"stream", "pdu"}));
}

inline wiring to_wiring(const std::string& word)
{
    return wiring(choose("wiring", word, {"antennas", "link"}));
}

inline data_options to_data_options(double idle_time, std::optional<int> fill)
{
    if (fill && *fill < 0)
        throw py::value_error("fill: must be a byte from 0 to 255, or None");
    data_options options;
    options.idle_time = idle_time;
    options.fill = fill.value_or(-1);
    return options;
}

/// pybind11 would answer a negative size with a TypeError that names no argument.
inline size_t to_size(const std::string& name, int64_t value)
{
    if (value < 0)
        throw py::value_error(name + ": " + std::to_string(value) + " is negative");
    return size_t(value);
}

} // namespace gr::coopdsm::python

#endif
