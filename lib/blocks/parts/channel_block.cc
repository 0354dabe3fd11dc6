// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/parts/channel_block.h"

#include "blocks/base/arguments.h"
#include "blocks/base/chain.h"
#include "blocks/base/ports.h"
#include "blocks/base/tag_keys.h"

#include <gr-coopdsm/channel.h>
#include <gr-coopdsm/modem.h>

#include <gnuradio/block_detail.h>

#include <atomic>
#include <cmath>
#include <mutex>
#include <random>

namespace gr::coopdsm
{

namespace
{

gr::io_signature::sptr channel_inputs(const channel_shape& shape)
{
    const int antennas = shape.antennas_a_wire;
    return antennas ? gr::io_signature::make(1, shape.nt / antennas, sizeof(gr_complex) * antennas)
                    : signature_of(ports_of<gr_complex>(1, shape.nt));
}

gr::io_signature::sptr channel_outputs(const channel_shape& shape)
{
    const int matrix = sizeof(gr_complex) * shape.nt * shape.nr;
    if (shape.antennas_a_wire)
        return gr::io_signature::make(
            1, 1, sizeof(gr_complex) * shape.nr + (shape.wire_has_matrices ? matrix : 0));
    std::vector<int> sizes(shape.nr, sizeof(gr_complex));
    sizes.push_back(matrix);
    return gr::io_signature::makev(shape.nr, shape.nr + 1, sizes);
}

detail::handle<coopdsm_channel> channel_of(const channel_shape& shape, const settings& fading)
{
    return detail::create(coopdsm_channel_create, coopdsm_channel_destroy,
                          detail::to_c(fading).get(), shape.nt, shape.nr, shape.link);
}

class channel_block : public mimo_channel, public layered
{
public:
    channel_block(const channel_shape& shape, double snr_db, settings asked,
                  std::function<channel_model(const settings&)> model_for)
        : mimo_channel("mimo_channel", channel_inputs(shape), channel_outputs(shape)),
          d_shape(shape), d_nt(shape.nt), d_nr(shape.nr),
          d_wire_antennas(std::max(shape.antennas_a_wire, 1)), d_model_for(std::move(model_for)),
          d_asked(std::move(asked)), d_model(d_model_for(d_asked)), d_wanted_snr(checked(snr_db)),
          d_staged(has_one_wire() ? most_symbols * (d_nt + d_nr + d_nt * d_nr) : 0)
    {
        deepen_vector_buffers(*this);
    }

    void set_snr_db(double snr_db) override { d_wanted_snr = checked(snr_db); }
    double snr_db() const override { return d_wanted_snr; }

    void change(const settings& changes) override
    {
        const std::lock_guard lock(d_mutex);
        settings asked = d_asked;
        for (const auto& [name, value] : changes) {
            if (value.empty())
                asked.erase(name);
            else
                asked[name] = value;
        }
        const channel_model model = d_model_for(asked);
        channel_of(d_shape, model.fading);
        d_asked = asked;
        d_model = model;
        d_changed = true;
    }

    layers output_layers() const override { return over_path(layers_at(*this, 0), d_shape.path); }

    bool start() override
    {
        std::random_device chance;
        d_drawn_seed = uint64_t(chance()) << 32 | chance();
        d_changed = true;
        d_channel.reset();
        d_passed = items_lost_before(*this, 0);
        d_silent = 0;
        keep_deep_buffers(*this);
        choose_frame();
        return true;
    }

    // Of two users, one may finish first.
    void forecast(int, gr_vector_int& required) override
    {
        for (size_t i = 0; i < required.size(); i++)
            required[i] = input_has_ended(*this, i) ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        size_t count = room;
        std::array<const gr_complex*, COOPDSM_MAX_NT> wires{};
        for (size_t i = 0; i < inputs.size(); i++)
            if (available[i] > 0 || !input_has_ended(*this, i)) {
                wires[i] = static_cast<const gr_complex*>(inputs[i]);
                count = std::min<size_t>(count, available[i]);
            }
        if (wires == decltype(wires){})
            return WORK_DONE;
        for (size_t done = 0; done < count;)
            done += pass(wires, outputs, done, count - done);
        for (size_t i = 0; i < inputs.size(); i++)
            consume(i, wires[i] ? count : 0);
        return count;
    }

private:
    static constexpr size_t most_symbols = 2048;

    static double checked(double snr_db)
    {
        require((snr_db >= -300 && snr_db <= 400) || snr_db == INFINITY,
                "snr_db: must be from -300 to 400, or infinity for no noise");
        return snr_db;
    }

    bool has_one_wire() const { return d_shape.antennas_a_wire > 0; }

    bool gives_matrices() const
    {
        return has_one_wire() ? d_shape.wire_has_matrices : size_t(detail()->noutputs()) > d_nr;
    }

    void choose_frame()
    {
        const layers arriving = layers_at(*this, 0);
        const layer sender = arriving.empty() ? layer{} : arriving.back();
        const bool follows = d_shape.follows_sender && sender.frame_symbols > 0;
        d_frame_symbols = follows ? sender.frame_symbols : d_shape.frame_symbols;
        const std::lock_guard lock(d_mutex);
        const auto fading = d_model.fading.find("fading");
        if (fading != d_model.fading.end() && fading->second != "frame")
            return;
        const std::string frames = "H jumps every " + std::to_string(d_frame_symbols) + " symbols";
        if (sender.word_symbols == 0) {
            if (d_shape.follows_sender && !has_one_wire())
                d_logger->warn("the blocks before it do not tell their frame, so " + frames);
        } else if (d_frame_symbols % sender.word_symbols != 0 &&
                   (sender.needs_steady_channel || sender.frame_symbols % d_frame_symbols != 0)) {
            d_logger->error(frames + ", within the sender's frames of " +
                            std::to_string(sender.word_symbols) + " (" + sender.text + ")");
        }
    }

