// SPDX-License-Identifier: GPL-3.0-or-later
// The air's samples at the device's rate, in packets that reach the host once they are full.
#include "uhd/converter.h"
#include "uhd/streamers.h"

#include <uhd/utils/log.hpp>
#include <volk/volk.h>

#include <algorithm>
#include <atomic>
#include <limits>

namespace coopdsm::emulator
{

namespace
{

class receiver : public without_actions<uhd::rx_streamer>
{
public:
    receiver(std::shared_ptr<radio> device, const uhd::stream_args_t& arguments)
        : d_radio(std::move(device)), d_channels(arguments.channels),
          d_packet_samples(size_t(std::clamp(arguments.args.cast<double>("spp", 1e9), 1.0,
                                             double(d_radio->habits.packet_samples)))),
          d_samples(d_channels.size(), std::vector<coopdsm_complex>(d_packet_samples)),
          d_words(2 * d_packet_samples)
    {
        d_radio->open_stream(rx, d_channels);
        UHD_LOG_INFO("COOPDSM", "Receiving in packets of " << d_packet_samples << " samples.");
    }

    ~receiver() override
    {
        stop();
        d_radio->close_stream(rx);
    }

    size_t get_num_channels() const override { return d_channels.size(); }
    size_t get_max_num_samps() const override { return d_packet_samples; }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        const std::lock_guard lock(d_commanding);
        d_command = command;
        d_command_at = d_radio->link.seconds();
    }

    size_t recv(const buffs_type& buffers, const size_t room, uhd::rx_metadata_t& metadata,
                const double timeout, const bool one_packet) override
    {
        metadata.reset();
        const long double deadline = wire_seconds() + timeout;
        size_t given = 0;
        while (given < room && !(one_packet && given > 0)) {
            if (d_given == d_packet_samples)
                d_given = d_filled = 0;
            if (!await_packet(deadline))
                break;
            if (given == 0) {
                metadata.has_time_spec = true;
                metadata.time_spec =
                    d_radio->settings_of(rx, d_channels).clock.time_at(instant_of(d_next));
            }
            const size_t count = std::min({room - given, d_packet_samples - d_given, d_wanted});
            for (size_t i = 0; i < d_channels.size(); i++)
                std::copy_n(&d_samples[i][d_given], count,
                            static_cast<coopdsm_complex*>(buffers[i]) + given);
            given += count;
            d_given += count;
            d_next += int64_t(count);
            d_wanted -= count;
            metadata.end_of_burst = d_wanted == 0;
            if (d_wanted == 0) {
                stop();
                break;
            }
        }
        if (given == 0 && room > 0)
            metadata.error_code =
                std::exchange(d_fault, {}).value_or(uhd::rx_metadata_t::ERROR_CODE_TIMEOUT);
        return given;
    }

private:
    long double instant_of(int64_t sample) const
    {
        return d_start + static_cast<long double>(sample) / d_rate;
    }

    void stop()
    {
        d_wanted = 0;
        if (const auto air = std::exchange(d_air, nullptr))
            air->send({WIRE_STOP, 0, 0, 0, 0, 0, {}}, sizeof(wire_header));
    }

    void start(long double instant, const stream_settings& settings)
    {
        static std::atomic<uint32_t> runs;
        d_run = ++runs;
        d_start = settings.clock.instant_of(settings.clock.time_at(instant));
        d_rate = settings.rate;
        d_air = nullptr;
        d_expected = {};
        d_given = d_filled = 0;
    }

    void obey_command(const stream_settings& settings)
    {
        const std::lock_guard lock(d_commanding);
        const auto command = std::exchange(d_command, std::nullopt);
        if (!command)
            return;
        stop();
        d_fault = {};
        if (command->stream_mode == uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS)
            return;
        const long double instant =
            command->stream_now ? d_command_at : settings.clock.instant_of(command->time_spec);
        if (instant < d_command_at) {
            d_fault = uhd::rx_metadata_t::ERROR_CODE_LATE_COMMAND;
            return;
        }
        const bool is_endless =
            command->stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        d_wanted = is_endless ? std::numeric_limits<size_t>::max() : command->num_samps;
        start(instant, settings);
    }

    // Tells the air what it needs to know, if it is new or the tuning is.
    bool ask_air(const stream_settings& settings)
    {
        const auto air = d_radio->link.current();
        if (!air)
            return false;
        if (air == d_air && settings.frequency == d_frequency &&
            settings.port_gains == d_port_gains)
            return true;
        const double step = air->welcome.rate / d_rate;
        // Some samples before the start fill the resampler.
        const long double first = d_start * air->welcome.rate - 64 * std::max(step, 1.0);
        wire_header request{WIRE_LISTEN,
                            d_run,
                            0,
                            uint32_t(double(d_packet_samples) * step),
                            int64_t(std::max(first, 0.0L)),
                            settings.frequency,
                            {}};
        std::copy(settings.port_gains.begin(), settings.port_gains.end(), request.gains);
        d_frequency = settings.frequency;
        d_port_gains = settings.port_gains;
        d_air = air;
        return air->send(request, sizeof request);
    }

