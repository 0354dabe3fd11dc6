// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_UHD_CONVERTER_H
#define COOPDSM_UHD_CONVERTER_H

#include <gr-coopdsm/modem.h>
#include <gr-coopdsm/rate_converter.h>

#include <uhd/exception.hpp>

#include <array>
#include <cmath>
#include <memory>

namespace coopdsm::emulator
{

/// Between the air's rate and the device's.
class converter
{
public:
    /// The next output lies `first` input samples after the next input. Equal rates stay a plain
    /// copy, which moves a radio's sending and receiving by the same fraction of a sample.
    void restart(double step, size_t channels, double first)
    {
        if (step != d_step) {
            coopdsm_rate_converter* made = nullptr;
            if (coopdsm_rate_converter_create(step, int(channels), &made) != COOPDSM_OK)
                throw uhd::value_error("the sample rate is too far from the air's");
            d_converter.reset(made, coopdsm_rate_converter_destroy);
            d_step = step;
        }
        coopdsm_rate_converter_restart(get(), step == 1 ? std::round(first) : first);
    }

    coopdsm_rate_converter* get() const { return d_converter.get(); }

private:
    std::shared_ptr<coopdsm_rate_converter> d_converter;
    double d_step = 0;
};

/// What an unlucky ratio leaves of a digital converter's passband: see model::droop_tap.
class droop_filter
{
public:
    void apply(float tap, coopdsm_complex* samples, size_t count)
    {
        for (size_t i = 0; tap > 0 && i < count; i++) {
            const coopdsm_complex next = samples[i];
            samples[i] = tap * (next + d_past[1]) + (1 - 2 * tap) * d_past[0];
            d_past = {next, d_past[0]};
        }
    }

private:
    std::array<coopdsm_complex, 2> d_past{};
};

} // namespace coopdsm::emulator

#endif
