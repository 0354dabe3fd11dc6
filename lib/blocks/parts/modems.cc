// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <cmath>

namespace gr::coopdsm
{

static std::shared_ptr<coopdsm_modem> modem_for(const settings& values, size_t frame_bits)
{
    return detail::create(coopdsm_modem_create, coopdsm_modem_destroy, detail::to_c(values).get(),
                          frame_bits);
}

gr::block_sptr make_mapper(const settings& values, size_t frame_bits)
{
    const auto modem = modem_for(values, frame_bits);
    const int nt = coopdsm_modem_nt(modem.get());
    return make_frame_block(
        "mapper", ports_of<uint8_t>(frame_bits),
        ports_of<gr_complex>(coopdsm_modem_symbols(modem.get()), nt), [=](frame_block& block) {
            coopdsm_modem_map(modem.get(), block.in<uint8_t>(0), antennas_of(block, nt).data());
            pass_error_rate(block);
        });
}

gr::block_sptr make_detector(const settings& values, size_t frame_bits, detector_output output,
                             bool priors, float noise)
{
    const auto modem = modem_for(values, frame_bits);
    require(std::isfinite(noise) && noise >= 0, "noise: must be N0, or 0 to have it found");
    require(!priors || output == detector_output::llrs, "priors: only LLRs take them");
    ports outputs = ports_of<float>(frame_bits);
    if (output == detector_output::bits)
        outputs = ports_of<uint8_t>(frame_bits);
    if (output == detector_output::metrics)
        outputs = ports_of<float>(coopdsm_modem_metric_count(modem.get()));
    require(outputs[0].items > 0, "output: this modem has too many labels for metrics");

    ports inputs;
    slot_ports slot(inputs, coopdsm_modem_nr(modem.get()),
                    coopdsm_modem_is_coherent(modem.get()) ? coopdsm_modem_nt(modem.get()) : 0,
                    coopdsm_modem_symbols(modem.get()));
    const size_t prior_port = inputs.size();
    if (priors)
        inputs.push_back({sizeof(float), frame_bits, false});

    return make_frame_block("detector", inputs, outputs, [=](frame_block& block) mutable {
        coopdsm_observation heard = slot.observe(block);
        heard.noise = noise > 0 ? noise : heard.noise;
        if (output == detector_output::bits)
            detail::check(coopdsm_modem_decide(modem.get(), &heard, block.out<uint8_t>(0)));
        else if (output == detector_output::metrics)
            detail::check(coopdsm_modem_metrics(modem.get(), &heard, block.out<float>(0)));
        else
            detail::check(coopdsm_modem_detect(modem.get(), &heard,
                                               priors ? block.in<float>(prior_port) : nullptr,
                                               block.out<float>(0)));
    });
}

} // namespace gr::coopdsm
