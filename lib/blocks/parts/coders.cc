// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <gr-coopdsm/transmitter.h>
#include <gr-coopdsm/two_users.h>

namespace gr::coopdsm
{

namespace
{

// A codeword's information bits, of which each user has a share on a port of its own.
class user_shares
{
public:
    explicit user_shares(const coopdsm_scheme* scheme)
        : d_users(coopdsm_scheme_users(scheme)), d_bits(coopdsm_scheme_info_bits(scheme))
    {
    }

    uint8_t* bits() { return d_bits.data(); }
    size_t share() const { return d_bits.size() / d_users; }
    ports outputs() const { return ports_of<uint8_t>(share(), d_users); }

    void read(const frame_block& block, size_t input, size_t user)
    {
        std::copy_n(block.in<uint8_t>(input), share(), &d_bits[user * share()]);
    }

    void write(frame_block& block) const
    {
        for (size_t user = 0; user < d_users; user++)
            std::copy_n(&d_bits[user * share()], share(), block.out<uint8_t>(user));
    }

private:
    size_t d_users;
    std::vector<uint8_t> d_bits;
};

} // namespace

gr::block_sptr make_encoder(const scheme::sptr& given, int sender)
{
    auto transmitter =
        create_from(given, coopdsm_transmitter_create, coopdsm_transmitter_destroy, sender);
    const coopdsm_scheme* scheme = given->get();
    user_shares info(scheme);
    const int inputs = coopdsm_exchange_symbols(scheme) > 0 ? 2 : 1;
    const int first_user = coopdsm_scheme_users(scheme) > inputs ? sender : 0;
    return make_frame_block("encoder", ports_of<uint8_t>(info.share(), inputs),
                            ports_of<uint8_t>(coopdsm_scheme_coded_bits(scheme, sender)),
                            [=](frame_block& block) mutable {
                                for (int i = 0; i < inputs; i++)
                                    info.read(block, i, first_user + i);
                                coopdsm_transmitter_encode(transmitter.get(), info.bits(),
                                                           block.out<uint8_t>(0));
                                pass_error_rate(block, inputs);
                            });
}

gr::block_sptr make_decoder(const scheme::sptr& given, coopdsm_role role)
{
    auto decoder = create_from(given, coopdsm_decoder_create, coopdsm_decoder_destroy, role, 1);
    const coopdsm_scheme* scheme = given->get();
    const int senders = role == COOPDSM_ROLE_RELAY
                            ? 1
                            : coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
    ports inputs;
    for (int sender = 0; sender < senders; sender++)
        inputs = inputs + ports_of<float>(coopdsm_scheme_soft_values(scheme, sender));
    user_shares info(scheme);
    return make_frame_block("decoder", inputs, info.outputs(), [=](frame_block& block) mutable {
        std::array<const float*, COOPDSM_MAX_SENDERS> soft{};
        for (int sender = 0; sender < senders; sender++)
            soft[sender] = block.arrived(sender) > 0 ? block.in<float>(sender) : nullptr;
        detail::check(coopdsm_decoder_add(decoder.get(), soft.data(), senders));
        coopdsm_report report{};
        coopdsm_decoder_run(decoder.get(), info.bits(), &report);
        block.tag(0, error_rate_key(), pmt::from_double(report.error_rate));
        info.write(block);
    });
}

gr::block_sptr make_receiver(const scheme::sptr& given)
{
    auto receiver = create_from(given, coopdsm_receiver_create, coopdsm_receiver_destroy,
                                COOPDSM_ROLE_DESTINATION, 1);
    scheme_slots slots(given->get(), 1 + coopdsm_scheme_relays(given->get()), 1);
    user_shares info(given->get());
    return make_frame_block(
        "receiver", slots.inputs(), info.outputs(), [=](frame_block& block) mutable {
            detail::check(
                coopdsm_receiver_add(receiver.get(), slots.observe(block), slots.count()));
            coopdsm_receiver_run(receiver.get(), info.bits(), nullptr);
            info.write(block);
        });
}

} // namespace gr::coopdsm