    // The air's samples go on from another time, so the device's do too.
    void resume(int64_t air_sample)
    {
        const double air_rate = d_air->welcome.rate;
        const long double instant = static_cast<long double>(air_sample) / air_rate;
        d_next = std::max(int64_t(std::ceil((instant - d_start) * d_rate)), int64_t(0));
        d_converter.restart(air_rate / d_rate, d_channels.size(),
                            double((instant_of(d_next) - instant) * air_rate));
        d_given = d_filled = 0;
        if (d_expected || d_next > 0)
            d_fault = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
    }

    void fetch(double timeout)
    {
        const wire_header& header = d_packet.header;
        if (!d_air->receive(d_packet, timeout) || header.run != d_run)
            return;
        if (header.time != d_expected)
            resume(header.time);
        d_expected = header.time + header.count;
        std::array<const coopdsm_complex*, COOPDSM_MAX_NR> antennas{};
        for (size_t i = 0; i < d_channels.size(); i++) {
            coopdsm_complex* samples = d_packet.samples + i * header.count;
            if (i >= header.antennas)
                std::fill_n(samples, header.count, 0);
            antennas[i] = samples;
        }
        coopdsm_rate_converter_write(d_converter.get(), antennas.data(), 0, header.count);
    }

    // The gain, and then 16 bits on the way to the host.
    void digitise(const stream_settings& settings)
    {
        constexpr float full_scale = 32767;
        for (size_t i = 0; i < d_channels.size(); i++) {
            d_droop[i].apply(settings.droop_tap, d_samples[i].data(), d_packet_samples);
            auto* parts = reinterpret_cast<float*>(d_samples[i].data());
            volk_32f_s32f_convert_16i(d_words.data(), parts, full_scale * settings.gains[i],
                                      d_words.size());
            volk_16i_s32f_convert_32f(parts, d_words.data(), full_scale, d_words.size());
        }
    }

    // Returns whether the packet is full.
    bool fill_packet(const stream_settings& settings)
    {
        if (d_expected && d_filled < d_packet_samples) {
            std::array<coopdsm_complex*, COOPDSM_MAX_NR> out{};
            for (size_t i = 0; i < d_channels.size(); i++)
                out[i] = d_samples[i].data();
            d_filled += coopdsm_rate_converter_read(d_converter.get(), out.data(), d_filled,
                                                    d_packet_samples - d_filled);
            if (d_filled == d_packet_samples)
                digitise(settings);
        }
        return d_filled == d_packet_samples;
    }

    bool await_packet(long double deadline)
    {
        for (bool may_go_on = true;;) {
            const stream_settings settings = d_radio->settings_of(rx, d_channels);
            obey_command(settings);
            if (d_wanted > 0 && settings.rate != d_rate)
                start(d_radio->link.seconds(), settings);
            if (d_fault)
                return false;
            const long double left = std::max(deadline - wire_seconds(), 0.0L);
            if (d_wanted > 0 && fill_packet(settings)) {
                const long double wait = instant_of(d_next + int64_t(d_packet_samples - d_given)) +
                                         d_radio->habits.transport_delay - d_radio->link.seconds();
                sleep_seconds(std::min(wait, left));
                return wait <= left;
            }
            if (!std::exchange(may_go_on, left > 0))
                return false;
            if (d_wanted > 0 && ask_air(settings))
                fetch(double(std::min(left, 0.02L)));
            else
                sleep_seconds(std::min(left, 0.02L));
        }
    }

    const std::shared_ptr<radio> d_radio;
    const std::vector<size_t> d_channels;
    const size_t d_packet_samples;

    std::mutex d_commanding;
    std::optional<uhd::stream_cmd_t> d_command;
    long double d_command_at = 0;

    size_t d_wanted = 0; // samples until the stream stops
    uint32_t d_run = 0;
    long double d_start = 0;
    double d_rate = 1;
    int64_t d_next = 0; // the sample that the host gets next
    std::optional<uhd::rx_metadata_t::error_code_t> d_fault;

    std::shared_ptr<connection> d_air; // once it has been asked for samples
    double d_frequency = 0;
    std::array<float, COOPDSM_MAX_NR> d_port_gains{};
    std::optional<int64_t> d_expected;
    wire_packet d_packet{};
    converter d_converter;
    std::array<droop_filter, COOPDSM_MAX_NR> d_droop;

    std::vector<std::vector<coopdsm_complex>> d_samples; // one packet
    std::vector<int16_t> d_words;
    size_t d_filled = 0;
    size_t d_given = 0;
};

} // namespace

uhd::rx_streamer::sptr make_rx_streamer(const std::shared_ptr<radio>& device,
                                        const uhd::stream_args_t& arguments)
{
    return std::make_shared<receiver>(device, arguments);
}

} // namespace coopdsm::emulator
