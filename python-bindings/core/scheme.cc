// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/bindings.h"

#include <gr-coopdsm/two_users.h>

namespace gr::coopdsm::python
{
namespace
{

py::list setting_table()
{
    static const char* const groups[] = {"signal", "receiver", "link", "simulation"};
    py::list table;
    for (size_t i = 0; const coopdsm_setting_info* info = coopdsm_setting_at(i); i++)
        table.append(py::make_tuple(info->name, groups[info->group], info->values, info->help));
    return table;
}

py::list scheme_names()
{
    py::list names;
    for (size_t i = 0; const char* name = coopdsm_scheme_name_at(i); i++)
        names.append(name);
    return names;
}

// The C library passes over a setting of the wrong group, which here would hide a mistake.
handle<coopdsm_settings> settings_for(bool link, const py::dict& keywords)
{
    auto values = c_settings(keywords);
    for (size_t i = 0; const coopdsm_setting_info* info = coopdsm_setting_at(i); i++) {
        const std::string wanted = link ? "link" : "scheme";
        const std::string owner = info->group == COOPDSM_SETTING_SIMULATION ? "sweep"
                                  : info->group == COOPDSM_SETTING_LINK     ? "link"
                                                                            : "scheme";
        if (owner != wanted && coopdsm_settings_get(values.get(), info->name))
            throw py::value_error(std::string(info->name)
                                      .append(": it is a setting of the ")
                                      .append(owner)
                                      .append(", not of the ")
                                      .append(wanted));
    }
    return values;
}

scheme::sptr make_scheme(const py::object& name, const py::kwargs& keywords)
{
    keywords["scheme"] = name;
    const settings values = detail::from_c(settings_for(false, keywords).get());
    const gil_released released;
    return scheme::make(values);
}

py::dict resolve_link(const scheme& self, const py::kwargs& keywords)
{
    const auto resolved = detail::to_c({});
    check(coopdsm_link_resolve(self.get(), settings_for(true, keywords).get(), resolved.get()));
    return to_keywords(resolved.get());
}

py::dict scheme_keywords(const scheme& self)
{
    return to_keywords(coopdsm_scheme_settings(self.get()));
}

int to_sender(double number)
{
    if (!(std::fabs(number) < 1e9) || number != std::floor(number))
        throw py::value_error("sender: it must be a whole number");
    return int(number);
}

py::dict sender_modem(const scheme& self, double sender)
{
    const auto modem = detail::to_c({});
    check(coopdsm_scheme_modem(self.get(), to_sender(sender), modem.get()));
    return to_keywords(modem.get());
}

py::object channel_interleaver(const scheme& self, double number)
{
    const int sender = to_sender(number);
    const uint32_t* permutation = coopdsm_scheme_channel_interleaver(self.get(), sender);
    if (!permutation)
        return py::none();
    return array<uint32_t>(coopdsm_scheme_coded_bits(self.get(), sender), permutation);
}

std::string describe(const scheme& self)
{
    std::string text;
    for (const auto& [name, value] : scheme_keywords(self))
        text += (text.empty() ? "" : ", ") + std::string(py::str("{}={!r}").format(name, value));
    return "Scheme(" + text + ")";
}

template <typename Result>
auto of_scheme(Result (*function)(const coopdsm_scheme*))
{
    return [function](const scheme& self) { return function(self.get()); };
}

auto of_scheme(size_t (*function)(const coopdsm_scheme*, int))
{
    return [function](const scheme& self, double sender) {
        return function(self.get(), to_sender(sender));
    };
}

} // namespace

void bind_scheme(py::module_& module)
{
    module.def("setting_table", &setting_table);
    module.def("given_settings",
               [](const scheme& self) { return to_keywords(detail::to_c(self.given()).get()); });
    module.def("scheme_names", &scheme_names, "The names that Scheme takes.");
    py::class_<scheme, scheme::sptr>(
        module, "Scheme",
        "A code and a modem: Scheme('gdmtc', nt=4, info_bits=1024). The keywords are the "
        "command line's scheme options.")
        .def(py::init(&make_scheme), "scheme"_a = "gdmtc")
        .def(py::pickle(&scheme_keywords,
                        [](const py::dict& state) { return scheme::make(to_settings(state)); }))
        .def("__repr__", &describe)
        .def_property_readonly("name", [](const scheme& self) { return self.resolved()["scheme"]; })
        .def_property_readonly("settings", &scheme_keywords,
                               "Every setting that has an effect, defaults filled in.")
        .def_property_readonly("fingerprint", of_scheme(coopdsm_scheme_fingerprint))
        .def_property_readonly("family", of_scheme(coopdsm_scheme_family),
                               "The kind of code, such as 'turbo' or 'reed-muller'.")
        .def_property_readonly("users", of_scheme(coopdsm_scheme_users))
        .def_property_readonly("relays", of_scheme(coopdsm_scheme_relays))
        .def_property_readonly("nt", of_scheme(coopdsm_scheme_nt))
        .def_property_readonly("nr", of_scheme(coopdsm_scheme_nr))
        .def_property_readonly(
            "is_coherent",
            [](const scheme& self) { return coopdsm_scheme_is_coherent(self.get()) != 0; })
        .def_property_readonly("info_bits", of_scheme(coopdsm_scheme_info_bits),
                               "Information bits of a codeword; with two users, of both.")
        .def_property_readonly("ebn0_offset", of_scheme(coopdsm_scheme_ebn0_offset),
                               "Eb/N0 minus Es/N0 in dB.")
        .def_property_readonly("receiver_revision", of_scheme(coopdsm_scheme_receiver_revision),
                               "It rises when a release changes what the receiver decides.")
        .def_property_readonly("exchange_symbols", of_scheme(coopdsm_exchange_symbols),
                               "Symbols in which a user tells the other its bits, or 0.")
        .def("modem", &sender_modem, "sender"_a = 0, "The settings of a sender's modem.")
        .def("coded_bits", of_scheme(coopdsm_scheme_coded_bits), "sender"_a = 0)
        .def("soft_values", of_scheme(coopdsm_scheme_soft_values), "sender"_a = 0)
        .def("symbols", of_scheme(coopdsm_scheme_symbols), "sender"_a = 0)
        .def("channel_interleaver", &channel_interleaver, "sender"_a = 0,
             "The permutation p with sent[i] = coded[p[i]], or None.")
        .def("link", &resolve_link,
             "The link settings that have an effect, from the keywords and the defaults.");
}

} // namespace gr::coopdsm::python
