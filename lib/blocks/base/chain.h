// SPDX-License-Identifier: GPL-3.0-or-later
#ifndef COOPDSM_BLOCKS_BASE_CHAIN_H
#define COOPDSM_BLOCKS_BASE_CHAIN_H

#include <gr-coopdsm/blocks/scheme.h>

#include <gnuradio/block.h>

// Each block on a sending side wraps its input in a layer: a code, an interleaver, a modem, pilots.
// Those on the receiving side must take the same layers off in reverse order. When a flowgraph
// starts, each looks up the chain before it, and logs an error if they are not the ones it expects.
namespace gr::coopdsm
{

struct layer {
    /// For people. Two layers match if their texts are equal.
    std::string text;
    /// Of a modem: its name. Of a code: that of the modem that its scheme has.
    std::string modem{};
    /// Of a modem or of pilots: the symbols in a frame, and in each part that is sent by itself.
    size_t frame_symbols = 0;
    size_t word_symbols = 0;
    /// Whether a jump of H within such a part breaks it.
    bool needs_steady_channel = false;
    /// The path of a scheme that it has crossed, if it has crossed one.
    std::string path{};
};
/// The outermost is the last.
using layers = std::vector<layer>;

layers operator+(layers inner, const layers& outer);

/// A block that knows what its outputs carry.
class layered
{
public:
    virtual ~layered() = default;
    virtual layers output_layers() const = 0;
    /// Whether every run of its outputs begins with a whole frame, whatever came before it.
    virtual bool aligns_frames() const { return false; }
};

/// What an input of a started flowgraph carries. Only the outer layers may be known, or none.
layers layers_at(const gr::block& block, int input);

/**
 * For start(): by how many items an input's frames come early. A filter or a Delay begins with
 * zeros in its buffer, which unlock() takes away, and that would shift every later frame.
 */
size_t items_lost_before(const gr::block& block, int input);

/// A sentence on the first layer that differs, from the outside. Empty if none is known to.
std::string mismatch_between(const layers& arriving, const layers& expected);

/// The same layers behind a channel. Paths are named as "direct", "to-relay 1" or "from-relay 2".
layers over_path(layers sent, const std::string& path);

layers code_layer(const coopdsm_scheme* scheme, int sender);
/// None for the identity.
layers interleaver_layer(const std::vector<uint32_t>& permutation);
layers channel_interleaver_layer(const coopdsm_scheme* scheme, int sender);
layers modem_layer(const settings& modem, size_t frame_bits);
/// What sets a detector's metrics apart from LLRs.
layers metrics_layer();
layers pilot_layer(size_t frame_symbols, int nt);
layers exchange_layer(const coopdsm_scheme* scheme, size_t codewords);
/// All that a sender puts around the information bits of so many codewords.
layers sender_layers(const coopdsm_scheme* scheme, int sender, size_t codewords);

/// The settings of a sender's modem.
settings modem_of(const coopdsm_scheme* scheme, int sender);

} // namespace gr::coopdsm

#endif
