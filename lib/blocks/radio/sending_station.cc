// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/sending_station.h"

#include "blocks/radio/usrp_time.h"

namespace gr::coopdsm
{

void connect_to_radio(radio_node& node, const std::shared_ptr<station_block>& station, int first)
{
    node.station = station;
    node.give(station, 0, first, node.output_signature()->max_streams() - first);
    node.subscribe(station, "async_msgs");
}

sending_station::sending_station(assembly& node, const scheme::sptr& given, int index,
                                 const radio_options& options, double usual_lead,
                                 const ports& other_outputs)
    : station_block(
          node, given, index, options,
          ports_of<gr_complex>(1, coopdsm_protocol_outputs(given->get(), options.protocol, index)) +
              other_outputs),
      d_transmitters(coopdsm_protocol_outputs(d_scheme, options.protocol, index)),
      d_lead(options.lead > 0 ? options.lead : usual_lead)
{
    message_port_register_in(keys().async_msgs);
    set_msg_handler(keys().async_msgs, [this](const pmt::pmt_t& message) {
        if (d_transmitters > 0)
            note(message);
    });
    if (d_transmitters == 0)
        return;
    d_sent = node.count("sent");
    d_time_errors = node.count("time_errors");
    d_underflows = node.count("underflows");
    d_sequence_errors = node.count("sequence_errors");
    const double longest =
        std::ceil(double(coopdsm_station_longest_burst(station())) * d_oversampling);
    require(longest < 1e8, "radio_rate: a burst would have more than 1e8 samples");
    give_whole(size_t(longest));
    // A node that listens must be able to run while its radio still holds two bursts.
    for (int port = 0; port < d_transmitters && options.protocol != COOPDSM_PROTOCOL_SLOTS; port++)
        set_min_output_buffer(port, 4 * long(longest));
    if (d_oversampling != 1)
        d_converter = detail::create(coopdsm_rate_converter_create, coopdsm_rate_converter_destroy,
                                     1 / d_oversampling, coopdsm_scheme_nt(d_scheme));
}

void sending_station::reset()
{
    d_can_be_late = d_options.real_time;
    if (d_transmitters == 0)
        return;
    const auto taker = find_downstream<burst_taker>(*this);
    d_taker = taker;
    d_usrp = find_downstream(*this, is_usrp_sink);
    d_can_be_late &= !(taker && taker->waits_for_node());
    d_unanswered.clear();
    d_was_late = false;
}

// A USRP Sink goes on reporting its queued bursts, and aborts the process if a subscriber is gone
// by then. Every start subscribes again.
bool sending_station::stop()
{
    if (const gr::block_sptr usrp = d_usrp.lock())
        usrp->message_port_unsub(keys().async_msgs, pmt::cons(alias_pmt(), keys().async_msgs));
    return true;
}

void sending_station::require_guard(double lead) const
{
    const size_t hearing = coopdsm_station_shortest_guard(d_scheme);
    const double rate = d_options.sample_rate;
    const double packet = d_options.real_time ? usrp_packet_samples / d_oversampling : 0;
    const double samples = double(hearing) + std::ceil(packet);
    std::ostringstream message;
    message << "guard: " << d_options.guard << " s is too short at " << rate
            << " samples a second. A node answers at the earliest " << samples
            << " samples after a burst";
    if (lead > 0)
        message << ", and then has a lead of " << lead << " s";
    message << ". Give every node more than " << samples / rate + lead << " s, or a higher rate";
    require(hearing == 0 || d_options.guard >= samples / rate + lead, message.str());
}

size_t sending_station::convert(const gr_vector_void_star& outputs, const coopdsm_burst& burst,
                                double first)
{
    coopdsm_rate_converter* converter = d_converter.get();
    const auto length = size_t((double(burst.samples) - first) * d_oversampling);
    std::array<gr_complex*, COOPDSM_MAX_NT> out{};
    for (int i = 0; i < d_transmitters; i++)
        out[i] = static_cast<gr_complex*>(outputs[i]);
    coopdsm_rate_converter_restart(converter, first);
    for (size_t taken = 0, made = 0; made < length;) {
        if (taken < burst.samples)
            taken += coopdsm_rate_converter_write(converter, burst.antennas, taken,
                                                  burst.samples - taken);
        else
            coopdsm_rate_converter_write(converter, nullptr, 0,
                                         coopdsm_rate_converter_lookahead(converter) + 1);
        made += coopdsm_rate_converter_read(converter, out.data(), made, length - made);
    }
    return length;
}

void sending_station::give_burst(const gr_vector_void_star& outputs, const coopdsm_burst& burst)
{
    // A radio starts a burst only on one of its own samples.
    const long double start = std::ceil(static_cast<long double>(burst.time) * d_oversampling);
    size_t length = burst.samples;
    if (d_converter)
        length = convert(outputs, burst, double(start / d_oversampling - burst.time));
    for (int i = 0; i < d_transmitters; i++) {
        if (!d_converter)
            std::copy_n(burst.antennas[i], length, static_cast<gr_complex*>(outputs[i]));
        d_given[i] = length;
    }
    add_item_tag(0, nitems_written(0), keys().packet_len, pmt::from_long(long(length)));
    add_item_tag(0, nitems_written(0), keys().tx_time,
                 d_clock.faster(d_oversampling).time_of(int64_t(start)).to_tag());
    ++*d_sent;
    constexpr size_t most_unanswered = 4096;
    if (d_unanswered.size() == most_unanswered)
        d_unanswered.pop_front();
    d_unanswered.push_back(burst.time);
}

void sending_station::promise_silence(int64_t origin, int64_t until, bool is_paused,
                                      bool is_waiting)
{
    if (const auto taker = d_taker.lock())
        taker->promise({d_clock.time_of(origin), nitems_written(0) + d_given[0],
                        d_clock.time_of(until), is_paused, is_waiting});
}

// Returns how many there were.
size_t sending_station::forget_bursts_up_to(const radio_time& time)
{
    const int64_t last = d_clock.samples_at(time) + 1;
    size_t count = 0;
    for (; !d_unanswered.empty() && d_unanswered.front() <= last; count++)
        d_unanswered.pop_front();
    return count;
}

// A USRP reports a late burst once for each channel and perhaps each packet, with its time then. It
// has acknowledged the good bursts before, so all others that were due by that time are late.
void sending_station::note_late(const std::optional<radio_time>& time, bool is_first_channel)
{
    size_t late = time ? forget_bursts_up_to(*time) : is_first_channel;
    // A radio whose clock is behind ours reports a time at which no burst was due.
    if (!std::exchange(d_was_late, true))
        late = std::max<size_t>(late, 1);
    for (; late > 0; late--)
        if (worth_a_line(++*d_time_errors))
            d_logger->warn("a burst reached the radio late ({} so far); raise the {}",
                           d_time_errors->load(),
                           d_antennas > 0 ? "lead, and the guard time with it" : "lead");
    radio_was_late(time);
}

void sending_station::note(const pmt::pmt_t& message)
{
    const pmt::pmt_t fields = pmt::is_pair(message) ? pmt::cdr(message) : pmt::PMT_NIL;
    const pmt::pmt_t stamp = value_in(fields, keys().time_spec);
    const auto time = pmt::is_pair(stamp) ? radio_time::from_parts(pmt::car(stamp), pmt::cdr(stamp))
                                          : std::nullopt;
    const pmt::pmt_t channel = value_in(fields, keys().channel);
    const bool is_first_channel = !pmt::is_uint64(channel) || pmt::to_uint64(channel) == 0;
    for (auto codes = value_in(fields, keys().event_code); pmt::is_pair(codes);
         codes = pmt::cdr(codes)) {
        const std::string code =
            pmt::is_symbol(pmt::car(codes)) ? pmt::symbol_to_string(pmt::car(codes)) : "";
        if (code == "time_error") {
            note_late(time, is_first_channel);
        } else if (code == "burst_ack" && time) {
            forget_bursts_up_to(*time);
        } else if (code.rfind("underflow", 0) == 0 && worth_a_line(++*d_underflows)) {
            d_logger->warn("the radio ran out of samples in a burst ({} so far); lower the rate",
                           d_underflows->load());
        } else if (code.rfind("seq_error", 0) == 0 && worth_a_line(++*d_sequence_errors)) {
            d_logger->warn("packets were lost on the way to the radio ({} reports so far); check "
                           "its cable, or lower the rate",
                           d_sequence_errors->load());
        }
    }
}

} // namespace gr::coopdsm
