// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_RECORD_H
#define COOPDSM_BLOCKS_BASE_RECORD_H

#include <gr-coopdsm/nodes.h>

#include <pmt/pmt.h>

#include <algorithm>
#include <cstring>

// Inside a node, packets travel on byte streams, which have back-pressure, as records of one size.
namespace gr::coopdsm
{

inline size_t record_size(const coopdsm_scheme* scheme)
{
    return sizeof(coopdsm_reception) + coopdsm_packet_capacity(scheme);
}

inline void write_record(const coopdsm_reception& reception, uint8_t* record)
{
    std::memcpy(record, &reception, sizeof reception);
    std::copy_n(reception.packet.payload, reception.packet.size, record + sizeof reception);
}

inline void write_record(const coopdsm_packet& packet, uint8_t* record)
{
    coopdsm_reception reception{};
    reception.state = COOPDSM_PACKET_INTACT;
    reception.packet = packet;
    write_record(reception, record);
}

/// The payload stays in the record. Every function of the C library that reads it checks its size.
inline coopdsm_reception read_record(const uint8_t* record)
{
    coopdsm_reception reception;
    std::memcpy(&reception, record, sizeof reception);
    reception.packet.payload = record + sizeof reception;
    return reception;
}

/// What a node's port "report" says about a frame that has so many time slots.
pmt::pmt_t report_of(const coopdsm_reception& reception, uint64_t frame, int slots);

} // namespace gr::coopdsm

#endif
