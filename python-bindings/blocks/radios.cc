// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/binding.h"
#include "core/gil.h"

#include <gr-coopdsm/blocks/radio.h>

namespace gr::coopdsm::python
{

static radio_options to_radio_options(double sample_rate, std::optional<double> radio_rate,
                                      double guard, int link, bool real_time = true,
                                      std::optional<double> lead = {},
                                      double amplitude = radio_options().amplitude,
                                      std::optional<int> session = {})
{
    radio_options options;
    options.sample_rate = sample_rate;
    options.radio_rate = radio_rate.value_or(0);
    options.guard = guard;
    options.link = link;
    options.real_time = real_time;
    options.lead = lead.value_or(options.lead);
    options.amplitude = amplitude;
    options.session = session.value_or(options.session);
    return options;
}

static radio_options with_protocol(radio_options options, const std::string& protocol,
                                   std::optional<double> timeout = {})
{
    options.protocol =
        coopdsm_protocol(choose("protocol", protocol, {"slots", "pipelined", "arq"}));
    if (timeout && !(*timeout > 0))
        throw py::value_error("timeout: must be above 0 seconds, or None");
    options.timeout = timeout.value_or(0);
    return options;
}

static py::dict to_dict(const coopdsm_survey& survey)
{
    const auto list = [](const auto* values, int count) {
        return std::vector(values, values + count);
    };
    const coopdsm_findings& found = survey.findings;
    return py::dict("samples"_a = survey.samples, "preambles"_a = survey.preambles,
                    "loudest_db"_a = list(survey.loudest_db, survey.antennas),
                    "quietest_db"_a = list(survey.quietest_db, survey.antennas),
                    "clipped"_a = list(survey.clipped, survey.antennas),
                    "antenna_snr_db"_a = list(survey.antenna_snr_db, survey.antennas),
                    "bursts"_a = list(survey.bursts, COOPDSM_MAX_SENDERS),
                    "snr_db"_a = list(survey.snr_db, COOPDSM_MAX_SENDERS),
                    "carriers"_a = list(survey.carriers, COOPDSM_MAX_SENDERS),
                    "transmit_correlation"_a = found.transmit_correlation,
                    "delay_spread"_a = found.delay_spread, "blanked"_a = found.blanked,
                    "neighbour_db"_a = found.neighbour_db, "inverted"_a = found.inverted,
                    "spur_frequencies"_a = list(survey.spur_frequencies, survey.spurs),
                    "spur_levels_db"_a = list(survey.spur_levels_db, survey.spurs));
}

static const binding radio_binding([](py::module_& module) {
    using seconds = std::optional<double>;
    using hertz = std::optional<double>;
    const radio_options usual;
    const auto sample_rate = "sample_rate"_a = usual.sample_rate;
    const auto guard = "guard"_a = usual.guard;
    const auto link = "link"_a = usual.link;
    const auto real_time = "real_time"_a = usual.real_time;
    const auto lead = "lead"_a = py::none();
    const auto amplitude = "amplitude"_a = usual.amplitude;
    const auto session = "session"_a = py::none();
    const auto faster = "radio_rate"_a = py::none();
    const auto idle = "idle_time"_a = 0.0;
    const auto protocol = "protocol"_a = "slots";
    const auto timeout = "timeout"_a = py::none();
    module.def(
        "radio_source",
        [](const scheme::sptr& given, const std::string& data, double rate, double guard, int link,
           bool real_time, seconds lead, double amplitude, std::optional<int> session,
           hertz radio_rate, double idle_time, const std::string& protocol, seconds timeout) {
            const radio_options options = to_radio_options(rate, radio_rate, guard, link, real_time,
                                                           lead, amplitude, session);
            return make_radio_source(given, with_protocol(options, protocol, timeout),
                                     to_data_port(data), to_data_options(idle_time, {}));
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", sample_rate, guard, link, real_time, lead,
        amplitude, session, faster, idle, protocol, timeout);
    module.def(
        "radio_relay",
        [](const scheme::sptr& given, int index, double rate, double guard, int link,
           bool real_time, seconds lead, double amplitude, hertz radio_rate, bool enabled,
           const std::string& protocol) {
            const radio_options options =
                to_radio_options(rate, radio_rate, guard, link, real_time, lead, amplitude);
            auto relay = make_radio_relay(given, with_protocol(options, protocol), index);
            relay->set_enabled(enabled);
            return relay;
        },
        "scheme"_a, py::kw_only(), "index"_a = 1, sample_rate, guard, link, real_time, lead,
        amplitude, faster, "enabled"_a = true, protocol);
    module.def(
        "radio_user",
        [](const scheme::sptr& given, int index, const std::string& data, double rate, double guard,
           int link, bool real_time, seconds lead, double amplitude, std::optional<int> session,
           hertz radio_rate, double idle_time) {
            return make_radio_user(given,
                                   to_radio_options(rate, radio_rate, guard, link, real_time, lead,
                                                    amplitude, session),
                                   index, to_data_port(data), to_data_options(idle_time, {}));
        },
        "scheme"_a, py::kw_only(), "index"_a, "data"_a = "stream", sample_rate, guard, link,
        real_time, lead, amplitude, session, faster, idle);
    module.def(
        "radio_destination",
        [](const scheme::sptr& given, const std::string& data, double rate, double guard, int link,
           int rate_window, bool meters, bool until_end, hertz radio_rate, std::optional<int> fill,
           bool findings, const std::string& protocol, seconds timeout, bool real_time,
           seconds lead, double amplitude) {
            const radio_options options =
                to_radio_options(rate, radio_rate, guard, link, real_time, lead, amplitude);
            return make_radio_destination(given, with_protocol(options, protocol, timeout),
                                          to_data_port(data), rate_window, meters, until_end,
                                          to_data_options(0, fill), findings);
        },
        "scheme"_a, py::kw_only(), "data"_a = "stream", sample_rate, guard, link,
        "rate_window"_a = 0, "meters"_a = false, "until_end"_a = false, faster,
        "fill"_a = py::none(), "findings"_a = false, protocol, timeout, real_time, lead, amplitude);
    module.def("burst_to_stream", &make_burst_to_stream, "channels"_a, py::kw_only(), sample_rate);
    module.def(
        "radio_survey",
        [](const counting_block::sptr& node, bool clear) {
            std::optional<gil_released> unlocked(std::in_place);
            const coopdsm_survey survey = radio_survey(node, clear);
            unlocked.reset();
            return to_dict(survey);
        },
        "node"_a, py::kw_only(), "clear"_a = false,
        "Levels, SNRs and interference at a radio node, in this run or since the last `clear`.");
});

} // namespace gr::coopdsm::python
