// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/nodes/depacketizer.h"

#include "blocks/base/arguments.h"
#include "blocks/base/moving_rate.h"
#include "blocks/base/record.h"

#include <gr-coopdsm/pdu.h>

namespace gr::coopdsm
{

namespace
{

class depacketizer : public frame_block
{
public:
    depacketizer(assembly& node, const coopdsm_scheme* scheme, int user, bool stream, int fill,
                 int rates, int rate_window, int users, counter closed)
        : frame_block(node.name(), ports_of<uint8_t>(record_size(scheme)),
                      ports_of<uint8_t>(coopdsm_packet_capacity(scheme), stream ? 1 : 0) +
                          ports_of<float>(1, rates)),
          d_data(detail::create(coopdsm_depacketizer_create, coopdsm_depacketizer_destroy, scheme,
                                !stream, fill)),
          d_users(users), d_user(user), d_slots(1 + coopdsm_scheme_relays(scheme)),
          d_stream(stream), d_rates(rates, moving_rate(rate_window)),
          d_frames(node.count("frames")), d_lost(node.count("lost")),
          d_lost_alone(node.count("lost_alone")), d_too_new(node.count("too_new")),
          d_pdus(stream ? nullptr : node.count("pdus")), d_closed_users(std::move(closed))
    {
        message_port_register_out(d_report_port);
        message_port_register_out(d_pdu_port);
    }

private:
    pmt::pmt_t report(const coopdsm_reception& reception) const
    {
        pmt::pmt_t result = pmt::dict_add(report_of(reception, frame(), d_slots),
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

    // A radio tells of a long run of lost frames in one record.
    uint64_t frames_in_record() const
    {
        for (const pmt::pmt_t& extra : tagged(0, d_report_port))
            if (const auto count = pmt::dict_ref(extra, d_count_key, pmt::PMT_NIL);
                pmt::is_uint64(count))
                return pmt::to_uint64(count);
        return 1;
    }

    void reset() override
    {
        coopdsm_depacketizer_reset(d_data.get());
        for (moving_rate& rate : d_rates)
            rate.clear();
        d_giving = d_closed = false;
        *d_closed_users = 0;
    }

    // Gives one piece of the stream, if there is one. A frame has several when it leaves gaps.
    bool give_piece()
    {
        const uint8_t* bytes = nullptr;
        size_t size = 0;
        for (size_t i = 0; d_giving && i < d_rates.size(); i++)
            shorten(d_stream + i, 0);
        d_giving = coopdsm_depacketizer_next(d_data.get(), &bytes, &size);
        shorten(0, size);
        std::copy_n(bytes, size, out<uint8_t>(0));
        return d_giving;
    }

    void give_pdu(const coopdsm_reception& reception)
    {
        const uint8_t* bytes = nullptr;
        size_t size = 0;
        if (!coopdsm_depacketizer_next(d_data.get(), &bytes, &size))
            return;
        ++*d_pdus;
        message_port_pub(d_pdu_port, pmt::cons(report(reception), pmt::init_u8vector(size, bytes)));
    }

    step process() override
    {
        if (!d_giving) {
            const coopdsm_reception reception = read_record(in<uint8_t>(0));
            detail::check(coopdsm_depacketizer_add(d_data.get(), &reception, frames_in_record()));
            keep_count(reception);
            if (!pmt::is_null(message_subscribers(d_report_port)))
                message_port_pub(d_report_port, report(reception));
            if (!d_stream)
                give_pdu(reception);
        }
        return d_stream && give_piece() ? step::again : step::made;
    }

    // Two users may have one reader of messages, which stops as soon as one of them has finished.
    step close() override
    {
        if (d_closed)
            return step::done;
        if (!std::exchange(d_giving, d_stream))
            detail::check(coopdsm_depacketizer_add(d_data.get(), nullptr, 0));
        if (d_stream && give_piece())
            return step::again;
        d_closed = true;
        frame_block::close();
        ++*d_closed_users;
        if (!d_stream || !pmt::is_null(message_subscribers(d_report_port)))
            await([this] { return *d_closed_users == d_users; });
        return step::done;
    }

    const pmt::pmt_t d_report_port = pmt::intern("report");
    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    const pmt::pmt_t d_count_key = pmt::intern("count");
    const detail::handle<coopdsm_depacketizer> d_data;
    const uint64_t d_users;
    const int d_user;
    const int d_slots;
    const bool d_stream;
    std::vector<moving_rate> d_rates;
    counter d_frames;
    counter d_lost;
    counter d_lost_alone;
    counter d_too_new;
    counter d_pdus;
    counter d_closed_users;
    bool d_giving = false;
    bool d_closed = false;
};

} // namespace

ports depacketizer_outputs(const coopdsm_scheme* scheme, data_port data, int rate_window, int users)
{
    users = users > 0 ? users : coopdsm_scheme_users(scheme);
    require_range("rate_window", rate_window, 0, moving_rate::most_frames);
    return ports_of<uint8_t>(1, data == data_port::stream ? users : 0) +
           ports_of<float>(1, rate_window > 0 ? 2 : 0);
}

void add_depacketizers(assembly& node, const coopdsm_scheme* scheme, data_port data,
                       int rate_window, const gr::basic_block_sptr& records,
                       const data_options& options, int users, int first_port)
{
    users = users > 0 ? users : coopdsm_scheme_users(scheme);
    const bool stream = data == data_port::stream;
    // Also without a window: GNU Radio stops a block that has no stream output before it closes.
    const int rates = 2 / users;
    const auto closed = std::make_shared<std::atomic<uint64_t>>(0);
    for (int user = 0; user < users; user++) {
        auto block = gnuradio::make_block_sptr<depacketizer>(
            node, scheme, user, stream, options.fill, rates, rate_window, users, closed);
        node.connect(records, first_port + user, block, 0);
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
