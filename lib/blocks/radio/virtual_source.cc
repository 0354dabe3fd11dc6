// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/radio_station.h"
#include "blocks/radio/virtual_air.h"

namespace gr::coopdsm
{

namespace
{

class virtual_source : public virtual_radio
{
public:
    virtual_source(assembly& outer, const std::shared_ptr<shared_air>& air, int node)
        : virtual_radio(outer, air, node), d_overflows(outer.count("overflows"))
    {
        set_output_multiple(COOPDSM_AIR_STEP);
    }

    // A node that answers takes no virtual time to do so: its radio waits for it.
    bool start() override
    {
        virtual_radio::start();
        const auto station = find_downstream<station_block>(*this);
        d_has_round_trip = station && find_downstream(*station, [this](gr::block& block) {
                               const auto* radio = dynamic_cast<virtual_radio*>(&block);
                               return radio && radio->is_at(*d_air, d_node);
                           });
        if (!d_has_round_trip)
            return true;
        if (station->is_real_time())
            d_logger->warn("the node behind this radio runs in real time, and may drop its bursts");
        station->observe([air = d_air, node = d_node](uint64_t took, uint64_t gave) {
            const std::lock_guard lock(air->mutex);
            air->trips[node].node_took = took;
            air->trips[node].node_gave = gave;
            air->changed.notify_all();
        });
        return true;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        // GNU Radio sees that the node has finished only once the buffer is full.
        if (d_has_round_trip && detail()->output(0)->done())
            return WORK_DONE;
        int made = 0;
        std::unique_lock lock(d_air->mutex);
        for (bool told = false; made < room;) {
            coopdsm_air_result result = COOPDSM_AIR_WAIT;
            if (node_has_caught_up(made)) {
                result = receive(outputs, made);
                // Even if it must wait, the radio has now promised not to send for a while.
                if (result != COOPDSM_AIR_WAIT || !std::exchange(told, true))
                    d_air->changed.notify_all();
            }
            if (result == COOPDSM_AIR_DONE)
                made += COOPDSM_AIR_STEP;
            else if (result == COOPDSM_AIR_ENDED)
                return made > 0 ? made : WORK_DONE;
            else if (made > 0 || !wait(lock))
                break;
        }
        // GNU Radio puts a source that gave nothing to sleep for 250 ms, unless it has news.
        if (made == 0)
            detail()->d_tpb.notify_msg();
        return made;
    }

private:
    coopdsm_status open() override
    {
        d_needs_tags = true;
        d_next_time = {};
        return coopdsm_air_open_receiver(d_air->air.get(), d_node);
    }

    void close() override { coopdsm_air_close_receiver(d_air->air.get(), d_node); }

    void tune(double offset) override
    {
        coopdsm_air_tune_receiver(d_air->air.get(), d_node, offset);
        d_needs_tags = true;
    }

    bool node_has_caught_up(int made)
    {
        if (!d_has_round_trip)
            return true;
        const shared_air::round_trip& trip = d_air->trips[d_node];
        return trip.node_took == nitems_written(0) + made && trip.radio_took >= trip.node_gave;
    }

    coopdsm_air_result receive(const gr_vector_void_star& outputs, int at)
    {
        std::array<gr_complex*, COOPDSM_MAX_NR> antennas{};
        for (size_t i = 0; i < outputs.size(); i++)
            antennas[i] = static_cast<gr_complex*>(outputs[i]) + at;
        int64_t time = 0;
        const coopdsm_air_result result =
            coopdsm_air_receive(d_air->air.get(), d_node, antennas.data(), &time);
        if (result != COOPDSM_AIR_DONE)
            return result;
        const bool overflowed = d_next_time && time != *d_next_time;
        d_next_time = time + COOPDSM_AIR_STEP;
        if (overflowed) {
            ++*d_overflows;
            publish(pmt::acons(pmt::intern("overflows"), pmt::from_uint64(1), pmt::PMT_NIL));
        }
        if (std::exchange(d_needs_tags, false) || overflowed)
            for (const gr::tag_t& tag :
                 reception_tags(nitems_written(0) + at, d_air->clock.time_of(time),
                                d_air->clock.rate, d_frequency))
                for (size_t i = 0; i < outputs.size(); i++)
                    add_item_tag(i, tag);
        return result;
    }

    bool d_has_round_trip = false;
    bool d_needs_tags = true;
    std::optional<int64_t> d_next_time;
    counter d_overflows;
};

} // namespace

counting_block::sptr make_virtual_source(const virtual_air::sptr& given, int node)
{
    const auto air = virtual_radio::shared(given);
    const int antennas =
        coopdsm_protocol_inputs(air->link_scheme->get(), COOPDSM_PROTOCOL_ARQ, node);
    require(antennas > 0, "node: the scheme has no such node that listens");
    auto outer = assembly::make("virtual_source", {}, ports_of<gr_complex>(1, antennas));
    return virtual_radio::wrap(outer, gnuradio::make_block_sptr<virtual_source>(*outer, air, node));
}

} // namespace gr::coopdsm
