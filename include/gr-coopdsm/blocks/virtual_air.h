// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_VIRTUAL_AIR_H
#define COOPDSM_BLOCKS_VIRTUAL_AIR_H

#include <gr-coopdsm/air.h>
#include <gr-coopdsm/blocks/counting_block.h>
#include <gr-coopdsm/blocks/scheme.h>

// Stand-ins for USRP Sink and USRP Source. A `node` is a sender's number or COOPDSM_DESTINATION.
// Every function throws std::invalid_argument, with the name of the argument at fault.
namespace gr::coopdsm
{

/// What the virtual radios of a flowgraph share.
class COOPDSM_BLOCKS_API virtual_air
{
public:
    using sptr = std::shared_ptr<virtual_air>;

    /// `link` holds link settings. The radios start tuned to `frequency`.
    static sptr make(const scheme::sptr& scheme, double snr_db, const settings& link = {},
                     const coopdsm_air_options& options = {}, double sample_rate = 1e6,
                     double frequency = 0);
    virtual ~virtual_air() = default;

    virtual void set_snr_db(double snr_db) = 0;
    virtual scheme::sptr get_scheme() const = 0;
    /// Sets an impairment by its name in coopdsm_air_set, also while the flowgraph runs.
    virtual void set(const std::string& name, const std::vector<double>& values) = 0;
    /// Changes these link settings likewise. An empty value puts one back to its default.
    virtual void set_link(const settings& changes) = 0;
    virtual double sample_rate() const = 0;
};

/// Serves an air to emulated USRPs, in place of virtual radios: see coopdsm_air_server_create.
class COOPDSM_BLOCKS_API air_server
{
public:
    air_server(const virtual_air::sptr& air, const std::string& path);

    void run(double seconds);
    bool has(int node) const;

private:
    virtual_air::sptr d_air;
    std::shared_ptr<coopdsm_air_server> d_server;
};

/// One input a transmit antenna, and the message ports "command" and "async_msgs".
COOPDSM_BLOCKS_API counting_block::sptr make_virtual_sink(const virtual_air::sptr& air, int node);

/// One output a receive antenna, and the same message ports.
COOPDSM_BLOCKS_API counting_block::sptr make_virtual_source(const virtual_air::sptr& air, int node);

} // namespace gr::coopdsm

#endif
