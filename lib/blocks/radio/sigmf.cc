// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/sigmf.h>

#include "blocks/radio/radio_tags.h"

#include <gr-coopdsm/recording.h>

#include <atomic>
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

    void forget_failure()
    {
        const std::lock_guard lock(d_mutex);
        d_error.clear();
    }

private:
    mutable std::mutex d_mutex;
    std::string d_error;
};

coopdsm_status open_player(const std::vector<std::string>* paths, const capture_options* given,
                           coopdsm_player** player)
{
    std::vector<const char*> names;
    for (const std::string& path : *paths)
        names.push_back(path.c_str());
    const coopdsm_player_options options{given->channels,
                                         given->format.empty() ? nullptr : given->format.c_str(),
                                         given->capture_rate,
                                         given->capture_frequency,
                                         given->sample_rate,
                                         given->frequency,
                                         {}};
    return coopdsm_player_open(names.data(), names.size(), &options, player);
}

std::vector<std::string> listed(const char* (*item)(const coopdsm_player*, size_t),
                                const coopdsm_player* player)
{
    std::vector<std::string> all;
    while (const char* text = item(player, all.size()))
        all.emplace_back(text);
    return all;
}

class recording_source : public fallible<sigmf_source>
{
public:
    recording_source(std::vector<std::string> paths, capture_options options,
                     detail::handle<coopdsm_player> player)
        : fallible("sigmf_source", 0, coopdsm_player_channels(player.get())),
          d_paths(std::move(paths)), d_options(std::move(options)), d_player(std::move(player)),
          d_rate(coopdsm_player_sample_rate(d_player.get())),
          d_frequency(coopdsm_player_frequency(d_player.get())),
          d_layers(coopdsm_player_layers(d_player.get())),
          d_files(listed(coopdsm_player_file, d_player.get())),
          d_notes(listed(coopdsm_player_note, d_player.get()))
    {
        // The files may have been replaced by the time that they are opened again.
        d_options.channels = coopdsm_player_channels(d_player.get());
    }

    int channels() const override { return d_options.channels; }
    double sample_rate() const override { return d_rate; }
    double frequency() const override { return d_frequency; }
    int layers() const override { return d_layers; }
    std::vector<std::string> files() const override { return d_files; }
    std::vector<std::string> notes() const override
    {
        d_noted = true;
        return d_notes;
    }

    // The new buffers have no tags, and whatever was left in the old ones is a gap.
    bool start() override
    {
        for (const std::string& note : d_noted ? std::vector<std::string>() : notes())
            d_logger->warn("{}", note);
        d_next_time = -1;
        forget_failure();
        return true;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        if (!d_player) {
            coopdsm_player* again = nullptr;
            if (open_player(&d_paths, &d_options, &again) != COOPDSM_OK)
                return fail();
            d_player.reset(again);
        }
        const int64_t time = coopdsm_player_time(d_player.get());
        size_t count = 0;
        const coopdsm_status status = coopdsm_player_read(
            d_player.get(), reinterpret_cast<gr_complex* const*>(outputs.data()), room, &count);
        if (status != COOPDSM_OK || count == 0) {
            d_player.reset();
            return status == COOPDSM_OK ? WORK_DONE : fail();
        }
        // Without a rate, times mean nothing, and the reader goes by its own.
        if (std::exchange(d_next_time, time + int64_t(count)) != time && d_rate > 0)
            for (const gr::tag_t& tag : reception_tags(
                     nitems_written(0), sample_clock{d_rate}.time_of(time), d_rate, d_frequency))
                for (size_t i = 0; i < outputs.size(); i++)
                    add_item_tag(i, tag);
        return int(count);
    }

private:
    const std::vector<std::string> d_paths;
    capture_options d_options;
    detail::handle<coopdsm_player> d_player; // empty once it has come to the end
    const double d_rate;
    const double d_frequency;
    const int d_layers;
    const std::vector<std::string> d_files;
    const std::vector<std::string> d_notes;
    mutable std::atomic<bool> d_noted = false;
    int64_t d_next_time = -1;
};

class recording_sink : public fallible<sigmf_sink>
{
public:
    recording_sink(std::string path, int channels, double sample_rate, double frequency,
                   bool from_zero)
        : fallible("sigmf_sink", channels, 0), d_path(std::move(path)),
          d_frequency(frequency), d_clock{sample_rate}, d_from_zero(from_zero),
          d_has_epoch(from_zero)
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

    bool start() override
    {
        d_restarted = d_recorder && coopdsm_recorder_time(d_recorder.get()) > 0;
        forget_failure();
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
        // A sender that starts its time afresh goes on from the end of what is there.
        const bool rewound =
            std::exchange(d_restarted, false) && d_clock.samples_at(*time) < written;
        if (!std::exchange(d_has_epoch, true) || rewound)
            d_clock.epoch =
                sample_clock{d_clock.rate, d_from_zero ? radio_time{} : *time}.time_of(-written);
        return std::max(d_clock.samples_at(*time) - written, int64_t(0));
    }

    const std::string d_path;
    const double d_frequency;
    sample_clock d_clock;
    const bool d_from_zero;
    bool d_has_epoch;
    bool d_restarted = false;
    detail::handle<coopdsm_recorder> d_recorder{nullptr, coopdsm_recorder_destroy};
    std::vector<gr::tag_t> d_tags;
};

} // namespace

sigmf_source::sptr sigmf_source::make(const std::vector<std::string>& paths, int channels)
{
    capture_options options;
    options.channels = channels;
    return open(paths, options);
}

sigmf_source::sptr sigmf_source::open(const std::vector<std::string>& paths,
                                      const capture_options& options)
{
    return gnuradio::make_block_sptr<recording_source>(
        paths, options, detail::create(open_player, coopdsm_player_destroy, &paths, &options));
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
