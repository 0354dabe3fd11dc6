// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/slot_ports.h"

#include <numeric>

namespace gr::coopdsm
{

namespace
{

std::vector<uint32_t> inverse_of(const std::vector<uint32_t>& permutation)
{
    require(!permutation.empty(), "permutation: it is empty");
    std::vector<uint32_t> inverse(permutation.size(), UINT32_MAX);
    for (size_t i = 0; i < permutation.size(); i++) {
        const uint32_t index = permutation[i];
        if (index >= inverse.size() || inverse[index] != UINT32_MAX)
            throw std::invalid_argument("permutation: " + std::to_string(index) +
                                        " is too large or comes twice");
        inverse[index] = i;
    }
    return inverse;
}

template <typename Item>
std::shared_ptr<frame_block> make_gatherer(const std::string& name,
                                           const std::vector<uint32_t>& order)
{
    const ports shape = ports_of<Item>(order.size());
    return make_frame_block(name, shape, shape, [order](frame_block& block) {
        std::transform(order.begin(), order.end(), block.out<Item>(0),
                       [in = block.in<Item>(0)](uint32_t index) { return in[index]; });
        pass_sender_tags(block);
    });
}

} // namespace

gr::block_sptr make_interleaver(const std::vector<uint32_t>& permutation, size_t item_size,
                                bool inverse)
{
    const std::vector<uint32_t> backwards = inverse_of(permutation);
    const std::vector<uint32_t>& order = inverse ? backwards : permutation;
    const std::string name = inverse ? "deinterleaver" : "interleaver";
    require(item_size == 1 || item_size == 4 || item_size == 8, "item_size: must be 1, 4 or 8");
    const auto block = item_size == 1   ? make_gatherer<uint8_t>(name, order)
                       : item_size == 4 ? make_gatherer<uint32_t>(name, order)
                                        : make_gatherer<uint64_t>(name, order);
    if (inverse)
        block->removes(0, interleaver_layer(permutation));
    else
        block->adds(interleaver_layer(permutation));
    return block;
}

gr::block_sptr make_channel_interleaver(const scheme::sptr& given, int sender, bool inverse)
{
    const coopdsm_scheme* scheme = c_scheme(given);
    require_range("sender", sender, 0,
                  coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme) - 1);
    std::vector<uint32_t> permutation(inverse ? coopdsm_scheme_soft_values(scheme, sender)
                                              : coopdsm_scheme_coded_bits(scheme, sender));
    if (const uint32_t* order = coopdsm_scheme_channel_interleaver(scheme, sender))
        std::copy_n(order, permutation.size(), permutation.begin());
    else
        std::iota(permutation.begin(), permutation.end(), 0);
    return make_interleaver(permutation, inverse ? sizeof(float) : sizeof(uint8_t), inverse);
}

} // namespace gr::coopdsm
