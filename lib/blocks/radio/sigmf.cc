// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/sigmf.h>

#include "blocks/radio/radio_tags.h"

#include <gr-coopdsm/recording.h>

#include <volk/volk.h>

#include <mutex>

namespace gr::coopdsm
{

namespace
{

gr::io_signature::sptr complex_streams(int count)
{
    return gr::io_signature::make(count, count, count > 0 ? sizeof(gr_complex) : 0);
}

// GNU Radio hangs if work() throws, so a block keeps its failure and finishes.
template <typename Interface>
class fallible : public Interface
{
public:
    std::string error() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_error;
    }

protected:
    fallible(const std::string& name, int inputs, int outputs)
        : Interface(name, complex_streams(inputs), complex_streams(outputs))
    {
    }

    int fail()
    {
        const std::lock_guard lock(d_mutex);
        d_error = coopdsm_last_error();
        this->d_logger->error(d_error);
        return gr::block::WORK_DONE;
    }

private:
    mutable std::mutex d_mutex;
    std::string d_error;
};

using players = std::vector<detail::handle<coopdsm_player>>;

class recording_source : public fallible<sigmf_source>
{
public:
    recording_source(players opened, int channels)
        : fallible("sigmf_source", 0, channels), d_players(std::move(opened))
    {
        for (const auto& player : d_players) {
            const double rate = coopdsm_player_sample_rate(player.get());
            require(rate == 0 || d_rate == 0 || rate == d_rate,
                    "path: the recordings have different sample rates");
            d_rate = std::max(d_rate, rate);
            d_frequency = d_frequency != 0 ? d_frequency : coopdsm_player_frequency(player.get());
        }
        d_scratch.resize(d_players.size() > 1 ? channels * most_mixed : 0);
    }

    int channels() const override { return output_signature()->max_streams(); }
    double sample_rate() const override { return d_rate; }
    double frequency() const override { return d_frequency; }

    // GNU Radio would put a source that gives nothing to sleep.
    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        while (!d_players.empty())
            if (const int count = play(room, outputs))
                return count;
        return WORK_DONE;
    }

private:
    static constexpr int most_mixed = 4096;

    int play(int room, gr_vector_void_star& outputs)
    {
        // The earliest recording leads, up to where one that is in a gap comes back.
        std::sort(d_players.begin(), d_players.end(),
                  [](const auto& a, const auto& b) { return time_of(a) < time_of(b); });
        const int64_t time = time_of(d_players[0]);
        int64_t most = d_players.size() > 1 ? std::min(room, most_mixed) : room;
        for (const auto& player : d_players)
            most = time_of(player) > time ? std::min(most, time_of(player) - time) : most;
        size_t count = 0;
        if (coopdsm_player_read(d_players[0].get(),
                                reinterpret_cast<gr_complex* const*>(outputs.data()), most,
                                &count) != COOPDSM_OK ||
            !mix_in_others(time, count, outputs))
            return fail();
        if (count == 0)
            d_players.erase(d_players.begin());
        // Without a rate, times mean nothing, and the reader goes by its own.
        else if (std::exchange(d_next_time, time + int64_t(count)) != time && d_rate > 0)
            for (const gr::tag_t& tag : reception_tags(
                     nitems_written(0), sample_clock{d_rate}.time_of(time), d_rate, d_frequency))
                for (size_t i = 0; i < outputs.size(); i++)
                    add_item_tag(i, tag);
        return int(count);
    }

    static int64_t time_of(const detail::handle<coopdsm_player>& player)
    {
        return coopdsm_player_time(player.get());
    }

    bool mix_in_others(int64_t time, size_t count, const gr_vector_void_star& outputs)
    {
        std::array<gr_complex*, COOPDSM_MAX_RECORDED_CHANNELS> parts{};
        for (size_t other = 1; other < d_players.size(); other++)
            for (size_t at = 0, got = 1;
                 got > 0 && (at = time_of(d_players[other]) - time) < count;) {
                for (size_t i = 0; i < outputs.size(); i++)
                    parts[i] = &d_scratch[i * most_mixed];
                if (coopdsm_player_read(d_players[other].get(), parts.data(), count - at, &got) !=
                    COOPDSM_OK)
                    return false;
                for (size_t i = 0; i < outputs.size(); i++) {
                    gr_complex* sum = static_cast<gr_complex*>(outputs[i]) + at;
                    volk_32fc_x2_add_32fc(sum, sum, parts[i], got);
                }
            }
        return true;
    }

