// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/record.h"
#include "blocks/nodes/packetizer.h"
#include "blocks/radio/sending_station.h"
#include "blocks/radio/usrp_time.h"

namespace gr::coopdsm
{

namespace
{

// A relay or a user. It knows the radio's time from the samples.
class answering_station : public sending_station
{
public:
    answering_station(assembly& node, const scheme::sptr& given, int index,
                      const radio_options& options, bool has_stream)
        : sending_station(node, given, index, options, 0.001),
          d_heard(coopdsm_scheme_users(d_scheme) == 2 ? 1 - index : 0),
          d_frames(node.count(has_users() ? "rounds" : "frames")),
          d_lost(node.count(has_users() ? "misheard" : "lost")),
          d_slowest(node.count("slowest_microseconds")), d_has_stream(has_stream),
          d_enabled(has_users() ? nullptr : node.enable_switch())
    {
        require_guard(options.real_time ? d_lead : 0);
        message_port_register_out(keys().report);
    }

private:
    bool has_users() const { return coopdsm_scheme_users(d_scheme) == 2; }

    void reset() override
    {
        sending_station::reset();
        d_late = d_gaps = 0;
        d_listened_at = 0;
    }

    // In virtual time, idle packets would fill the time that another thread happens to take.
    bool minds_pause() const override { return d_has_stream && !d_can_be_late; }
    bool waits_for_data() const override { return minds_pause() && !data_has_paused(); }

    // The station never answers in the past.
    void before_producing() override
    {
        if (d_has_samples && coopdsm_station_time(station()) >= 0)
            promise_silence(0, coopdsm_station_time(station()), false, false);
    }

    // The samples that came soonest show the radio's time best. Its clock may also run slow.
    void before_listening(int64_t newest) override
    {
        const double now = steady_seconds();
        const uint64_t gaps = coopdsm_station_counters(station())->gaps;
        const double offset = double(newest) / d_clock.rate - now;
        const bool afresh = d_listened_at == 0 || std::exchange(d_gaps, gaps) != gaps;
        d_asked_at = afresh ? 0 : d_asked_at;
        d_clock_offset =
            afresh ? offset : std::max(offset, d_clock_offset - 2e-4 * (now - d_listened_at));
        d_listened_at = now;
        ask_usrp(now);
        set_earliest(now);
    }

    // Samples that have waited in a queue make the time seem earlier than it is.
    void ask_usrp(double now)
    {
        const gr::block_sptr usrp =
            d_can_be_late && now > d_asked_at + seconds_between_readings ? d_usrp.lock() : nullptr;
        if (!usrp)
            return;
        const auto time = usrp_time(*usrp);
        d_asked_at = steady_seconds();
        if (time)
            d_clock_offset = std::max(
                d_clock_offset, double(d_clock.samples_at(*time)) / d_clock.rate - d_asked_at);
    }

    void set_earliest(double now)
    {
        if (d_can_be_late && d_listened_at > 0)
            coopdsm_station_set_earliest(station(), samples_in(now + d_clock_offset + d_lead));
    }

    void report(const coopdsm_frame& frame, double latency, bool is_on)
    {
        const coopdsm_reception& reception = frame.receptions[0];
        ++*d_frames;
        *d_lost += reception.state == COOPDSM_PACKET_LOST;
        *d_slowest = std::max(d_slowest->load(), uint64_t(1e6 * latency));
        if (pmt::is_null(message_subscribers(keys().report)))
            return;
        pmt::pmt_t result = with_findings(report_of(reception, frame.number, 1), frame.findings);
        for (const auto& [name, value] :
             {std::pair{"forwarded", pmt::from_bool(is_on && reception.forwarded != 0)},
              {"carrier_offset", pmt::from_double(hertz(frame.carriers[d_heard]))},
              {"latency", pmt::from_double(latency)}})
            result = pmt::dict_add(result, pmt::intern(name), value);
        message_port_pub(keys().report, result);
    }

    progress give(size_t, const gr_vector_void_star& outputs) override
    {
        const double now = steady_seconds();
        set_earliest(now);
        coopdsm_burst burst;
        const bool is_on = !d_enabled || *d_enabled;
        bool made = coopdsm_station_next_burst(station(), &burst) != 0;
        const bool sent = made && is_on;
        if (sent)
            give_burst(outputs, burst);
        for (coopdsm_frame frame; coopdsm_station_next_frame(station(), &frame); made = true)
            report(frame, now - d_listened_at, is_on);
        for (; d_late < coopdsm_station_counters(station())->late; made = true)
            if (worth_a_line(++d_late))
                d_logger->warn(
                    "dropped a burst that would be late ({} so far); raise the guard time", d_late);
        return sent ? progress::no_room : made ? progress::made : progress::none;
    }

    const int d_heard; // the sender that it listens to
    counter d_frames;
    counter d_lost;
    counter d_slowest;
    const bool d_has_stream;
    const std::shared_ptr<std::atomic<bool>> d_enabled; // null at a user
    uint64_t d_late = 0;
    uint64_t d_gaps = 0;
    double d_listened_at = 0;
    double d_asked_at = 0;
    double d_clock_offset = 0;
};

} // namespace

counting_block::sptr make_radio_relay(const scheme::sptr& given, const radio_options& options,
                                      int index)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_relays(scheme) > 0, "scheme: this one has no relay");
    require_range("index", index, 1, coopdsm_scheme_relays(scheme));
    const int nr = coopdsm_scheme_nr(scheme);
    auto node = radio_node::make("radio_relay", ports_of<gr_complex>(1, nr), antenna_ports(scheme));
    auto inner = gnuradio::make_block_sptr<answering_station>(*node, given, index, options, false);
    node->take(0, inner, 0, nr);
    node->publish(inner, "report", "report");
    connect_to_radio(*node, inner);
    return node;
}

counting_block::sptr make_radio_user(const scheme::sptr& given, const radio_options& options,
                                     int index, data_port data)
{
    return make_radio_user(given, options, index, data, {});
}

counting_block::sptr make_radio_user(const scheme::sptr& given, const radio_options& options,
                                     int index, data_port data, const data_options& live)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_users(scheme) == 2, "scheme: this one has a source, and no users");
    require_range("index", index, 0, 1);
    auto node = radio_node::make("radio_user", packetizer_inputs(data) + ports_of<gr_complex>(1),
                                 antenna_ports(scheme));
    const bool stream = data == data_port::stream;
    auto inner = gnuradio::make_block_sptr<answering_station>(*node, given, index, options, stream);
    node->connect(add_packetizer(*node, scheme, data, live), 0, inner, 1);
    node->take(stream, inner, 0, 1);
    node->publish(inner, "report", "report");
    connect_to_radio(*node, inner);
    return node;
}

} // namespace gr::coopdsm
