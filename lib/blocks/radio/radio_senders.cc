// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/record.h"
#include "blocks/nodes/packetizer.h"
#include "blocks/radio/radio_station.h"

#include <thread>

namespace gr::coopdsm
{

namespace
{

ports antenna_ports(const coopdsm_scheme* scheme)
{
    return ports_of<gr_complex>(1, coopdsm_scheme_nt(scheme));
}

// Gives each burst whole and tagged, and counts what the radio says of them.
class sending_station : public station_block
{
protected:
    sending_station(assembly& node, const scheme::sptr& given, int index,
                    const radio_options& options, double usual_lead)
        : station_block(node, given, index, options, antenna_ports(given->get())),
          d_lead(options.lead > 0 ? options.lead : usual_lead),
          d_time_errors(node.count("time_errors")), d_underflows(node.count("underflows")),
          d_sequence_errors(node.count("sequence_errors"))
    {
        give_whole(coopdsm_station_longest_burst(station()));
        message_port_register_in(keys().async_msgs);
        set_msg_handler(keys().async_msgs, [this](const pmt::pmt_t& message) { note(message); });
    }

    virtual void radio_was_late(const std::optional<radio_time>&) {}

    int64_t samples_in(double seconds) const { return std::llround(seconds * d_clock.rate); }

    bool give_burst(const gr_vector_void_star& outputs, coopdsm_burst& burst)
    {
        if (!coopdsm_station_next_burst(station(), &burst))
            return false;
        add_item_tag(0, nitems_written(0), keys().packet_len, pmt::from_long(long(burst.samples)));
        add_item_tag(0, nitems_written(0), keys().tx_time, d_clock.time_of(burst.time).to_tag());
        for (size_t i = 0; i < outputs.size(); i++) {
            std::copy_n(burst.antennas[i], burst.samples, static_cast<gr_complex*>(outputs[i]));
            d_given[i] = burst.samples;
        }
        return true;
    }

    const double d_lead;

private:
    void note(const pmt::pmt_t& message)
    {
        const pmt::pmt_t fields = pmt::is_pair(message) ? pmt::cdr(message) : pmt::PMT_NIL;
        const pmt::pmt_t time = value_in(fields, keys().time_spec);
        for (auto codes = value_in(fields, keys().event_code); pmt::is_pair(codes);
             codes = pmt::cdr(codes)) {
            const std::string code =
                pmt::is_symbol(pmt::car(codes)) ? pmt::symbol_to_string(pmt::car(codes)) : "";
            if (code == "time_error") {
                if (worth_a_line(++*d_time_errors))
                    d_logger->warn("a burst reached the radio late ({} so far); raise the {}",
                                   d_time_errors->load(), d_antennas > 0 ? "guard time" : "lead");
                radio_was_late(pmt::is_pair(time)
                                   ? radio_time::from_parts(pmt::car(time), pmt::cdr(time))
                                   : std::nullopt);
            } else if (code.rfind("underflow", 0) == 0 && worth_a_line(++*d_underflows)) {
                d_logger->warn(
                    "the radio ran out of samples in a burst ({} so far); lower the rate",
                    d_underflows->load());
            } else if (code.rfind("seq_error", 0) == 0) {
                ++*d_sequence_errors;
            }
        }
    }

    counter d_time_errors;
    counter d_underflows;
    counter d_sequence_errors;
};

// A source has no receiver to tell it the time, so it goes by the computer's clock.
class source_station : public sending_station
{
public:
    source_station(assembly& node, const scheme::sptr& given, const radio_options& options,
                   data_port data)
        : sending_station(node, given, 0, options, 0.1), d_sporadic(data == data_port::pdu)
    {
        d_waits_for_data = true;
    }

    bool start() override
    {
        if (d_options.real_time && d_busy_until == 0) {
            const auto now = std::chrono::system_clock::now().time_since_epoch();
            d_clock.epoch.seconds = now / std::chrono::seconds(1);
            const std::chrono::duration<double> past = now % std::chrono::seconds(1);
            d_clock_offset = past.count() - steady_seconds();
        }
        // The radio's own block starts its streams meanwhile.
        d_earliest = d_options.real_time ? radio_now() + samples_in(0.5 + d_lead) : 0;
        return true;
    }

private:
    int64_t radio_now() const { return samples_in(steady_seconds() + d_clock_offset); }

    void radio_was_late(const std::optional<radio_time>& time) override
    {
        d_was_starved = true;
        if (time && d_options.real_time)
            d_clock_offset +=
                std::max(0.0, double(d_clock.samples_at(*time) - radio_now()) / d_clock.rate);
    }

    progress give(size_t, const gr_vector_void_star& outputs) override
    {
        if (d_given[0] > 0)
            return progress::no_room;
        // While data flows, the radio sets the pace by taking the bursts, and clocks cannot drift.
        if (d_options.real_time && d_was_starved)
            d_earliest = std::max(d_earliest, radio_now() + samples_in(d_lead));
        coopdsm_station_set_earliest(station(), d_earliest);
        coopdsm_burst burst;
        if (!give_burst(outputs, burst))
            return progress::none;
        d_was_starved = false;
        const auto period = int64_t(coopdsm_station_period(station()));
        d_busy_until = burst.time + period;
        // Virtual time waits for the next burst. Let it run on until this PDU has been delivered.
        if (d_sporadic && !d_options.real_time && !(d_packet_flags & COOPDSM_PACKET_MORE)) {
            d_earliest = burst.time + 3 * period + 4096;
            add_item_tag(0, nitems_written(0), keys().idle_until,
                         d_clock.time_of(d_earliest).to_tag());
        }
        return progress::no_room;
    }

