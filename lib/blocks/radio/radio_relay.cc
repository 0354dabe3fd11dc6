// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/record.h"
#include "blocks/nodes/packetizer.h"
#include "blocks/radio/answering_station.h"

namespace gr::coopdsm
{

namespace
{

// A relay or a user, which reports on every frame that it hears.
class helping_station : public answering_station
{
public:
    helping_station(assembly& node, const scheme::sptr& given, int index,
                    const radio_options& options, bool has_stream)
        : answering_station(node, given, index, options, has_stream),
          d_heard(coopdsm_scheme_users(d_scheme) == 2 ? 1 - index : 0),
          d_frames(node.count(has_users() ? "rounds" : "frames")),
          d_lost(node.count(has_users() ? "misheard" : "lost")),
          d_slowest(node.count("slowest_microseconds")),
          d_enabled(has_users() ? nullptr : node.enable_switch())
    {
        message_port_register_out(keys().report);
    }

private:
    bool has_users() const { return coopdsm_scheme_users(d_scheme) == 2; }

    void report(const coopdsm_frame& frame, double latency, bool is_on)
    {
        const coopdsm_reception& reception = frame.receptions[0];
        ++*d_frames;
        *d_lost += reception.state == COOPDSM_PACKET_LOST;
        *d_slowest = std::max(d_slowest->load(), uint64_t(1e6 * latency));
        if (pmt::is_null(message_subscribers(keys().report)))
            return;
        pmt::pmt_t result = with_findings(report_of(reception, frame.number, 1), frame.findings);
        for (const auto& [name, value] :
             {std::pair{"forwarded", pmt::from_bool(is_on && reception.forwarded != 0)},
              {"carrier_offset", pmt::from_double(hertz(frame.carriers[d_heard]))},
              {"latency", pmt::from_double(latency)}})
            result = pmt::dict_add(result, pmt::intern(name), value);
        message_port_pub(keys().report, result);
    }

    progress give(size_t, const gr_vector_void_star& outputs) override
    {
        const double latency = steady_seconds() - d_listened_at;
        const bool is_on = !d_enabled || *d_enabled;
        progress result = give_answer(outputs, is_on);
        for (coopdsm_frame frame; coopdsm_station_next_frame(station(), &frame);) {
            report(frame, latency, is_on);
            result = result == progress::none ? progress::made : result;
        }
        return result;
    }

    const int d_heard; // the sender that it listens to
    counter d_frames;
    counter d_lost;
    counter d_slowest;
    const std::shared_ptr<std::atomic<bool>> d_enabled; // null at a user
};

} // namespace

counting_block::sptr make_radio_relay(const scheme::sptr& given, const radio_options& options,
                                      int index)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_relays(scheme) > 0, "scheme: this one has no relay");
    require_range("index", index, 1, coopdsm_scheme_relays(scheme));
    const int nr = coopdsm_scheme_nr(scheme);
    auto node = radio_node::make("radio_relay", ports_of<gr_complex>(1, nr), antenna_ports(scheme));
    auto inner = gnuradio::make_block_sptr<helping_station>(*node, given, index, options, false);
    node->take(0, inner, 0, nr);
    node->publish(inner, "report", "report");
    connect_to_radio(*node, inner);
    return node;
}

counting_block::sptr make_radio_user(const scheme::sptr& given, const radio_options& options,
                                     int index, data_port data)
{
    return make_radio_user(given, options, index, data, {});
}

counting_block::sptr make_radio_user(const scheme::sptr& given, const radio_options& options,
                                     int index, data_port data, const data_options& live)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require(coopdsm_scheme_users(scheme) == 2, "scheme: this one has a source, and no users");
    require_range("index", index, 0, 1);
    auto node = radio_node::make("radio_user", packetizer_inputs(data) + ports_of<gr_complex>(1),
                                 antenna_ports(scheme));
    const bool stream = data == data_port::stream;
    auto inner = gnuradio::make_block_sptr<helping_station>(*node, given, index, options, stream);
    node->connect(add_packetizer(*node, scheme, data, live), 0, inner, 1);
    node->take(stream, inner, 0, 1);
    node->publish(inner, "report", "report");
    connect_to_radio(*node, inner);
    return node;
}

} // namespace gr::coopdsm
