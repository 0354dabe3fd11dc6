// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/mimo_channel.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/nodes.h>
#include <gr-coopdsm/simulation.h>
#include <gr-coopdsm/two_users.h>

#include <atomic>
#include <cmath>

namespace gr::coopdsm
{

namespace
{

class channel_block : public mimo_channel
{
public:
    channel_block(detail::handle<coopdsm_channel> channel, int nt, int nr, uint64_t frame_symbols,
                  double snr_db)
        : mimo_channel("mimo_channel", signature_of(ports_of<gr_complex>(1, nt)), outputs(nt, nr)),
          d_channel(std::move(channel)), d_nt(nt), d_nr(nr), d_frame_symbols(frame_symbols),
          d_wanted_snr(checked(snr_db))
    {
        // By default the buffer of H would hold so few symbols that the threads did little but
        // wake.
        set_min_output_buffer(nr, 4096);
    }

    void set_snr_db(double snr_db) override { d_wanted_snr = checked(snr_db); }
    double snr_db() const override { return d_wanted_snr; }

    // Of two users, one may finish first.
    void forecast(int, gr_vector_int& required) override
    {
        for (size_t i = 0; i < d_nt; i++)
            required[i] = input_has_ended(*this, i) ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        size_t count = std::min<size_t>(room, d_silence.size());
        std::array<const gr_complex*, COOPDSM_MAX_NT> in{};
        for (size_t i = 0; i < d_nt; i++)
            if (available[i] > 0 || !input_has_ended(*this, i)) {
                in[i] = static_cast<const gr_complex*>(inputs[i]);
                count = std::min<size_t>(count, available[i]);
            }
        if (in == decltype(in){})
            return WORK_DONE;
        if (count == 0)
            return 0;

        follow_snr(outputs.size() > d_nr);
        for (size_t done = 0; done < count;)
            done += pass(in, outputs, done, count - done);
        for (size_t i = 0; i < d_nt; i++)
            consume(i, in[i] ? count : 0);
        return count;
    }

private:
    static gr::io_signature::sptr outputs(int nt, int nr)
    {
        std::vector<int> sizes(nr, sizeof(gr_complex));
        sizes.push_back(sizeof(gr_complex) * nt * nr);
        return gr::io_signature::makev(nr, nr + 1, sizes);
    }

    static double checked(double snr_db)
    {
        require(std::abs(snr_db) <= 400 || snr_db == INFINITY,
                "snr_db: must be from -400 to 400, or infinity for no noise");
        return snr_db;
    }

    void follow_snr(bool has_matrices)
    {
        const double wanted = d_wanted_snr;
        if (wanted == d_snr)
            return;
        d_snr = wanted;
        detail::check(coopdsm_channel_set_snr(d_channel.get(), wanted));
        // An N0 of 0 would mean that it is not known.
        const double noise = std::max(std::pow(10.0, -wanted / 10), 1e-6);
        if (has_matrices)
            add_item_tag(d_nr, nitems_written(0), noise_key(), pmt::from_double(noise));
    }

    // Passes symbols from `start` on, up to the end of the frame, and returns how many.
    size_t pass(const std::array<const gr_complex*, COOPDSM_MAX_NT>& inputs,
                const gr_vector_void_star& outputs, size_t start, size_t most)
    {
        const uint64_t position = d_passed % d_frame_symbols;
        const size_t count = std::min<uint64_t>(most, d_frame_symbols - position);
        std::array<const gr_complex*, COOPDSM_MAX_NT> in{};
        std::array<gr_complex*, COOPDSM_MAX_NR> out{};
        for (size_t i = 0; i < d_nt; i++)
            in[i] = inputs[i] ? inputs[i] + start : d_silence.data();
        for (size_t i = 0; i < d_nr; i++)
            out[i] = static_cast<gr_complex*>(outputs[i]) + start;
        const size_t entries = d_nt * d_nr;
        gr_complex* matrices = nullptr;
        if (outputs.size() > d_nr)
            matrices = static_cast<gr_complex*>(outputs[d_nr]) + start * entries;
        coopdsm_channel_apply(d_channel.get(), d_passed / d_frame_symbols, position, count,
                              in.data(), out.data(), matrices);
        d_passed += count;
        if (!matrices)
            return count;

        if (!coopdsm_channel_varies(d_channel.get()))
            for (size_t i = 1; i < count; i++)
                std::copy_n(matrices, entries, matrices + i * entries);
        // A sender that has finished fades away, or a joint detector would go on looking for it.
        // Its column is not zeroed, since zero forcing must still invert H.
        for (size_t column = 0; column < d_nt; column++)
            for (size_t i = column; !inputs[column] && i < count * entries; i += d_nt)
                matrices[i] *= 0.01F;
        return count;
    }

    const detail::handle<coopdsm_channel> d_channel;
    const size_t d_nt;
    const size_t d_nr;
    const uint64_t d_frame_symbols;
    const std::vector<gr_complex> d_silence = std::vector<gr_complex>(8192);
    std::atomic<double> d_wanted_snr;
    double d_snr = NAN;
    uint64_t d_passed = 0;
};

// The library knows each scheme's fading, and which kinds it cannot work on.
settings fading_for(const coopdsm_scheme* scheme, const settings& asked)
{
    auto resolved = detail::to_c({});
    detail::check(coopdsm_link_resolve(scheme, detail::to_c(asked).get(), resolved.get()));
    return detail::from_c(resolved.get());
}

} // namespace

mimo_channel::sptr mimo_channel::make(int nt, int nr, uint64_t frame_symbols, double snr_db,
                                      const settings& fading, uint32_t link)
{
    require(frame_symbols > 0, "frame_symbols: must be at least 1");
    static std::atomic<uint32_t> unseeded = 1U << 16;
    if (fading.count("seed") == 0)
        link = unseeded++;
    return gnuradio::make_block_sptr<channel_block>(
        detail::create(coopdsm_channel_create, coopdsm_channel_destroy, detail::to_c(fading).get(),
                       nt, nr, link),
        nt, nr, frame_symbols, snr_db);
}

mimo_channel::sptr mimo_channel::make(const scheme::sptr& given, path way, int index, double snr_db,
                                      const settings& fading, bool packets)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    const size_t codewords = packets ? coopdsm_packet_codewords(scheme) : 1;
    const auto link = [way](int number) { return uint32_t(way) * COOPDSM_MAX_SENDERS + number; };
    if (way == path::exchange) {
        require(coopdsm_exchange_symbols(scheme) > 0, "path: this scheme has no exchange");
        require_range("index", index, 0, 1);
        settings own = fading;
        for (const char* name : {"fading", "seed"})
            own.emplace(name, fading_for(scheme, {})[name]);
        return make(1, 1, codewords * coopdsm_exchange_symbols(scheme), snr_db, own, link(index));
    }
    if (way == path::direct) {
        index = 0;
    } else {
        require(coopdsm_scheme_relays(scheme) > 0, "path: this scheme has no relay");
        require_range("index", index, 1, coopdsm_scheme_relays(scheme));
    }
    return make(coopdsm_scheme_users(scheme) * coopdsm_scheme_nt(scheme), coopdsm_scheme_nr(scheme),
                codewords * coopdsm_scheme_symbols(scheme, way == path::from_relay ? index : 0),
                snr_db, fading_for(scheme, fading), link(index));
}

} // namespace gr::coopdsm
