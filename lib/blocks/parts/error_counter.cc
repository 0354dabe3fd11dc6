// SPDX-License-Identifier: GPL-3.0-or-later
#include <gr-coopdsm/blocks/parts.h>

#include "blocks/base/arguments.h"
#include "blocks/base/assembly.h"
#include "blocks/base/moving_rate.h"

namespace gr::coopdsm
{

namespace
{

class bit_comparer : public frame_block
{
public:
    bit_comparer(assembly& owner, size_t frame_bits, int window)
        : frame_block(owner.name(), {{1, frame_bits, false}, {1, frame_bits}},
                      ports_of<float>(1, 2)),
          d_ber(window), d_fer(window), d_bits(owner.count("bits")),
          d_bit_errors(owner.count("bit_errors")), d_frames(owner.count("frames")),
          d_frame_errors(owner.count("frame_errors"))
    {
    }

private:
    void reset() override
    {
        d_ber.clear();
        d_fer.clear();
    }

    step process() override
    {
        const size_t count = std::min(arrived(0), arrived(1));
        if (count == 0)
            return step::done;
        const auto* sent = in<uint8_t>(0);
        const auto* received = in<uint8_t>(1);
        uint32_t errors = 0;
        for (size_t i = 0; i < count; i++)
            errors += (sent[i] ^ received[i]) & 1;
        *d_bits += count;
        *d_bit_errors += errors;
        ++*d_frames;
        *d_frame_errors += errors > 0;
        *out<float>(0) = d_ber.add(errors, count);
        *out<float>(1) = d_fer.add(errors > 0, 1);
        return step::made;
    }

    moving_rate d_ber;
    moving_rate d_fer;
    counter d_bits;
    counter d_bit_errors;
    counter d_frames;
    counter d_frame_errors;
};

} // namespace

counting_block::sptr make_error_counter(size_t frame_bits, int window)
{
    // The bits sent wait while the link works on them: up to two of the longest codewords.
    constexpr long most_bits = 1L << 22;
    require_range("frame_bits", frame_bits, 1, most_bits);
    require_range("window", window, 0, moving_rate::most_frames);
    auto owner = assembly::make("error_counter", ports_of<uint8_t>(1, 2), ports_of<float>(1, 2));
    auto waiting = make_deep_copy(sizeof(uint8_t), most_bits);
    auto comparer = gnuradio::make_block_sptr<bit_comparer>(*owner, frame_bits, window);
    owner->take(0, waiting, 0, 1);
    owner->connect(waiting, 0, comparer, 0);
    owner->take(1, comparer, 1, 1);
    owner->offer(comparer, 0, 0, 2);
    return owner;
}

} // namespace gr::coopdsm
