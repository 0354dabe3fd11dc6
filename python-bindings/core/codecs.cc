// SPDX-License-Identifier: GPL-3.0-or-later
// Transmitters, decoders and receivers.
#include "core/frames.h"

#include <gr-coopdsm/receiver.h>
#include <gr-coopdsm/transmitter.h>

#include <optional>

namespace gr::coopdsm::python
{
namespace
{

using transmitter = shared<coopdsm_transmitter>;
using decoder = shared<coopdsm_decoder>;
using receiver = shared<coopdsm_receiver>;

array<uint8_t> encode_frames(transmitter& self, const array<uint8_t>& bits, int sender)
{
    auto out = empty<uint8_t>(bits.shape(0), coopdsm_scheme_coded_bits(self.parent(), sender));
    self.use([&](coopdsm_transmitter* object) {
        for (py::ssize_t i = 0; i < bits.shape(0); i++)
            coopdsm_transmitter_encode(object, bits.data(i), out.mutable_data(i));
    });
    return out;
}

samples send_frames(transmitter& self, const array<uint8_t>& bits, int sender)
{
    auto out = empty<coopdsm_complex>(bits.shape(0), coopdsm_scheme_nt(self.parent()),
                                      coopdsm_scheme_symbols(self.parent(), sender));
    self.use([&](coopdsm_transmitter* object) {
        for (py::ssize_t i = 0; i < bits.shape(0); i++)
            coopdsm_transmitter_send(object, bits.data(i), rows(out.mutable_data(i), out).data());
    });
    return out;
}

/// Queues each frame with add(object, frame), and runs whenever the batch is full.
template <typename Object, typename Add>
py::tuple in_batches(shared<Object>& self, size_t frames, size_t batch, Add add,
                     size_t (*run)(Object*, uint8_t*, coopdsm_report*))
{
    auto bits = empty<uint8_t>(frames, coopdsm_scheme_info_bits(self.parent()));
    auto iterations = empty<int>(frames);
    auto error_rates = empty<float>(frames);
    std::vector<coopdsm_report> reports(batch);
    self.use([&](Object* object) {
        for (size_t first = 0; first < frames; first += batch) {
            coopdsm_status status = COOPDSM_OK;
            for (size_t i = first; i < std::min(first + batch, frames) && !status; i++)
                status = add(object, i);
            // Also after a failure, which must not leave frames in the queue for the next call.
            const size_t count = run(object, bits.mutable_data(first), reports.data());
            check(status);
            for (size_t i = 0; i < count; i++) {
                iterations.mutable_at(first + i) = reports[i].iterations;
                error_rates.mutable_at(first + i) = reports[i].error_rate;
            }
        }
    });
    return py::make_tuple(bits, iterations, error_rates);
}

template <typename Input>
using inputs = std::array<std::optional<Input>, COOPDSM_MAX_SENDERS>;

template <typename Input, typename Given>
inputs<Input> present(const py::list& items)
{
    inputs<Input> result;
    for (size_t i = 0; i < items.size(); i++)
        if (!items[i].is_none())
            result.at(i).emplace(items[i].cast<Given>());
    return result;
}

py::tuple decode_frames(decoder& self, size_t frames, const py::list& items)
{
    const auto senders = present<array<float>, array<float>>(items);
    const int count = items.size();
    const auto add = [&](coopdsm_decoder* object, size_t frame) {
        const float* soft[COOPDSM_MAX_SENDERS] = {};
        for (int i = 0; i < count; i++)
            soft[i] = senders[i] ? senders[i]->data(frame) : nullptr;
        return coopdsm_decoder_add(object, soft, count);
    };
    return in_batches(self, frames, coopdsm_decoder_batch(self.get()), add, coopdsm_decoder_run);
}

py::tuple receive_frames(receiver& self, size_t frames, const py::list& items)
{
    auto heard = present<observations, py::tuple>(items);
    const int count = items.size();
    const auto add = [&](coopdsm_receiver* object, size_t frame) {
        coopdsm_observation slots[COOPDSM_MAX_SENDERS] = {};
        for (int i = 0; i < count; i++)
            if (heard[i])
                slots[i] = *heard[i]->at(frame);
        return coopdsm_receiver_add(object, slots, count);
    };
    return in_batches(self, frames, coopdsm_receiver_batch(self.get()), add, coopdsm_receiver_run);
}

template <typename Object, typename Create>
auto for_role(Create function, void (*destroy)(Object*))
{
    return py::init([=](const scheme::sptr& parent, bool relay, size_t batch) {
        const auto role = relay ? COOPDSM_ROLE_RELAY : COOPDSM_ROLE_DESTINATION;
        return new shared<Object>(create(function, destroy, parent->get(), role, batch), parent);
    });
}

} // namespace

void bind_codecs(py::module_& module)
{
    py::class_<transmitter>(module, "Transmitter", py::module_local())
        .def(py::init([](const scheme::sptr& parent, int sender) {
            return new transmitter(create(coopdsm_transmitter_create, coopdsm_transmitter_destroy,
                                          parent->get(), sender),
                                   parent);
        }))
        .def("encode", &encode_frames)
        .def("send", &send_frames);
    py::class_<decoder>(module, "Decoder", py::module_local())
        .def(for_role(coopdsm_decoder_create, coopdsm_decoder_destroy))
        .def("run", &decode_frames);
    py::class_<receiver>(module, "Receiver", py::module_local())
        .def(for_role(coopdsm_receiver_create, coopdsm_receiver_destroy))
        .def("run", &receive_frames);
}

} // namespace gr::coopdsm::python
