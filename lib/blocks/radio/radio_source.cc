// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/nodes/packetizer.h"
#include "blocks/radio/answering_station.h"
#include "blocks/radio/usrp_time.h"

#include <thread>

namespace gr::coopdsm
{

namespace
{

// Without ARQ a source has no samples to tell it the time. It asks its USRP, and behind any other
// real radio it goes by the computer's clock.
class source_station : public sending_station
{
public:
    source_station(assembly& node, const scheme::sptr& given, const radio_options& options,
                   data_port data)
        : sending_station(node, given, 0, options, 0.1), d_has_pdus(data == data_port::pdu)
    {
        if (!options.real_time)
            return;
        require(d_lead >= shortest_lead,
                "lead: a source needs at least 0.001 s, since it knows its radio's time no better");
        require_guard(0);
    }

private:
    static constexpr double shortest_lead = 1e-3;
    static constexpr double poll_seconds = 2e-3;
    // gr-uhd may sit on the radio's reports for a tenth of a second.
    static constexpr double report_delay = 0.15;

    void reset() override
    {
        sending_station::reset();
        d_read_at = 0;
        d_has_sent = d_is_idle = d_sends_early = false;
        d_framed = 0;
        // Bursts of the run before may still be in the radio, or in a recording.
        d_origin = d_earliest = d_busy_until;
    }

    std::optional<radio_time> read_clock() const
    {
        if (const gr::block_sptr usrp = d_usrp.lock())
            return usrp_time(*usrp);
        const auto now = std::chrono::system_clock::now().time_since_epoch();
        return radio_time{now / std::chrono::seconds(1),
                          std::chrono::duration<double>(now % std::chrono::seconds(1)).count()};
    }

    // Lets the node's time go on without a jump when the radio's clock has been set. An X410 sends
    // only on ticks that are an even number from one that it shows, so time stamps keep to whole
    // samples from the reading. Without a reading, whole seconds are the best guess.
    void align_epoch(const radio_time& now, double seconds_so_far)
    {
        const sample_clock radio{d_clock.rate * d_oversampling, now};
        d_clock.epoch = radio.time_of(-std::llround(seconds_so_far * radio.rate));
        if (d_usrp.expired())
            d_clock.epoch.fraction = 0;
    }

    // The first reading comes after every block has started, since a B210 changes its time then.
    void follow_clock()
    {
        const double before = steady_seconds();
        if (d_read_at > 0 && (d_usrp.expired() || before < d_read_at + seconds_between_readings))
            return;
        const auto time = read_clock();
        d_read_at = steady_seconds();
        if (!time)
            return;
        const double expected = d_knows_time ? before + d_clock_offset : 0;
        const double error = double(d_clock.samples_at(*time)) / d_clock.rate - expected;
        if (!std::exchange(d_knows_time, true) || std::abs(error) > d_read_at - before + 0.05)
            align_epoch(*time, expected);
        d_clock_offset = double(d_clock.samples_at(*time)) / d_clock.rate - before;
    }

    int64_t radio_now() const { return samples_in(steady_seconds() + d_clock_offset); }

    void radio_was_late(const std::optional<radio_time>& time) override
    {
        d_was_starved = true;
        if (time && d_can_be_late && d_usrp.expired())
            d_clock_offset +=
                std::max(0.0, double(d_clock.samples_at(*time) - radio_now()) / d_clock.rate);
    }

    bool holds_packets() const { return d_offered > d_framed; }

    bool ends_message() const
    {
        return d_has_pdus ? !(d_packet_flags & COOPDSM_PACKET_MORE)
                          : !d_packet_is_full && !(d_packet_flags & COOPDSM_PACKET_LAST);
    }

    bool minds_pause() const override
    {
        return holds_packets() || (d_has_sent && !d_is_idle && !d_can_be_late);
    }

    // A burst that is not full waits for more frames only while that delays nobody.
    shortage when_starved() override
    {
        if (!holds_packets())
            return shortage::waits;
        if (!d_can_be_late) {
            d_sends_early = ends_message() || data_has_paused();
            return d_sends_early ? shortage::goes_on : shortage::waits;
        }
        follow_clock();
        d_sends_early = d_busy_until <= radio_now() + samples_in(d_lead + 2 * poll_seconds);
        if (!d_sends_early)
            std::this_thread::sleep_for(std::chrono::duration<double>(poll_seconds));
        return d_sends_early ? shortage::goes_on : shortage::looks_again;
    }

