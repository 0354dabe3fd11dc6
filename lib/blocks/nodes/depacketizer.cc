// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/nodes/depacketizer.h"

#include "blocks/base/arguments.h"
#include "blocks/base/moving_rate.h"
#include "blocks/base/record.h"
#include "blocks/nodes/packetizer.h"

namespace gr::coopdsm
{

namespace
{

// Joins the packets of a PDU. One that lacks a packet is never delivered.
class pdu_joiner
{
public:
    // Returns whether the packet completes a PDU.
    bool add(const coopdsm_packet& packet)
    {
        const bool continued = (packet.flags & COOPDSM_PACKET_CONTINUED) != 0;
        const bool more = (packet.flags & COOPDSM_PACKET_MORE) != 0;
        if (!continued)
            d_bytes.clear();
        const bool whole = !continued || (d_open && packet.sequence == d_next &&
                                          d_bytes.size() + packet.size <= most_pdu_bytes);
        if (whole)
            d_bytes.insert(d_bytes.end(), packet.payload, packet.payload + packet.size);
        d_open = whole && more;
        d_next = packet.sequence + 1;
        const bool only_closes = packet.size == 0 && (packet.flags & COOPDSM_PACKET_LAST) != 0;
        return whole && !more && !only_closes;
    }

    const std::vector<uint8_t>& bytes() const { return d_bytes; }

private:
    std::vector<uint8_t> d_bytes;
    bool d_open = false;
    uint32_t d_next = 0;
};

class depacketizer : public frame_block
{
public:
    depacketizer(assembly& node, const coopdsm_scheme* scheme, int user, bool stream, int rates,
                 int rate_window, counter open)
        : frame_block(node.name(), ports_of<uint8_t>(record_size(scheme)),
                      ports_of<uint8_t>(coopdsm_packet_capacity(scheme), stream ? 1 : 0) +
                          ports_of<float>(1, rates)),
          d_user(user), d_slots(1 + coopdsm_scheme_relays(scheme)), d_stream(stream),
          d_rates(rates, moving_rate(rate_window)), d_frames(node.count("frames")),
          d_lost(node.count("lost")), d_lost_alone(node.count("lost_alone")),
          d_too_new(node.count("too_new")), d_pdus(stream ? nullptr : node.count("pdus")),
          d_open(std::move(open))
    {
        message_port_register_out(d_report_port);
        message_port_register_out(d_pdu_port);
    }

private:
    pmt::pmt_t report(const coopdsm_reception& reception) const
    {
        pmt::pmt_t result = pmt::dict_add(report_of(reception, d_frame, d_slots),
                                          pmt::intern("user"), pmt::from_long(d_user));
        for (const pmt::pmt_t& extra : tagged(0, d_report_port))
            result = pmt::dict_update(result, extra);
        return result;
    }

    void keep_count(const coopdsm_reception& reception)
    {
        const bool lost[] = {reception.state != COOPDSM_PACKET_INTACT, reception.source_alone == 0};
        ++*d_frames;
        *d_lost += lost[0];
        *d_lost_alone += lost[1];
        for (size_t i = 0; i < d_rates.size(); i++)
            *out<float>(d_stream + i) = d_rates[i].add(lost[i], 1);
        if (reception.state == COOPDSM_PACKET_TOO_NEW && ++*d_too_new == 1)
            d_logger->error("the sender's packet format is newer than version " +
                            std::to_string(COOPDSM_PACKET_VERSION) +
                            ", which this release reads; update gr-coopdsm");
    }

    step process() override
    {
        const coopdsm_reception reception = read_record(in<uint8_t>(0));
        const coopdsm_packet& packet = reception.packet;
        const bool intact = reception.state == COOPDSM_PACKET_INTACT;
        keep_count(reception);
        if (!pmt::is_null(message_subscribers(d_report_port)))
            message_port_pub(d_report_port, report(reception));
        if (d_stream) {
            shorten(0, intact ? packet.size : 0);
            std::copy_n(packet.payload, intact ? packet.size : 0, out<uint8_t>(0));
        } else if (intact && d_joiner.add(packet)) {
            const std::vector<uint8_t>& bytes = d_joiner.bytes();
            ++*d_pdus;
            message_port_pub(d_pdu_port,
                             pmt::cons(report(reception), pmt::init_u8vector(bytes.size(), bytes)));
        }
        d_frame++;
        return step::made;
    }

    // Two users may share a reader of messages, which stops as soon as one of them has finished.
    step close() override
    {
        if (!std::exchange(d_closed, true)) {
            frame_block::close();
            --*d_open;
            if (!d_stream || !pmt::is_null(message_subscribers(d_report_port)))
                await([this] { return *d_open == 0; });
        }
        return step::done;
    }

    const pmt::pmt_t d_report_port = pmt::intern("report");
    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    const int d_user;
    const int d_slots;
    const bool d_stream;
    std::vector<moving_rate> d_rates;
    counter d_frames;
    counter d_lost;
    counter d_lost_alone;
    counter d_too_new;
    counter d_pdus;
    counter d_open; // the node's depacketizers that have not closed
    bool d_closed = false;
    pdu_joiner d_joiner;
    uint64_t d_frame = 0;
};

} // namespace

ports depacketizer_outputs(const coopdsm_scheme* scheme, data_port data, int rate_window)
{
    require_range("rate_window", rate_window, 0, moving_rate::most_frames);
    return ports_of<uint8_t>(1, data == data_port::stream ? coopdsm_scheme_users(scheme) : 0) +
           ports_of<float>(1, rate_window > 0 ? 2 : 0);
}

void add_depacketizers(assembly& node, const coopdsm_scheme* scheme, data_port data,
                       int rate_window, const gr::basic_block_sptr& records)
{
    const int users = coopdsm_scheme_users(scheme);
    const bool stream = data == data_port::stream;
    // Also without a window: GNU Radio stops a block that has no stream output before it closes.
    const int rates = 2 / users;
    const auto open = std::make_shared<std::atomic<uint64_t>>(users);
    for (int user = 0; user < users; user++) {
        auto block = gnuradio::make_block_sptr<depacketizer>(node, scheme, user, stream, rates,
                                                             rate_window, open);
        node.connect(records, user, block, 0);
        if (stream)
            node.give(block, 0, user, 1);
        else
            node.publish(block, "pdus", users == 1 ? "pdus" : "pdus" + std::to_string(user));
        if (rate_window > 0)
            node.offer(block, stream, (stream ? users : 0) + user, rates);
        else
            node.discard(block, stream, rates);
        node.publish(block, "report", "report");
    }
}

} // namespace gr::coopdsm