    // To end the flowgraph would close the radio, with the last bursts still in it.
    bool is_lingering() override
    {
        if (!d_options.real_time || radio_now() > d_busy_until + samples_in(d_lead))
            return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        return true;
    }

    const bool d_sporadic;
    double d_clock_offset = 0; // the radio's seconds since the epoch, less the steady clock's
    int64_t d_earliest = 0;
    int64_t d_busy_until = 0;
};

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
          d_slowest(node.count("slowest_microseconds"))
    {
        require(!options.real_time || options.guard > d_lead,
                "guard: must be longer than the lead");
        // Idle packets would otherwise fill the time that another thread happens to take.
        d_waits_for_data = has_stream && !options.real_time;
        message_port_register_out(keys().report);
    }

private:
    bool has_users() const { return coopdsm_scheme_users(d_scheme) == 2; }

    // The samples that came soonest show the radio's time best. Its clock may also run slow.
    void before_listening(int64_t newest) override
    {
        const double now = steady_seconds();
        const uint64_t gaps = coopdsm_station_counters(station())->gaps;
        const double offset = double(newest) / d_clock.rate - now;
        const bool afresh = d_listened_at == 0 || std::exchange(d_gaps, gaps) != gaps;
        d_clock_offset =
            afresh ? offset : std::max(offset, d_clock_offset - 2e-4 * (now - d_listened_at));
        d_listened_at = now;
        set_earliest(now);
    }

    void set_earliest(double now)
    {
        if (d_options.real_time && d_listened_at > 0)
            coopdsm_station_set_earliest(station(), samples_in(now + d_clock_offset + d_lead));
    }

    void report(const coopdsm_frame& frame, double latency)
    {
        const coopdsm_reception& reception = frame.receptions[0];
        ++*d_frames;
        *d_lost += reception.state == COOPDSM_PACKET_LOST;
        *d_slowest = std::max(d_slowest->load(), uint64_t(1e6 * latency));
        if (pmt::is_null(message_subscribers(keys().report)))
            return;
        pmt::pmt_t result = report_of(reception, frame.number, 1);
        for (const auto& [name, value] :
             {std::pair{"forwarded", pmt::from_bool(reception.forwarded != 0)},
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
        const bool sent = give_burst(outputs, burst);
        bool made = false;
        for (coopdsm_frame frame; coopdsm_station_next_frame(station(), &frame); made = true)
            report(frame, now - d_listened_at);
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
    uint64_t d_late = 0;
    uint64_t d_gaps = 0;
    double d_listened_at = 0;
    double d_clock_offset = 0;
};

void connect_to_radio(assembly& node, const gr::block_sptr& inner)
{
    node.give(inner, 0, 0, node.output_signature()->max_streams());
    node.subscribe(inner, "async_msgs");
}

} // namespace

counting_block::sptr make_radio_source(const scheme::sptr& given, const radio_options& options,
                                       data_port data)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_users(scheme) == 1, "scheme: this one has two users, and no source");
    auto node = assembly::make("radio_source", packetizer_inputs(data), antenna_ports(scheme));
    auto inner = gnuradio::make_block_sptr<source_station>(*node, given, options, data);
    node->connect(add_packetizer(*node, scheme, data), 0, inner, 0);
    connect_to_radio(*node, inner);
    return node;
}

counting_block::sptr make_radio_relay(const scheme::sptr& given, const radio_options& options,
                                      int index)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_relays(scheme) > 0, "scheme: this one has no relay");
    require_range("index", index, 1, coopdsm_scheme_relays(scheme));
    const int nr = coopdsm_scheme_nr(scheme);
    auto node = assembly::make("radio_relay", ports_of<gr_complex>(1, nr), antenna_ports(scheme));
    auto inner = gnuradio::make_block_sptr<answering_station>(*node, given, index, options, false);
    node->take(0, inner, 0, nr);
    node->publish(inner, "report", "report");
    connect_to_radio(*node, inner);
    return node;
}

counting_block::sptr make_radio_user(const scheme::sptr& given, const radio_options& options,
                                     int index, data_port data)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_users(scheme) == 2, "scheme: this one has a source, and no users");
    require_range("index", index, 0, 1);
    auto node = assembly::make("radio_user", packetizer_inputs(data) + ports_of<gr_complex>(1),
                               antenna_ports(scheme));
    const bool stream = data == data_port::stream;
    auto inner = gnuradio::make_block_sptr<answering_station>(*node, given, index, options, stream);
    node->connect(add_packetizer(*node, scheme, data), 0, inner, 1);
    node->take(stream, inner, 0, 1);
    node->publish(inner, "report", "report");
    connect_to_radio(*node, inner);
    return node;
}

} // namespace gr::coopdsm
