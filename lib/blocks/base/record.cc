// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/base/record.h"

namespace gr::coopdsm
{

pmt::pmt_t report_of(const coopdsm_reception& reception, uint64_t frame, int slots)
{
    pmt::pmt_t report = pmt::make_dict();
    const auto add = [&report](const char* key, const pmt::pmt_t& value) {
        report = pmt::dict_add(report, pmt::intern(key), value);
    };
    const bool intact = reception.state == COOPDSM_PACKET_INTACT;
    add("frame", pmt::from_uint64(frame));
    add("intact", pmt::from_bool(intact));
    add("source_alone", pmt::from_bool(reception.source_alone != 0));
    add("relay_helped", pmt::from_bool(intact && reception.source_alone == 0));
    add("iterations", pmt::from_long(reception.iterations));
    add("error_rate", pmt::from_double(reception.error_rate));
    add("snr_db", pmt::from_double(reception.snr_db[0]));
    if (slots > 1)
        add("relay_snr_db", pmt::init_f32vector(slots - 1, &reception.snr_db[1]));
    if (intact) {
        add("sequence", pmt::from_uint64(reception.packet.sequence));
        add("size", pmt::from_long(reception.packet.size));
        add("last", pmt::from_bool((reception.packet.flags & COOPDSM_PACKET_LAST) != 0));
    }
    return report;
}

} // namespace gr::coopdsm
