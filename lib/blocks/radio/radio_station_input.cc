// SPDX-License-Identifier: GPL-3.0-or-later
// A station's samples: their time from the tags, and their rate from the radio's to the link's.
#include "blocks/radio/radio_station.h"

namespace gr::coopdsm
{

void station_block::follow_time(const radio_time& time)
{
    if (!d_has_samples) {
        d_clock.epoch = time;
    } else if (!d_converter) {
        coopdsm_station_set_time(station(), d_clock.samples_at(time));
    } else if (const int64_t sample = d_clock.faster(d_oversampling).samples_at(time);
               sample != std::exchange(d_radio_time, sample)) {
        const long double position = static_cast<long double>(sample) / d_oversampling;
        coopdsm_rate_converter_restart(d_converter.get(),
                                       double(std::ceil(position) - position) * d_oversampling);
        coopdsm_station_set_time(station(), int64_t(std::ceil(position)));
    }
}

// Follows the tags on the next sample, and returns how many samples come before the next tag.
size_t station_block::apply_tags(size_t available)
{
    const uint64_t position = nitems_read(0) + d_samples_taken;
    std::optional<radio_time> time;
    for (; d_next_tag < d_tags.size() && d_tags[d_next_tag].offset <= position; d_next_tag++) {
        const gr::tag_t& tag = d_tags[d_next_tag];
        if (pmt::eq(tag.key, keys().rx_time)) {
            time = radio_time::from_tag(tag.value);
        } else if (pmt::eq(tag.key, keys().rx_rate) && pmt::is_real(tag.value)) {
            const double rate = pmt::to_double(tag.value);
            if (!(rate >= 1 && rate <= most_sample_rate))
                continue;
            if (std::abs(rate / d_oversampling / d_clock.rate - 1) > 1e-4)
                d_logger->warn("the radio runs at {:g} samples a second, not {:g}; if the other "
                               "nodes' radios do not, give this as the radio rate",
                               rate, d_clock.rate * d_oversampling);
            d_clock.rate = rate / d_oversampling;
        }
    }
    if (time)
        follow_time(*time);
    return d_next_tag < d_tags.size() ? d_tags[d_next_tag].offset - position
                                      : available - d_samples_taken;
}

size_t station_block::hear(const gr_complex* const* antennas, size_t count)
{
    if (count > 0)
        before_listening(coopdsm_station_time(station()) + int64_t(count));
    return coopdsm_station_listen(station(), antennas, count);
}

bool station_block::has_converted_samples()
{
    if (d_converter && d_converted_heard == d_converted_count) {
        std::array<gr_complex*, COOPDSM_MAX_NR> out{};
        for (int i = 0; i < d_antennas; i++)
            out[i] = d_converted[i].data();
        d_converted_heard = 0;
        d_converted_count =
            coopdsm_rate_converter_read(d_converter.get(), out.data(), 0, d_converted[0].size());
    }
    return d_converted_heard < d_converted_count;
}

// Returns whether anything has changed.
bool station_block::listen(const gr_vector_const_void_star& inputs, size_t available)
{
    std::array<const gr_complex*, COOPDSM_MAX_NR> antennas{};
    bool changed = true;
    if (has_converted_samples()) {
        for (int i = 0; i < d_antennas; i++)
            antennas[i] = d_converted[i].data() + d_converted_heard;
        d_converted_heard += hear(antennas.data(), d_converted_count - d_converted_heard);
    } else {
        const size_t count = apply_tags(available);
        bool ended = false;
        for (int i = 0; i < d_antennas; i++) {
            antennas[i] = static_cast<const gr_complex*>(inputs[i]) + d_samples_taken;
            ended |= count == 0 && input_has_ended(*this, i, d_samples_taken);
        }
        d_has_samples |= count > 0;
        changed = count > 0 || ended;
        if (d_converter && count > 0) {
            const size_t taken =
                coopdsm_rate_converter_write(d_converter.get(), antennas.data(), 0, count);
            d_samples_taken += taken;
            d_radio_time += int64_t(taken);
        } else if (d_converter && ended && !std::exchange(d_flushed, true)) {
            coopdsm_rate_converter_write(d_converter.get(), nullptr, 0,
                                         coopdsm_rate_converter_lookahead(d_converter.get()));
        } else {
            if (ended)
                coopdsm_station_end_samples(station());
            d_samples_taken += hear(antennas.data(), count);
        }
    }
    const char* notice = coopdsm_station_notice(station());
    if (notice)
        d_logger->warn(notice);
    return changed || notice;
}

} // namespace gr::coopdsm
