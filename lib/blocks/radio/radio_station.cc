// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/radio_station.h"

#include "blocks/base/record.h"

namespace gr::coopdsm
{

namespace
{

bool sends_own_data(const coopdsm_scheme* scheme, int index)
{
    return index >= 0 && index < coopdsm_scheme_users(scheme);
}

ports station_inputs(const coopdsm_scheme* scheme, int index)
{
    return ports_of<gr_complex>(1, coopdsm_station_inputs(scheme, index)) +
           ports_of<uint8_t>(1, sends_own_data(scheme, index));
}

coopdsm_station_options station_options(const radio_options& options)
{
    require_real("sample_rate", options.sample_rate, 1, most_sample_rate);
    require_real("guard", options.guard, 1 / options.sample_rate,
                 COOPDSM_MAX_GUARD / options.sample_rate);
    require_real("lead", options.lead, 0, 10);
    require_real("amplitude", options.amplitude, 1e-6, 1);
    require_range("link", options.link, 0, 255);
    require_range("session", options.session, -1, 4095);
    coopdsm_station_options result{};
    result.link = options.link;
    result.guard = std::lround(options.guard * options.sample_rate);
    result.amplitude = float(options.amplitude);
    // A source that restarts within 40 seconds cannot draw the same one again.
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    result.session =
        options.session >= 0 ? options.session : uint32_t(now / std::chrono::milliseconds(10));
    return result;
}

} // namespace

station_block::station_block(assembly& node, const scheme::sptr& given, int index,
                             const radio_options& options, const ports& outputs)
    : gr::block(node.name(), signature_of(station_inputs(c_scheme(given), index)),
                signature_of(outputs)),
      d_scheme(given->get()), d_options(options),
      d_antennas(coopdsm_station_inputs(d_scheme, index)), d_clock{options.sample_rate},
      d_given(outputs.size()), d_record(sends_own_data(d_scheme, index) ? record_size(d_scheme) : 0)
{
    const coopdsm_station_options chosen = station_options(options);
    d_station = create_from(given, coopdsm_station_create, coopdsm_station_destroy, index, &chosen);
    set_tag_propagation_policy(TPP_DONT);
    using counts = coopdsm_station_counts;
    if (index != COOPDSM_DESTINATION)
        d_counters = {{node.count("sent"), &counts::sent}, {node.count("late"), &counts::late}};
    if (d_antennas > 0)
        for (const auto& [name, member] : {std::pair{"heard", &counts::heard},
                                           {"damaged", &counts::damaged},
                                           {"repeated", &counts::repeated},
                                           {"foreign", &counts::foreign},
                                           {"mismatched", &counts::mismatched},
                                           {"gaps", &counts::gaps},
                                           {"restarts", &counts::restarts},
                                           {"ends", &counts::ends}})
            d_counters.emplace_back(node.count(name), member);
}

void station_block::give_whole(size_t items)
{
    set_output_multiple(int(items));
    // GNU Radio sizes the buffers before a block by its rate. Deep ones ride out a slow frame.
    constexpr uint64_t samples_to_buffer = 1 << 15;
    if (d_antennas > 0 && items < samples_to_buffer)
        set_relative_rate(items, samples_to_buffer);
}

// Asking an input that has ended for an item would stop the block, with work left to do.
void station_block::forecast(int, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    const auto ask = [&](int input) { required[input] = !input_has_ended(*this, input); };
    if (d_awaiting == awaiting::record)
        ask(d_antennas);
    for (int input = 0; d_awaiting == awaiting::samples && input < d_antennas; input++)
        ask(input);
}

// Returns whether the station has got a packet.
bool station_block::offer_record(const uint8_t* bytes, size_t available)
{
    const size_t count = std::min(d_record.size() - d_record_filled, available - d_record_taken);
    std::copy_n(bytes + d_record_taken, count, d_record.data() + d_record_filled);
    d_record_taken += count;
    d_record_filled += count;
    coopdsm_packet packet{nullptr, 0, 0, COOPDSM_PACKET_LAST, {}};
    if (d_record_filled == d_record.size())
        packet = read_record(d_record.data()).packet;
    else if (!input_has_ended(*this, d_antennas, d_record_taken))
        return false;
    d_record_filled = 0;
    d_packet_flags = packet.flags;
    detail::check(coopdsm_station_offer(station(), &packet));
    return true;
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
            if (std::abs(rate / d_clock.rate - 1) > 1e-4)
                d_logger->warn("the radio runs at {:g} samples a second, not {:g}", rate,
                               d_clock.rate);
            d_clock.rate = rate;
        }
    }
    if (time && position == 0)
        d_clock.epoch = *time;
    else if (time)
        coopdsm_station_set_time(station(), d_clock.samples_at(*time));
    return d_next_tag < d_tags.size() ? d_tags[d_next_tag].offset - position
                                      : available - d_samples_taken;
}

