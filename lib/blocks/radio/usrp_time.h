// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_RADIO_USRP_TIME_H
#define COOPDSM_BLOCKS_RADIO_USRP_TIME_H

#include "blocks/radio/radio_tags.h"

namespace gr::coopdsm
{

/// Asking is a round trip to the device, and its clock drifts by only microseconds in this time.
constexpr double seconds_between_readings = 0.25;

/// False for every block in a build without UHD's headers.
bool is_usrp_sink(const gr::block& block);
/// The device's time now. Nothing if the device does not answer.
std::optional<radio_time> usrp_time(gr::block& usrp_sink);

} // namespace gr::coopdsm

#endif
