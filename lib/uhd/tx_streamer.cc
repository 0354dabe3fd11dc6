// SPDX-License-Identifier: GPL-3.0-or-later
// A USRP's transmit control. Packets wait in a queue for their time. One that comes too late is
// reported on every channel, and the underflow policy says how much is dropped with it.
#include "uhd/converter.h"
#include "uhd/streamers.h"

#include <uhd/utils/log.hpp>

#include <algorithm>
#include <condition_variable>
#include <deque>

namespace coopdsm::emulator
{

namespace
{

using event = uhd::async_metadata_t;

class transmitter : public without_actions<uhd::tx_streamer>
{
public:
    transmitter(std::shared_ptr<radio> device, const uhd::stream_args_t& arguments)
        : d_radio(std::move(device)), d_channels(arguments.channels),
          d_drops_burst(arguments.args.get("underflow_policy", "") == "next_burst"),
          d_samples(d_channels.size(), std::vector<coopdsm_complex>(d_radio->habits.packet_samples))
    {
        d_radio->open_stream(tx, d_channels);
        UHD_LOG_INFO("COOPDSM",
                     "A late burst is "
                         << (d_drops_burst ? "dropped whole."
                                           : "sent from where its time is still to come."));
    }

    ~transmitter() override { d_radio->close_stream(tx); }

    size_t get_num_channels() const override { return d_channels.size(); }
    size_t get_max_num_samps() const override { return d_radio->habits.packet_samples; }

    size_t send(const buffs_type& buffers, const size_t count, const uhd::tx_metadata_t& metadata,
                const double timeout) override
    {
        const long double deadline = wire_seconds() + timeout;
        // UHD keeps the time of an empty start for the samples that follow.
        if (metadata.has_time_spec)
            d_time = metadata.time_spec;
        for (size_t sent = 0, part = 0; sent < count; sent += part) {
            part = std::min(count - sent, get_max_num_samps());
            if (!await_room(part, deadline))
                return sent;
            const stream_settings settings = d_radio->settings_of(tx, d_channels);
            if (admit(settings))
                radiate(buffers, sent, part, settings);
            if (d_time)
                *d_time += uhd::time_spec_t(0, long(part), settings.rate);
        }
        if (count > 0 || metadata.end_of_burst)
            d_time = {};
        if (metadata.end_of_burst)
            end_burst();
        return count;
    }

    bool recv_async_msg(event& message, double timeout) override
    {
        const long double deadline = wire_seconds() + timeout;
        std::unique_lock lock(d_reporting);
        for (;;) {
            const long double wait =
                d_events.empty() ? 1e6 : d_events.front().first - d_radio->link.seconds();
            if (wait <= 0)
                break;
            const long double left = deadline - wire_seconds();
            if (left <= 0)
                return false;
            d_reported.wait_for(lock, std::chrono::duration<double>(std::min(wait, left)));
        }
        message = d_events.front().second;
        d_events.pop_front();
        return true;
    }

private:
    enum class state { idle, sending, dropping };
    struct queued_packet {
        long double end;
        size_t samples;
        bool starts_burst;
    };
    static constexpr size_t most_events = 1000;

    void report(event::event_code_t code, long double instant)
    {
        const uhd::time_spec_t time = d_radio->settings_of(tx, d_channels).clock.time_at(instant);
        const std::lock_guard lock(d_reporting);
        for (size_t channel = 0; channel < d_channels.size(); channel++) {
            if (d_events.size() == most_events)
                d_events.pop_front();
            d_events.emplace_back(instant + d_radio->habits.transport_delay,
                                  event{channel, true, time, code, {}});
        }
        d_reported.notify_all();
    }

    bool await_room(size_t count, long double deadline)
    {
        for (;;) {
            const long double now = d_radio->link.seconds();
            for (; !d_queue.empty() && d_queue.front().end <= now; d_queue.pop_front()) {
                d_queued_samples -= d_queue.front().samples;
                d_queued_bursts -= d_queue.front().starts_burst;
            }
            if (d_queued_samples + count <= WIRE_QUEUED_SAMPLES &&
                (d_state != state::idle || d_queued_bursts < WIRE_QUEUED_BURSTS))
                return true;
            const long double left = deadline - wire_seconds();
            if (left <= 0)
                return false;
            sleep_seconds(std::min(d_queue.front().end - now, left));
        }
    }

    // Returns whether the packet that has just been handed over goes on the air.
    bool admit(const stream_settings& settings)
    {
        const long double arrival = d_radio->link.seconds() + d_radio->habits.transport_delay;
        if (d_state == state::sending && arrival > d_busy_until) {
            flush(settings);
            report(event::EVENT_CODE_UNDERFLOW, d_busy_until);
            d_state = d_drops_burst ? state::dropping : state::idle;
        }
        if (d_state != state::idle)
            return d_state == state::sending;
        const long double earliest = std::max(arrival, d_busy_until);
        // A burst without a time leaves once the device has buffered a little of it.
        const long double start = d_time ? settings.clock.instant_of(*d_time) : earliest + 1e-3;
        if (start < earliest - 0.5 / settings.rate || (d_time && !settings.clock.meets(*d_time))) {
            report(event::EVENT_CODE_TIME_ERROR, std::max(start, earliest));
            d_state = d_drops_burst ? state::dropping : state::idle;
            return false;
        }
        begin_burst(start, settings);
        return true;
    }

