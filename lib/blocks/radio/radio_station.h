// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_RADIO_STATION_H
#define COOPDSM_BLOCKS_RADIO_RADIO_STATION_H

#include "blocks/base/assembly.h"
#include "blocks/radio/radio_tags.h"

#include <gr-coopdsm/blocks/radio.h>
#include <gr-coopdsm/burst.h>

#include <chrono>

namespace gr::coopdsm
{

inline double steady_seconds()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

/// Runs a coopdsm_station. Its inputs are the antennas, and then records if it sends its own data.
class station_block : public gr::block
{
public:
    void forecast(int, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

    /// Virtual radios hold their time until a station has dealt with its samples. The observer is
    /// then called with the samples taken and given so far.
    using observer = std::function<void(uint64_t taken, uint64_t given)>;
    void observe(const observer& call)
    {
        std::atomic_store(&d_observer, std::make_shared<observer>(call));
    }

    bool is_real_time() const { return d_options.real_time; }

protected:
    station_block(assembly& node, const scheme::sptr& given, int index,
                  const radio_options& options, const ports& outputs);

    enum class progress { made, none, no_room };
    /// Moves what the station has to the outputs, and adds to d_given.
    virtual progress give(size_t room, const gr_vector_void_star& outputs) = 0;
    /// Whether the block is through, although its samples go on.
    virtual bool has_had_enough() const { return false; }
    /// Whether a block that is through must still be called.
    virtual bool is_lingering() { return false; }
    /// Called before the station takes samples, with the time after the last one that has arrived.
    virtual void before_listening(int64_t /* newest */) {}
    /// Makes sure of this much room whenever the block runs.
    void give_whole(size_t items);

    coopdsm_station* station() const { return d_station.get(); }
    double hertz(float carrier) const { return carrier * d_clock.rate / 2; }

    const coopdsm_scheme* const d_scheme;
    const radio_options d_options;
    const int d_antennas;
    sample_clock d_clock;
    std::vector<size_t> d_given; ///< on each output, in this call
    bool d_waits_for_data = false;
    bool d_was_starved = true;
    uint32_t d_packet_flags = 0;

private:
    enum class awaiting { nothing, samples, record };

    bool offer_record(const uint8_t* bytes, size_t available);
    bool listen(const gr_vector_const_void_star& inputs, size_t available);
    size_t apply_tags(size_t available);
    awaiting run(size_t room, const gr_vector_int& available,
                 const gr_vector_const_void_star& inputs, const gr_vector_void_star& outputs);

    std::shared_ptr<coopdsm_station> d_station;
    std::vector<std::pair<counter, uint64_t coopdsm_station_counts::*>> d_counters;
    std::vector<gr::tag_t> d_tags;
    size_t d_next_tag = 0;
    std::shared_ptr<observer> d_observer;
    std::vector<uint8_t> d_record;
    size_t d_record_filled = 0;
    size_t d_record_taken = 0; // in this call
    size_t d_samples_taken = 0;
    bool d_samples_ended = false;
    awaiting d_awaiting = awaiting::nothing;
};

} // namespace gr::coopdsm

#endif
