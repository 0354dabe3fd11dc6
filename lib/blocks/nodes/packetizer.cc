// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/nodes/packetizer.h"

#include "blocks/base/record.h"

#include <deque>

namespace gr::coopdsm
{

namespace
{

class packetizer : public frame_block
{
protected:
    packetizer(assembly& node, const coopdsm_scheme* scheme, const ports& inputs)
        : frame_block(node.name(), inputs, ports_of<uint8_t>(record_size(scheme))),
          d_capacity(coopdsm_packet_capacity(scheme)), d_frames(node.count("frames"))
    {
    }

    step send(const uint8_t* payload, size_t size, uint32_t flags)
    {
        coopdsm_reception record{};
        record.state = COOPDSM_PACKET_INTACT;
        record.packet = {payload, size, uint32_t((*d_frames)++), flags, {}};
        write_record(record, out<uint8_t>(0));
        d_closed = (flags & COOPDSM_PACKET_LAST) != 0;
        return step::made;
    }

    // A full packet leaves at once, so it may take an empty one to say that the data has ended.
    step close() override { return d_closed ? step::done : send(nullptr, 0, COOPDSM_PACKET_LAST); }

    const size_t d_capacity;

private:
    counter d_frames;
    bool d_closed = false;
};

class stream_packetizer : public packetizer
{
public:
    stream_packetizer(assembly& node, const coopdsm_scheme* scheme)
        : packetizer(node, scheme, ports_of<uint8_t>(coopdsm_packet_capacity(scheme)))
    {
    }

private:
    step process() override
    {
        return send(in<uint8_t>(0), arrived(0), arrived(0) < d_capacity ? COOPDSM_PACKET_LAST : 0);
    }
};

// Message ports have no back-pressure, so PDUs wait in a queue with a limit.
class pdu_packetizer : public packetizer
{
public:
    pdu_packetizer(assembly& node, const coopdsm_scheme* scheme)
        : packetizer(node, scheme, {}), d_accepted(node.count("pdus")),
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
        if (size > most_pdu_bytes)
            return give_up(d_refused, "refused a PDU of " + std::to_string(size) +
                                          " bytes; the limit is " + std::to_string(most_pdu_bytes));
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
            return finished() ? close() : step::idle;

        size_t size = 0;
        const uint8_t* bytes = pmt::u8vector_elements(d_queue.front(), size);
        const size_t part = std::min(size - d_offset, d_capacity);
        const bool more = d_offset + part < size;
        send(bytes + d_offset, part,
             (d_offset > 0 ? COOPDSM_PACKET_CONTINUED : 0) | (more ? COOPDSM_PACKET_MORE : 0));
        d_offset = more ? d_offset + part : 0;
        if (!more) {
            d_queue.pop_front();
            d_queued_bytes -= size + bytes_around_a_pdu;
        }
        return step::made;
    }

    const pmt::pmt_t d_port = pmt::intern("pdus");
    counter d_accepted;
    counter d_refused;
    counter d_dropped;
    std::deque<pmt::pmt_t> d_queue;
    size_t d_queued_bytes = 0;
    size_t d_offset = 0; // into the first PDU
};

} // namespace

ports packetizer_inputs(data_port data)
{
    return ports_of<uint8_t>(1, data == data_port::stream ? 1 : 0);
}

gr::block_sptr add_packetizer(assembly& node, const coopdsm_scheme* scheme, data_port data)
{
    if (data == data_port::stream) {
        auto block = gnuradio::make_block_sptr<stream_packetizer>(node, scheme);
        node.take(0, block, 0, 1);
        return block;
    }
    auto block = gnuradio::make_block_sptr<pdu_packetizer>(node, scheme);
    node.subscribe(block, "pdus");
    return block;
}

} // namespace gr::coopdsm