    // A change in the middle of a frame would be a jump of H.
    void follow_model()
    {
        if ((d_channel && d_passed % d_frame_symbols != 0) || !d_changed.exchange(false))
            return;
        const std::lock_guard lock(d_mutex);
        settings fading = d_model.fading;
        fading.emplace("seed", std::to_string(d_drawn_seed));
        d_channel = channel_of(d_shape, fading);
        d_gain_db = d_model.gain_db;
        d_snr = NAN;
    }

    void tag_matrices(size_t start, const pmt::pmt_t& key, const pmt::pmt_t& value)
    {
        if (gives_matrices())
            add_item_tag(has_one_wire() ? 0 : d_nr, nitems_written(0) + start, key, value);
    }

    void follow_snr(size_t start)
    {
        const double wanted = d_wanted_snr + d_gain_db;
        if (wanted == d_snr)
            return;
        d_snr = wanted;
        detail::check(coopdsm_channel_set_snr(d_channel.get(), wanted));
        // An N0 of 0 would mean that it is not known.
        tag_matrices(start, noise_key(),
                     pmt::from_double(std::max(std::pow(10.0, -wanted / 10), 1e-6)));
    }

    gr_complex* staged(size_t array) { return &d_staged[array * most_symbols]; }

    std::array<const gr_complex*, COOPDSM_MAX_NT>
    antennas_in(const std::array<const gr_complex*, COOPDSM_MAX_NT>& wires, size_t start,
                size_t count)
    {
        std::array<const gr_complex*, COOPDSM_MAX_NT> antennas{};
        uint64_t silent = 0;
        for (size_t i = 0; i < d_nt; i++) {
            const gr_complex* wire = wires[i / d_wire_antennas];
            silent |= uint64_t(!wire) << i;
            antennas[i] = !wire                  ? d_silence.data()
                          : d_wire_antennas == 1 ? wire + start
                                                 : staged(i);
            if (wire && d_wire_antennas > 1)
                copy_items(staged(i), sizeof(gr_complex),
                           wire + start * d_wire_antennas + i % d_wire_antennas,
                           sizeof(gr_complex) * d_wire_antennas, sizeof(gr_complex), count);
        }
        if (std::exchange(d_silent, silent) != silent)
            tag_matrices(start, silent_key(), pmt::from_uint64(silent));
        return antennas;
    }

    // Passes symbols from `start` on, up to the end of the frame, and returns how many.
    size_t pass(const std::array<const gr_complex*, COOPDSM_MAX_NT>& wires,
                const gr_vector_void_star& outputs, size_t start, size_t most)
    {
        follow_model();
        follow_snr(start);
        const uint64_t position = d_passed % d_frame_symbols;
        const size_t count = std::min<uint64_t>({most, most_symbols, d_frame_symbols - position});
        const auto output = [&](size_t i) { return static_cast<gr_complex*>(outputs[i]); };
        const size_t entries = d_nt * d_nr;
        std::array<gr_complex*, COOPDSM_MAX_NR> out{};
        for (size_t i = 0; i < d_nr; i++)
            out[i] = has_one_wire() ? staged(d_nt + i) : output(i) + start;
        gr_complex* matrices = nullptr;
        if (gives_matrices())
            matrices = has_one_wire() ? staged(d_nt + d_nr) : output(d_nr) + start * entries;
        coopdsm_channel_apply(d_channel.get(), d_passed / d_frame_symbols, position, count,
                              antennas_in(wires, start, count).data(), out.data(), matrices);
        d_passed += count;

        constexpr size_t size = sizeof(gr_complex);
        const size_t matrix_pitch = coopdsm_channel_varies(d_channel.get()) ? size * entries : 0;
        if (has_one_wire()) {
            const size_t width = d_nr + (matrices ? entries : 0);
            gr_complex* wire = output(0) + start * width;
            for (size_t i = 0; i < d_nr; i++)
                copy_items(wire + i, size * width, out[i], size, size, count);
            if (matrices)
                copy_items(wire + d_nr, size * width, matrices, matrix_pitch, size * entries,
                           count);
        } else if (matrices && matrix_pitch == 0) {
            copy_items(matrices + entries, size * entries, matrices, 0, size * entries, count - 1);
        }
        return count;
    }

    const channel_shape d_shape;
    const size_t d_nt;
    const size_t d_nr;
    const size_t d_wire_antennas;
    const std::function<channel_model(const settings&)> d_model_for;
    const std::vector<gr_complex> d_silence = std::vector<gr_complex>(most_symbols);

    std::mutex d_mutex; // for these two
    settings d_asked;
    channel_model d_model;
    std::atomic<bool> d_changed = true;
    std::atomic<double> d_wanted_snr;

    std::vector<gr_complex> d_staged; // what one wire joins: sent, received, then H
    detail::handle<coopdsm_channel> d_channel{nullptr, coopdsm_channel_destroy};
    uint64_t d_frame_symbols = 1;
    uint64_t d_drawn_seed = 0;
    double d_gain_db = 0;
    double d_snr = NAN;
    uint64_t d_passed = 0;
    uint64_t d_silent = 0;
};

} // namespace

mimo_channel::sptr make_channel_block(const channel_shape& shape, double snr_db,
                                      const settings& asked,
                                      std::function<channel_model(const settings&)> model_for)
{
    // This refuses a wrong shape before it sizes any port.
    channel_of(shape, model_for(asked).fading);
    return gnuradio::make_block_sptr<channel_block>(shape, snr_db, asked, std::move(model_for));
}

} // namespace gr::coopdsm
