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

// A codeword's information bits, of which each user has its own on a port of its own.
class user_bits
{
public:
    explicit user_bits(const coopdsm_scheme* scheme)
        : d_users(coopdsm_scheme_users(scheme)), d_bits(coopdsm_scheme_info_bits(scheme))
    {
    }

    uint8_t* bits() { return d_bits.data(); }
    size_t each() const { return d_bits.size() / d_users; }
    ports outputs() const { return ports_of<uint8_t>(each(), d_users); }

    void read(const frame_block& block, size_t input, size_t user)
    {
        std::copy_n(block.in<uint8_t>(input), each(), &d_bits[user * each()]);
    }

    void write(frame_block& block) const
    {
        for (size_t user = 0; user < d_users; user++)
            std::copy_n(&d_bits[user * each()], each(), block.out<uint8_t>(user));
    }

private:
    size_t d_users;
    std::vector<uint8_t> d_bits;
};

const coopdsm_scheme* with_one_source(const scheme::sptr& given)
{
    require(coopdsm_scheme_users(c_scheme(given)) == 1,
            "scheme: this one has two users, so it takes the two-user parts");
    return given->get();
}

layers coding_layers(const coopdsm_scheme* scheme, int sender, bool interleaved)
{
    return code_layer(scheme, sender) +
           (interleaved ? channel_interleaver_layer(scheme, sender) : layers{});
}

gr::block_sptr encoder_of(const scheme::sptr& given, int sender, bool interleaved)
{
    require(sender == 0 || !amplifies(given),
            "scheme: its relay amplifies and so encodes nothing; take the Relay block");
    auto transmitter =
        create_from(given, coopdsm_transmitter_create, coopdsm_transmitter_destroy, sender);
    const coopdsm_scheme* scheme = given->get();
    user_bits info(scheme);
    const int inputs = coopdsm_exchange_symbols(scheme) > 0 ? 2 : 1;
    const int first_user = coopdsm_scheme_users(scheme) > inputs ? sender : 0;
    const uint32_t* order =
        interleaved ? coopdsm_scheme_channel_interleaver(scheme, sender) : nullptr;
    std::vector<uint8_t> coded(coopdsm_scheme_coded_bits(scheme, sender));
    const auto encode = [=](frame_block& block) mutable {
        for (int i = 0; i < inputs; i++)
            info.read(block, i, first_user + i);
        auto* out = block.out<uint8_t>(0);
        coopdsm_transmitter_encode(transmitter.get(), info.bits(), order ? coded.data() : out);
        for (size_t i = 0; order && i < coded.size(); i++)
            out[i] = coded[order[i]];
        pass_sender_tags(block, inputs);
    };
    auto encoder = make_frame_block("encoder", ports_of<uint8_t>(info.each(), inputs),
                                    ports_of<uint8_t>(coded.size()), encode);
    encoder->adds(coding_layers(scheme, sender, interleaved));
    return encoder;
}

// Inputs for relays that the scheme lacks are never waited for.
ports with_idle_inputs(const ports& inputs, size_t count)
{
    return inputs + ports(count, {wires_of(inputs).back().item_size, 0, false});
}

