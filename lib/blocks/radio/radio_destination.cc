// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/record.h"
#include "blocks/nodes/depacketizer.h"
#include "blocks/radio/radio_station.h"

namespace gr::coopdsm
{

namespace
{

constexpr int meter_count = 4;

// Its outputs are a record a frame for each user, and then the meters.
class destination_station : public station_block
{
public:
    destination_station(assembly& node, const scheme::sptr& given, const radio_options& options,
                        bool meters, bool until_end)
        : station_block(node, given, COOPDSM_DESTINATION, options,
                        ports_of<uint8_t>(1, coopdsm_scheme_users(given->get())) +
                            ports_of<float>(1, meters ? meter_count : 0)),
          d_users(coopdsm_scheme_users(d_scheme)), d_record_size(record_size(d_scheme)),
          d_until_end(until_end), d_tallies{node.count("frames"), node.count("lost"),
                                            node.count("lost_alone"), node.count("unlisted")},
          d_last_packets(node.count("last_packets"))
    {
        give_whole(d_record_size);
    }

private:
    // A destination that joins late has lost every frame so far, and must not stall over them.
    static constexpr uint64_t most_records_a_run = 4096;

    bool has_had_enough() const override
    {
        const bool ended =
            coopdsm_station_counters(station())->ends > 0 || (d_closed[0] && d_closed[d_users - 1]);
        return d_until_end && ended && d_frame.count == 0;
    }

    pmt::pmt_t extra_report(int user, uint64_t count) const
    {
        static const pmt::pmt_t names[] = {pmt::intern("frame"), pmt::intern("count"),
                                           pmt::intern("carrier_offset"),
                                           pmt::intern("relay_carrier_offset")};
        pmt::pmt_t report = pmt::acons(names[0], pmt::from_uint64(d_frame.number), pmt::PMT_NIL);
        report = pmt::acons(names[1], pmt::from_uint64(count), report);
        report = pmt::acons(names[2], pmt::from_double(hertz(d_frame.carriers[user])), report);
        std::array<float, COOPDSM_MAX_SENDERS> offsets{};
        const int relays = coopdsm_scheme_relays(d_scheme);
        for (int relay = 0; relay < relays; relay++)
            offsets[relay] = float(hertz(d_frame.carriers[relay + 1]));
        return relays ? pmt::acons(names[3], pmt::init_f32vector(relays, offsets.data()), report)
                      : report;
    }

    void give_record(int user, uint64_t count, uint8_t* output)
    {
        // Nothing is lost in the rounds after a user's last packet.
        const coopdsm_reception& reception = d_frame.receptions[user];
        const bool lost = reception.state == COOPDSM_PACKET_LOST;
        if (lost ? d_closed[user] : (reception.packet.flags & COOPDSM_PACKET_IDLE) != 0)
            return;
        d_closed[user] = (reception.packet.flags & COOPDSM_PACKET_LAST) != 0;
        *d_last_packets += d_closed[user];
        for (const counter& tally : d_tallies)
            *tally += count - 1;
        write_record(reception, output + d_given[user]);
        add_item_tag(user, nitems_written(user) + d_given[user], keys().report,
                     extra_report(user, count));
        d_given[user] += d_record_size;
    }

    // A display cannot show NaN, so a value that is missing stays as it was.
    void give_meters(const gr_vector_void_star& outputs)
    {
        const coopdsm_reception& reception = d_frame.receptions[0];
        const bool helped = reception.state == COOPDSM_PACKET_INTACT && !reception.source_alone;
        const float values[meter_count] = {reception.snr_db[0], float(hertz(d_frame.carriers[0])),
                                           float(reception.iterations), float(helped)};
        for (size_t i = 0; d_users + i < outputs.size(); i++) {
            d_meters[i] = std::isnan(values[i]) ? d_meters[i] : values[i];
            static_cast<float*>(outputs[d_users + i])[d_given[d_users + i]++] = d_meters[i];
        }
    }

    progress give(size_t room, const gr_vector_void_star& outputs) override
    {
        progress result = progress::none;
        for (;; result = progress::made) {
            if (*std::max_element(d_given.begin(), d_given.end()) + d_record_size > room)
                return progress::no_room;
            if (d_frame.count == 0 && !coopdsm_station_next_frame(station(), &d_frame))
                return result;
            if (std::exchange(d_session, d_frame.session) != d_frame.session)
                d_closed = {};
            const uint64_t count = d_frame.count - std::min(d_frame.count, most_records_a_run) + 1;
            for (int user = 0; user < d_users; user++)
                give_record(user, count, static_cast<uint8_t*>(outputs[user]));
            if (d_frame.count == 1)
                give_meters(outputs);
            d_frame.number += count;
            d_frame.count -= count;
        }
    }

    // The last frames may have been lost in a run that is still being given.
    bool is_lingering() override { return d_frame.count > 0; }

    const int d_users;
    const size_t d_record_size;
    const bool d_until_end;
    const std::array<counter, 4> d_tallies; // of frames that get no record
    counter d_last_packets;
    coopdsm_frame d_frame{};
    uint32_t d_session = 0;
    std::array<bool, 2> d_closed{};
    std::array<float, meter_count> d_meters{};
};

} // namespace

counting_block::sptr make_radio_destination(const scheme::sptr& given, const radio_options& options,
                                            data_port data, int rate_window, bool meters,
                                            bool until_end)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const int nr = coopdsm_scheme_nr(scheme);
    const ports outputs = depacketizer_outputs(scheme, data, rate_window);
    const int extra = meters ? meter_count : 0;
    auto node = assembly::make("radio_destination", ports_of<gr_complex>(1, nr),
                               outputs + ports_of<float>(1, extra));
    auto inner =
        gnuradio::make_block_sptr<destination_station>(*node, given, options, meters, until_end);
    node->take(0, inner, 0, nr);
    add_depacketizers(*node, scheme, data, rate_window, inner);
    node->offer(inner, coopdsm_scheme_users(scheme), int(outputs.size()), extra);
    return node;
}

} // namespace gr::coopdsm
