// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/nodes.h>

#include "blocks/base/arguments.h"
#include "blocks/base/assembly.h"
#include "blocks/base/record.h"
#include "blocks/base/slot_ports.h"

namespace gr::coopdsm
{

namespace
{

std::shared_ptr<frame_block> make_forwarder(assembly& node, const scheme::sptr& given, int index,
                                            scheme_slots slots, const ports& outputs)
{
    per_run<coopdsm_relay> relay(
        [=] { return create_from(given, coopdsm_relay_create, coopdsm_relay_destroy, index); });
    const counter frames = node.count("frames");
    const counter lost = node.count("lost");
    const counter forwarded = node.count("forwarded");
    const auto enabled = node.enable_switch();
    const pmt::pmt_t report_port = pmt::intern("report");
    const int nt = outputs.size();
    const bool decodes = !amplifies(given);

    const auto forward = [=](frame_block& block) mutable {
        const bool listening = *enabled;
        const coopdsm_observation* heard = slots.observe(block);
        const coopdsm_observation nothing{};
        coopdsm_reception reception;
        detail::check(coopdsm_relay_forward(relay.get(block), listening ? heard : &nothing,
                                            antennas_of(block, nt).data(), &reception));
        write_sender_tags(block, reception, nt);
        if (!pmt::is_null(block.message_subscribers(report_port)))
            block.message_port_pub(report_port,
                                   pmt::dict_add(report_of(reception, block.frame(), 1),
                                                 pmt::intern("forwarded"),
                                                 pmt::from_bool(reception.forwarded != 0)));
        ++*frames;
        *lost += listening && decodes && reception.state == COOPDSM_PACKET_LOST;
        *forwarded += reception.forwarded != 0;
    };
    auto forwarder = make_frame_block("relay", slots.inputs(), outputs, forward);
    slots.describe(*forwarder, "to-relay " + std::to_string(index));
    forwarder->adds(sender_layers(given->get(), index, coopdsm_packet_codewords(given->get())));
    return forwarder;
}

} // namespace

counting_block::sptr make_relay(const scheme::sptr& given, int index)
{
    return make_relay(given, index, wiring::antennas);
}

counting_block::sptr make_relay(const scheme::sptr& given, int index, wiring how)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const bool idle =
        how == wiring::link && index > coopdsm_scheme_relays(scheme) && index < COOPDSM_MAX_SENDERS;
    const scheme_slots slots(scheme, 1, coopdsm_packet_codewords(scheme), how);
    const ports outputs = sent_ports(scheme, coopdsm_packet_symbols(scheme, index), how);
    auto node = assembly::make("relay", slots.inputs(), outputs);
    for (const char* name : {"frames", "lost", "forwarded"})
        node->count(name);
    node->enable_switch();
    auto inner = idle ? make_idle_block("relay", slots.inputs(), outputs)
                      : make_forwarder(*node, given, index, slots, outputs);
    inner->message_port_register_out(pmt::intern("report"));
    node->take(0, inner, 0, wires_of(slots.inputs()).size());
    node->give(inner, 0, 0, wires_of(outputs).size());
    node->publish(inner, "report", "report");
    return node;
}

} // namespace gr::coopdsm
