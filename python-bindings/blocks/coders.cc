// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/part_binding.h"

#include <gr-coopdsm/interleaver.h>

namespace gr::coopdsm::python
{

namespace
{

std::string schemes_of(const std::string& family)
{
    static const auto lists = [] {
        std::map<std::string, std::string> result;
        for (size_t i = 0; const char* name = coopdsm_scheme_name_at(i); i++) {
            std::string& list =
                result[coopdsm_scheme_family(scheme::make({{"scheme", name}})->get())];
            list += (list.empty() ? "" : ", ") + std::string(name);
        }
        return result;
    }();
    return lists.at(family);
}

// The blocks of all codes work alike, but a Turbo Encoder should not turn out Reed-Muller words.
void bind_code(py::module_& module, const std::string& code, const std::string& family,
               const std::string& title)
{
    const auto checked = [=](const scheme& given) {
        if (coopdsm_scheme_family(given.get()) == family)
            return;
        throw py::value_error("scheme: " + given.resolved()["scheme"] + " has no " + title +
                              " code; take " + schemes_of(family));
    };
    def_part(
        module, code + "_encoder",
        [=](const scheme::sptr& given) {
            checked(*given);
            return make_encoder(given, 0);
        },
        "scheme"_a.none(false), py::kw_only());
    def_part(
        module, code + "_decoder",
        [=](const scheme::sptr& given) {
            checked(*given);
            const bool relayed = coopdsm_scheme_relays(given->get()) > 0;
            return make_decoder(given, relayed ? COOPDSM_ROLE_RELAY : COOPDSM_ROLE_DESTINATION);
        },
        "scheme"_a.none(false), py::kw_only());
}

void bind_relay_parts(py::module_& module)
{
    const auto relays_of = [](const scheme::sptr& given) {
        const int relays = coopdsm_scheme_relays(given->get());
        if (relays == 0)
            throw py::value_error("scheme: this one has no relay");
        return relays;
    };
    def_part(
        module, "relay_parity_encoder",
        [=](const scheme::sptr& given, int index) {
            const int relays = relays_of(given);
            if (index < 1 || index > relays)
                throw py::value_error("index: must be from 1 to " + std::to_string(relays));
            return make_encoder(given, index);
        },
        "scheme"_a.none(false), py::kw_only(), "index"_a = 1);
    def_part(
        module, "joint_decoder",
        [=](const scheme::sptr& given) {
            relays_of(given);
            return make_decoder(given, COOPDSM_ROLE_DESTINATION);
        },
        "scheme"_a.none(false), py::kw_only());
    def_part(module, "iterative_receiver", &make_receiver, "scheme"_a, py::kw_only());
}

void bind_two_user_parts(py::module_& module)
{
    const auto checked = [](const scheme::sptr& given) {
        if (coopdsm_scheme_users(given->get()) != 2)
            throw py::value_error("scheme: this one has a source, not two users");
        return given;
    };
    def_part(
        module, "two_user_encoder",
        [=](const scheme::sptr& given, int index) {
            if (index != 0 && index != 1)
                throw py::value_error("index: must be 0 or 1");
            return make_encoder(checked(given), index);
        },
        "scheme"_a.none(false), py::kw_only(), "index"_a);
    def_part(
        module, "two_user_decoder",
        [=](const scheme::sptr& given) {
            return make_decoder(checked(given), COOPDSM_ROLE_DESTINATION);
        },
        "scheme"_a.none(false), py::kw_only());
    def_part(module, "exchange_mapper", &make_exchange_mapper, "scheme"_a, py::kw_only());
    def_part(module, "exchange_detector", &make_exchange_detector, "scheme"_a, py::kw_only());
    module.def("zero_forcer", &make_zero_forcer, "nr"_a = 2);
}

std::vector<uint32_t> permutation_from(int64_t length, const py::object& kind, uint64_t seed)
{
    constexpr int64_t longest = 1 << 22;
    if (length < 1 || length > longest)
        throw py::value_error("length: must be from 1 to " + std::to_string(longest));
    std::vector<uint32_t> permutation(length);
    detail::check(
        coopdsm_interleaver_build(spelled(kind).c_str(), length, seed, permutation.data()));
    return permutation;
}

void bind_interleavers(py::module_& module, const std::string& name, bool inverse)
{
    def_part(
        module, name,
        [=](int64_t length, const py::object& kind, int64_t seed, int64_t item_size) {
            return make_interleaver(permutation_from(length, kind, to_size("seed", seed)),
                                    to_size("item_size", item_size), inverse);
        },
        "length"_a, py::kw_only(), "kind"_a = "random", "seed"_a = 1, "item_size"_a = 1);
    def_part(
        module, "channel_" + name,
        [=](const scheme::sptr& given, int sender) {
            return make_channel_interleaver(given, sender, inverse);
        },
        "scheme"_a, py::kw_only(), "sender"_a = 0);
}

} // namespace

static const binding coder_binding([](py::module_& module) {
    bind_code(module, "turbo", "turbo", "turbo");
    bind_code(module, "reed_muller", "reed-muller", "Reed-Muller");
    bind_code(module, "ttcm", "trellis", "TTCM");
    bind_relay_parts(module);
    bind_two_user_parts(module);
    bind_interleavers(module, "interleaver", false);
    bind_interleavers(module, "deinterleaver", true);
    module.def(
        "error_counter",
        [](int64_t frame_bits, int window) {
            return make_error_counter(to_size("frame_bits", frame_bits), window);
        },
        "frame_bits"_a, py::kw_only(), "window"_a = 0);
});

} // namespace gr::coopdsm::python
