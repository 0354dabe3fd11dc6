// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_UHD_MODEL_H
#define COOPDSM_UHD_MODEL_H

#include <string>
#include <vector>

namespace coopdsm::emulator
{

enum direction { rx, tx };

struct side_model {
    double most_gain;
    /// The gain that the device starts with, at which the links have the SNRs of the air.
    double nominal_gain;
    std::vector<std::string> ports; ///< the default is the first
};

/// The habits of one kind of USRP.
struct model {
    enum class clocking {
        ideal,  ///< makes any rate, and keeps its time
        ad9361, ///< picks its clock for the rate and the channels, and keeps its tick count
        fixed,
    };

    std::string key;
    std::string name;
    std::string channels;       ///< as a subdevice specification
    std::vector<double> clocks; ///< the default is the first
    clocking kind;
    /// The time advances by so many ticks at once, and a burst starts only on an exact match.
    int ticks_a_cycle;
    size_t packet_samples;
    double transport_delay; ///< seconds, each way
    double lowest_frequency;
    double highest_frequency;
    side_model sides[2];

    /// The decimation or interpolation that the device takes when it is asked for `rate`.
    int ratio_for(double clock, double rate) const;
    /// The clock that it picks by itself, unless its clock is fixed.
    double clock_for(double rate, size_t channel_count) const;
    /// The outer taps of a three-tap filter that droops as its CIC filter does at this ratio.
    float droop_tap(int ratio) const;
};

/// Throws uhd::value_error for a key that is not known.
const model& model_named(const std::string& key);

constexpr double ad9361_fastest_clock = 61.44e6;

} // namespace coopdsm::emulator

#endif
