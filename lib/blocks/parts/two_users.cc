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

class zero_forcer : public gr::sync_block, public layered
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

    // Each user comes out with layers of its own.
    layers output_layers() const override { return {}; }

    bool start() override
    {
        d_silent = 0;
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        count = follow_silence(count);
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
        for (int user = 0; user < 2; user++)
            if (d_silent >> user & 1)
                std::fill_n(gains[user], count, 0);
        return count;
    }

private:
    // A user that has finished has no gain. Returns the items before that may change.
    int follow_silence(int count)
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, d_nr, 0, count, silent_key());
        for (const gr::tag_t& tag : tags) {
            if (tag.offset > nitems_read(0))
                count = std::min<int>(count, tag.offset - nitems_read(0));
            else if (pmt::is_uint64(tag.value))
                d_silent = pmt::to_uint64(tag.value);
        }
        return count;
    }

    const int d_nr;
    uint64_t d_silent = 0;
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
    auto mapper = make_frame_block(
        "exchange_mapper", ports_of<uint8_t>(coopdsm_scheme_info_bits(given->get()) / 2),
        ports_of<gr_complex>(coopdsm_exchange_symbols(given->get())), [=](frame_block& block) {
            coopdsm_exchange_send(exchange.get(), block.in<uint8_t>(0), block.out<gr_complex>(0));
        });
    mapper->adds(exchange_layer(given->get(), 1));
    return mapper;
}

gr::block_sptr make_exchange_detector(const scheme::sptr& given)
{
    per_run<coopdsm_exchange> exchange(
        [=] { return create_from(given, coopdsm_exchange_create, coopdsm_exchange_destroy); });
    ports inputs;
    slot_ports slot(inputs, 1, 1, coopdsm_exchange_symbols(given->get()));
    auto detector = make_frame_block(
        "exchange_detector", inputs, ports_of<uint8_t>(coopdsm_scheme_info_bits(given->get()) / 2),
        [=](frame_block& block) mutable {
            const coopdsm_observation heard = slot.observe(block);
            float error_rate = 0;
            detail::check(coopdsm_exchange_receive(exchange.get(block), &heard,
                                                   block.out<uint8_t>(0), &error_rate));
            block.tag(0, error_rate_key(), pmt::from_double(error_rate));
        });
    detector->removes(0, exchange_layer(given->get(), 1));
    return detector;
}

} // namespace gr::coopdsm
