// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"

#include <gr-coopdsm/blocks/radio.h>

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

} // namespace gr::coopdsm::python
