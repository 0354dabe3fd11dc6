// SPDX-License-Identifier: GPL-3.0-or-later
// The device that UHD finds as type=coopdsm: the property tree that multi_usrp reads and writes.
#include "uhd/streamers.h"

#include <uhd/device.hpp>
#include <uhd/exception.hpp>
#include <uhd/property_tree.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/utils/static.hpp>

#include <algorithm>

namespace coopdsm::emulator
{

namespace
{

using names = std::vector<std::string>;

class device : public uhd::device
{
public:
    explicit device(const uhd::device_addr_t& address) : d_radio(std::make_shared<radio>(address))
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        uhd::usrp::mboard_eeprom_t eeprom;
        eeprom["serial"] = eeprom["name"] = address["node"];
        constant<std::string>("/name", "gr-coopdsm's emulated USRP");
        constant(d_board / "name", d_radio->habits.name);
        constant(d_board / "eeprom", eeprom);
        add_clocks();
        for (const direction side : {rx, tx})
            add_side(side, side == rx ? "rx_" : "tx_");
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& arguments) override
    {
        return make_rx_streamer(d_radio, checked(arguments));
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& arguments) override
    {
        auto streamer = make_tx_streamer(d_radio, checked(arguments));
        const auto held = d_radio->lock();
        d_transmitter = streamer;
        return streamer;
    }

    bool recv_async_msg(uhd::async_metadata_t& message, double timeout) override
    {
        auto held = d_radio->lock();
        const auto streamer = d_transmitter.lock();
        held.unlock();
        if (!streamer)
            sleep_seconds(timeout);
        return streamer && streamer->recv_async_msg(message, timeout);
    }

private:
    static uhd::stream_args_t checked(uhd::stream_args_t arguments)
    {
        if (arguments.cpu_format != "fc32")
            throw uhd::value_error("the emulated USRP streams only fc32");
        if (arguments.channels.empty())
            arguments.channels = {0};
        return arguments;
    }

    template <typename Value>
    void constant(const uhd::fs_path& path, const Value& value)
    {
        _tree->create<Value>(path).set(value);
    }

    // `get` runs under the radio's lock.
    template <typename Value>
    void property(const uhd::fs_path& path, const std::function<Value()>& get,
                  const std::function<void(const Value&)>& set)
    {
        auto& made = _tree->create<Value>(path).set_publisher([this, get] {
            const auto held = d_radio->lock();
            return get();
        });
        if (set)
            made.add_desired_subscriber(set);
    }

    void add_number(const uhd::fs_path& path, double& number, const uhd::meta_range_t& range)
    {
        constant(path / "range", range);
        property<double>(
            path / "value", [&number] { return number; },
            [this, &number, range](double value) {
                const auto held = d_radio->lock();
                number = range.clip(value);
            });
    }

    void add_choice(const uhd::fs_path& path, std::string& choice, const names& options)
    {
        constant(path / "options", options);
        property<std::string>(
            path / "value", [&choice] { return choice; },
            [this, &choice, options, path](const std::string& value) {
                if (std::count(options.begin(), options.end(), value) == 0) {
                    std::string message = path.leaf() + ": the " + d_radio->habits.name +
                                          " has no " + value + ", only";
                    for (const std::string& option : options)
                        message += " " + option;
                    throw uhd::value_error(message);
                }
                const auto held = d_radio->lock();
                choice = value;
            });
    }

    bool has_pulses() const { return d_radio->time_source == "internal" || d_radio->has_reference; }

