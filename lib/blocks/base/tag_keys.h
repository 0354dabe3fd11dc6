// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_TAG_KEYS_H
#define COOPDSM_BLOCKS_BASE_TAG_KEYS_H

#include <pmt/pmt.h>

namespace gr::coopdsm
{

/// On H: N0, until the next such tag.
inline const pmt::pmt_t& noise_key()
{
    static const pmt::pmt_t key = pmt::intern("noise");
    return key;
}

/// On H: a bit for each column whose sender has finished, until the next such tag.
inline const pmt::pmt_t& silent_key()
{
    static const pmt::pmt_t key = pmt::intern("silent");
    return key;
}

/// On a frame of a relay or a user: the fraction of its bits that it expects to be wrong.
inline const pmt::pmt_t& error_rate_key()
{
    static const pmt::pmt_t key = pmt::intern("error_rate");
    return key;
}

/// On a frame of a relay that amplifies: a pair of the fraction of its power that is noise, and
/// the matrices from the source's antennas to its own, of which DSM has none.
inline const pmt::pmt_t& amplified_key()
{
    static const pmt::pmt_t key = pmt::intern("amplified");
    return key;
}

/// On a packet of a tagged stream. See length_tags.
inline const pmt::pmt_t& padding_key()
{
    static const pmt::pmt_t key = pmt::intern("padding");
    return key;
}

/// Whether a tag describes one hop, and so does not travel on with the data.
inline bool is_link_key(const pmt::pmt_t& key)
{
    return pmt::eq(key, noise_key()) || pmt::eq(key, silent_key()) ||
           pmt::eq(key, error_rate_key()) || pmt::eq(key, amplified_key());
}

} // namespace gr::coopdsm

#endif
