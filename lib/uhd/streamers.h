// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_UHD_STREAMERS_H
#define COOPDSM_UHD_STREAMERS_H

#include "uhd/radio.h"

#include <uhd/stream.hpp>

namespace coopdsm::emulator
{

/// `arguments` has at least one channel.
uhd::rx_streamer::sptr make_rx_streamer(const std::shared_ptr<radio>& device,
                                        const uhd::stream_args_t& arguments);
uhd::tx_streamer::sptr make_tx_streamer(const std::shared_ptr<radio>& device,
                                        const uhd::stream_args_t& arguments);

} // namespace coopdsm::emulator

#endif
