// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_VIRTUAL_AIR_H
#define COOPDSM_BLOCKS_VIRTUAL_AIR_H

#include <gr-coopdsm/air.h>
#include <gr-coopdsm/blocks/counting_block.h>
#include <gr-coopdsm/blocks/scheme.h>

/// @file
/// Stand-ins for USRP Sink and USRP Source.
///
/// Every function throws std::invalid_argument, with the name of the argument at fault.

namespace gr::coopdsm
{

/// What the virtual radios of a flowgraph share.
class COOPDSM_BLOCKS_API virtual_air
{
public:
    /// The radios keep the air alive.
    using sptr = std::shared_ptr<virtual_air>;

    /// Makes an air.
    /// @param scheme The scheme.
    /// @param snr_db Es/N0 on the direct link.
    /// @param link The link settings.
    /// @param options The radios' faults.
    /// @param sample_rate Twice the symbol rate.
    /// @param frequency The one to which the radios are tuned at the start, in Hz.
    /// @return The air.
    static sptr make(const scheme::sptr& scheme, double snr_db, const settings& link = {},
                     const coopdsm_air_options& options = {}, double sample_rate = 1e6,
                     double frequency = 0);
    virtual ~virtual_air() = default;

    /// Moves the SNR, also while the flowgraph runs.
    /// @param snr_db Es/N0 on the direct link.
    virtual void set_snr_db(double snr_db) = 0;

    /// @return The scheme that it was made for.
    virtual scheme::sptr get_scheme() const = 0;

    /// Sets an impairment, also while the flowgraph runs.
    /// @param name Its name in coopdsm_air_set().
    /// @param values Its values.
    virtual void set(const std::string& name, const std::vector<double>& values) = 0;

    /// Changes link settings, also while the flowgraph runs.
    /// @param changes The settings to change. An empty value puts one back to its default.
    virtual void set_link(const settings& changes) = 0;

    /// @return The samples a second.
    virtual double sample_rate() const = 0;
};

/// Serves an air to emulated USRPs, in place of virtual radios: see coopdsm_air_server_create().
class COOPDSM_BLOCKS_API air_server
{
public:
    /// Makes the server's Unix socket.
    /// @param air The air.
    /// @param path Where to make it.
    air_server(const virtual_air::sptr& air, const std::string& path);

    /// Serves for a while. Call it again at once, since the radios' time goes on.
    /// @param seconds For how long.
    void run(double seconds);

    /// @param node A sender's number or #COOPDSM_DESTINATION.
    /// @return Whether a process has its radio now.
    bool has(int node) const;

private:
    virtual_air::sptr d_air;
    std::shared_ptr<coopdsm_air_server> d_server;
};

/// Makes a stand-in for a USRP Sink, with an input for each transmit antenna and the message ports
/// "command" and "async_msgs".
/// @param air The air.
/// @param node A sender's number, or with ARQ #COOPDSM_DESTINATION.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_virtual_sink(const virtual_air::sptr& air, int node);

/// Makes a stand-in for a USRP Source, with an output for each receive antenna and the same message
/// ports.
/// @param air The air.
/// @param node A sender's number or #COOPDSM_DESTINATION.
/// @return The block.
COOPDSM_BLOCKS_API counting_block::sptr make_virtual_source(const virtual_air::sptr& air, int node);

} // namespace gr::coopdsm

#endif
