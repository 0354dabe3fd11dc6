// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/nodes.h>

#include "blocks/base/arguments.h"
#include "blocks/base/record.h"
#include "blocks/base/slot_ports.h"
#include "blocks/nodes/depacketizer.h"

#include <gr-coopdsm/pdu.h>

namespace gr::coopdsm
{

namespace
{

// It serves the first `users` users, and has inputs for `relays` relays, which may be too many.
counting_block::sptr make_receiving_node(const std::string& name, const scheme::sptr& given,
                                         data_port data, int users, int relays, int rate_window,
                                         wiring how, const data_options& options)
{
    const coopdsm_scheme* scheme = given->get();
    const ports outputs = depacketizer_outputs(scheme, data, rate_window, users);
    per_run<coopdsm_destination> destination([=] {
        return create_from(given, coopdsm_destination_create, coopdsm_destination_destroy);
    });
    scheme_slots slots(scheme, 1 + std::min(relays, coopdsm_scheme_relays(scheme)),
                       coopdsm_packet_codewords(scheme), how);
    std::array<int, 2> ended{};

    const auto receive = [=](frame_block& block) mutable {
        if (block.frame() == 0)
            ended = {};
        std::array<coopdsm_reception, 2> receptions{};
        detail::check(coopdsm_destination_receive(destination.get(block), slots.observe(block),
                                                  slots.count(), receptions.data()));
        for (int user = 0; user < users; user++) {
            if (coopdsm_reception_counts(&receptions[user], &ended[user]))
                write_record(receptions[user], block.out<uint8_t>(user));
            else
                block.shorten(user, 0);
        }
    };
    auto receiver = make_frame_block(name, slots.inputs(),
                                     ports_of<uint8_t>(record_size(scheme), users), receive);
    slots.describe(*receiver);
    ports inputs = wires_of(slots.inputs());
    const size_t used = inputs.size();
    inputs.resize(used + 1 + relays - slots.count(), inputs.back());
    auto node = assembly::make(name, inputs, outputs);
    node->take(0, receiver, 0, used);
    node->ignore(used, inputs.size() - used);
    add_depacketizers(*node, scheme, data, rate_window, receiver, options, users);
    return node;
}

} // namespace

counting_block::sptr make_destination(const scheme::sptr& given, data_port data, int relays,
                                      int rate_window)
{
    return make_destination(given, data, relays, rate_window, wiring::antennas);
}

counting_block::sptr make_destination(const scheme::sptr& given, data_port data, int relays,
                                      int rate_window, wiring how, const data_options& options)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_users(scheme) == 1 || how == wiring::link,
            "scheme: this one has two users, so it takes a base station");
    return make_receiving_node("destination", given, data, 1, relay_inputs(scheme, relays, how),
                               rate_window, how, options);
}

counting_block::sptr make_base_station(const scheme::sptr& given, data_port data, int rate_window)
{
    return make_base_station(given, data, rate_window, wiring::antennas);
}

counting_block::sptr make_base_station(const scheme::sptr& given, data_port data, int rate_window,
                                       wiring how, const data_options& options)
{
    require(coopdsm_scheme_users(c_scheme(given)) == 2,
            "scheme: this one has a source, so it takes a destination");
    return make_receiving_node("base_station", given, data, 2, 0, rate_window, how, options);
}

} // namespace gr::coopdsm
