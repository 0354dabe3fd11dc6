// SPDX-License-Identifier: GPL-3.0-or-later
// Modems, channels, and what two users need besides.
#include "core/frames.h"

#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/two_users.h>

namespace gr::coopdsm::python
{
namespace
{

using modem = shared<coopdsm_modem>;
using channel = shared<coopdsm_channel>;
using exchange = shared<coopdsm_exchange>;

samples map_frames(modem& self, const array<uint8_t>& bits)
{
    auto out = empty<coopdsm_complex>(bits.shape(0), coopdsm_modem_nt(self.get()),
                                      coopdsm_modem_symbols(self.get()));
    self.use([&](coopdsm_modem* object) {
        for (py::ssize_t i = 0; i < bits.shape(0); i++)
            coopdsm_modem_map(object, bits.data(i), rows(out.mutable_data(i), out).data());
    });
    return out;
}

/// Calls function(object, observation, frame, output) for each frame.
template <typename Item, typename Object, typename Function>
array<Item> each_frame(shared<Object>& self, const py::tuple& parts, size_t size, Function function)
{
    observations heard(parts);
    auto out = empty<Item>(heard.frames(), size);
    self.use([&](Object* object) {
        for (py::ssize_t i = 0; i < heard.frames(); i++)
            check(function(object, heard.at(i), i, out.mutable_data(i)));
    });
    return out;
}

array<float> detect(modem& self, const py::tuple& heard, const array<float>& priors)
{
    const bool given = priors.shape(0) > 0;
    return each_frame<float>(self, heard, priors.shape(1), [&](auto m, auto o, auto i, auto out) {
        return coopdsm_modem_detect(m, o, given ? priors.data(i) : nullptr, out);
    });
}

array<uint8_t> decide(modem& self, const py::tuple& heard, size_t bits)
{
    return each_frame<uint8_t>(self, heard, bits, [](auto m, auto o, auto, auto out) {
        return coopdsm_modem_decide(m, o, out);
    });
}

array<float> metrics(modem& self, const py::tuple& heard)
{
    const size_t count = coopdsm_modem_metric_count(self.get());
    if (!count)
        throw py::value_error("modem: its blocks have too many labels to list their metrics");
    return each_frame<float>(self, heard, count, [](auto m, auto o, auto, auto out) {
        return coopdsm_modem_metrics(m, o, out);
    });
}

array<float> estimate(modem& self, const py::tuple& heard)
{
    return each_frame<float>(self, heard, 2, [](auto m, auto o, auto, auto out) {
        return coopdsm_modem_estimate(m, o, out, out + 1);
    });
}

py::tuple pass_frames(channel& self, const samples& in, int nr, double snr_db, uint64_t first)
{
    const py::ssize_t frames = in.shape(0), count = in.shape(2);
    auto out = empty<coopdsm_complex>(frames, nr, count);
    auto matrices = empty<coopdsm_complex>(frames, coopdsm_channel_varies(self.get()) ? count : 1,
                                           nr, in.shape(1));
    self.use([&](coopdsm_channel* object) {
        check(coopdsm_channel_set_snr(object, snr_db));
        for (py::ssize_t i = 0; i < frames; i++)
            coopdsm_channel_apply(object, first + i, 0, count, rows(in.data(i), in).data(),
                                  rows(out.mutable_data(i), out).data(), matrices.mutable_data(i));
    });
    return py::make_tuple(out, matrices);
}

samples tell_partner(exchange& self, const array<uint8_t>& bits)
{
    auto out = empty<coopdsm_complex>(bits.shape(0), 1, coopdsm_exchange_symbols(self.parent()));
    self.use([&](coopdsm_exchange* object) {
        for (py::ssize_t i = 0; i < bits.shape(0); i++)
            coopdsm_exchange_send(object, bits.data(i), out.mutable_data(i));
    });
    return out;
}

py::tuple hear_partner(exchange& self, const py::tuple& heard)
{
    auto rates = empty<float>(observations(heard).frames());
    const size_t count = coopdsm_scheme_info_bits(self.parent()) / 2;
    auto bits = each_frame<uint8_t>(self, heard, count, [&](auto e, auto o, auto i, auto out) {
        return coopdsm_exchange_receive(e, o, out, rates.mutable_data(i));
    });
    return py::make_tuple(bits, rates);
}

py::tuple zero_force(const py::tuple& parts)
{
    observations heard(parts);
    auto users = empty<coopdsm_complex>(heard.frames(), 2, heard.symbols());
    auto gains = empty<coopdsm_complex>(heard.frames(), 2, heard.symbols());
    {
        const gil_released released;
        for (py::ssize_t i = 0; i < heard.frames(); i++)
            check(coopdsm_zero_force(heard.at(i), heard.antennas(), heard.symbols(),
                                     rows(users.mutable_data(i), users).data(),
                                     rows(gains.mutable_data(i), gains).data()));
    }
    return py::make_tuple(users, gains);
}

} // namespace

void bind_signals(py::module_& module)
{
    py::class_<modem>(module, "Modem", py::module_local())
        .def(py::init([](const py::dict& keywords, size_t bits) {
            return new modem(create(coopdsm_modem_create, coopdsm_modem_destroy,
                                    c_settings(keywords).get(), bits));
        }))
        .def("shape",
             [](const modem& self) {
                 const coopdsm_modem* m = self.get();
                 return py::make_tuple(coopdsm_modem_nt(m), coopdsm_modem_nr(m),
                                       coopdsm_modem_symbols(m), coopdsm_modem_block_bits(m),
                                       coopdsm_modem_is_coherent(m) != 0);
             })
        .def("map", &map_frames)
        .def("detect", &detect)
        .def("decide", &decide)
        .def("metrics", &metrics)
        .def("estimate", &estimate);

    py::class_<channel>(module, "Channel", py::module_local())
        .def(py::init([](const py::dict& keywords, int nt, int nr, uint32_t link) {
            return new channel(create(coopdsm_channel_create, coopdsm_channel_destroy,
                                      c_settings(keywords).get(), nt, nr, link));
        }))
        .def("apply", &pass_frames);

    py::class_<exchange>(module, "Exchange", py::module_local())
        .def(py::init([](const scheme::sptr& parent) {
            return new exchange(
                create(coopdsm_exchange_create, coopdsm_exchange_destroy, parent->get()), parent);
        }))
        .def("symbols", [](exchange& self) { return coopdsm_exchange_symbols(self.parent()); })
        .def("send", &tell_partner)
        .def("receive", &hear_partner);
    module.def("zero_force", &zero_force);
}

} // namespace gr::coopdsm::python
