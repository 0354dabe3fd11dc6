// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_ANSWERING_STATION_H
#define COOPDSM_BLOCKS_RADIO_ANSWERING_STATION_H

#include "blocks/radio/sending_station.h"

namespace gr::coopdsm
{

/// A node that listens, and so knows the radio's time from the samples.
class answering_station : public sending_station
{
protected:
    answering_station(assembly& node, const scheme::sptr& given, int index,
                      const radio_options& options, bool has_stream,
                      const ports& other_outputs = {});

    void reset() override;
    /// Gives the station's burst, if it has one and `is_on`.
    progress give_answer(const gr_vector_void_star& outputs, bool is_on = true);

    double d_listened_at = 0; ///< by steady_seconds()

private:
    // In virtual time, idle rounds would fill the time that another thread happens to take.
    bool minds_pause() const override { return d_has_stream && !d_can_be_late; }
    shortage when_starved() override;
    void before_producing() override;
    void before_listening(int64_t newest) override;
    void ask_usrp(double now);
    void set_earliest(double now);

    const bool d_has_stream;
    uint64_t d_late = 0;
    uint64_t d_gaps = 0;
    double d_asked_at = 0;
    double d_clock_offset = 0;
};

} // namespace gr::coopdsm

#endif