    void add_clocks()
    {
        radio& state = *d_radio;
        using time = uhd::time_spec_t;
        property<double>(
            d_board / "tick_rate", [&state] { return state.clock.tick_rate(); },
            [&state](double rate) { state.set_clock(rate); });
        property<time>(
            d_board / "time/now", [&state] { return state.clock.time_at(state.link.seconds()); },
            [&state](const time& value) {
                const auto held = state.lock();
                state.clock.load(value, state.link.seconds());
            });
        property<time>(
            d_board / "time/pps",
            [this, &state] {
                return has_pulses() ? state.clock.time_at(std::floor(state.link.seconds()))
                                    : time(0.0);
            },
            [this, &state](const time& value) {
                const auto held = state.lock();
                if (has_pulses())
                    state.clock.load_at_next_pulse(value, state.link.seconds());
            });
        constant(d_board / "time/cmd", time(0.0));
        add_choice(d_board / "clock_source", state.clock_source, {"internal", "external", "gpsdo"});
        add_choice(d_board / "time_source", state.time_source, {"internal", "external", "gpsdo"});
        property<uhd::sensor_value_t>(
            d_board / "sensors/ref_locked",
            [&state] {
                const bool locked = state.clock_source == "internal" || state.has_reference;
                return uhd::sensor_value_t("Ref", locked, "locked", "unlocked");
            },
            nullptr);
    }

    void add_dsp(const uhd::fs_path& path, direction side, size_t channel)
    {
        radio& state = *d_radio;
        property<double>(
            path / "rate/value",
            [&state, side] { return state.clock.tick_rate() / state.sides[side].ratio; },
            [&state, side](double rate) { state.set_rate(side, rate); });
        property<uhd::meta_range_t>(
            path / "rate/range",
            [&state] {
                const double clock = state.clock.tick_rate();
                return uhd::meta_range_t(clock / state.habits.ratio_for(clock, 0), clock);
            },
            nullptr);
        const double reach = state.habits.clocks[0] / 2;
        add_number(path / "freq", state.sides[side].dsp_frequencies[channel], {-reach, reach});
    }

    void add_front_end(const uhd::fs_path& path, const side_model& habits,
                       front_end_settings& settings)
    {
        constant(path / "name", path.leaf());
        constant<std::string>(path / "connection", "IQ");
        add_number(path / "freq", settings.frequency,
                   {d_radio->habits.lowest_frequency, d_radio->habits.highest_frequency});
        add_number(path / "gains/PGA", settings.gain, {0, habits.most_gain, 0.25});
        add_choice(path / "antenna", settings.port, habits.ports);
        constant(path / "bandwidth/value", 56e6);
        constant(path / "bandwidth/range", uhd::meta_range_t(200e3, 56e6));
        constant(path / "sensors/lo_locked", uhd::sensor_value_t("LO", true, "locked", "unlocked"));
    }

    void add_side(direction side, const std::string& prefix)
    {
        radio& state = *d_radio;
        using spec = uhd::usrp::subdev_spec_t;
        property<spec>(
            d_board / (prefix + "subdev_spec"),
            [&state, side] {
                spec chosen;
                for (const size_t front_end : state.sides[side].front_end_of)
                    chosen.push_back(state.all_channels[front_end]);
                return chosen;
            },
            [&state, side](const spec& chosen) { state.set_channels(side, chosen); });
        for (size_t i = 0; i < state.all_channels.size(); i++) {
            const auto& [board, front_end] = state.all_channels[i];
            add_dsp(d_board / (prefix + "dsps") / i, side, i);
            add_front_end(d_board / "dboards" / board / (prefix + "frontends") / front_end,
                          state.habits.sides[side], state.sides[side].front_ends[i]);
            const uhd::fs_path codec = d_board / (prefix + "codecs") / board;
            if (!_tree->exists(codec)) {
                constant<std::string>(codec / "name", "none");
                constant(codec / "gains", 0);
            }
        }
    }

    const uhd::fs_path d_board = "/mboards/0";
    const std::shared_ptr<radio> d_radio;
    std::weak_ptr<uhd::tx_streamer> d_transmitter;
};

// Only a search by our type finds anything. The keys that are kept tell two devices apart.
uhd::device_addrs_t find(const uhd::device_addr_t& hint)
{
    if (hint.get("type", "") != "coopdsm")
        return {};
    uhd::device_addr_t address;
    for (const char* key : {"type", "air", "node"})
        address[key] = hint.get(key, "");
    return {address};
}

} // namespace

UHD_STATIC_BLOCK(register_emulated_usrp)
{
    uhd::device::register_device(
        find, [](const uhd::device_addr_t& address) { return std::make_shared<device>(address); },
        uhd::device::USRP);
}

} // namespace coopdsm::emulator
