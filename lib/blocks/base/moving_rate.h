// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_MOVING_RATE_H
#define COOPDSM_BLOCKS_BASE_MOVING_RATE_H

#include <cstdint>
#include <vector>

namespace gr::coopdsm
{

/// Errors over trials in the last `window` frames, or in all of them if that is 0.
class moving_rate
{
public:
    static constexpr int most_frames = 1000000;

    explicit moving_rate(std::size_t window) : d_history(window) {}

    float add(uint32_t errors, uint32_t trials)
    {
        d_errors += errors;
        d_trials += trials;
        if (!d_history.empty()) {
            d_errors -= d_history[d_next].first;
            d_trials -= d_history[d_next].second;
            d_history[d_next] = {errors, trials};
            d_next = (d_next + 1) % d_history.size();
        }
        return float(double(d_errors) / double(d_trials));
    }

    void clear() { *this = moving_rate(d_history.size()); }

private:
    std::vector<std::pair<uint32_t, uint32_t>> d_history;
    std::size_t d_next = 0;
    uint64_t d_errors = 0;
    uint64_t d_trials = 0;
};

} // namespace gr::coopdsm

#endif
