// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/nodes/packetizer.h"
#include "blocks/radio/sending_station.h"
#include "blocks/radio/usrp_time.h"

#include <thread>

namespace gr::coopdsm
{

namespace
{

// A source has no samples to tell it the time. It asks its USRP, and behind any other real radio it
// goes by the computer's clock.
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
    // gr-uhd may sit on the radio's reports for a tenth of a second.
    static constexpr double report_delay = 0.15;

    void reset() override
    {
        sending_station::reset();
        d_read_at = 0;
        d_has_sent = d_is_idle = false;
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

    bool waits_for_data() const override { return true; }
    bool minds_pause() const override { return d_has_sent && !d_is_idle && !d_can_be_late; }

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
        if (d_can_be_late) {
            follow_clock();
            // While data flows, the radio sets the pace by taking the bursts, however few it holds.
            if (d_was_starved || d_busy_until < radio_now() + samples_in(shortest_lead))
                d_earliest = std::max(d_earliest, radio_now() + samples_in(d_lead));
        } else if (minds_pause() && data_has_paused()) {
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
        const bool ends_message =
            d_has_pdus ? !(d_packet_flags & COOPDSM_PACKET_MORE)
                       : !d_packet_is_full && !(d_packet_flags & COOPDSM_PACKET_LAST);
        if (ends_message && !d_can_be_late) {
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
    auto node = radio_node::make("radio_source", packetizer_inputs(data), antenna_ports(scheme));
    auto inner = gnuradio::make_block_sptr<source_station>(*node, given, options, data);
    node->connect(add_packetizer(*node, scheme, data, live), 0, inner, 0);
    connect_to_radio(*node, inner);
    return node;
}

} // namespace gr::coopdsm
