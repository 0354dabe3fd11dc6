// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_UHD_RADIO_H
#define COOPDSM_UHD_RADIO_H

#include "uhd/air_link.h"
#include "uhd/model.h"
#include "uhd/timekeeper.h"

#include <uhd/types/device_addr.hpp>
#include <uhd/usrp/subdev_spec.hpp>

#include <array>

namespace coopdsm::emulator
{

struct front_end_settings {
    double frequency = 1e9;
    double gain = 0;
    std::string port;
};

struct side_settings {
    double asked_rate = 0; ///< 0 until somebody asks. All channels of a side have one rate.
    int ratio = 16;
    size_t streamed_channels = 0;
    std::vector<size_t> front_end_of; ///< for each channel
    std::array<double, COOPDSM_MAX_NR> dsp_frequencies{};
    std::array<front_end_settings, COOPDSM_MAX_NR> front_ends;
};

/// What a streamer needs to know, at one instant.
struct stream_settings {
    timekeeper clock;
    double rate;
    float droop_tap;
    double frequency;
    std::array<float, COOPDSM_MAX_NR> gains;
    std::array<float, COOPDSM_MAX_NR> port_gains;
};

/// The state of one emulated USRP, which its property tree and its streamers have in common.
class radio
{
public:
    explicit radio(const uhd::device_addr_t& address);

    /// Whoever holds this may use the members below `link`.
    std::unique_lock<std::mutex> lock();

    // These take the lock themselves.
    void set_clock(double clock);
    void set_rate(direction side, double rate);
    void set_channels(direction side, const uhd::usrp::subdev_spec_t& spec);
    /// Throws what UHD would throw when it makes such a streamer.
    void open_stream(direction side, const std::vector<size_t>& channels);
    void close_stream(direction side);
    stream_settings settings_of(direction side, const std::vector<size_t>& channels);

    const model& habits;
    const uhd::usrp::subdev_spec_t all_channels;
    /// Whether cables bring it 10 MHz and a pulse per second.
    const bool has_reference;
    air_link link;

    timekeeper clock;
    bool picks_clock;
    std::string clock_source = "internal";
    std::string time_source = "internal";
    std::array<side_settings, 2> sides;

private:
    void change_clock(double tick_rate);
    void pick_clock(double rate, size_t channel_count);

    const std::string d_cabled_port; // empty if every port has an antenna
    std::mutex d_mutex;
};

} // namespace coopdsm::emulator

#endif
