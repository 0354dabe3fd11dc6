// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/chain.h"

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/pilots.h>
#include <gr-coopdsm/two_users.h>

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace gr::coopdsm
{

namespace
{

// Other modules' blocks may undo a layer of bits. One that takes symbols to symbols is a channel.
bool leaves_layers_alone(const gr::block& block)
{
    const auto carries_symbols = [](const gr::io_signature::sptr& side) {
        return side->sizeof_stream_item(0) % sizeof(gr_complex) == 0;
    };
    if (!block.detail() || block.detail()->ninputs() == 0 || block.relative_rate() != 1)
        return false;
    const std::string name = block.name();
    return name == "copy" || name == "throttle" || name == "head" ||
           (carries_symbols(block.input_signature()) && carries_symbols(block.output_signature()));
}

// Negative if no frames of ours lead to that input.
double shift_at(const gr::block& block, int input)
{
    const gr::block_sptr before = block.detail()->input(input)->buffer()->link();
    const auto* ours = dynamic_cast<const layered*>(before.get());
    if (ours && ours->aligns_frames())
        return 0;
    double shift = -1;
    for (int i = 0; i < before->detail()->ninputs(); i++) {
        const double earlier = shift_at(*before, i);
        const int zeros = int(before->history()) - 1;
        const int missing = std::max(zeros - before->detail()->input(i)->items_available(), 0);
        if (earlier >= 0)
            shift = std::max(shift, (earlier + missing) * before->relative_rate());
    }
    return shift;
}

std::string in_hex(uint32_t value)
{
    char text[9];
    std::snprintf(text, sizeof text, "%08x", value);
    return text;
}

std::string modem_name(const settings& given)
{
    settings modem = detail::from_c(detail::to_c(given).get());
    modem.emplace("modem", "dsm");
    const bool packing = modem["modem"] == "sp";
    const bool single = packing || modem["modem"] == "single";
    modem.emplace("nt", "4");
    modem.emplace("constellation", "bpsk");
    modem.emplace("labelling", packing ? "anti-gray" : "gray");
    std::string name = modem["modem"] + (single ? "" : " on " + modem["nt"] + " antennas");
    if (!packing)
        name += " with " + modem["constellation"];
    if (modem["labelling"] != "gray" && (packing || modem["constellation"] != "bpsk"))
        name += ", " + modem["labelling"];
    return name;
}

} // namespace

layers operator+(layers inner, const layers& outer)
{
    inner.insert(inner.end(), outer.begin(), outer.end());
    return inner;
}

layers layers_at(const gr::block& block, int input)
{
    if (input >= block.detail()->ninputs())
        return {};
    const gr::block_sptr before = block.detail()->input(input)->buffer()->link();
    if (const auto* ours = dynamic_cast<const layered*>(before.get()))
        return ours->output_layers();
    return leaves_layers_alone(*before) ? layers_at(*before, 0) : layers{};
}

size_t items_lost_before(const gr::block& block, int input)
{
    return std::lround(std::max(shift_at(block, input), 0.0));
}

std::string mismatch_between(const layers& arriving, const layers& expected)
{
    const auto [got, wanted] =
        std::mismatch(arriving.rbegin(), arriving.rend(), expected.rbegin(), expected.rend(),
                      [](const layer& one, const layer& other) { return one.text == other.text; });
    if (got != arriving.rend() && wanted != expected.rend())
        return "carries " + got->text + ", but this block expects " + wanted->text;
    const std::string taken = arriving.empty() ? "" : arriving.back().path;
    const std::string meant = expected.empty() ? "" : expected.back().path;
    if (taken.empty() || meant.empty() || taken == meant)
        return "";
    return "comes over the path " + taken + " in place of " + meant +
           "; two channels on one path have the same fading and noise, unless their seeds differ";
}

layers over_path(layers sent, const std::string& path)
{
    for (layer& each : sent)
        each.path = path;
    return sent;
}

settings modem_of(const coopdsm_scheme* scheme, int sender)
{
    const auto modem = detail::to_c({});
    detail::check(coopdsm_scheme_modem(scheme, sender, modem.get()));
    return detail::from_c(modem.get());
}

layers code_layer(const coopdsm_scheme* scheme, int sender)
{
    const std::string number = std::to_string(sender);
    const std::string owner = coopdsm_scheme_users(scheme) > 1 ? "user " + number
                              : sender > 0                     ? "relay " + number
                                                               : "the source";
    return {{owner + "'s code of " +
                 coopdsm_settings_get(coopdsm_scheme_settings(scheme), "scheme") +
                 " with the fingerprint " + in_hex(coopdsm_scheme_fingerprint(scheme)),
             modem_name(modem_of(scheme, sender))}};
}

layers interleaver_layer(const std::vector<uint32_t>& permutation)
{
    if (std::is_sorted(permutation.begin(), permutation.end()))
        return {};
    const std::string_view bytes(reinterpret_cast<const char*>(permutation.data()),
                                 permutation.size() * sizeof(uint32_t));
    return {{"the order of interleaver " + in_hex(uint32_t(std::hash<std::string_view>{}(bytes))) +
             ", of length " + std::to_string(permutation.size())}};
}

layers channel_interleaver_layer(const coopdsm_scheme* scheme, int sender)
{
    const uint32_t* order = coopdsm_scheme_channel_interleaver(scheme, sender);
    return order ? interleaver_layer({order, order + coopdsm_scheme_coded_bits(scheme, sender)})
                 : layers{};
}

layers modem_layer(const settings& modem, size_t frame_bits)
{
    const auto made = detail::create(coopdsm_modem_create, coopdsm_modem_destroy,
                                     detail::to_c(modem).get(), frame_bits);
    const size_t symbols = coopdsm_modem_symbols(made.get());
    const std::string name = modem_name(modem);
    return {{name + ", in frames of " + std::to_string(frame_bits) + " bits", name, symbols,
             symbols, !coopdsm_modem_is_coherent(made.get())}};
}

layers metrics_layer()
{
    return {{"a detector's metrics in place of LLRs"}};
}

layers pilot_layer(size_t frame_symbols, int nt)
{
    const size_t piloted = coopdsm_piloted_symbols(frame_symbols);
    return {{"pilots for " + std::to_string(nt) + " antennas, around frames of " +
                 std::to_string(frame_symbols) + " symbols",
             "", piloted, piloted, true}};
}

layers exchange_layer(const coopdsm_scheme* scheme, size_t codewords)
{
    const size_t symbols = coopdsm_exchange_symbols(scheme);
    return {{"the exchange between users, in frames of " + std::to_string(symbols) + " symbols", "",
             codewords * symbols, symbols}};
}

layers sender_layers(const coopdsm_scheme* scheme, int sender, size_t codewords)
{
    layers modem = modem_layer(modem_of(scheme, sender), coopdsm_scheme_coded_bits(scheme, sender));
    modem[0].word_symbols = coopdsm_scheme_symbols(scheme, sender);
    modem[0].frame_symbols = codewords * modem[0].word_symbols;
    return code_layer(scheme, sender) + channel_interleaver_layer(scheme, sender) + modem;
}

} // namespace gr::coopdsm