    // Virtual time waits for the next burst. This lets it run on until the last one is delivered.
    void go_idle()
    {
        d_earliest = d_busy_until + 2 * int64_t(coopdsm_station_period(station())) + 4096;
        d_is_idle = true;
    }

    progress give(size_t, const gr_vector_void_star& outputs) override
    {
        if (d_given[0] > 0)
            return progress::no_room;
        if (holds_packets() && coopdsm_station_wants_packet(station()) && !d_sends_early)
            return progress::none;
        if (d_can_be_late) {
            follow_clock();
            // While data flows, the radio sets the pace by taking the bursts, however few it holds.
            if (d_was_starved || d_busy_until < radio_now() + samples_in(shortest_lead))
                d_earliest = std::max(d_earliest, radio_now() + samples_in(d_lead));
        } else if (!holds_packets() && minds_pause() && data_has_paused()) {
            go_idle();
        }
        coopdsm_station_set_earliest(station(), d_earliest);
        coopdsm_burst burst;
        if (!coopdsm_station_next_burst(station(), &burst))
            return progress::none;
        give_burst(outputs, burst);
        d_has_sent = true;
        d_was_starved = d_is_idle = false;
        d_busy_until = burst.time + int64_t(coopdsm_station_period(station()));
        d_framed = d_offered;
        const bool is_pause = d_options.protocol == COOPDSM_PROTOCOL_SLOTS
                                  ? ends_message()
                                  : std::exchange(d_sends_early, false);
        if (is_pause && !d_can_be_late) {
            go_idle();
            add_item_tag(0, nitems_written(0), keys().idle_until,
                         d_clock.time_of(d_earliest).to_tag());
        }
        return progress::no_room;
    }

    void before_producing() override
    {
        if (d_can_be_late)
            return;
        const bool is_done = coopdsm_station_done(station()) != 0;
        // A radio that is closed drops what it still holds, so let that be silence.
        const int64_t tail = is_done && d_options.real_time ? samples_in(d_lead) : 0;
        promise_silence(d_origin, std::max(d_busy_until, d_earliest) + tail, d_is_idle,
                        d_options.real_time && d_was_starved && !is_done);
    }

    // To end the flowgraph would close the radio, with the last bursts still in it.
    bool is_lingering() override
    {
        if (!d_can_be_late || radio_now() > d_busy_until + samples_in(report_delay))
            return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        return true;
    }

    const bool d_has_pdus;
    bool d_knows_time = false;
    double d_read_at = 0;
    double d_clock_offset = 0; // the radio's seconds since the epoch, less the steady clock's
    int64_t d_origin = 0;
    int64_t d_earliest = 0;
    int64_t d_busy_until = 0;
    bool d_has_sent = false;
    bool d_is_idle = false;
    size_t d_framed = 0; // packets that have left in bursts
    bool d_sends_early = false;
};

// With ARQ it listens for acknowledgements.
class listening_source_station : public answering_station
{
public:
    listening_source_station(assembly& node, const scheme::sptr& given,
                             const radio_options& options, bool has_stream)
        : answering_station(node, given, 0, options, has_stream)
    {
    }

private:
    progress give(size_t, const gr_vector_void_star& outputs) override
    {
        return give_answer(outputs);
    }
};

} // namespace

counting_block::sptr make_radio_source(const scheme::sptr& given, const radio_options& options,
                                       data_port data)
{
    return make_radio_source(given, options, data, {});
}

counting_block::sptr make_radio_source(const scheme::sptr& given, const radio_options& options,
                                       data_port data, const data_options& live)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_users(scheme) == 1, "scheme: this one has two users, and no source");
    const int nr = coopdsm_protocol_inputs(scheme, options.protocol, 0);
    auto node =
        radio_node::make("radio_source", packetizer_inputs(data) + ports_of<gr_complex>(1, nr),
                         antenna_ports(scheme));
    const bool stream = data == data_port::stream;
    std::shared_ptr<station_block> inner;
    if (nr > 0)
        inner = gnuradio::make_block_sptr<listening_source_station>(*node, given, options, stream);
    else
        inner = gnuradio::make_block_sptr<source_station>(*node, given, options, data);
    node->connect(add_packetizer(*node, scheme, data, live), 0, inner, nr);
    node->take(stream, inner, 0, nr);
    connect_to_radio(*node, inner);
    return node;
}

} // namespace gr::coopdsm
