// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/part_binding.h"

namespace gr::coopdsm::python
{

namespace
{

size_t to_frame_bits(std::optional<int64_t> frame_bits)
{
    if (frame_bits && *frame_bits < 1)
        throw py::value_error("frame_bits: must be at least 1, or None for the scheme's");
    return frame_bits.value_or(0);
}

void bind_receiver(py::module_& module, const char* name, decltype(&make_link_decoder) make)
{
    def_part(
        module, name,
        [make](const scheme::sptr& given, std::optional<int> relays) {
            return make(given, relays.value_or(-1));
        },
        "scheme"_a, py::kw_only(), "relays"_a = py::none());
}

void bind_pilots(py::module_& module, const char* name, decltype(&make_link_pilot_inserter) make)
{
    def_part(
        module, name,
        [make](const scheme::sptr& given, int sender, const std::string& frame) {
            return make(given, sender, choose("frame", frame, {"packet", "codeword"}) == 0);
        },
        "scheme"_a, py::kw_only(), "sender"_a = 0, "frame"_a = "packet");
}

void bind_adapter(py::module_& module, const char* name, decltype(&make_link_to_streams) make)
{
    module.def(
        name,
        [make](const scheme::sptr& given, const std::string& end) {
            return make(given, link_end(choose("end", end, {"sent", "received"})));
        },
        "scheme"_a, "end"_a);
}

} // namespace

static const binding link_part_binding([](py::module_& module) {
    def_part(module, "link_encoder", &make_link_encoder, "scheme"_a, py::kw_only(), "sender"_a = 0);
    bind_receiver(module, "link_decoder", make_link_decoder);
    bind_receiver(module, "link_receiver", make_link_receiver);
    def_part(
        module, "link_mapper",
        [](const scheme::sptr& given, int sender, std::optional<int64_t> frame_bits) {
            return make_link_mapper(given, sender, to_frame_bits(frame_bits));
        },
        "scheme"_a, py::kw_only(), "sender"_a = 0, "frame_bits"_a = py::none());
    def_part(
        module, "link_detector",
        [](const scheme::sptr& given, int sender, std::optional<int64_t> frame_bits,
           const std::string& output) {
            return make_link_detector(given, sender, to_frame_bits(frame_bits),
                                      choose("output", output, {"soft", "bits"}) == 1);
        },
        "scheme"_a, py::kw_only(), "sender"_a = 0, "frame_bits"_a = py::none(),
        "output"_a = "soft");
    bind_pilots(module, "link_pilot_inserter", make_link_pilot_inserter);
    bind_pilots(module, "link_channel_estimator", make_link_channel_estimator);
    bind_adapter(module, "link_to_streams", make_link_to_streams);
    bind_adapter(module, "streams_to_link", make_streams_to_link);
});

} // namespace gr::coopdsm::python
