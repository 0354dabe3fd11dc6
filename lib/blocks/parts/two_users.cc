// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <gr-coopdsm/two_users.h>

#include <gnuradio/sync_block.h>

namespace gr::coopdsm
{

namespace
{

class zero_forcer : public gr::sync_block
{
public:
    explicit zero_forcer(int nr)
        : gr::sync_block(
              "zero_forcer",
              signature_of(ports_of<gr_complex>(1, nr) + ports{{sizeof(gr_complex) * nr * 2, 1}}),
              signature_of(ports_of<gr_complex>(1, 4))),
          d_nr(nr)
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        std::array<const gr_complex*, COOPDSM_MAX_NR> antennas{};
        for (int i = 0; i < d_nr; i++)
            antennas[i] = static_cast<const gr_complex*>(inputs[i]);
        coopdsm_observation heard{};
        heard.antennas = antennas.data();
        heard.channel = static_cast<const gr_complex*>(inputs[d_nr]);
        heard.channel_count = count;
        const auto out = [&outputs](int i) { return static_cast<gr_complex*>(outputs[i]); };
        const std::array users{out(0), out(2)};
        const std::array gains{out(1), out(3)};
        detail::check(coopdsm_zero_force(&heard, d_nr, count, users.data(), gains.data()));
        return count;
    }

private:
    const int d_nr;
};

} // namespace

gr::block_sptr make_zero_forcer(int nr)
{
    require_range("nr", nr, 2, COOPDSM_MAX_NR);
    return gnuradio::make_block_sptr<zero_forcer>(nr);
}

gr::block_sptr make_exchange_mapper(const scheme::sptr& given)
{
    auto exchange = create_from(given, coopdsm_exchange_create, coopdsm_exchange_destroy);
    return make_frame_block(
        "exchange_mapper", ports_of<uint8_t>(coopdsm_scheme_info_bits(given->get()) / 2),
        ports_of<gr_complex>(coopdsm_exchange_symbols(given->get())), [=](frame_block& block) {
            coopdsm_exchange_send(exchange.get(), block.in<uint8_t>(0), block.out<gr_complex>(0));
        });
}

gr::block_sptr make_exchange_detector(const scheme::sptr& given)
{
    auto exchange = create_from(given, coopdsm_exchange_create, coopdsm_exchange_destroy);
    ports inputs;
    slot_ports slot(inputs, 1, 1, coopdsm_exchange_symbols(given->get()));
    return make_frame_block("exchange_detector", inputs,
                            ports_of<uint8_t>(coopdsm_scheme_info_bits(given->get()) / 2),
                            [=](frame_block& block) mutable {
                                const coopdsm_observation heard = slot.observe(block);
                                float error_rate = 0;
                                detail::check(coopdsm_exchange_receive(
                                    exchange.get(), &heard, block.out<uint8_t>(0), &error_rate));
                                block.tag(0, error_rate_key(), pmt::from_double(error_rate));
                            });
}

} // namespace gr::coopdsm
