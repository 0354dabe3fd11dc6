// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_UHD_STREAMERS_H
#define COOPDSM_UHD_STREAMERS_H

#include "uhd/radio.h"

#include <uhd/stream.hpp>

namespace uhd::rfnoc
{
struct action_info;
}

namespace coopdsm::emulator
{

/// Later releases of UHD demand these two functions, which only an RFNoC graph has a use for. They
/// are not marked as overrides, since earlier releases lack them.
template <typename Streamer>
struct without_actions : Streamer {
    using action = std::shared_ptr<uhd::rfnoc::action_info>;
    virtual void post_input_action(const action&, size_t) {}
    virtual void post_output_action(const action&, size_t) {}
};

/// `arguments` has at least one channel.
uhd::rx_streamer::sptr make_rx_streamer(const std::shared_ptr<radio>& device,
                                        const uhd::stream_args_t& arguments);
uhd::tx_streamer::sptr make_tx_streamer(const std::shared_ptr<radio>& device,
                                        const uhd::stream_args_t& arguments);

} // namespace coopdsm::emulator

#endif
