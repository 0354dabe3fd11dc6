// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_PYTHON_CORE_FRAMES_H
#define COOPDSM_PYTHON_CORE_FRAMES_H

#include "core/bindings.h"

#include <gr-coopdsm/modem.h>

#include <array>

// Arrays arrive with one leading axis of frames. The Python classes have checked their shapes.
namespace gr::coopdsm::python
{

using samples = array<coopdsm_complex>;

template <typename Item, typename... Sizes>
array<Item> empty(Sizes... sizes)
{
    return array<Item>(std::vector<py::ssize_t>{static_cast<py::ssize_t>(sizes)...});
}

/// The antennas of one frame of an array [frame][antenna][symbol].
template <typename Sample>
std::array<Sample*, COOPDSM_MAX_NT> rows(Sample* first, const samples& all)
{
    std::array<Sample*, COOPDSM_MAX_NT> result{};
    for (py::ssize_t antenna = 0; antenna < all.shape(1); antenna++)
        result.at(antenna) = first + antenna * all.shape(2);
    return result;
}

/// From a tuple of samples, channel (which may be empty) and [frame][noise, signal, error rate].
class observations
{
public:
    explicit observations(const py::tuple& parts)
        : d_samples(parts[0]), d_channel(parts[1]), d_levels(parts[2])
    {
    }

    py::ssize_t frames() const { return d_samples.shape(0); }
    py::ssize_t antennas() const { return d_samples.shape(1); }
    py::ssize_t symbols() const { return d_samples.shape(2); }

    /// Valid until the next call.
    const coopdsm_observation* at(py::ssize_t frame)
    {
        d_rows = rows(d_samples.data(frame), d_samples);
        d_current.antennas = d_rows.data();
        d_current.channel = d_channel.size() ? d_channel.data(frame) : nullptr;
        d_current.channel_count = d_channel.shape(1);
        d_current.noise = d_levels.at(frame, 0);
        d_current.signal = d_levels.at(frame, 1);
        d_current.sender_error_rate = d_levels.at(frame, 2);
        return &d_current;
    }

private:
    samples d_samples;
    samples d_channel;
    array<float> d_levels;
    std::array<const coopdsm_complex*, COOPDSM_MAX_NT> d_rows{};
    coopdsm_observation d_current{};
};

} // namespace gr::coopdsm::python

#endif
