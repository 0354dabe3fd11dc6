/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_BITS_H
#define COOPDSM_BASE_BITS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "eight bits are moved as one word");

/* Eight unpacked bits to a byte, the first bit the most significant, and back. */
static inline uint8_t bits_pack8(const uint8_t* bits)
{
    uint64_t word;
    memcpy(&word, bits, sizeof word);
    return (uint8_t)((word & 0x0101010101010101u) * 0x8040201008040201u >> 56);
}

static inline void bits_unpack8(uint8_t byte, uint8_t* bits)
{
    const uint64_t word = (byte * 0x8040201008040201u >> 7) & 0x0101010101010101u;
    memcpy(bits, &word, sizeof word);
}

/* `width` bits from `start` on as a number. Bits from `count` on read as 0. */
static inline uint32_t bits_read(const uint8_t* bits, size_t count, size_t start, int width)
{
    uint32_t value = 0;
    for (size_t i = start; i < start + (size_t)width; i++)
        value = value << 1 | (i < count ? bits[i] & 1u : 0);
    return value;
}

/* The reverse of bits_read. Bits from `count` on are dropped. */
static inline void bits_write(uint8_t* bits, size_t count, size_t start, int width, uint32_t value)
{
    for (int i = 0; i < width && start + (size_t)i < count; i++)
        bits[start + (size_t)i] = value >> (width - 1 - i) & 1;
}

#endif
