// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_UHD_TIMEKEEPER_H
#define COOPDSM_UHD_TIMEKEEPER_H

#include <uhd/types/time_spec.hpp>

#include <cmath>
#include <optional>

namespace coopdsm::emulator
{

/// A USRP's tick counter. An instant is in seconds of the radio's oscillator, which nobody can set.
class timekeeper
{
public:
    timekeeper(double tick_rate, int ticks_a_cycle, long double now)
        : d_tick_rate(tick_rate), d_cycle(ticks_a_cycle), d_loaded_at(now)
    {
    }

    double tick_rate() const { return d_tick_rate; }

    /// The count stays, so the time that it stands for changes.
    void set_tick_rate(double rate, long double now)
    {
        d_loaded = ticks_at(now);
        d_loaded_at = now;
        d_tick_rate = rate;
    }

    void load(const uhd::time_spec_t& time, long double instant)
    {
        d_loaded = time.to_ticks(d_tick_rate);
        d_loaded_at = instant;
    }

    void load_at_next_pulse(const uhd::time_spec_t& time, long double now)
    {
        d_armed = time;
        d_armed_for = std::floor(now) + 1;
    }

    /// Call this before anything else, with the time.
    void advance(long double now)
    {
        if (d_armed && now >= d_armed_for)
            load(*std::exchange(d_armed, std::nullopt), d_armed_for);
    }

    uhd::time_spec_t time_at(long double instant) const
    {
        return uhd::time_spec_t::from_ticks(ticks_at(instant), d_tick_rate);
    }

    long double instant_of(const uhd::time_spec_t& time) const
    {
        return d_loaded_at +
               static_cast<long double>(time.to_ticks(d_tick_rate) - d_loaded) / d_tick_rate;
    }

    /// Whether the counter ever shows this time.
    bool meets(const uhd::time_spec_t& time) const
    {
        return (time.to_ticks(d_tick_rate) - d_loaded) % d_cycle == 0;
    }

private:
    long long ticks_at(long double instant) const
    {
        return d_loaded + d_cycle * std::llround((instant - d_loaded_at) * d_tick_rate / d_cycle);
    }

    double d_tick_rate;
    int d_cycle;
    long long d_loaded = 0;
    long double d_loaded_at;
    std::optional<uhd::time_spec_t> d_armed;
    long double d_armed_for = 0;
};

} // namespace coopdsm::emulator

#endif
