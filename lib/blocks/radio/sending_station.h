// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_SENDING_STATION_H
#define COOPDSM_BLOCKS_RADIO_SENDING_STATION_H

#include "blocks/radio/downstream.h"
#include "blocks/radio/radio_station.h"

#include <deque>

namespace gr::coopdsm
{

inline ports antenna_ports(const coopdsm_scheme* scheme)
{
    return ports_of<gr_complex>(1, coopdsm_scheme_nt(scheme));
}

/// Makes `station` the heart of `node`, with the port "async_msgs". Its antennas become the node's
/// outputs from `first` on.
void connect_to_radio(radio_node& node, const std::shared_ptr<station_block>& station,
                      int first = 0);

/// Gives each burst whole and tagged, and counts what the radio says of them. Its antennas are its
/// first outputs. A destination that does not acknowledge has none.
class sending_station : public station_block
{
public:
    bool stop() override;

protected:
    sending_station(assembly& node, const scheme::sptr& given, int index,
                    const radio_options& options, double usual_lead,
                    const ports& other_outputs = {});

    void reset() override;
    virtual void radio_was_late(const std::optional<radio_time>&) {}

    /// Throws unless a relay or user can answer in the guard time, `lead` seconds early.
    void require_guard(double lead) const;
    int64_t samples_in(double seconds) const { return std::llround(seconds * d_clock.rate); }
    void give_burst(const gr_vector_void_star& outputs, const coopdsm_burst& burst);
    /// Tells a block that waits for bursts that none will begin before `until`.
    void promise_silence(int64_t origin, int64_t until, bool is_paused, bool is_waiting);

    const int d_transmitters;
    const double d_lead;
    std::weak_ptr<gr::block> d_usrp; ///< the USRP Sink that it feeds, if any
    bool d_can_be_late = false;      ///< whether the radio's time runs on while the node works

private:
    size_t convert(const gr_vector_void_star& outputs, const coopdsm_burst& burst, double first);
    void note(const pmt::pmt_t& message);
    size_t forget_bursts_up_to(const radio_time& time);
    void note_late(const std::optional<radio_time>& time, bool is_first_channel);

    std::shared_ptr<coopdsm_rate_converter> d_converter;
    std::weak_ptr<burst_taker> d_taker;
    std::deque<int64_t> d_unanswered; // when each burst begins of which the radio has said nothing
    bool d_was_late = false;
    counter d_sent;
    counter d_time_errors;
    counter d_underflows;
    counter d_sequence_errors;
};

} // namespace gr::coopdsm

#endif