gr::block_sptr decoder_of(const scheme::sptr& given, coopdsm_role role, int senders, int idle,
                          bool interleaved)
{
    auto decoder = create_from(given, coopdsm_decoder_create, coopdsm_decoder_destroy, role, 1);
    const coopdsm_scheme* scheme = given->get();
    ports inputs;
    std::vector<std::vector<float>> ordered;
    for (int sender = 0; sender < senders; sender++) {
        inputs = inputs + ports_of<float>(coopdsm_scheme_soft_values(scheme, sender));
        const bool reorders = interleaved && coopdsm_scheme_channel_interleaver(scheme, sender);
        ordered.emplace_back(reorders ? inputs.back().items : 0);
    }
    user_bits info(scheme);
    const auto decode = [=](frame_block& block) mutable {
        std::array<const float*, COOPDSM_MAX_SENDERS> soft{};
        for (int sender = 0; sender < senders; sender++) {
            const uint32_t* order = coopdsm_scheme_channel_interleaver(scheme, sender);
            const auto* values = block.in<float>(sender);
            for (size_t i = 0; i < ordered[sender].size(); i++)
                ordered[sender][order[i]] = values[i];
            if (block.arrived(sender) > 0)
                soft[sender] = ordered[sender].empty() ? values : ordered[sender].data();
        }
        detail::check(coopdsm_decoder_add(decoder.get(), soft.data(), senders));
        coopdsm_report report{};
        coopdsm_decoder_run(decoder.get(), info.bits(), &report);
        block.tag(0, error_rate_key(), pmt::from_double(report.error_rate));
        info.write(block);
    };
    auto block =
        make_frame_block("decoder", with_idle_inputs(inputs, idle), info.outputs(), decode);
    for (int sender = 0; sender < senders; sender++) {
        const bool metrics = inputs[sender].items != coopdsm_scheme_coded_bits(scheme, sender);
        block->removes(sender, coding_layers(scheme, sender, interleaved) +
                                   (metrics ? metrics_layer() : layers{}));
    }
    if (coopdsm_scheme_family(scheme) == std::string("serial"))
        block->warn_at_start("this code gains only by iterating with the detector, which a decoder "
                             "by itself cannot do; take the Receiver block");
    return block;
}

gr::block_sptr receiver_of(const scheme::sptr& given, int relays, wiring how)
{
    per_run<coopdsm_receiver> receiver([=] {
        return create_from(given, coopdsm_receiver_create, coopdsm_receiver_destroy,
                           COOPDSM_ROLE_DESTINATION, 1);
    });
    const int used = std::min(relays, coopdsm_scheme_relays(given->get()));
    scheme_slots slots(given->get(), 1 + used, 1, how);
    user_bits info(given->get());
    const auto receive = [=](frame_block& block) mutable {
        detail::check(
            coopdsm_receiver_add(receiver.get(block), slots.observe(block), slots.count()));
        coopdsm_receiver_run(receiver.get(block), info.bits(), nullptr);
        info.write(block);
    };
    auto block = make_frame_block("receiver", with_idle_inputs(slots.inputs(), relays - used),
                                  info.outputs(), receive);
    slots.describe(*block);
    return block;
}

} // namespace

gr::block_sptr make_encoder(const scheme::sptr& given, int sender)
{
    return encoder_of(given, sender, false);
}

gr::block_sptr make_link_encoder(const scheme::sptr& given, int sender)
{
    if (!has_sender(with_one_source(given), sender))
        return make_idle_block("encoder", ports_of<uint8_t>(1), ports_of<uint8_t>(1));
    return encoder_of(given, sender, true);
}

gr::block_sptr make_decoder(const scheme::sptr& given, coopdsm_role role)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const int senders = coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
    return decoder_of(given, role, role == COOPDSM_ROLE_RELAY ? 1 : senders, 0, false);
}

gr::block_sptr make_link_decoder(const scheme::sptr& given, int relays)
{
    const coopdsm_scheme* scheme = with_one_source(given);
    relays = relay_inputs(scheme, relays, wiring::link);
    const int used = std::min(relays, coopdsm_scheme_relays(scheme));
    const bool as_relay = relays == 0 && coopdsm_scheme_relays(scheme) > 0;
    return decoder_of(given, as_relay ? COOPDSM_ROLE_RELAY : COOPDSM_ROLE_DESTINATION, 1 + used,
                      relays - used, true);
}

gr::block_sptr make_receiver(const scheme::sptr& given)
{
    return receiver_of(given, coopdsm_scheme_relays(c_scheme(given)), wiring::antennas);
}

gr::block_sptr make_link_receiver(const scheme::sptr& given, int relays)
{
    return receiver_of(given, relay_inputs(c_scheme(given), relays, wiring::link), wiring::link);
}

} // namespace gr::coopdsm
