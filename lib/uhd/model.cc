// SPDX-License-Identifier: GPL-3.0-or-later
// Clocks, ratios and channel rules follow the sources of UHD 4.3. The transport delays, and the
// packet size of the networked devices, are plausible values that nobody has measured.
#include "uhd/model.h"

#include <uhd/exception.hpp>

#include <algorithm>
#include <cmath>

namespace coopdsm::emulator
{

const model& model_named(const std::string& key)
{
    using clocking = model::clocking;
    // clang-format off
    static const model models[] = {
        {"ideal", "Ideal USRP", "A:0 A:1 A:2 A:3 A:4 A:5 A:6 A:7", {32e6}, clocking::ideal, 1,
         1024, 0, 1e6, 1e11, {{100, 40, {"RX2", "TX/RX"}}, {100, 50, {"TX/RX"}}}},
        {"b210", "B210", "A:A A:B", {16e6}, clocking::ad9361, 1,
         2040, 300e-6, 50e6, 6e9, {{76, 40, {"RX2", "TX/RX"}}, {89.75, 50, {"TX/RX"}}}},
        {"n310", "N310", "A:0 A:1 B:0 B:1", {125e6, 122.88e6, 153.6e6}, clocking::fixed, 1,
         1996, 150e-6, 1e6, 6e9, {{75, 30, {"RX2", "TX/RX"}}, {65, 30, {"TX/RX"}}}},
        {"x410", "X410", "A:0 A:1 B:0 B:1", {245.76e6, 250e6}, clocking::fixed, 2,
         1996, 150e-6, 1e6, 8e9,
         {{60, 30, {"RX1", "TX/RX0", "RX2", "TX/RX"}}, {60, 30, {"TX/RX0", "TX/RX"}}}},
    };
    // clang-format on
    for (const model& each : models)
        if (each.key == key)
            return each;
    throw uhd::value_error("model: '" + key + "' is not one of ideal, b210, n310, x410");
}

// Half-band filters take factors of two, and a CIC filter takes the rest.
int model::ratio_for(double clock, double rate) const
{
    const bool is_small = kind == clocking::ad9361;
    int best = 1;
    for (int halving = 1; halving <= (is_small ? 4 : 8); halving *= 2)
        for (int cic = 1; cic <= (is_small ? 128 : 255); cic++)
            if (std::abs(clock / (halving * cic) - rate) < std::abs(clock / best - rate))
                best = halving * cic;
    return best;
}

double model::clock_for(double rate, size_t channel_count) const
{
    if (kind == clocking::ideal)
        return 64 * rate;
    const double fastest = ad9361_fastest_clock / double(std::max<size_t>(channel_count, 1));
    const double multiple = std::exp2(std::floor(std::log2(fastest / rate)));
    return multiple > 2 ? rate * multiple : std::min(rate, fastest);
}

// A four-stage CIC filter that runs at m times the rate has the gain sinc(f / m)^4. To second order
// that is 1 - (2 pi f)^2 / (6 m^2), as it is for the taps (t, 1 - 2t, t) with t = 1 / (6 m^2).
float model::droop_tap(int ratio) const
{
    if (kind == clocking::ideal || ratio <= 2 || ratio % 4 == 0)
        return 0;
    return ratio % 2 == 0 ? 1.0F / 24 : 1.0F / 6;
}

} // namespace coopdsm::emulator
