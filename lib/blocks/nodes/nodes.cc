// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/nodes.h>

#include "blocks/base/arguments.h"
#include "blocks/base/record.h"
#include "blocks/base/slot_ports.h"
#include "blocks/nodes/depacketizer.h"
#include "blocks/nodes/packetizer.h"

#include <optional>

namespace gr::coopdsm
{

namespace
{

ports sender_outputs(const coopdsm_scheme* scheme, int sender)
{
    return ports_of<gr_complex>(coopdsm_packet_symbols(scheme, sender), coopdsm_scheme_nt(scheme));
}

ports record_ports(const coopdsm_scheme* scheme, int count = 1)
{
    return ports_of<uint8_t>(record_size(scheme), count);
}

counting_block::sptr make_receiving_node(const std::string& name, const scheme::sptr& given,
                                         data_port data, int relays, int rate_window)
{
    const coopdsm_scheme* scheme = given->get();
    const int users = coopdsm_scheme_users(scheme);
    const ports outputs = depacketizer_outputs(scheme, data, rate_window);
    auto destination = create_from(given, coopdsm_destination_create, coopdsm_destination_destroy);
    scheme_slots slots(scheme, 1 + relays, coopdsm_packet_codewords(scheme));
    std::array<bool, 2> closed{};

    const auto receive = [=](frame_block& block) mutable {
        std::array<coopdsm_reception, 2> receptions{};
        detail::check(coopdsm_destination_receive(destination.get(), slots.observe(block),
                                                  slots.count(), receptions.data()));
        for (int user = 0; user < users; user++) {
            // Nothing is lost in the silence after a sender's last packet.
            const coopdsm_reception& reception = receptions[user];
            const bool lost = reception.state == COOPDSM_PACKET_LOST;
            if (lost ? closed[user] : (reception.packet.flags & COOPDSM_PACKET_IDLE) != 0) {
                block.shorten(user, 0);
                continue;
            }
            closed[user] = (reception.packet.flags & COOPDSM_PACKET_LAST) != 0;
            write_record(reception, block.out<uint8_t>(user));
        }
    };
    auto node = assembly::make(name, slots.inputs(), outputs);
    auto receiver = make_frame_block(name, slots.inputs(), record_ports(scheme, users), receive);
    node->take(0, receiver, 0, slots.inputs().size());
    add_depacketizers(*node, scheme, data, rate_window, receiver);
    return node;
}

gr::block_sptr make_user_sharer(const scheme::sptr& given, int index)
{
    auto user = create_from(given, coopdsm_user_create, coopdsm_user_destroy, index);
    const size_t symbols = coopdsm_packet_exchange_symbols(given->get());
    return make_frame_block(
        "user", record_ports(given->get()), ports_of<gr_complex>(symbols), [=](frame_block& block) {
            const coopdsm_packet packet = read_record(block.in<uint8_t>(0)).packet;
            detail::check(coopdsm_user_share(user.get(), &packet, block.out<gr_complex>(0)));
        });
}

} // namespace

counting_block::sptr make_source(const scheme::sptr& given, data_port data)
{
    auto source = create_from(given, coopdsm_source_create, coopdsm_source_destroy);
    const coopdsm_scheme* scheme = given->get();
    const ports outputs = sender_outputs(scheme, 0);
    const int nt = outputs.size();
    auto sender =
        make_frame_block("source", record_ports(scheme), outputs, [=](frame_block& block) {
            const coopdsm_packet packet = read_record(block.in<uint8_t>(0)).packet;
            detail::check(
                coopdsm_source_send(source.get(), &packet, antennas_of(block, nt).data()));
        });
    auto node = assembly::make("source", packetizer_inputs(data), outputs);
    node->connect(add_packetizer(*node, scheme, data), 0, sender, 0);
    node->give(sender, 0, 0, nt);
    return node;
}

counting_block::sptr make_relay(const scheme::sptr& given, int index)
{
    auto relay = create_from(given, coopdsm_relay_create, coopdsm_relay_destroy, index);
    const coopdsm_scheme* scheme = given->get();
    scheme_slots slots(scheme, 1, coopdsm_packet_codewords(scheme));
    const ports outputs = sender_outputs(scheme, index);
    const int nt = outputs.size();
    auto node = assembly::make("relay", slots.inputs(), outputs);
    const counter frames = node->count("frames");
    const counter lost = node->count("lost");
    const counter forwarded = node->count("forwarded");
    const pmt::pmt_t report_port = pmt::intern("report");

    auto inner =
        make_frame_block("relay", slots.inputs(), outputs, [=](frame_block& block) mutable {
            coopdsm_reception reception;
            detail::check(coopdsm_relay_forward(relay.get(), slots.observe(block),
                                                antennas_of(block, nt).data(), &reception));
            block.tag(0, error_rate_key(),
                      pmt::from_double(reception.forwarded ? reception.error_rate : 0.5));
            if (!pmt::is_null(block.message_subscribers(report_port)))
                block.message_port_pub(report_port,
                                       pmt::dict_add(report_of(reception, *frames, 1),
                                                     pmt::intern("forwarded"),
                                                     pmt::from_bool(reception.forwarded != 0)));
            ++*frames;
            *lost += reception.state == COOPDSM_PACKET_LOST;
            *forwarded += reception.forwarded != 0;
        });
    inner->message_port_register_out(report_port);
    node->take(0, inner, 0, slots.inputs().size());
    node->give(inner, 0, 0, nt);
    node->publish(inner, "report", "report");
    return node;
}

counting_block::sptr make_destination(const scheme::sptr& given, data_port data, int relays,
                                      int rate_window)
{
    require(coopdsm_scheme_users(c_scheme(given)) == 1,
            "scheme: this one has two users, so it takes a base station");
    const int most = coopdsm_scheme_relays(given->get());
    relays = relays == -1 ? most : relays;
    require_range("relays", relays, 0, most);
    return make_receiving_node("destination", given, data, relays, rate_window);
}

counting_block::sptr make_base_station(const scheme::sptr& given, data_port data, int rate_window)
{
    require(coopdsm_scheme_users(c_scheme(given)) == 2,
            "scheme: this one has a source, so it takes a destination");
    return make_receiving_node("base_station", given, data, 0, rate_window);
}

// Each user waits for the other, but GNU Radio allows no loops. So the block that shares a packet
// and the block that sends it are two.
counting_block::sptr make_user(const scheme::sptr& given, int index, data_port data)
{
    auto user = create_from(given, coopdsm_user_create, coopdsm_user_destroy, index);
    const coopdsm_scheme* scheme = given->get();
    const size_t shared = coopdsm_packet_exchange_symbols(scheme);
    const ports own = packetizer_inputs(data);
    ports inputs = record_ports(scheme);
    std::optional<slot_ports> exchange;
    if (shared > 0)
        exchange.emplace(inputs, 1, 1, shared);
    const ports heard(inputs.begin() + 1, inputs.end());
    auto node = assembly::make("user", own + heard, ports_of<gr_complex>(1, exchange ? 2 : 1));
    const counter misheard = node->count("misheard");

    const auto send = [=](frame_block& block) mutable {
        const coopdsm_packet packet = read_record(block.in<uint8_t>(0)).packet;
        const coopdsm_observation slot =
            exchange ? exchange->observe(block) : coopdsm_observation{};
        coopdsm_reception partner;
        detail::check(coopdsm_user_send(user.get(), block.arrived(0) > 0 ? &packet : nullptr, &slot,
                                        block.out<gr_complex>(0), &partner));
        // Once the other user's stream has ended, it is idle for sure.
        block.tag(0, error_rate_key(), pmt::from_double(slot.antennas ? partner.error_rate : 0));
        *misheard += slot.antennas && partner.state == COOPDSM_PACKET_LOST;
    };
    auto sender = make_frame_block("user", inputs, sender_outputs(scheme, index), send);
    auto records = add_packetizer(*node, scheme, data);
    node->connect(records, 0, sender, 0);
    node->take(own.size(), sender, 1, heard.size());
    node->give(sender, 0, 0, 1);
    if (exchange) {
        auto sharer = make_user_sharer(given, index);
        node->connect(records, 0, sharer, 0);
        node->give(sharer, 0, 1, 1);
    }
    return node;
}

} // namespace gr::coopdsm
