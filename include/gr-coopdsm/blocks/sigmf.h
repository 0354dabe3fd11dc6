// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_SIGMF_H
#define COOPDSM_BLOCKS_SIGMF_H

#include <gr-coopdsm/blocks/api.h>

#include <gnuradio/sync_block.h>

#include <string>
#include <vector>

/// @file
/// Blocks that play and record samples. Their functions throw std::invalid_argument, with the
/// reason.

namespace gr::coopdsm
{

/// How to read and convert recordings. Zero or empty leaves a field open. Rates and frequencies are
/// in Hz.
struct capture_options {
    int channels = 0;             ///< recordings with fewer stand side by side
    std::string format;           ///< of a raw file: cf32, ci16, ci8, cu8, ...
    double capture_rate = 0;      ///< of a file that does not say
    double capture_frequency = 0; ///< the same
    double sample_rate = 0;       ///< to resample to
    double frequency = 0;         ///< to shift to the centre
};

/// Plays recordings, one output a channel, with the tags of a USRP Source. When a flowgraph starts
/// again it goes on where it was, or from the beginning if it had come to the end.
class COOPDSM_BLOCKS_API sigmf_source : public gr::sync_block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<sigmf_source>;

    /// Opens recordings. Several are added up, or stand side by side if they have fewer than
    /// `channels`.
    /// @param paths The recordings.
    /// @param channels The number of outputs, or 0 for as many as the recordings have.
    /// @return The block.
    static sptr make(const std::vector<std::string>& paths, int channels = 0);

    /// Opens recordings, and converts their samples.
    /// @param paths The recordings.
    /// @param options How to read and convert them.
    /// @return The block.
    static sptr open(const std::vector<std::string>& paths, const capture_options& options);

    /// @return The number of outputs.
    virtual int channels() const = 0;

    /// @return The rate of the outputs in Hz, or 0 if nothing says it.
    virtual double sample_rate() const = 0;

    /// @return Their centre frequency in Hz, or 0 if nothing says it.
    virtual double frequency() const = 0;

    /// @return Why it finished early, or an empty string.
    virtual std::string error() const = 0;

    /// @return How many recordings are added up in each channel.
    virtual int layers() const = 0;

    /// @return The files that it reads.
    virtual std::vector<std::string> files() const = 0;

    /// @return A sentence for each option that has no effect. They are logged unless this has been
    ///     called.
    virtual std::vector<std::string> notes() const = 0;

protected:
    using gr::sync_block::sync_block;
};

/// Records one input a channel. Silence fills the time up to each tx_time or rx_time tag.
class COOPDSM_BLOCKS_API sigmf_sink : public gr::sync_block
{
public:
    /// A shared pointer to the block.
    using sptr = std::shared_ptr<sigmf_sink>;

    /// Makes a recorder. The files are made when the flowgraph first starts, and later runs are
    /// appended.
    /// @param path Where to write.
    /// @param channels The number of inputs.
    /// @param sample_rate In Hz.
    /// @param frequency The centre frequency in Hz, or 0 to leave it out.
    /// @param from_zero Whether the recording begins at time 0, or else at the first time tag.
    /// @return The block.
    static sptr make(const std::string& path, int channels, double sample_rate,
                     double frequency = 0, bool from_zero = false);

    /// @return Why it finished early, or an empty string.
    virtual std::string error() const = 0;

protected:
    using gr::sync_block::sync_block;
};

} // namespace gr::coopdsm

#endif
