// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/record.h"
#include "blocks/nodes/depacketizer.h"
#include "blocks/radio/answering_station.h"

#include <gr-coopdsm/pdu.h>

namespace gr::coopdsm
{

namespace
{

constexpr int meters_in_a_set = 4;

// Its outputs are any antennas, a record a frame for each user, and then the meters.
class destination_station : public answering_station
{
public:
    destination_station(assembly& node, const scheme::sptr& given, const radio_options& options,
                        bool meters, bool findings, bool until_end)
        : answering_station(node, given, COOPDSM_DESTINATION, options, false,
                            ports_of<uint8_t>(1, coopdsm_scheme_users(given->get())) +
                                ports_of<float>(1, meters_in_a_set * (meters + findings))),
          d_users(coopdsm_scheme_users(d_scheme)), d_record_size(record_size(d_scheme)),
          d_first_meter(meters ? 0 : meters_in_a_set),
          d_until_end(until_end), d_tallies{node.count("frames"), node.count("lost"),
                                            node.count("lost_alone"), node.count("unlisted")},
          d_last_packets(node.count("last_packets"))
    {
        give_whole(std::max(d_record_size, size_t(output_multiple())));
    }

private:
    // A destination that joins late has lost every frame so far, and must not stall over them.
    static constexpr uint64_t most_records_a_run = 4096;

    void reset() override
    {
        answering_station::reset();
        d_resume_at = d_closed[0] ? 0 : d_frame.number;
        d_frame.count = 0;
        d_closed = {};
    }

    bool has_had_enough() const override
    {
        const coopdsm_station_counts* counts = coopdsm_station_counters(station());
        // With ARQ the last frame is not the end, since the source must yet learn of it.
        const bool ended = d_options.protocol == COOPDSM_PROTOCOL_ARQ
                               ? counts->ends + counts->failures > counts->restarts
                               : counts->ends > 0 || (d_closed[0] && d_closed[d_users - 1]);
        return d_until_end && ended && d_frame.count == 0;
    }

    pmt::pmt_t extra_report(int user, uint64_t count) const
    {
        static const pmt::pmt_t names[] = {
            pmt::intern("frame"), pmt::intern("count"), pmt::intern("carrier_offset"),
            pmt::intern("relay_carrier_offset"), pmt::intern("copies")};
        pmt::pmt_t report = pmt::acons(names[0], pmt::from_uint64(d_frame.number), pmt::PMT_NIL);
        report = pmt::acons(names[1], pmt::from_uint64(count), report);
        report = pmt::acons(names[2], pmt::from_double(hertz(d_frame.carriers[user])), report);
        report = with_findings(report, d_frame.findings);
        std::array<float, COOPDSM_MAX_SENDERS> offsets{};
        const int relays = coopdsm_scheme_relays(d_scheme);
        report = pmt::acons(names[4], pmt::init_u8vector(d_users + relays, d_frame.copies), report);
        for (int relay = 0; relay < relays; relay++)
            offsets[relay] = float(hertz(d_frame.carriers[relay + 1]));
        return relays ? pmt::acons(names[3], pmt::init_f32vector(relays, offsets.data()), report)
                      : report;
    }

    void give_record(int user, uint64_t count, const gr_vector_void_star& outputs)
    {
        const int port = d_transmitters + user;
        const coopdsm_reception& reception = d_frame.receptions[user];
        if (!coopdsm_reception_counts(&reception, &d_closed[user]))
            return;
        *d_last_packets += d_closed[user];
        for (const counter& tally : d_tallies)
            *tally += count - 1;
        write_record(reception, static_cast<uint8_t*>(outputs[port]) + d_given[port]);
        add_item_tag(port, nitems_written(port) + d_given[port], keys().report,
                     extra_report(user, count));
        d_given[port] += d_record_size;
    }

