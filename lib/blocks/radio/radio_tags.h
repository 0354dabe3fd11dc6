// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_RADIO_TAGS_H
#define COOPDSM_BLOCKS_RADIO_RADIO_TAGS_H

#include "blocks/base/arguments.h"

#include <gnuradio/block.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <sstream>

// The tags and messages of gr-uhd's blocks.
namespace gr::coopdsm
{

struct radio_keys {
    pmt::pmt_t tx_time = pmt::intern("tx_time");
    pmt::pmt_t packet_len = pmt::intern("packet_len");
    pmt::pmt_t rx_time = pmt::intern("rx_time");
    pmt::pmt_t rx_rate = pmt::intern("rx_rate");
    pmt::pmt_t rx_freq = pmt::intern("rx_freq");
    pmt::pmt_t command = pmt::intern("command");
    pmt::pmt_t async_msgs = pmt::intern("async_msgs");
    pmt::pmt_t async_msg = pmt::intern("uhd_async_msg");
    pmt::pmt_t event_code = pmt::intern("event_code");
    pmt::pmt_t time_spec = pmt::intern("time_spec");
    pmt::pmt_t channel = pmt::intern("channel");
    pmt::pmt_t report = pmt::intern("report");
    /// Ours, on a burst: no other follows before this time. A USRP passes over it.
    pmt::pmt_t idle_until = pmt::intern("idle_until");
};

inline const radio_keys& keys()
{
    static const radio_keys all;
    return all;
}

inline double steady_seconds()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

/// One double cannot hold today's date to a sample.
struct radio_time {
    int64_t seconds = 0;
    double fraction = 0;

    pmt::pmt_t to_tag() const
    {
        return pmt::make_tuple(pmt::from_uint64(seconds), pmt::from_double(fraction));
    }

    static std::optional<radio_time> from_parts(const pmt::pmt_t& whole, const pmt::pmt_t& part)
    {
        const bool is_count =
            pmt::is_uint64(whole) || (pmt::is_integer(whole) && pmt::to_long(whole) >= 0);
        if (!is_count || pmt::to_uint64(whole) >> 40 != 0 || !pmt::is_real(part) ||
            !(std::abs(pmt::to_double(part)) < 1e12))
            return {};
        return radio_time{int64_t(pmt::to_uint64(whole)), pmt::to_double(part)};
    }

    static std::optional<radio_time> from_tag(const pmt::pmt_t& value)
    {
        if (!pmt::is_tuple(value) || pmt::length(value) != 2)
            return {};
        return from_parts(pmt::tuple_ref(value, 0), pmt::tuple_ref(value, 1));
    }
};

/// Counts samples from an epoch.
struct sample_clock {
    double rate;
    radio_time epoch{};

    sample_clock faster(double factor) const { return {rate * factor, epoch}; }

    int64_t samples_at(const radio_time& time) const
    {
        const long double seconds =
            static_cast<long double>(time.seconds - epoch.seconds) + time.fraction - epoch.fraction;
        return std::llround(std::clamp(seconds * rate, -1e18L, 1e18L));
    }

    radio_time time_of(int64_t samples) const
    {
        const long double seconds = static_cast<long double>(samples) / rate + epoch.fraction;
        const long double whole = std::floor(seconds);
        return {epoch.seconds + int64_t(whole), double(seconds - whole)};
    }
};

inline void require_real(const std::string& name, double value, double low, double high)
{
    std::ostringstream message;
    message << name << ": must be from " << low << " to " << high << ", not " << value;
    require(value >= low && value <= high, message.str());
}

constexpr double most_sample_rate = 1e10;

/// The value under `key` if `message` is a dict that has one, else #f.
inline pmt::pmt_t value_in(const pmt::pmt_t& message, const pmt::pmt_t& key)
{
    for (pmt::pmt_t rest = message; pmt::is_pair(rest); rest = pmt::cdr(rest))
        if (pmt::is_pair(pmt::car(rest)) && pmt::eq(pmt::caar(rest), key))
            return pmt::cdar(rest);
    return pmt::PMT_F;
}

inline void sort_tags(std::vector<gr::tag_t>& tags)
{
    std::stable_sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
}

/// What a USRP Source puts on every port when it starts, and after a gap or a retune.
inline std::vector<gr::tag_t> reception_tags(uint64_t offset, const radio_time& time, double rate,
                                             double frequency)
{
    std::vector<gr::tag_t> tags(3);
    tags[0].key = keys().rx_time;
    tags[0].value = time.to_tag();
    tags[1].key = keys().rx_rate;
    tags[1].value = pmt::from_double(rate);
    tags[2].key = keys().rx_freq;
    tags[2].value = pmt::from_double(frequency);
    for (gr::tag_t& tag : tags)
        tag.offset = offset;
    return tags;
}

} // namespace gr::coopdsm

#endif