    players d_players;
    std::vector<gr_complex> d_scratch;
    double d_rate = 0;
    double d_frequency = 0;
    int64_t d_next_time = -1;
};

class recording_sink : public fallible<sigmf_sink>
{
public:
    recording_sink(std::string path, int channels, double sample_rate, double frequency,
                   bool from_zero)
        : fallible("sigmf_sink", channels, 0), d_path(std::move(path)),
          d_frequency(frequency), d_clock{sample_rate}, d_has_epoch(from_zero)
    {
    }

    // Not before: GRC builds a block to check it, and that must not replace a recording.
    bool check_topology(int channels, int) override
    {
        if (!d_recorder)
            d_recorder = detail::create(coopdsm_recorder_create, coopdsm_recorder_destroy,
                                        d_path.c_str(), channels, d_clock.rate, d_frequency);
        return true;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        get_tags_in_window(d_tags, 0, 0, count);
        sort_tags(d_tags);
        const uint64_t position = nitems_read(0);
        const auto later = std::find_if(d_tags.begin(), d_tags.end(), [&](const gr::tag_t& tag) {
            return tag.offset > position;
        });
        int64_t silence = 0;
        long burst = 0;
        for (auto tag = d_tags.begin(); tag != later; ++tag)
            if (pmt::eq(tag->key, keys().tx_time) || pmt::eq(tag->key, keys().rx_time))
                silence = samples_until(tag->value);
            else if (pmt::eq(tag->key, keys().packet_len) && pmt::is_integer(tag->value))
                burst = pmt::to_long(tag->value);

        // A long silence takes several calls, so that the flowgraph can be stopped.
        constexpr int64_t most_silence = 1 << 20;
        coopdsm_recorder* recorder = d_recorder.get();
        if (coopdsm_recorder_write(recorder, nullptr, std::min(silence, most_silence)) !=
            COOPDSM_OK)
            return fail();
        if (silence > most_silence)
            return 0;
        count = later == d_tags.end() ? count : int(later->offset - position);
        if ((burst > 0 && coopdsm_recorder_mark(recorder, burst) != COOPDSM_OK) ||
            coopdsm_recorder_write(recorder,
                                   reinterpret_cast<const gr_complex* const*>(inputs.data()),
                                   count) != COOPDSM_OK)
            return fail();
        return count;
    }

private:
    int64_t samples_until(const pmt::pmt_t& stamp)
    {
        const auto time = radio_time::from_tag(stamp);
        if (!time)
            return 0;
        const int64_t written = coopdsm_recorder_time(d_recorder.get());
        if (!std::exchange(d_has_epoch, true))
            d_clock.epoch = sample_clock{d_clock.rate, *time}.time_of(-written);
        return std::max(d_clock.samples_at(*time) - written, int64_t(0));
    }

    const std::string d_path;
    const double d_frequency;
    sample_clock d_clock;
    bool d_has_epoch;
    detail::handle<coopdsm_recorder> d_recorder{nullptr, coopdsm_recorder_destroy};
    std::vector<gr::tag_t> d_tags;
};

} // namespace

sigmf_source::sptr sigmf_source::make(const std::vector<std::string>& paths, int channels)
{
    require(!paths.empty(), "path: none is given");
    require_range("channels", channels, 0, COOPDSM_MAX_RECORDED_CHANNELS);
    players opened;
    for (const std::string& path : paths) {
        opened.push_back(
            detail::create(coopdsm_player_create, coopdsm_player_destroy, path.c_str()));
        const int found = coopdsm_player_channels(opened.back().get());
        channels = channels > 0 ? channels : found;
        require(found == channels, "channels: " + path + " has " + std::to_string(found) +
                                       ", not " + std::to_string(channels));
    }
    return gnuradio::make_block_sptr<recording_source>(std::move(opened), channels);
}

sigmf_sink::sptr sigmf_sink::make(const std::string& path, int channels, double sample_rate,
                                  double frequency, bool from_zero)
{
    require(!path.empty(), "path: none is given");
    require_range("channels", channels, 1, COOPDSM_MAX_RECORDED_CHANNELS);
    require_real("sample_rate", sample_rate, 1, most_sample_rate);
    require_real("frequency", frequency, 0, 1e12);
    return gnuradio::make_block_sptr<recording_sink>(path, channels, sample_rate, frequency,
                                                     from_zero);
}

} // namespace gr::coopdsm
