/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/crc.h"

#define SHIFT1(c) ((c) >> 1 ^ ((c)&1 ? 0xedb88320u : 0))
#define SHIFT4(c) SHIFT1(SHIFT1(SHIFT1(SHIFT1((uint32_t)(c)))))
#define FOUR(entry, n) entry(n), entry((n) + 1), entry((n) + 2), entry((n) + 3)
#define SIXTEEN(entry) FOUR(entry, 0), FOUR(entry, 4), FOUR(entry, 8), FOUR(entry, 12)

uint32_t crc32_update(uint32_t crc, const void* bytes, size_t count)
{
    static const uint32_t nibbles[16] = {SIXTEEN(SHIFT4)};
    crc = ~crc;
    for (size_t i = 0; i < count; i++) {
        crc ^= ((const uint8_t*)bytes)[i];
        crc = crc >> 4 ^ nibbles[crc & 15];
        crc = crc >> 4 ^ nibbles[crc & 15];
    }
    return ~crc;
}

uint32_t crc32_of_word(uint32_t crc, uint64_t word)
{
    uint8_t bytes[8];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
    return crc32_update(crc, bytes, sizeof bytes);
}

int crc_length_for(size_t bits)
{
    return bits >= 256 ? 24 : bits >= 64 ? 16 : bits >= 24 ? 8 : 4;
}

/* Zero for bits that end in their CRC. The register starts full, so that zeros do not pass. */
static uint32_t divide(const uint8_t* bits, size_t count, int length)
{
    const uint32_t polynomial = length == 24   ? 0x864cfb
                                : length == 16 ? 0x1021
                                : length == 8  ? 0x07
                                               : 0x3;
    const uint32_t mask = (1u << length) - 1;
    uint32_t remainder = mask;
    for (size_t i = 0; i < count; i++) {
        const uint32_t carry = (remainder >> (length - 1) ^ bits[i]) & 1;
        remainder = (remainder << 1 ^ (-carry & polynomial)) & mask;
    }
    return remainder;
}

void crc_append(uint8_t* bits, size_t count)
{
    const int length = crc_length_for(count);
    const size_t data = count - (size_t)length;
    const uint32_t remainder = divide(bits, data, length);
    for (int i = 0; i < length; i++)
        bits[data + (size_t)i] = remainder >> (length - 1 - i) & 1;
}

bool crc_holds(const uint8_t* bits, size_t count)
{
    return divide(bits, count, crc_length_for(count)) == 0;
}
