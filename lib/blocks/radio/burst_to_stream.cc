// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/assembly.h"
#include "blocks/radio/downstream.h"

#include <gr-coopdsm/blocks/radio.h>

#include <mutex>
#include <thread>

namespace gr::coopdsm
{

namespace
{

// Each output sample has a time on the sender's clock. Behind a radio node the stream begins where
// the node's time does, and goes on as far as the node has promised silence, so that the streams of
// several nodes can be added. Behind anything else it begins with the first burst.
class burst_to_stream : public gr::block, public burst_taker
{
public:
    burst_to_stream(assembly& outer, double sample_rate)
        : gr::block(outer.name(), outer.input_signature(), outer.output_signature()),
          d_clock{sample_rate}, d_bursts(outer.count("bursts")), d_late(outer.count("late"))
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    void promise(const silence_promise& silence) override
    {
        const std::lock_guard lock(d_mutex);
        d_promise = silence;
        detail()->d_tpb.notify_msg();
    }

    bool waits_for_node() const override { return true; }

    // Not start(), which runs beside the node's first call.
    bool check_topology(int, int) override
    {
        d_promise = {};
        d_next = {};
        d_stamp_is_followed = false;
        d_silence = 0;
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        const auto promised = current_promise();
        const bool has_silence =
            d_silence > 0 ||
            (promised && (promised->is_waiting || promised_silence(*promised) > 0));
        std::fill(required.begin(), required.end(), has_silence ? 0 : 1);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        size_t count = *std::min_element(available.begin(), available.end());
        if (count > 0)
            count = follow_tags(count);
        else if (const auto promised = current_promise(); promised && d_silence == 0)
            plan_silence(*promised);
        const bool is_silent = d_silence > 0 || count == 0;
        count = std::min(size_t(room), is_silent ? size_t(d_silence) : count);
        for (size_t i = 0; i < outputs.size(); i++) {
            auto* out = static_cast<gr_complex*>(outputs[i]);
            if (is_silent)
                std::fill_n(out, count, 0);
            else
                std::copy_n(static_cast<const gr_complex*>(inputs[i]), count, out);
        }
        if (is_silent) {
            d_silence -= int64_t(count);
            return int(count);
        }
        consume_each(int(count));
        d_next = d_next.value_or(0) + int64_t(count);
        d_stamp_is_followed = false;
        d_fed_until = 0;
        return int(count);
    }

private:
    // A longer jump is a clock that was set, and not a silence.
    static constexpr double longest_silence = 600;
    // How far the silence that feeds a waiting radio runs ahead of the wall clock.
    static constexpr double feeding_lead = 0.05;

    // One that covers all the input that is left.
    std::optional<silence_promise> current_promise()
    {
        const std::lock_guard lock(d_mutex);
        if (d_promise && !d_next) {
            d_clock.epoch = d_promise->origin;
            d_next = 0;
        }
        return d_promise && d_promise->items <= nitems_read(0) ? d_promise : std::nullopt;
    }

    int64_t promised_silence(const silence_promise& promised) const
    {
        return d_clock.samples_at(promised.until) - *d_next;
    }

    void skip(int64_t samples)
    {
        d_silence +=
            double(samples) <= longest_silence * d_clock.rate ? std::max<int64_t>(samples, 0) : 0;
        *d_next += samples;
    }

    // The silence of a source that waits for data takes none of the source's time.
    void plan_silence(const silence_promise& promised)
    {
        if (const int64_t samples = promised_silence(promised); samples > 0)
            return skip(samples);
        if (!promised.is_waiting)
            return;
        const double now = steady_seconds();
        d_fed_until = std::max(d_fed_until, now);
        if (d_fed_until > now + feeding_lead)
            return std::this_thread::sleep_for(std::chrono::milliseconds(2));
        // A little too much, for a radio whose clock is fast. One that is slow holds the stream
        // back.
        d_silence = int64_t(std::ceil(0.01001 * d_clock.rate));
        d_fed_until += 0.01;
    }

    // Returns how many samples come before the next time stamp.
    size_t follow_tags(size_t count)
    {
        get_tags_in_window(d_tags, 0, 0, count, keys().tx_time);
        sort_tags(d_tags);
        for (const gr::tag_t& tag : d_tags) {
            if (tag.offset > nitems_read(0))
                return tag.offset - nitems_read(0);
            const auto time = radio_time::from_tag(tag.value);
            if (time && !std::exchange(d_stamp_is_followed, true))
                begin_burst(*time);
        }
        return count;
    }

    void begin_burst(const radio_time& time)
    {
        current_promise();
        if (!d_next) {
            d_clock.epoch = time;
            d_next = 0;
        }
        ++*d_bursts;
        const int64_t gap = d_clock.samples_at(time) - *d_next;
        if (gap < 0 && worth_a_line(++*d_late))
            d_logger->warn("a burst's time has passed, so it goes out at once ({} so far); is the "
                           "sample rate the node's?",
                           d_late->load());
        skip(gap);
    }

    sample_clock d_clock;
    std::optional<int64_t> d_next; // the time of the first sample after the planned silence
    int64_t d_silence = 0;
    bool d_stamp_is_followed = false;
    double d_fed_until = 0;
    std::vector<gr::tag_t> d_tags;
    counter d_bursts;
    counter d_late;
    std::mutex d_mutex;
    std::optional<silence_promise> d_promise;
};

} // namespace

counting_block::sptr make_burst_to_stream(int channels, double sample_rate)
{
    require_range("channels", channels, 1, COOPDSM_MAX_NT);
    require_real("sample_rate", sample_rate, 1, most_sample_rate);
    const ports streams = ports_of<gr_complex>(1, channels);
    auto outer = assembly::make("burst_to_stream", streams, streams);
    auto inner = gnuradio::make_block_sptr<burst_to_stream>(*outer, sample_rate);
    outer->take(0, inner, 0, channels);
    outer->give(inner, 0, 0, channels);
    return outer;
}

} // namespace gr::coopdsm