    // A display cannot show NaN, so a value that is missing stays as it was.
    void give_meters(const gr_vector_void_star& outputs)
    {
        const coopdsm_reception& reception = d_frame.receptions[0];
        const bool helped = reception.state == COOPDSM_PACKET_INTACT && !reception.source_alone;
        const coopdsm_findings& found = d_frame.findings;
        coopdsm_survey band;
        coopdsm_station_survey(station(), &band);
        const float values[] = {reception.snr_db[0],
                                float(hertz(d_frame.carriers[0])),
                                float(reception.iterations),
                                float(helped),
                                found.delay_spread,
                                float(band.spurs),
                                found.blanked,
                                found.inverted};
        for (size_t i = 0, port = d_transmitters + d_users; port < outputs.size(); i++, port++) {
            const float value = values[d_first_meter + i];
            d_meters[i] = std::isnan(value) ? d_meters[i] : value;
            static_cast<float*>(outputs[port])[d_given[port]++] = d_meters[i];
        }
    }

    // A new station takes all earlier frames for lost, also those that the run before has given.
    bool take_frame()
    {
        while (coopdsm_station_next_frame(station(), &d_frame)) {
            const uint64_t given = std::exchange(d_resume_at, 0);
            if (std::exchange(d_session, d_frame.session) != d_frame.session) {
                d_closed = {};
            } else if (d_frame.number == 0 && std::isnan(d_frame.findings.inverted)) {
                d_frame.number = std::min(given, d_frame.count);
                d_frame.count -= d_frame.number;
            }
            if (d_frame.count > 0)
                return true;
        }
        return false;
    }

    progress give(size_t room, const gr_vector_void_star& outputs) override
    {
        progress result = give_answer(outputs);
        for (; result != progress::no_room; result = progress::made) {
            if (*std::max_element(d_given.begin(), d_given.end()) + d_record_size > room)
                return progress::no_room;
            if (d_frame.count == 0 && !take_frame())
                return result;
            const uint64_t count = d_frame.count - std::min(d_frame.count, most_records_a_run) + 1;
            for (int user = 0; user < d_users; user++)
                give_record(user, count, outputs);
            if (d_frame.count == 1)
                give_meters(outputs);
            d_frame.number += count;
            d_frame.count -= count;
        }
        return result;
    }

    // The last frames may have been lost in a run that is still being given.
    bool is_lingering() override { return d_frame.count > 0; }

    const int d_users;
    const size_t d_record_size;
    const size_t d_first_meter;
    const bool d_until_end;
    const std::array<counter, 4> d_tallies; // of frames that get no record
    counter d_last_packets;
    coopdsm_frame d_frame{};
    uint32_t d_session = 0;
    uint64_t d_resume_at = 0;
    std::array<int, 2> d_closed{};
    std::array<float, 2 * meters_in_a_set> d_meters{};
};

} // namespace

counting_block::sptr make_radio_destination(const scheme::sptr& given, const radio_options& options,
                                            data_port data, int rate_window, bool meters,
                                            bool until_end)
{
    return make_radio_destination(given, options, data, rate_window, meters, until_end, {}, false);
}

counting_block::sptr make_radio_destination(const scheme::sptr& given, const radio_options& options,
                                            data_port data, int rate_window, bool meters,
                                            bool until_end, const data_options& live, bool findings)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const int nr = coopdsm_scheme_nr(scheme);
    const ports outputs = depacketizer_outputs(scheme, data, rate_window);
    const int extra = meters_in_a_set * (meters + findings);
    const int nt = coopdsm_protocol_outputs(scheme, options.protocol, COOPDSM_DESTINATION);
    auto node = radio_node::make("radio_destination", ports_of<gr_complex>(1, nr),
                                 outputs + ports_of<float>(1, extra) + ports_of<gr_complex>(1, nt));
    auto inner = gnuradio::make_block_sptr<destination_station>(*node, given, options, meters,
                                                                findings, until_end);
    node->take(0, inner, 0, nr);
    add_depacketizers(*node, scheme, data, rate_window, inner, live, 0, nt);
    node->offer(inner, nt + coopdsm_scheme_users(scheme), int(outputs.size()), extra);
    connect_to_radio(*node, inner, int(outputs.size()) + extra);
    return node;
}

} // namespace gr::coopdsm
