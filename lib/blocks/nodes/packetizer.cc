// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/nodes/packetizer.h"

#include "blocks/base/arguments.h"
#include "blocks/base/record.h"

#include <gr-coopdsm/pdu.h>

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <deque>
#include <set>

namespace gr::coopdsm
{

namespace
{

// The nearest other block of that type, along the streams of a started flowgraph in any direction.
template <typename Block>
std::shared_ptr<Block> nearest_to(gr::block& origin)
{
    std::set<const gr::block*> seen{&origin};
    for (std::deque<gr::block*> queue{&origin}; !queue.empty(); queue.pop_front()) {
        const gr::block_detail_sptr streams = queue.front()->detail();
        std::vector<gr::block_sptr> neighbours;
        neighbours.reserve(streams->ninputs());
        for (int i = 0; i < streams->ninputs(); i++)
            neighbours.push_back(streams->input(i)->buffer()->link());
        for (int i = 0; i < streams->noutputs(); i++)
            for (size_t reader = 0; reader < streams->output(i)->nreaders(); reader++)
                neighbours.push_back(streams->output(i)->reader(reader)->link());
        for (const gr::block_sptr& neighbour : neighbours) {
            if (!seen.insert(neighbour.get()).second)
                continue;
            if (auto found = std::dynamic_pointer_cast<Block>(neighbour))
                return found;
            queue.push_back(neighbour.get());
        }
    }
    return nullptr;
}

class packetizer : public frame_block
{
protected:
    packetizer(assembly& node, const coopdsm_scheme* scheme, const ports& inputs, double idle_time,
               bool in_step)
        : frame_block(node.name(), inputs, ports_of<uint8_t>(record_size(scheme))),
          d_packets(detail::create(coopdsm_packetizer_create, coopdsm_packetizer_destroy, scheme)),
          d_idle_time(std::chrono::ceil<clock::duration>(std::chrono::duration<double>(idle_time))),
          d_in_step(in_step), d_frames(node.count("frames"))
    {
        message_port_register_in(d_wake_port);
        // Any message has the scheduler call the block.
        set_msg_handler(d_wake_port, [](const pmt::pmt_t&) {});
    }

    void reset() override
    {
        coopdsm_packetizer_reset(d_packets.get());
        d_sent = 0;
        d_partner = d_in_step ? nearest_to<packetizer>(*this) : nullptr;
    }

    step send(const coopdsm_packet& packet)
    {
        write_record(packet, out<uint8_t>(0));
        *d_frames += (packet.flags & COOPDSM_PACKET_IDLE) == 0;
        d_sent++;
        const auto partner = d_partner.lock();
        if (partner && partner->has_idle_time() && partner->d_sent < d_sent)
            partner->_post(d_wake_port, pmt::PMT_T);
        return step::made;
    }

    step send_idle() { return send({nullptr, 0, 0, COOPDSM_PACKET_IDLE, {}}); }

    step close() override
    {
        coopdsm_packet last;
        return coopdsm_packetizer_close(d_packets.get(), &last) ? send(last) : step::done;
    }

    bool has_idle_time() const { return d_idle_time.count() > 0; }

    bool keeps_partner_waiting() const
    {
        const auto partner = has_idle_time() ? d_partner.lock() : nullptr;
        return partner && partner->d_sent > d_sent;
    }

    const detail::handle<coopdsm_packetizer> d_packets;
    const clock::duration d_idle_time;

private:
    const pmt::pmt_t d_wake_port = pmt::intern("wake");
    const bool d_in_step;
    counter d_frames;
    std::atomic<uint64_t> d_sent = 0; // in this run, idle packets too
    std::weak_ptr<packetizer> d_partner;
};

class stream_packetizer : public packetizer
{
public:
    stream_packetizer(assembly& node, const coopdsm_scheme* scheme, double idle_time, bool in_step)
        : packetizer(node, scheme, ports_of<uint8_t>(coopdsm_packet_capacity(scheme)), idle_time,
                     in_step),
          d_capacity(coopdsm_packet_capacity(scheme))
    {
    }

private:
    std::optional<clock::time_point> deadline() const override
    {
        if (has_idle_time() && (arrived(0) > 0 || keeps_partner_waiting()))
            return last_arrival() + d_idle_time;
        return std::nullopt;
    }