// Returns whether anything has changed.
bool station_block::listen(const gr_vector_const_void_star& inputs, size_t available)
{
    const size_t count = apply_tags(available);
    std::array<const gr_complex*, COOPDSM_MAX_NR> antennas{};
    for (int i = 0; i < d_antennas; i++) {
        antennas[i] = static_cast<const gr_complex*>(inputs[i]) + d_samples_taken;
        d_samples_ended |= count == 0 && input_has_ended(*this, i, d_samples_taken);
    }
    if (d_samples_ended)
        coopdsm_station_end_samples(station());
    before_listening(coopdsm_station_time(station()) + int64_t(count));
    d_samples_taken += coopdsm_station_listen(station(), antennas.data(), count);
    const char* notice = coopdsm_station_notice(station());
    if (notice)
        d_logger->warn(notice);
    return count > 0 || notice || d_samples_ended;
}

station_block::awaiting station_block::run(size_t room, const gr_vector_int& available,
                                           const gr_vector_const_void_star& inputs,
                                           const gr_vector_void_star& outputs)
{
    size_t samples = 0;
    if (d_antennas > 0) {
        samples = *std::min_element(available.begin(), available.begin() + d_antennas);
        get_tags_in_window(d_tags, 0, 0, samples);
        sort_tags(d_tags);
        d_next_tag = 0;
    }
    for (bool changed = true;;) {
        const progress given = give(room, outputs);
        if (given == progress::no_room || has_had_enough())
            return awaiting::nothing;
        if (given == progress::none && coopdsm_station_done(station()))
            return awaiting::nothing;
        if (given == progress::none && !changed)
            return awaiting::samples;
        if (coopdsm_station_wants_packet(station()) &&
            !offer_record(static_cast<const uint8_t*>(inputs[d_antennas]), available[d_antennas])) {
            d_was_starved = true;
            if (d_waits_for_data)
                return awaiting::record;
        }
        changed = d_antennas == 0 || listen(inputs, samples);
    }
}

int station_block::general_work(int room, gr_vector_int& available,
                                gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
{
    d_awaiting = run(room, available, inputs, outputs);
    for (const auto& [total, member] : d_counters)
        *total = coopdsm_station_counters(station())->*member;

    bool gave = false;
    for (size_t i = 0; i < d_given.size(); i++) {
        gave = gave || d_given[i] > 0;
        produce(int(i), int(std::exchange(d_given[i], 0)));
    }
    for (int i = 0; i < d_antennas; i++)
        consume(i, int(d_samples_taken));
    d_samples_taken = 0;
    if (!d_record.empty())
        consume(d_antennas, int(std::exchange(d_record_taken, 0)));
    if (const auto observer = std::atomic_load(&d_observer);
        observer && d_awaiting == awaiting::samples)
        (*observer)(nitems_read(0), nitems_written(0));
    const bool through = coopdsm_station_done(station()) || has_had_enough();
    return through && !gave && !is_lingering() ? WORK_DONE : WORK_CALLED_PRODUCE;
}

} // namespace gr::coopdsm
