// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"
#include "core/gil.h"

#include <gr-coopdsm/blocks/radio.h>
#include <gr-coopdsm/blocks/virtual_air.h>

#include <sstream>

namespace gr::coopdsm::python
{

static int to_node(const virtual_air& air, const std::string& word)
{
    if (coopdsm_scheme_users(air.get_scheme()->get()) == 2)
        return choose("node", word, {"destination", "user0", "user1"}) - 1;
    return choose("node", word, {"destination", "source", "relay1", "relay2", "relay3"}) - 1;
}

// A number, a sequence of numbers or of pairs, or text such as "0.1:20,-0.3:15". None is no values.
static std::vector<double> to_numbers(const std::string& name, const py::handle& value)
{
    if (py::isinstance<py::bool_>(value))
        return {double(value.cast<bool>())};
    std::string text = value.is_none() ? "" : spelled(value);
    std::replace(text.begin(), text.end(), ':', ',');
    std::vector<double> numbers;
    std::istringstream words(text);
    for (std::string word; std::getline(words, word, ',');) {
        try {
            numbers.push_back(py::float_(py::str(word)));
        } catch (const py::error_already_set&) {
            throw py::value_error(
                std::string(name).append(": '").append(word).append("' is not a number"));
        }
    }
    return numbers;
}

static void set_impairments(virtual_air& air, const py::dict& keywords)
{
    for (const auto& [key, value] : keywords) {
        std::string name = py::str(key);
        std::replace(name.begin(), name.end(), '_', '-');
        std::vector<double> numbers = to_numbers(name, value);
        if (name == "latency" && numbers.size() == 1) {
            numbers[0] *= air.sample_rate();
            if (!(numbers[0] >= 0 && numbers[0] <= COOPDSM_MAX_GUARD))
                throw py::value_error("latency: must be from 0 to 1e8 samples");
        }
        const gil_released unlocked;
        air.set(name, numbers);
    }
}

// Takes those keywords out of `given` that are impairments. The rest are link settings.
static py::dict take_impairments(const py::dict& given, bool keeps_none)
{
    py::dict impairments;
    for (size_t index = 0; coopdsm_air_impairment_at(index); index++) {
        std::string keyword = coopdsm_air_impairment_at(index);
        std::replace(keyword.begin(), keyword.end(), '-', '_');
        const py::str name(keyword);
        if (!given.contains(name))
            continue;
        if (const py::object value = given.attr("pop")(name); keeps_none || !value.is_none())
            impairments[name] = value;
    }
    return impairments;
}

static void set_keywords(virtual_air& air, const py::kwargs& keywords)
{
    set_impairments(air, take_impairments(keywords, true));
    settings changes = to_settings(keywords);
    for (const auto& [key, value] : keywords)
        changes.try_emplace(py::str(key), "");
    const gil_released unlocked;
    if (!changes.empty())
        air.set_link(changes);
}

static const binding virtual_binding([](py::module_& module) {
    py::class_<virtual_air, virtual_air::sptr>(
        module, "virtual_air",
        "Joins virtual radios. Further keywords are link settings and impairments.")
        .def(py::init([](const scheme::sptr& given, double snr_db, double sample_rate,
                         double frequency, double carrier_offset, double clock_offset, double delay,
                         double dc_offset, double overflow_rate, double loss_rate, double latency,
                         const py::kwargs& keywords) {
                 const py::dict impairments = take_impairments(keywords, false);
                 impairments["latency"] = latency;
                 const coopdsm_air_options options{carrier_offset, clock_offset, delay, dc_offset,
                                                   overflow_rate,  loss_rate,    0,     {}};
                 auto air = virtual_air::make(given, snr_db, to_settings(keywords), options,
                                              sample_rate, frequency);
                 set_impairments(*air, impairments);
                 return air;
             }),
             "scheme"_a, py::kw_only(), "snr_db"_a, "sample_rate"_a = radio_options().sample_rate,
             "frequency"_a = 0.0, "carrier_offset"_a = 0.025, "clock_offset"_a = 20.0,
             "delay"_a = 37.3, "dc_offset"_a = 3.0, "overflow_rate"_a = 0.0, "loss_rate"_a = 0.0,
             "latency"_a = 0.0)
        .def("set_snr_db", &virtual_air::set_snr_db, "snr_db"_a, py::call_guard<gil_released>())
        .def("set", &set_keywords,
             "Moves impairments and link settings, by their keywords, also while the flowgraph "
             "runs.")
        .def_property_readonly("scheme", &virtual_air::get_scheme);
    py::class_<air_server>(module, "_air_server", "For the command `coopdsm air`.")
        .def(py::init([](const virtual_air::sptr& air, const py::object& path) {
            return air_server(air, spelled(path));
        }))
        .def("run", &air_server::run, py::call_guard<gil_released>())
        .def("has", &air_server::has);
    module.def(
        "virtual_sink",
        [](const virtual_air::sptr& air, const std::string& node) {
            return make_virtual_sink(air, to_node(*air, node));
        },
        "air"_a.none(false), "node"_a);
    module.def(
        "virtual_source",
        [](const virtual_air::sptr& air, const std::string& node) {
            return make_virtual_source(air, to_node(*air, node));
        },
        "air"_a.none(false), "node"_a);
});

} // namespace gr::coopdsm::python
