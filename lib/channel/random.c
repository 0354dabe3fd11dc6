/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/random.h"

#include "base/bits.h"
#include "base/numbers.h"

void random_normal(const random_stream* stream, uint64_t first, size_t count, float deviation,
                   coopdsm_complex* samples)
{
    random_gaussians_kernel* generate = KERNEL(random_gaussians);
    while (count > 0) {
        const size_t skip = first % GROUP_SAMPLES;
        size_t taken = count / GROUP_SAMPLES * GROUP_SAMPLES;
        if (skip == 0 && taken > 0) {
            generate(stream, first / GROUP_SAMPLES, taken / GROUP_SAMPLES, deviation, samples);
        } else {
            coopdsm_complex group[GROUP_SAMPLES];
            generate(stream, first / GROUP_SAMPLES, 1, deviation, group);
            taken = MIN(count, GROUP_SAMPLES - skip);
            memcpy(samples, group + skip, taken * sizeof *samples);
        }
        first += taken;
        samples += taken;
        count -= taken;
    }
}

void random_bits(const random_stream* stream, size_t count, uint8_t* bits)
{
    enum { GROUP_BITS = GROUP_WORDS * 32 };
    for (size_t start = 0; start < count; start += GROUP_BITS) {
        uint32_t words[GROUP_WORDS];
        KERNEL(random_words)(stream, start / GROUP_BITS, 1, words);
        const uint8_t* bytes = (const uint8_t*)words;
        const size_t length = MIN(count - start, (size_t)GROUP_BITS);
        for (size_t i = 0; i < length / 8; i++)
            bits_unpack8(bytes[i], bits + start + 8 * i);
        if (length % 8)
            bits_write(bits, count, start + length / 8 * 8, 8, bytes[length / 8]);
    }
}
