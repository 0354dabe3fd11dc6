// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_MIMO_CHANNEL_H
#define COOPDSM_BLOCKS_MIMO_CHANNEL_H

#include <gr-coopdsm/blocks/api.h>
#include <gr-coopdsm/blocks/scheme.h>
#include <gr-coopdsm/blocks/wiring.h>

#include <gnuradio/block.h>

namespace gr::coopdsm
{

/// y = H x + n, from one stream a transmit antenna to one a receive antenna. An optional last
/// output gives H[rx][tx] for every symbol, with N0 in a tag "noise" whenever that changes.
class COOPDSM_BLOCKS_API mimo_channel : public gr::block
{
public:
    using sptr = std::shared_ptr<mimo_channel>;

    /// As `frame_symbols`: the frame of the mapper, node or pilot inserter before the channel.
    static constexpr uint64_t senders_frame = UINT64_MAX;

    /// `fading` holds the settings of coopdsm_channel_create. Channels are independent if
    /// their seeds or their `link` numbers differ. Every run begins at the seed's first frame.
    /// Without a seed, or with "random", the channel draws a new one for every run.
    static sptr make(int nt, int nr, uint64_t frame_symbols, double snr_db, const settings& fading,
                     uint32_t link = 0);

    enum class path {
        direct,   ///< source to destination, or both users to the base station
        to_relay, ///< source to relay `index`
        from_relay,
        exchange, ///< from user `index` to the other
    };

    /// The channel on one path of a scheme, with the scheme's fading unless `fading` names another.
    /// A frame is a packet of the nodes, or else a codeword of the parts.
    static sptr make(const scheme::sptr& scheme, path way, int index, double snr_db,
                     const settings& fading, bool packets = true);

    enum class frame { packet, codeword, senders };

    /// With wiring::link there is one output, and an input for each sender, of which the second
    /// user's may stay unconnected. Paths that the scheme lacks are then no error. With the setting
    /// relay-position, `snr_db` is that of the direct path, and a relay's paths add their gain.
    static sptr make(const scheme::sptr& scheme, path way, int index, double snr_db,
                     const settings& fading, frame length, wiring how);

    /// Es/N0 per receive antenna. Infinity adds no noise.
    virtual void set_snr_db(double snr_db) = 0;
    virtual double snr_db() const = 0;

    /// Changes some of the settings in `fading`, from the next frame on. An empty value unsets one.
    virtual void change(const settings& changes) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::coopdsm

#endif
