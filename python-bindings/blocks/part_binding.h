// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_PYTHON_BLOCKS_PART_BINDING_H
#define COOPDSM_PYTHON_BLOCKS_PART_BINDING_H

#include "blocks/binding.h"

#include <gr-coopdsm/blocks/parts.h>

#include <functional>

namespace gr::coopdsm::python
{

template <typename... Argument>
auto with_length_tag(std::function<gr::block_sptr(Argument...)> make)
{
    return [make = std::move(make)](Argument... arguments, const std::string& length_tag) {
        gr::block_sptr part = make(arguments...);
        set_length_tag(part, length_tag);
        return part;
    };
}

/// As module.def, with the keyword length_tag after the others.
template <typename Make, typename... Extra>
void def_part(py::module_& module, const std::string& name, const Make& make, const Extra&... extra)
{
    module.def(name.c_str(), with_length_tag(std::function(make)), extra..., "length_tag"_a = "");
}

} // namespace gr::coopdsm::python

#endif
