// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_RADIO_STATION_H
#define COOPDSM_BLOCKS_RADIO_RADIO_STATION_H

#include "blocks/base/assembly.h"
#include "blocks/radio/radio_tags.h"

#include <gr-coopdsm/blocks/radio.h>
#include <gr-coopdsm/rate_converter.h>

#include <mutex>

namespace gr::coopdsm
{

class station_block;

/// A radio node as its user sees it.
struct radio_node : assembly {
    using assembly::assembly;

    static std::shared_ptr<radio_node> make(const std::string& name, const ports& inputs,
                                            const ports& outputs)
    {
        return gnuradio::make_block_sptr<radio_node>(name, signature_of(inputs),
                                                     signature_of(outputs));
    }

    std::shared_ptr<station_block> station;
};

/// Runs a coopdsm_station. Its inputs are the antennas, and then records if it sends its own data.
class station_block : public gr::block
{
public:
    /// Every run has a new station.
    bool start() override;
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
    coopdsm_survey survey(bool clear);

protected:
    station_block(assembly& node, const scheme::sptr& given, int index,
                  const radio_options& options, const ports& outputs);

    enum class progress { made, none, no_room };
    /// Forgets the run before.
    virtual void reset() = 0;
    /// Moves what the station has to the outputs, and adds to d_given.
    virtual progress give(size_t room, const gr_vector_void_star& outputs) = 0;
    /// Called before what was given can be read.
    virtual void before_producing() {}
    /// Whether the block is through, although its samples go on.
    virtual bool has_had_enough() const { return false; }
    /// Whether a block that is through must still be called.
    virtual bool is_lingering() { return false; }
    /// Called before the station takes samples, with the time after the last one that has arrived.
    virtual void before_listening(int64_t /* newest */) {}
    enum class shortage { goes_on, waits, looks_again };
    /// What the block does when the station has room for a packet, and none has come.
    virtual shortage when_starved() { return shortage::goes_on; }
    /// Whether it must be called although it waits, since the data has paused.
    virtual bool minds_pause() const { return false; }
    /// Makes sure of this much room whenever the block runs.
    void give_whole(size_t items);

    coopdsm_station* station() const { return d_station.get(); }
    double hertz(float carrier) const { return carrier * d_clock.rate / 2; }
    /// Whether the station has wanted a packet for longer than a busy computer would explain.
    bool data_has_paused() const;
    /// Adds what the receiver found in a frame and in the band to a report.
    pmt::pmt_t with_findings(pmt::pmt_t report, const coopdsm_findings& findings) const;

    const coopdsm_scheme* const d_scheme;
    const radio_options d_options;
    const int d_antennas;
    const double d_oversampling; ///< the radio's samples in one of the link's
    sample_clock d_clock;        ///< counts the link's samples
    std::vector<size_t> d_given; ///< on each output, in this call
    bool d_was_starved = true;
    size_t d_offered = 0; ///< packets in this run
    bool d_packet_is_full = false;
    uint32_t d_packet_flags = 0;
    bool d_has_samples = false;

private:
    enum class awaiting { nothing, samples, record };
    struct total {
        counter count;
        uint64_t coopdsm_station_counts::*member;
    };

    void make_station();
    bool offer_record(const uint8_t* bytes, size_t available);
    void follow_time(const radio_time& time);
    size_t apply_tags(size_t available);
    size_t hear(const gr_complex* const* antennas, size_t count);
    bool listen(const gr_vector_const_void_star& inputs, size_t available);
    bool has_converted_samples();
    awaiting run(size_t room, const gr_vector_int& available,
                 const gr_vector_const_void_star& inputs, const gr_vector_void_star& outputs);

    const scheme::sptr d_owned_scheme;
    const int d_index;
    coopdsm_station_options d_station_options;
    std::mutex d_working; // against survey()
    std::shared_ptr<coopdsm_station> d_station;
    bool d_station_is_used = false;
    std::vector<total> d_totals;
    coopdsm_station_counts d_counted{};
    std::vector<gr::tag_t> d_tags;
    size_t d_next_tag = 0;
    std::shared_ptr<observer> d_observer;
    std::vector<uint8_t> d_record;
    size_t d_record_filled = 0;
    size_t d_record_taken = 0; // in this call
    size_t d_samples_taken = 0;
    double d_pause_begins = 0; // by steady_seconds(), or 0 while the data flows
    awaiting d_awaiting = awaiting::nothing;

    // With a radio that is faster than the link.
    std::shared_ptr<coopdsm_rate_converter> d_converter;
    std::vector<std::vector<gr_complex>> d_converted;
    size_t d_converted_count = 0;
    size_t d_converted_heard = 0;
    int64_t d_radio_time = 0; // of the next input, in the radio's samples
    bool d_flushed = false;
};

} // namespace gr::coopdsm

#endif