    void begin_burst(long double start, const stream_settings& settings)
    {
        const double air_rate = d_radio->link.welcome().rate;
        const long double position = start * air_rate;
        d_air_time =
            int64_t(air_rate == settings.rate ? std::round(position) : std::ceil(position));
        const double step = settings.rate / air_rate;
        d_converter.restart(step, d_channels.size(), double(d_air_time - position) * step);
        d_droop = {};
        d_busy_until = start;
        d_state = state::sending;
        d_is_fresh = true;
        d_is_whole = true;
        d_queue.push_back({start, 0, true});
        d_queued_bursts++;
    }

    void radiate(const buffs_type& buffers, size_t offset, size_t count,
                 const stream_settings& settings)
    {
        std::array<const coopdsm_complex*, COOPDSM_MAX_NT> antennas{};
        for (size_t i = 0; i < d_channels.size(); i++) {
            std::copy_n(static_cast<const coopdsm_complex*>(buffers[i]) + offset, count,
                        d_samples[i].data());
            d_droop[i].apply(settings.droop_tap, d_samples[i].data(), count);
            antennas[i] = d_samples[i].data();
        }
        pass_to_air(antennas.data(), count, settings);
        d_busy_until += static_cast<long double>(count) / settings.rate;
        d_queue.push_back({d_busy_until, count, false});
        d_queued_samples += count;
    }

    void pass_to_air(const coopdsm_complex* const* antennas, size_t count,
                     const stream_settings& settings)
    {
        const auto air = d_radio->link.current();
        std::array<coopdsm_complex*, COOPDSM_MAX_NT> out{};
        for (size_t i = 0; i < d_channels.size(); i++)
            out[i] = d_packet.samples + i * WIRE_SAMPLES;
        for (size_t done = 0; done < count;) {
            done += coopdsm_rate_converter_write(d_converter.get(), antennas, done, count - done);
            while (const size_t made = coopdsm_rate_converter_read(d_converter.get(), out.data(), 0,
                                                                   WIRE_SAMPLES)) {
                for (size_t i = 1; made < WIRE_SAMPLES && i < d_channels.size(); i++)
                    std::copy(out[i], out[i] + made, d_packet.samples + i * made);
                wire_header& header = d_packet.header;
                header = {std::exchange(d_is_fresh, false) ? WIRE_BURST : WIRE_MORE,
                          0,
                          uint32_t(d_channels.size()),
                          uint32_t(made),
                          d_air_time,
                          settings.frequency,
                          {}};
                std::copy(settings.gains.begin(), settings.gains.end(), header.gains);
                d_air_time += int64_t(made);
                // Packets that never arrive leave a gap in a real device's sequence numbers.
                if (!(air && air->send(header, wire_size(&header))) &&
                    std::exchange(d_is_whole, false))
                    report(event::EVENT_CODE_SEQ_ERROR, d_busy_until);
            }
        }
    }

    void flush(const stream_settings& settings)
    {
        pass_to_air(nullptr, coopdsm_rate_converter_lookahead(d_converter.get()), settings);
    }

    void end_burst()
    {
        if (d_state == state::sending) {
            flush(d_radio->settings_of(tx, d_channels));
            report(event::EVENT_CODE_BURST_ACK, d_busy_until);
        }
        d_state = state::idle;
    }

    const std::shared_ptr<radio> d_radio;
    const std::vector<size_t> d_channels;
    const bool d_drops_burst;

    state d_state = state::idle;
    std::optional<uhd::time_spec_t> d_time; // of the next packet
    long double d_busy_until = 0;
    std::deque<queued_packet> d_queue;
    size_t d_queued_samples = 0;
    size_t d_queued_bursts = 0;

    std::vector<std::vector<coopdsm_complex>> d_samples; // one packet
    std::array<droop_filter, COOPDSM_MAX_NT> d_droop;
    converter d_converter;
    wire_packet d_packet{};
    int64_t d_air_time = 0;
    bool d_is_fresh = false; // the air has had nothing of this burst
    bool d_is_whole = true;

    std::mutex d_reporting;
    std::condition_variable d_reported;
    std::deque<std::pair<long double, event>> d_events; // and when each reaches the host
};

} // namespace

uhd::tx_streamer::sptr make_tx_streamer(const std::shared_ptr<radio>& device,
                                        const uhd::stream_args_t& arguments)
{
    return std::make_shared<transmitter>(device, arguments);
}

} // namespace coopdsm::emulator
