// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_MIMO_CHANNEL_H
#define COOPDSM_BLOCKS_MIMO_CHANNEL_H

#include <gr-coopdsm/blocks/api.h>
#include <gr-coopdsm/blocks/scheme.h>
#include <gr-coopdsm/blocks/wiring.h>

#include <gnuradio/block.h>

/// @file
/// The block that emulates fading and noise. Its functions throw std::invalid_argument, with the
/// name of the argument at fault.

namespace gr::coopdsm
{

/// y = H x + n, from one stream a transmit antenna to one a receive antenna. An optional last
/// output gives H[rx][tx] for every symbol, with N0 in a tag "noise" whenever that changes.
class COOPDSM_BLOCKS_API mimo_channel : public gr::block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<mimo_channel>;

    /// As `frame_symbols`: the frame of the mapper, node or pilot inserter before the channel.
    static constexpr uint64_t senders_frame = UINT64_MAX;

    /// Makes a channel of any shape. Every run begins at the seed's first frame.
    /// @param nt The number of transmit antennas.
    /// @param nr The number of receive antennas.
    /// @param frame_symbols For how many symbols H holds, or senders_frame.
    /// @param snr_db Es/N0 at one receive antenna, in dB.
    /// @param fading The settings of coopdsm_channel_create(). Without a seed, or with "random",
    ///     the channel draws a new one for every run.
    /// @param link Channels are independent if their seeds or their link numbers differ.
    /// @return The block.
    static sptr make(int nt, int nr, uint64_t frame_symbols, double snr_db, const settings& fading,
                     uint32_t link = 0);

    /// The paths between a scheme's nodes.
    enum class path {
        direct,     ///< source to destination, or both users to the base station
        to_relay,   ///< source to relay `index`
        from_relay, ///< relay `index` to destination
        exchange,   ///< from user `index` to the other
    };

    /// Makes the channel on one path of a scheme, with a stream for each antenna.
    /// @param scheme The scheme.
    /// @param way The path.
    /// @param index The relay, from 1, or the user that sends, from 0.
    /// @param snr_db Es/N0 at one receive antenna, in dB.
    /// @param fading The settings of coopdsm_channel_create(). The scheme's fading holds unless
    ///     they name another.
    /// @param packets Whether H holds for a packet of the nodes, or else for a codeword of the
    ///     parts.
    /// @return The block.
    static sptr make(const scheme::sptr& scheme, path way, int index, double snr_db,
                     const settings& fading, bool packets = true);

    /// For how long H holds.
    enum class frame {
        packet,   ///< a packet of the nodes
        codeword, ///< a codeword of the parts
        senders,  ///< the frame of the mapper, node or pilot inserter before the channel
    };

    /// Makes the channel on one path of a scheme, with either wiring. With wiring::link there is
    /// one output, and an input for each sender, of which the second user's may stay unconnected.
    /// Paths that the scheme lacks are then no error.
    /// @param scheme The scheme.
    /// @param way The path.
    /// @param index The relay, from 1, or the user that sends, from 0.
    /// @param snr_db Es/N0 in dB. With the setting relay-position it is that of the direct path,
    ///     and a relay's paths add their gain.
    /// @param fading The settings of coopdsm_channel_create(). The scheme's fading holds unless
    ///     they name another.
    /// @param length For how long H holds.
    /// @param how How symbols travel between the blocks.
    /// @return The block.
    static sptr make(const scheme::sptr& scheme, path way, int index, double snr_db,
                     const settings& fading, frame length, wiring how);

    /// Changes the noise at once.
    /// @param snr_db Es/N0 at one receive antenna, in dB. Infinity adds no noise.
    virtual void set_snr_db(double snr_db) = 0;

    /// @return The Es/N0 that was last set, in dB.
    virtual double snr_db() const = 0;

    /// Changes the fading, from the next frame on.
    /// @param changes The settings that change. An empty value unsets one.
    virtual void change(const settings& changes) = 0;

protected:
    using gr::block::block;
};

} // namespace gr::coopdsm

#endif
