// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/virtual_air.h"

namespace gr::coopdsm
{

namespace
{

// A USRP Sink in length-tag mode, which forgives nothing.
class virtual_sink : public virtual_radio, public burst_taker
{
public:
    virtual_sink(assembly& outer, const std::shared_ptr<shared_air>& air, int node)
        : virtual_radio(outer, air, node), d_samples(outer.input_signature()->max_streams()),
          d_sent(outer.count("sent")), d_late(outer.count("late")),
          d_clipped(outer.count("clipped")), d_underflows(outer.count("underflows")),
          d_refused(outer.count("refused")), d_stray(outer.count("stray_samples"))
    {
    }

    void promise(const silence_promise& silence) override
    {
        // Any other promise would let the receivers race against the end of the data.
        if (!silence.is_paused)
            return;
        const std::lock_guard lock(d_air->mutex);
        d_silence = silence;
        pass_on_promise();
    }

    bool waits_for_node() const override { return false; }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        get_tags_in_window(d_tags, 0, 0, count);
        sort_tags(d_tags);
        size_t next_tag = 0;
        size_t done = 0;
        while (done < size_t(count)) {
            const uint64_t position = nitems_read(0) + done;
            for (; next_tag < d_tags.size() && d_tags[next_tag].offset == position; next_tag++)
                if (position >= d_tags_read_until)
                    follow(d_tags[next_tag]);
            d_tags_read_until = position + 1;
            size_t part =
                next_tag < d_tags.size() ? d_tags[next_tag].offset - position : count - done;
            if (d_length == 0) {
                warn_of(d_stray, "dropped samples outside a burst, which a packet_len tag opens",
                        part);
            } else {
                part = std::min(part, d_length - d_filled);
                for (size_t i = 0; d_length <= d_samples[0].size() && i < inputs.size(); i++)
                    std::copy_n(static_cast<const gr_complex*>(inputs[i]) + done, part,
                                &d_samples[i][d_filled]);
                if (d_filled + part == d_length && !send())
                    break;
                d_filled = d_length > 0 ? d_filled + part : 0;
            }
            done += part;
        }
        const std::lock_guard lock(d_air->mutex);
        d_air->trips[d_node].radio_took = nitems_read(0) + done;
        pass_on_promise();
        d_air->changed.notify_all();
        return int(done);
    }

private:
    void pass_on_promise()
    {
        if (!d_silence || d_silence->items > d_air->trips[d_node].radio_took)
            return;
        coopdsm_air_promise(d_air->air.get(), d_node, d_air->clock.samples_at(d_silence->until));
        d_air->changed.notify_all();
    }

    coopdsm_status open() override
    {
        d_tags_read_until = d_length = d_filled = 0;
        d_time = {};
        d_idle_until = 0;
        d_silence = {};
        return coopdsm_air_open_sender(d_air->air.get(), d_node);
    }

    void tune(double offset) override { coopdsm_air_tune_sender(d_air->air.get(), d_node, offset); }

    void close() override
    {
        abandon_burst();
        coopdsm_air_close_sender(d_air->air.get(), d_node);
    }

    void warn_of(const counter& total, const char* fault, uint64_t count = 1)
    {
        if (total->fetch_add(count) == 0)
            d_logger->warn(fault);
    }

    void tell(const char* event)
    {
        const radio_time time = d_air->clock.time_of(d_time.value_or(0));
        pmt::pmt_t fields =
            pmt::acons(keys().event_code, pmt::list1(pmt::intern(event)), pmt::PMT_NIL);
        fields = pmt::acons(
            keys().time_spec,
            pmt::cons(pmt::from_long(time.seconds), pmt::from_double(time.fraction)), fields);
        publish(pmt::acons(keys().channel, pmt::from_uint64(0), fields));
    }

    void abandon_burst()
    {
        if (d_length == 0)
            return;
        warn_of(d_underflows, "a burst ended before its packet_len");
        tell("underflow");
        d_length = d_filled = 0;
    }

    std::optional<int64_t> time_in(const gr::tag_t& tag) const
    {
        const auto time = radio_time::from_tag(tag.value);
        return time ? std::optional(d_air->clock.samples_at(*time)) : std::nullopt;
    }

    void follow(const gr::tag_t& tag)
    {
        if (pmt::eq(tag.key, keys().packet_len) && pmt::is_integer(tag.value)) {
            abandon_burst();
            d_length = std::max(pmt::to_long(tag.value), 0L);
            const size_t room = std::min(d_length, coopdsm_air_longest_burst(d_air->air.get()));
            for (std::vector<gr_complex>& samples : d_samples)
                samples.resize(std::max(samples.size(), room));
        } else if (pmt::eq(tag.key, keys().tx_time)) {
            d_time = time_in(tag);
        } else if (pmt::eq(tag.key, keys().idle_until)) {
            d_idle_until = time_in(tag).value_or(0);
        }
    }

    // Returns whether the burst is dealt with. A burst with no stamp of its own has the last one.
    bool send()
    {
        std::array<const gr_complex*, COOPDSM_MAX_NT> antennas{};
        for (size_t i = 0; i < d_samples.size(); i++)
            antennas[i] = d_samples[i].data();
        const coopdsm_burst burst{d_time.value_or(0), d_length, antennas.data(), {}};
        coopdsm_air_result result = COOPDSM_AIR_LATE;
        std::unique_lock lock(d_air->mutex);
        for (bool told = false; d_time; told = true) {
            result = coopdsm_air_send(d_air->air.get(), d_node, &burst);
            if (result != COOPDSM_AIR_WAIT)
                break;
            if (!told)
                d_air->changed.notify_all(); // that it waits is news too
            if (!wait(lock))
                return false;
        }
        coopdsm_air_promise(d_air->air.get(), d_node, d_idle_until);
        lock.unlock();

        if (result == COOPDSM_AIR_LATE)
            warn_of(d_late, d_time ? "a burst is late, or overlaps the one before"
                                   : "a burst has no tx_time of the form (uint64, double)");
        else if (result == COOPDSM_AIR_REFUSED)
            warn_of(d_refused, "a burst is longer than the scheme's, or too many short ones wait");
        else
            ++*d_sent;
        if (result == COOPDSM_AIR_CLIPPED)
            warn_of(d_clipped, "a burst was cut off at full scale, which is 1 on I and Q");
        tell(result == COOPDSM_AIR_LATE      ? "time_error"
             : result == COOPDSM_AIR_REFUSED ? "seq_error"
                                             : "burst_ack");
        d_length = 0;
        return true;
    }

    std::vector<std::vector<gr_complex>> d_samples;
    std::vector<gr::tag_t> d_tags;
    uint64_t d_tags_read_until = 0;
    size_t d_length = 0; // 0 between bursts
    size_t d_filled = 0;
    std::optional<int64_t> d_time;
    int64_t d_idle_until = 0;
    std::optional<silence_promise> d_silence;
    counter d_sent;
    counter d_late;
    counter d_clipped;
    counter d_underflows;
    counter d_refused;
    counter d_stray;
};

} // namespace

counting_block::sptr make_virtual_sink(const virtual_air::sptr& given, int node)
{
    const auto air = virtual_radio::shared(given);
    const int antennas =
        coopdsm_protocol_outputs(air->link_scheme->get(), COOPDSM_PROTOCOL_ARQ, node);
    require(antennas > 0, "node: the scheme has no such node that sends");
    auto outer = assembly::make("virtual_sink", ports_of<gr_complex>(1, antennas), {});
    return virtual_radio::wrap(outer, gnuradio::make_block_sptr<virtual_sink>(*outer, air, node));
}

} // namespace gr::coopdsm
