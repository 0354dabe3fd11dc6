// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/answering_station.h"

#include "blocks/radio/usrp_time.h"

namespace gr::coopdsm
{

answering_station::answering_station(assembly& node, const scheme::sptr& given, int index,
                                     const radio_options& options, bool has_stream,
                                     const ports& other_outputs)
    : sending_station(node, given, index, options, 0.001, other_outputs), d_has_stream(has_stream)
{
    if (d_transmitters > 0)
        require_guard(options.real_time ? d_lead : 0);
}

void answering_station::reset()
{
    sending_station::reset();
    d_late = d_gaps = 0;
    d_listened_at = 0;
}

station_block::shortage answering_station::when_starved()
{
    return minds_pause() && !data_has_paused() ? shortage::waits : shortage::goes_on;
}

// The station never answers in the past.
void answering_station::before_producing()
{
    if (d_has_samples && coopdsm_station_time(station()) >= 0)
        promise_silence(0, coopdsm_station_time(station()), false, false);
}

// The samples that came soonest show the radio's time best. Its clock may also run slow.
void answering_station::before_listening(int64_t newest)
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
void answering_station::ask_usrp(double now)
{
    const gr::block_sptr usrp =
        d_can_be_late && now > d_asked_at + seconds_between_readings ? d_usrp.lock() : nullptr;
    if (!usrp)
        return;
    const auto time = usrp_time(*usrp);
    d_asked_at = steady_seconds();
    if (time)
        d_clock_offset =
            std::max(d_clock_offset, double(d_clock.samples_at(*time)) / d_clock.rate - d_asked_at);
}

void answering_station::set_earliest(double now)
{
    if (d_can_be_late && d_listened_at > 0)
        coopdsm_station_set_earliest(station(), samples_in(now + d_clock_offset + d_lead));
}

station_block::progress answering_station::give_answer(const gr_vector_void_star& outputs,
                                                       bool is_on)
{
    if (d_transmitters == 0)
        return progress::none;
    set_earliest(steady_seconds());
    coopdsm_burst burst;
    bool made = coopdsm_station_next_burst(station(), &burst) != 0;
    const bool sent = made && is_on;
    if (sent)
        give_burst(outputs, burst);
    for (; d_late < coopdsm_station_counters(station())->late; made = true)
        if (worth_a_line(++d_late))
            d_logger->warn("dropped a burst that would be late ({} so far); raise the guard time",
                           d_late);
    return sent ? progress::no_room : made ? progress::made : progress::none;
}

} // namespace gr::coopdsm
