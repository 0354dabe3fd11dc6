// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/nodes.h>

#include "blocks/base/arguments.h"
#include "blocks/base/record.h"
#include "blocks/base/slot_ports.h"
#include "blocks/nodes/packetizer.h"

namespace gr::coopdsm
{

namespace
{

ports record_input(const coopdsm_scheme* scheme)
{
    return ports_of<uint8_t>(record_size(scheme));
}

coopdsm_packet packet_in(const frame_block& block)
{
    return read_record(block.in<uint8_t>(0)).packet;
}

std::function<void(frame_block&)> source_job(const scheme::sptr& given)
{
    auto source = create_from(given, coopdsm_source_create, coopdsm_source_destroy);
    return [source, nt = coopdsm_scheme_nt(given->get())](frame_block& block) {
        const coopdsm_packet packet = packet_in(block);
        detail::check(coopdsm_source_send(source.get(), &packet, antennas_of(block, nt).data()));
    };
}

std::function<void(frame_block&)> lone_user_job(const scheme::sptr& given)
{
    auto user = create_from(given, coopdsm_user_create, coopdsm_user_destroy, 0);
    return [user](frame_block& block) {
        const coopdsm_packet packet = packet_in(block);
        const coopdsm_observation nothing{};
        coopdsm_reception partner;
        detail::check(
            coopdsm_user_send(user.get(), &packet, &nothing, block.out<gr_complex>(0), &partner));
    };
}

gr::block_sptr make_exchange_sender(const scheme::sptr& given, int index)
{
    const ports inputs = record_input(given->get());
    const ports outputs = ports_of<gr_complex>(coopdsm_packet_exchange_symbols(given->get()));
    if (outputs[0].items == 0)
        return make_idle_block("user", inputs, outputs);
    auto user = create_from(given, coopdsm_user_create, coopdsm_user_destroy, index);
    auto sender = make_frame_block("user", inputs, outputs, [=](frame_block& block) {
        const coopdsm_packet packet = packet_in(block);
        detail::check(coopdsm_user_share(user.get(), &packet, block.out<gr_complex>(0)));
    });
    sender->adds(exchange_layer(given->get(), coopdsm_packet_codewords(given->get())));
    return sender;
}

} // namespace

counting_block::sptr make_source(const scheme::sptr& given, data_port data)
{
    return make_source(given, data, wiring::antennas);
}

counting_block::sptr make_source(const scheme::sptr& given, data_port data, wiring how,
                                 const data_options& options)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const bool lone_user = how == wiring::link && coopdsm_scheme_users(scheme) == 2;
    const ports outputs = sent_ports(scheme, coopdsm_packet_symbols(scheme, 0), how);
    auto sender = make_frame_block("source", record_input(scheme), outputs,
                                   lone_user ? lone_user_job(given) : source_job(given));
    sender->adds(sender_layers(scheme, 0, coopdsm_packet_codewords(scheme)));
    auto node = assembly::make("source", packetizer_inputs(data), outputs);
    node->connect(add_packetizer(*node, scheme, data, options), 0, sender, 0);
    node->give(sender, 0, 0, wires_of(outputs).size());
    return node;
}

counting_block::sptr make_user(const scheme::sptr& given, int index, data_port data)
{
    return make_user(given, index, data, wiring::antennas);
}

// Each user waits for the other, but GNU Radio allows no loops. So the block that tells a packet to
// the other user and the block that sends it are two.
counting_block::sptr make_user(const scheme::sptr& given, int index, data_port data, wiring how,
                               const data_options& options)
{
    per_run<coopdsm_user> user(
        [=] { return create_from(given, coopdsm_user_create, coopdsm_user_destroy, index); });
    const coopdsm_scheme* scheme = given->get();
    const size_t codewords = coopdsm_packet_codewords(scheme);
    const bool exchanges = coopdsm_packet_exchange_symbols(scheme) > 0;
    const bool has_partner_ports = exchanges || how == wiring::link;
    ports inputs = record_input(scheme);
    slot_ports exchange(inputs, 1, 1, coopdsm_packet_exchange_symbols(scheme), how);
    const ports heard = has_partner_ports ? wires_of({inputs.begin() + 1, inputs.end()}) : ports{};
    inputs.resize(exchanges ? inputs.size() : 1);
    const ports own = packetizer_inputs(data);
    auto node = assembly::make("user", own + heard, ports_of<gr_complex>(1, 1 + has_partner_ports));
    const counter misheard = node->count("misheard");

    const auto send = [=](frame_block& block) mutable {
        const coopdsm_packet packet = packet_in(block);
        const coopdsm_observation slot =
            exchanges ? exchange.observe(block) : coopdsm_observation{};
        coopdsm_reception partner;
        detail::check(coopdsm_user_send(user.get(block), block.arrived(0) > 0 ? &packet : nullptr,
                                        &slot, block.out<gr_complex>(0), &partner));
        // Once the other user's stream has ended, it is idle for sure.
        block.tag(0, error_rate_key(), pmt::from_double(slot.antennas ? partner.error_rate : 0));
        *misheard += slot.antennas && partner.state == COOPDSM_PACKET_LOST;
    };
    auto sender = make_frame_block(
        "user", inputs, sent_ports(scheme, coopdsm_packet_symbols(scheme, index), how), send);
    sender->adds(sender_layers(scheme, index, codewords));
    auto records = add_packetizer(*node, scheme, data, options, true);
    node->connect(records, 0, sender, 0);
    node->give(sender, 0, 0, 1);
    if (exchanges) {
        sender->removes(1, exchange_layer(scheme, codewords));
        node->take(own.size(), sender, 1, heard.size());
    } else {
        node->ignore(own.size(), heard.size());
    }
    if (has_partner_ports) {
        auto to_partner = make_exchange_sender(given, index);
        node->connect(records, 0, to_partner, 0);
        node->give(to_partner, 0, 1, 1);
    }
    return node;
}

} // namespace gr::coopdsm
