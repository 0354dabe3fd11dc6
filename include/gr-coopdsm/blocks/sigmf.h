// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_SIGMF_H
#define COOPDSM_BLOCKS_SIGMF_H

#include <gr-coopdsm/blocks/api.h>

#include <gnuradio/sync_block.h>

#include <string>
#include <vector>

namespace gr::coopdsm
{

/// What coopdsm_player_options says. Zero or empty leaves a field open.
struct capture_options {
    int channels = 0;
    std::string format;
    double capture_rate = 0;
    double capture_frequency = 0;
    double sample_rate = 0;
    double frequency = 0;
};

/// Plays recordings, one output a channel, with the tags of a USRP Source. When a flowgraph starts
/// again it goes on where it was, or from the beginning if it had come to the end.
class COOPDSM_BLOCKS_API sigmf_source : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<sigmf_source>;

    /// Several recordings are added up, or stand side by side if they have fewer than `channels`.
    /// Throws std::invalid_argument, with the reason.
    static sptr make(const std::vector<std::string>& paths, int channels = 0);
    static sptr open(const std::vector<std::string>& paths, const capture_options& options);

    virtual int channels() const = 0;
    /// Both 0 if no recording says.
    virtual double sample_rate() const = 0;
    virtual double frequency() const = 0;
    /// Why it finished early, or nothing.
    virtual std::string error() const = 0;
    /// How many recordings are added up in each channel.
    virtual int layers() const = 0;
    /// The files that it reads.
    virtual std::vector<std::string> files() const = 0;
    /// A sentence for each option that has no effect. They are logged unless this has been called.
    virtual std::vector<std::string> notes() const = 0;

protected:
    using gr::sync_block::sync_block;
};

/// Records one input a channel. Silence fills the time up to each tx_time or rx_time tag.
class COOPDSM_BLOCKS_API sigmf_sink : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<sigmf_sink>;

    /// The recording begins at the first time tag, or with `from_zero` at time 0. The files are
    /// made when the flowgraph first starts, and later runs are appended.
    static sptr make(const std::string& path, int channels, double sample_rate,
                     double frequency = 0, bool from_zero = false);

    /// Why it finished early, or nothing.
    virtual std::string error() const = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::coopdsm

#endif
