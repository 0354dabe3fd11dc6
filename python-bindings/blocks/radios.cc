// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

#include <gr-coopdsm/blocks/radio.h>
#include <gr-coopdsm/blocks/virtual_air.h>

namespace gr::coopdsm::python
{

static radio_options to_radio_options(double sample_rate, double guard, int link,
                                      bool real_time = true, std::optional<double> lead = {},
                                      double amplitude = radio_options().amplitude,
                                      std::optional<int> session = {})
{
    radio_options options;
    options.sample_rate = sample_rate;
    options.guard = guard;
    options.link = link;
    options.real_time = real_time;
    options.lead = lead.value_or(options.lead);
    options.amplitude = amplitude;
    options.session = session.value_or(options.session);
    return options;
}

static const binding radio_binding([](py::module_& module) {
    using seconds = std::optional<double>;
    const radio_options usual;
    const auto sample_rate = "sample_rate"_a = usual.sample_rate;
    const auto guard = "guard"_a = usual.guard;
    const auto link = "link"_a = usual.link;
    const auto real_time = "real_time"_a = usual.real_time;
    const auto lead = "lead"_a = py::none();
    const auto amplitude = "amplitude"_a = usual.amplitude;
    const auto session = "session"_a = py::none();
    module.def(
        "radio_source",
        [](const scheme::sptr& given, const std::string& data, double rate, double guard, int link,
           bool real_time, seconds lead, double amplitude, std::optional<int> session) {
            return make_radio_source(
                given, to_radio_options(rate, guard, link, real_time, lead, amplitude, session),
                to_data_port(data));
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", sample_rate, guard, link, real_time, lead,
        amplitude, session, "Bytes to timed bursts for a USRP Sink.");
    module.def(
        "radio_relay",
        [](const scheme::sptr& given, int index, double rate, double guard, int link,
           bool real_time, seconds lead, double amplitude) {
            return make_radio_relay(
                given, to_radio_options(rate, guard, link, real_time, lead, amplitude), index);
        },
        "scheme"_a, py::kw_only(), "index"_a = 1, sample_rate, guard, link, real_time, lead,
        amplitude, "Answers each of the source's bursts in the slot of relay `index`.");
    module.def(
        "radio_user",
        [](const scheme::sptr& given, int index, const std::string& data, double rate, double guard,
           int link, bool real_time, seconds lead, double amplitude, std::optional<int> session) {
            return make_radio_user(
                given, to_radio_options(rate, guard, link, real_time, lead, amplitude, session),
                index, to_data_port(data));
        },
        "scheme"_a, py::kw_only(), "index"_a, "data"_a = "stream", sample_rate, guard, link,
        real_time, lead, amplitude, session,
        "Bytes and one antenna's samples to bursts that are in step with the other user's.");
    module.def(
        "radio_destination",
        [](const scheme::sptr& given, const std::string& data, double rate, double guard, int link,
           int rate_window, bool meters, bool until_end) {
            return make_radio_destination(given, to_radio_options(rate, guard, link),
                                          to_data_port(data), rate_window, meters, until_end);
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", sample_rate, guard, link,
        "rate_window"_a = 0, "meters"_a = false, "until_end"_a = false,
        "A USRP Source's samples to checked bytes. Also the base station of two users.");
});

static int to_node(const virtual_air& air, const std::string& word)
{
    if (coopdsm_scheme_users(air.get_scheme()->get()) == 2)
        return choose("node", word, {"destination", "user0", "user1"}) - 1;
    return choose("node", word, {"destination", "source", "relay1", "relay2", "relay3"}) - 1;
}

static const binding virtual_binding([](py::module_& module) {
    py::class_<virtual_air, virtual_air::sptr>(
        module, "virtual_air", "Joins virtual radios. Further keywords are link settings.")
        .def(py::init([](const scheme::sptr& given, double snr_db, double sample_rate,
                         double frequency, double carrier_offset, double clock_offset, double delay,
                         double dc_offset, double overflow_rate, double loss_rate, double latency,
                         const py::kwargs& link) {
                 const double samples = latency * sample_rate;
                 if (latency != 0 && !(samples >= 0 && samples <= COOPDSM_MAX_GUARD))
                     throw py::value_error("latency: must be from 0 to 1e8 samples");
                 const coopdsm_air_options options{carrier_offset,
                                                   clock_offset,
                                                   delay,
                                                   dc_offset,
                                                   overflow_rate,
                                                   loss_rate,
                                                   latency != 0 ? uint32_t(samples) : 0,
                                                   {}};
                 return virtual_air::make(given, snr_db, to_settings(link), options, sample_rate,
                                          frequency);
             }),
             "scheme"_a, py::kw_only(), "snr_db"_a, "sample_rate"_a = radio_options().sample_rate,
             "frequency"_a = 0.0, "carrier_offset"_a = 0.025, "clock_offset"_a = 20.0,
             "delay"_a = 37.3, "dc_offset"_a = 3.0, "overflow_rate"_a = 0.0, "loss_rate"_a = 0.0,
             "latency"_a = 0.0)
        .def("set_snr_db", &virtual_air::set_snr_db, "snr_db"_a,
             py::call_guard<py::gil_scoped_release>())
        .def_property_readonly("scheme", &virtual_air::get_scheme);
    module.def(
        "virtual_sink",
        [](const virtual_air::sptr& air, const std::string& node) {
            return make_virtual_sink(air, to_node(*air, node));
        },
        "air"_a.none(false), "node"_a, "Stands in for the USRP Sink of a node.");
    module.def(
        "virtual_source",
        [](const virtual_air::sptr& air, const std::string& node) {
            return make_virtual_source(air, to_node(*air, node));
        },
        "air"_a.none(false), "node"_a, "Stands in for the USRP Source of a node.");
});

} // namespace gr::coopdsm::python
