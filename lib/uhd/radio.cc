// SPDX-License-Identifier: GPL-3.0-or-later
#include "uhd/radio.h"

#include <uhd/exception.hpp>
#include <uhd/utils/log.hpp>

#include <algorithm>

namespace coopdsm::emulator
{

namespace
{

// What leaks into a port that has no antenna: 40 dB less.
constexpr float open_port_gain = 0.01F;

std::string needed(const uhd::device_addr_t& address, const std::string& key)
{
    if (address.get(key, "").empty())
        throw uhd::value_error(key + ": an emulated USRP is opened as "
                                     "type=coopdsm,air=PATH,node=source|relay1|destination");
    return address[key];
}

bool is_plugged_in(const uhd::device_addr_t& address)
{
    const std::string word = address.get("reference", "no");
    if (word != "yes" && word != "no")
        throw uhd::value_error("reference: give yes or no, not '" + word + "'");
    return word == "yes";
}

double first_clock(const model& habits, const uhd::device_addr_t& address)
{
    const double clock = address.cast<double>("master_clock_rate", habits.clocks[0]);
    const bool is_possible = habits.kind == model::clocking::fixed
                                 ? std::count(habits.clocks.begin(), habits.clocks.end(), clock) > 0
                                 : clock >= 220e3 && (habits.kind == model::clocking::ideal ||
                                                      clock <= ad9361_fastest_clock);
    if (!is_possible)
        throw uhd::value_error("master_clock_rate: the " + habits.name + " has no such clock");
    return clock;
}

} // namespace

radio::radio(const uhd::device_addr_t& address)
    : habits(model_named(address.get("model", "ideal"))), all_channels(habits.channels),
      has_reference(is_plugged_in(address)), link(needed(address, "air"), needed(address, "node")),
      clock(first_clock(habits, address), habits.ticks_a_cycle, link.seconds()),
      picks_clock(habits.kind != model::clocking::fixed && !address.has_key("master_clock_rate")),
      d_cabled_port(address.get("rx_port", ""))
{
    const std::vector<std::string>& ports = habits.sides[rx].ports;
    if (!d_cabled_port.empty() && std::count(ports.begin(), ports.end(), d_cabled_port) == 0)
        throw uhd::value_error("rx_port: the " + habits.name + " has no port " + d_cabled_port);
    for (const direction side : {rx, tx}) {
        set_channels(side, all_channels);
        for (front_end_settings& front_end : sides[side].front_ends) {
            front_end.gain = habits.sides[side].nominal_gain;
            front_end.port = habits.sides[side].ports[0];
        }
    }
}

std::unique_lock<std::mutex> radio::lock()
{
    std::unique_lock held(d_mutex);
    clock.advance(link.seconds());
    return held;
}

void radio::change_clock(double tick_rate)
{
    const long double now = link.seconds();
    const uhd::time_spec_t time = clock.time_at(now);
    if (tick_rate != clock.tick_rate()) {
        clock.set_tick_rate(tick_rate, now);
        if (habits.kind == model::clocking::ideal)
            clock.load(time, now);
    }
    for (side_settings& side : sides)
        if (side.asked_rate > 0)
            side.ratio = habits.ratio_for(tick_rate, side.asked_rate);
}

void radio::pick_clock(double rate, size_t channel_count)
{
    change_clock(picks_clock && rate > 0 ? habits.clock_for(rate, channel_count)
                                         : clock.tick_rate());
}

void radio::set_clock(double tick_rate)
{
    const auto held = lock();
    if (habits.kind == model::clocking::fixed)
        return;
    const size_t streamed =
        std::max({sides[rx].streamed_channels, sides[tx].streamed_channels, size_t(1)});
    if (!(tick_rate >= 220e3) || (habits.kind == model::clocking::ad9361 &&
                                  tick_rate * double(streamed) > ad9361_fastest_clock))
        throw uhd::value_error("the " + habits.name + " cannot have this master clock rate");
    picks_clock = false;
    change_clock(tick_rate);
}

void radio::set_rate(direction side, double rate)
{
    if (!(rate >= 1e3 && rate <= 1e9))
        throw uhd::value_error("the " + habits.name + " cannot have this sample rate");
    const auto held = lock();
    sides[side].asked_rate = rate;
    pick_clock(rate, std::max(sides[rx].streamed_channels, sides[tx].streamed_channels));
}

void radio::set_channels(direction side, const uhd::usrp::subdev_spec_t& spec)
{
    std::vector<size_t> chosen;
    for (const auto& pair : spec.empty() ? all_channels : spec) {
        const auto found = std::find(all_channels.begin(), all_channels.end(), pair);
        if (found == all_channels.end() || chosen.size() == all_channels.size())
            throw uhd::value_error("the " + habits.name + " has the subdevices " + habits.channels +
                                   ", not " + spec.to_string());
        chosen.push_back(found - all_channels.begin());
    }
    const auto held = lock();
    sides[side].front_end_of = chosen;
}

void radio::open_stream(direction side, const std::vector<size_t>& channels)
{
    const auto held = lock();
    const size_t count = channels.size();
    const size_t present = sides[side].front_end_of.size();
    if (count > present || *std::max_element(channels.begin(), channels.end()) >= present)
        throw uhd::index_error("the " + habits.name + " has only " + std::to_string(present) +
                               " channels");
    const size_t opposite = sides[side == rx ? tx : rx].streamed_channels;
    pick_clock(std::max(sides[rx].asked_rate, sides[tx].asked_rate), std::max(count, opposite));
    if (habits.kind == model::clocking::ad9361 &&
        clock.tick_rate() * double(count) > ad9361_fastest_clock)
        throw uhd::value_error("the B210's master clock is at most 30.72 MHz with two channels");
    if (habits.kind == model::clocking::ad9361 && count + opposite == 3)
        throw uhd::runtime_error("the B210 cannot stream 2 RX with 1 TX, or 1 RX with 2 TX");
    sides[side].streamed_channels = count;
    const uint32_t antennas = side == rx ? link.welcome().inputs : link.welcome().outputs;
    if (count != antennas)
        UHD_LOG_WARNING("COOPDSM", "The air gives this node "
                                       << antennas << (side == rx ? " receive" : " transmit")
                                       << " antennas, but it opens " << count
                                       << ". Give both the same scheme options.");
}

void radio::close_stream(direction side)
{
    const auto held = lock();
    sides[side].streamed_channels = 0;
}

stream_settings radio::settings_of(direction side, const std::vector<size_t>& channels)
{
    const auto held = lock();
    const side_settings& own = sides[side];
    stream_settings result{clock, clock.tick_rate() / own.ratio, habits.droop_tap(own.ratio), 0, {},
                           {}};
    for (size_t i = 0; i < channels.size() && channels[i] < own.front_end_of.size(); i++) {
        const front_end_settings& front_end = own.front_ends[own.front_end_of[channels[i]]];
        const double shift = own.dsp_frequencies[channels[i]];
        if (i == 0)
            result.frequency = front_end.frequency + (side == rx ? -shift : shift);
        result.gains[i] =
            float(std::pow(10, (front_end.gain - habits.sides[side].nominal_gain) / 20));
        // Some ports have two names, and only the first letter tells the sockets apart.
        const bool is_cabled = d_cabled_port.empty() || d_cabled_port[0] == front_end.port[0];
        result.port_gains[i] = is_cabled ? 1 : open_port_gain;
    }
    return result;
}

} // namespace coopdsm::emulator
