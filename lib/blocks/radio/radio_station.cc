// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/radio_station.h"

#include "blocks/base/record.h"

namespace gr::coopdsm
{

namespace
{

constexpr double pause_seconds = 0.2;
constexpr double usual_timeout = 10;

bool sends_own_data(const coopdsm_scheme* scheme, int index)
{
    return index >= 0 && index < coopdsm_scheme_users(scheme);
}

ports station_inputs(const coopdsm_scheme* scheme, coopdsm_protocol protocol, int index)
{
    return ports_of<gr_complex>(1, coopdsm_protocol_inputs(scheme, protocol, index)) +
           ports_of<uint8_t>(1, sends_own_data(scheme, index));
}

coopdsm_station_options station_options(const radio_options& options)
{
    require_real("sample_rate", options.sample_rate, 1, most_sample_rate);
    require_real("guard", options.guard, 1 / options.sample_rate,
                 COOPDSM_MAX_GUARD / options.sample_rate);
    if (options.radio_rate != 0)
        require_real("radio_rate", options.radio_rate, options.sample_rate,
                     1000 * options.sample_rate);
    require_real("lead", options.lead, 0, 10);
    require_real("amplitude", options.amplitude, 1e-6, 1);
    require_range("link", options.link, 0, 255);
    require_range("session", options.session, -1, 4095);
    require_real("timeout", options.timeout, 0, 86400);
    coopdsm_station_options result{};
    result.protocol = options.protocol;
    result.timeout =
        float((options.timeout > 0 ? options.timeout : usual_timeout) * options.sample_rate);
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
    : gr::block(node.name(), signature_of(station_inputs(c_scheme(given), options.protocol, index)),
                signature_of(outputs)),
      d_scheme(given->get()), d_options(options),
      d_antennas(coopdsm_protocol_inputs(d_scheme, options.protocol, index)),
      d_oversampling(options.radio_rate != 0 ? options.radio_rate / options.sample_rate : 1),
      d_clock{options.sample_rate}, d_given(outputs.size()), d_owned_scheme(given), d_index(index),
      d_station_options(station_options(options)),
      d_record(sends_own_data(d_scheme, index) ? record_size(d_scheme) : 0)
{
    make_station();
    set_tag_propagation_policy(TPP_DONT);
    if (d_antennas > 0 && d_oversampling != 1) {
        d_converter = detail::create(coopdsm_rate_converter_create, coopdsm_rate_converter_destroy,
                                     d_oversampling, d_antennas);
        d_converted.assign(d_antennas, std::vector<gr_complex>(4096));
    }
    using counts = coopdsm_station_counts;
    if (coopdsm_protocol_outputs(d_scheme, options.protocol, index) > 0)
        d_totals = {{node.count("late"), &counts::late}};
    if (index == 0)
        d_totals.push_back({node.count("air_samples"), &counts::air_samples});
    if (options.protocol == COOPDSM_PROTOCOL_ARQ)
        for (const auto& [name, member] : {std::pair{"resent", &counts::resent},
                                           {"acknowledged", &counts::acknowledged},
                                           {"failures", &counts::failures}})
            d_totals.push_back({node.count(name), member});
    if (d_antennas > 0)
        for (const auto& [name, member] : {std::pair{"heard", &counts::heard},
                                           {"damaged", &counts::damaged},
                                           {"repeated", &counts::repeated},
                                           {"foreign", &counts::foreign},
                                           {"mismatched", &counts::mismatched},
                                           {"gaps", &counts::gaps},
                                           {"restarts", &counts::restarts},
                                           {"ends", &counts::ends}})
            d_totals.push_back({node.count(name), member});
}

void station_block::make_station()
{
    d_station = create_from(d_owned_scheme, coopdsm_station_create, coopdsm_station_destroy,
                            d_index, &d_station_options);
    d_counted = {};
}

bool station_block::start()
{
    const std::lock_guard lock(d_working);
    if (std::exchange(d_station_is_used, true)) {
        // Frames count from 0 again, and the other nodes must not take them for repeats.
        d_station_options.session++;
        make_station();
    }
    if (d_antennas > 0)
        d_clock = {d_options.sample_rate};
    if (d_converter)
        coopdsm_rate_converter_restart(d_converter.get(), 0);
    d_converted_count = d_converted_heard = d_record_filled = d_offered = 0;
    d_radio_time = 0;
    d_has_samples = d_flushed = false;
    d_was_starved = true;
    d_pause_begins = steady_seconds() + 5 * pause_seconds;
    d_awaiting = awaiting::nothing;
    reset();
    return true;
}

coopdsm_survey station_block::survey(bool clear)
{
    const std::lock_guard lock(d_working);
    coopdsm_survey result;
    coopdsm_station_survey(station(), &result);
    if (clear)
        coopdsm_station_clear_survey(station());
    return result;
}

coopdsm_survey radio_survey(const counting_block::sptr& node, bool clear)
{
    const auto radio = std::dynamic_pointer_cast<radio_node>(node);
    require(radio != nullptr, "node: it is not a radio node");
    return radio->station->survey(clear);
}

pmt::pmt_t station_block::with_findings(pmt::pmt_t report, const coopdsm_findings& findings) const
{
    static const pmt::pmt_t names[] = {
        pmt::intern("transmit_correlation"), pmt::intern("delay_spread"), pmt::intern("blanked"),
        pmt::intern("neighbour_db"),         pmt::intern("inverted"),     pmt::intern("spurs")};
    coopdsm_survey band;
    coopdsm_station_survey(station(), &band);
    for (int spur = 0; spur < band.spurs; spur++)
        band.spur_frequencies[spur] = float(hertz(band.spur_frequencies[spur]));
    const pmt::pmt_t values[] = {pmt::from_double(findings.transmit_correlation),
                                 pmt::from_double(findings.delay_spread),
                                 pmt::from_double(findings.blanked),
                                 pmt::from_double(findings.neighbour_db),
                                 pmt::from_bool(findings.inverted > 0),
                                 pmt::init_f32vector(band.spurs, band.spur_frequencies)};
    for (size_t i = 0; i < std::size(names); i++)
        report = pmt::acons(names[i], values[i], report);
    return report;
}

bool station_block::data_has_paused() const
{
    return d_pause_begins > 0 && steady_seconds() > d_pause_begins;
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
    // The scheduler asks again a few times a second, even while nothing arrives.
    if (d_awaiting == awaiting::record && !(minds_pause() && data_has_paused()))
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
    d_pause_begins = 0;
    d_offered++;
    d_packet_flags = packet.flags;
    d_packet_is_full = packet.size == coopdsm_packet_capacity(d_scheme);
    detail::check(coopdsm_station_offer(station(), &packet));
    return true;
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
        bool is_fed = true;
        while (is_fed && coopdsm_station_wants_packet(station()))
            is_fed = offer_record(static_cast<const uint8_t*>(inputs[d_antennas]),
                                  available[d_antennas]);
        if (!is_fed) {
            d_was_starved = true;
            if (d_pause_begins == 0)
                d_pause_begins = steady_seconds() + pause_seconds;
            if (const shortage choice = when_starved(); choice != shortage::goes_on)
                return choice == shortage::waits ? awaiting::record : awaiting::nothing;
        }
        changed = d_antennas == 0 || listen(inputs, samples);
    }
}

int station_block::general_work(int room, gr_vector_int& available,
                                gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_working);
    d_awaiting = run(room, available, inputs, outputs);
    const coopdsm_station_counts counts = *coopdsm_station_counters(station());
    for (const auto& [count, member] : d_totals)
        *count += counts.*member - d_counted.*member;
    d_counted = counts;
    before_producing();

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
