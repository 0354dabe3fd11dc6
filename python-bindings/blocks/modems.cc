// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/part_binding.h"

#include <gr-coopdsm/pilots.h>

namespace gr::coopdsm::python
{

namespace
{

template <typename>
using setting_value = const py::object&;

// `shape` lists the settings that shape the modem's signal, with their defaults.
template <typename... Setting>
void bind_modem(py::module_& module, const std::string& prefix, const std::string& modem,
                int default_nr, const Setting&... shape)
{
    const auto keywords = [modem,
                           names = std::array{shape.name...}](setting_value<Setting>... values) {
        py::dict result("modem"_a = modem);
        size_t i = 0;
        ((result[names[i++]] = values), ...);
        return result;
    };
    def_part(
        module, prefix + "_mapper",
        [=](int64_t frame_bits, setting_value<Setting>... values) {
            return make_mapper(to_settings(keywords(values...)), to_size("frame_bits", frame_bits));
        },
        "frame_bits"_a, py::kw_only(), shape...);
    def_part(
        module, prefix + "_detector",
        [=](int64_t frame_bits, setting_value<Setting>... values, int nr, const std::string& output,
            const std::string& algorithm, bool priors, float noise) {
            settings all = to_settings(keywords(values...));
            all["nr"] = std::to_string(nr);
            all["algorithm"] = algorithm;
            const int kind = choose("output", output, {"llrs", "bits", "metrics"});
            return make_detector(all, to_size("frame_bits", frame_bits), detector_output(kind),
                                 priors, noise);
        },
        "frame_bits"_a, py::kw_only(), shape..., "nr"_a = default_nr, "output"_a = "llrs",
        "algorithm"_a = "max-log", "priors"_a = false, "noise"_a = 0.0);
}

} // namespace

static const binding modem_binding([](py::module_& module) {
    bind_modem(module, "dsm", "dsm", 4, "nt"_a = 4, "constellation"_a = "bpsk");
    bind_modem(module, "sm", "sm", 4, "nt"_a = 4, "constellation"_a = "qpsk");
    bind_modem(module, "single", "single", 1, "constellation"_a = "bpsk", "labelling"_a = "gray");
    bind_modem(module, "sphere", "sp", 1, "labelling"_a = "anti-gray");
    def_part(
        module, "pilot_inserter",
        [](int64_t frame_symbols, int nt) {
            return make_pilot_inserter(to_size("frame_symbols", frame_symbols), nt);
        },
        "frame_symbols"_a, py::kw_only(), "nt"_a = 4);
    def_part(
        module, "channel_estimator",
        [](int64_t frame_symbols, int nt, int nr) {
            return make_channel_estimator(to_size("frame_symbols", frame_symbols), nt, nr);
        },
        "frame_symbols"_a, py::kw_only(), "nt"_a = 4, "nr"_a = 4);
    module.def(
        "piloted_symbols",
        [](int64_t frame_symbols) {
            return coopdsm_piloted_symbols(to_size("frame_symbols", frame_symbols));
        },
        "frame_symbols"_a, "The length of a frame once it has its pilots.");
});

} // namespace gr::coopdsm::python
