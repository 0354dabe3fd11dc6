// SPDX-License-Identifier: GPL-3.0-or-later
// Only a virtual function is called, so this needs gr-uhd's header and not its library. Flowgraphs
// without a USRP then never load UHD.
#include "blocks/radio/usrp_time.h"

#if __has_include(<gnuradio/uhd/usrp_block.h>) && __has_include(<uhd/usrp/multi_usrp.hpp>)
#include <gnuradio/uhd/usrp_block.h>

#include <cstring>

namespace gr::coopdsm
{

bool is_usrp_sink(const gr::block& block)
{
    return std::strcmp(typeid(block).name(), "N2gr3uhd14usrp_sink_implE") == 0;
}

std::optional<radio_time> usrp_time(gr::block& usrp_sink)
{
    try {
        const auto time = static_cast<gr::uhd::usrp_block&>(usrp_sink).get_time_now();
        return radio_time{time.get_full_secs(), time.get_frac_secs()};
    } catch (const std::exception&) {
        return {};
    }
}

} // namespace gr::coopdsm

#else

bool gr::coopdsm::is_usrp_sink(const gr::block&)
{
    return false;
}

std::optional<gr::coopdsm::radio_time> gr::coopdsm::usrp_time(gr::block&)
{
    return {};
}

#endif
