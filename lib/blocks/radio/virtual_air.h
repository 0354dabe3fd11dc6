// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_VIRTUAL_AIR_H
#define COOPDSM_BLOCKS_RADIO_VIRTUAL_AIR_H

#include "blocks/base/assembly.h"
#include "blocks/radio/downstream.h"

#include <gr-coopdsm/blocks/virtual_air.h>

#include <gnuradio/sync_block.h>

#include <condition_variable>
#include <map>
#include <mutex>

namespace gr::coopdsm
{

/// The air, and the lock under which the threads of its radios take turns.
struct shared_air : virtual_air {
    /// How far the samples have come, from a radio through its node and back to it.
    struct round_trip {
        uint64_t node_took = 0;
        uint64_t node_gave = 0;
        uint64_t radio_took = 0;
    };

    void set_snr_db(double snr_db) override;
    scheme::sptr get_scheme() const override { return link_scheme; }
    void set(const std::string& name, const std::vector<double>& values) override;
    void set_link(const settings& changes) override;
    double sample_rate() const override { return clock.rate; }

    scheme::sptr link_scheme;
    settings link;
    std::shared_ptr<coopdsm_air> air;
    sample_clock clock{1};
    double frequency = 0;

    std::mutex mutex;
    std::condition_variable changed;
    std::map<int, round_trip> trips; ///< by node
    int running = 0;                 ///< radios between their start() and stop()
    bool is_used = false;            ///< time has passed since the air last began
    int run = 1;
};

/// What the two sides of a virtual radio have in common.
class virtual_radio : public gr::sync_block
{
public:
    /// Joins the air. GNU Radio calls this on every block before it starts any.
    bool check_topology(int, int) override;
    bool start() override;
    bool stop() override;

    bool is_at(const shared_air& air, int node) const
    {
        return &air == d_air.get() && node == d_node;
    }

    /// Puts a radio in a counting_block.
    static counting_block::sptr wrap(const assembly::sptr& outer, const gr::block_sptr& radio);
    static std::shared_ptr<shared_air> shared(const virtual_air::sptr& air);

protected:
    virtual_radio(assembly& outer, std::shared_ptr<shared_air> air, int node);

    /// These are called under the lock. open() also forgets the run before.
    virtual coopdsm_status open() = 0;
    virtual void close() = 0;
    virtual void tune(double offset) = 0;

    /// False if nothing happened for a while. The block must then return, so that it can be
    /// stopped.
    bool wait(std::unique_lock<std::mutex>& lock);
    void publish(const pmt::pmt_t& fields);

    const std::shared_ptr<shared_air> d_air;
    const int d_node;
    double d_frequency;

private:
    void obey(const pmt::pmt_t& command);

    int d_run = 0; // of the air, in which it has opened
    counter d_ignored;
};

} // namespace gr::coopdsm

#endif
