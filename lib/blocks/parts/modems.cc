// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <cmath>

namespace gr::coopdsm
{

namespace
{

std::shared_ptr<coopdsm_modem> modem_for(const settings& values, size_t frame_bits)
{
    return detail::create(coopdsm_modem_create, coopdsm_modem_destroy, detail::to_c(values).get(),
                          frame_bits);
}

gr::block_sptr mapper_of(const settings& values, size_t frame_bits, wiring how)
{
    const auto modem = modem_for(values, frame_bits);
    const int nt = coopdsm_modem_nt(modem.get());
    auto mapper = make_frame_block(
        "mapper", ports_of<uint8_t>(frame_bits),
        wired(ports_of<gr_complex>(coopdsm_modem_symbols(modem.get()), nt), how),
        [=](frame_block& block) {
            coopdsm_modem_map(modem.get(), block.in<uint8_t>(0), antennas_of(block, nt).data());
            pass_sender_tags(block);
        });
    mapper->adds(modem_layer(values, frame_bits));
    return mapper;
}

gr::block_sptr detector_of(const settings& values, size_t frame_bits, detector_output output,
                           bool priors, float noise, wiring how)
{
    const auto modem = modem_for(values, frame_bits);
    require(std::isfinite(noise) && noise >= 0, "noise: must be N0, or 0 to have it found");
    require(!priors || output == detector_output::llrs, "priors: only LLRs take them");
    ports outputs = ports_of<float>(frame_bits);
    if (output == detector_output::bits)
        outputs = ports_of<uint8_t>(frame_bits);
    if (output == detector_output::metrics)
        outputs = ports_of<float>(coopdsm_modem_metric_count(modem.get()));
    require(outputs[0].items > 0, "output: this modem has too many different blocks for metrics");

    ports inputs;
    slot_ports slot(inputs, coopdsm_modem_nr(modem.get()),
                    coopdsm_modem_is_coherent(modem.get()) ? coopdsm_modem_nt(modem.get()) : 0,
                    coopdsm_modem_symbols(modem.get()), how);
    const size_t prior_port = inputs.size();
    if (priors)
        inputs.push_back({sizeof(float), frame_bits, false});

    per_run<coopdsm_modem> learning([=] { return modem_for(values, frame_bits); });
    auto detector = make_frame_block("detector", inputs, outputs, [=](frame_block& block) mutable {
        coopdsm_observation heard = slot.observe(block);
        heard.noise = noise > 0 ? noise : heard.noise;
        if (output == detector_output::bits)
            detail::check(coopdsm_modem_decide(learning.get(block), &heard, block.out<uint8_t>(0)));
        else if (output == detector_output::metrics)
            detail::check(coopdsm_modem_metrics(learning.get(block), &heard, block.out<float>(0)));
        else
            detail::check(coopdsm_modem_detect(learning.get(block), &heard,
                                               priors ? block.in<float>(prior_port) : nullptr,
                                               block.out<float>(0)));
    });
    detector->removes(0, modem_layer(values, frame_bits));
    if (output == detector_output::metrics)
        detector->adds(metrics_layer());
    return detector;
}

} // namespace

gr::block_sptr make_mapper(const settings& values, size_t frame_bits)
{
    return mapper_of(values, frame_bits, wiring::antennas);
}

gr::block_sptr make_detector(const settings& values, size_t frame_bits, detector_output output,
                             bool priors, float noise)
{
    return detector_of(values, frame_bits, output, priors, noise, wiring::antennas);
}

gr::block_sptr make_link_mapper(const scheme::sptr& given, int sender, size_t frame_bits)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    if (!has_sender(scheme, sender))
        return make_idle_block("mapper", ports_of<uint8_t>(1), sent_ports(scheme, 1, wiring::link));
    return mapper_of(modem_of(scheme, sender),
                     frame_bits ? frame_bits : coopdsm_scheme_coded_bits(scheme, sender),
                     wiring::link);
}

gr::block_sptr make_link_detector(const scheme::sptr& given, int sender, size_t frame_bits,
                                  bool bits)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_users(scheme) == 1,
            "scheme: this one has two users, so it takes a zero forcer and a detector for each");
    if (!has_sender(scheme, sender))
        return make_idle_block("detector", heard_ports(scheme, 1, wiring::link),
                               bits ? ports_of<uint8_t>(1) : ports_of<float>(1));
    const size_t coded_bits = coopdsm_scheme_coded_bits(scheme, sender);
    const bool metrics = !frame_bits && coopdsm_scheme_soft_values(scheme, sender) != coded_bits;
    const detector_output soft = metrics ? detector_output::metrics : detector_output::llrs;
    return detector_of(modem_of(scheme, sender), frame_bits ? frame_bits : coded_bits,
                       bits ? detector_output::bits : soft, false, 0, wiring::link);
}

} // namespace gr::coopdsm
