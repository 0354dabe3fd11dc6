// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_SIGMF_H
#define COOPDSM_BLOCKS_SIGMF_H

#include <gr-coopdsm/blocks/api.h>

#include <gnuradio/sync_block.h>

#include <string>
#include <vector>

namespace gr::coopdsm
{

/// Plays recordings, one output a channel, with the tags of a USRP Source.
class COOPDSM_BLOCKS_API sigmf_source : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<sigmf_source>;

    /// Several recordings are added up. `channels`, unless 0, is how many each must have. Throws
    /// std::invalid_argument, with the reason.
    static sptr make(const std::vector<std::string>& paths, int channels = 0);

    virtual int channels() const = 0;
    /// Both 0 if no recording says.
    virtual double sample_rate() const = 0;
    virtual double frequency() const = 0;
    /// Why it finished early, or nothing.
    virtual std::string error() const = 0;

protected:
    using gr::sync_block::sync_block;
};

/// Records one input a channel. Silence fills the time up to each tx_time or rx_time tag.
class COOPDSM_BLOCKS_API sigmf_sink : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<sigmf_sink>;

    /// The recording begins at the first time tag, or with `from_zero` at time 0. The files are
    /// made when the flowgraph starts.
    static sptr make(const std::string& path, int channels, double sample_rate,
                     double frequency = 0, bool from_zero = false);

    /// Why it finished early, or nothing.
    virtual std::string error() const = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::coopdsm

#endif