    step process() override
    {
        if (arrived(0) == 0)
            return send_idle();
        coopdsm_packet packet;
        detail::check(coopdsm_packetizer_stream(d_packets.get(), in<uint8_t>(0), arrived(0),
                                                arrived(0) < d_capacity && !is_overdue(), &packet));
        return send(packet);
    }

    const size_t d_capacity;
};

// Message ports have no back-pressure, so PDUs wait in a queue with a limit. It outlasts a run.
class pdu_packetizer : public packetizer
{
public:
    pdu_packetizer(assembly& node, const coopdsm_scheme* scheme, double idle_time, bool in_step)
        : packetizer(node, scheme, {}, idle_time, in_step), d_accepted(node.count("pdus")),
          d_refused(node.count("pdus_refused")), d_dropped(node.count("pdus_dropped"))
    {
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { enqueue(message); });
    }

private:
    static constexpr size_t most_queued_bytes = size_t(32) << 20;
    static constexpr size_t bytes_around_a_pdu = 256;

    void give_up(const counter& count, const std::string& reason)
    {
        const uint64_t so_far = ++*count;
        if (worth_a_line(so_far))
            d_logger->warn(reason + " (" + std::to_string(so_far) + " so far)");
    }

    void enqueue(const pmt::pmt_t& message)
    {
        if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message)))
            return give_up(d_refused, "refused a message that is not a PDU of bytes");
        const size_t size = pmt::length(pmt::cdr(message));
        if (size > COOPDSM_MAX_PDU)
            return give_up(d_refused, "refused a PDU of " + std::to_string(size) +
                                          " bytes; the limit is " +
                                          std::to_string(COOPDSM_MAX_PDU));
        if (d_queued_bytes + size + bytes_around_a_pdu > most_queued_bytes)
            return give_up(d_dropped, "dropped a PDU, since they come faster than the link runs");
        d_queue.push_back(pmt::cdr(message));
        d_queued_bytes += size + bytes_around_a_pdu;
        ++*d_accepted;
    }

    step process() override
    {
        // The word that the sender has finished can overtake its last PDUs.
        if (d_queue.empty() && finished())
            while (const pmt::pmt_t message = delete_head_nowait(d_port))
                enqueue(message);
        if (d_queue.empty())
            return finished() ? close() : keeps_partner_waiting() ? send_idle() : step::idle;

        size_t size = 0;
        const pmt::pmt_t pdu = d_queue.front();
        const uint8_t* bytes = pmt::u8vector_elements(pdu, size);
        coopdsm_packet packet;
        detail::check(coopdsm_packetizer_pdu(d_packets.get(), bytes, size, &packet));
        if (!(packet.flags & COOPDSM_PACKET_MORE)) {
            d_queue.pop_front();
            d_queued_bytes -= size + bytes_around_a_pdu;
        }
        return send(packet);
    }

    const pmt::pmt_t d_port = pmt::intern("pdus");
    counter d_accepted;
    counter d_refused;
    counter d_dropped;
    std::deque<pmt::pmt_t> d_queue;
    size_t d_queued_bytes = 0;
};

} // namespace

ports packetizer_inputs(data_port data)
{
    return ports_of<uint8_t>(1, data == data_port::stream ? 1 : 0);
}

gr::block_sptr add_packetizer(assembly& node, const coopdsm_scheme* scheme, data_port data,
                              const data_options& options, bool in_step)
{
    require(options.idle_time >= 0 && options.idle_time <= 3600,
            "idle_time: must be from 0, for never, to 3600 seconds");
    if (data == data_port::stream) {
        auto block =
            gnuradio::make_block_sptr<stream_packetizer>(node, scheme, options.idle_time, in_step);
        node.take(0, block, 0, 1);
        return block;
    }
    auto block =
        gnuradio::make_block_sptr<pdu_packetizer>(node, scheme, options.idle_time, in_step);
    node.subscribe(block, "pdus");
    return block;
}

} // namespace gr::coopdsm
