/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_CRC_H
#define COOPDSM_CODES_CRC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The CRC-32 of Ethernet and zlib. Start with 0, or with the result for the bytes before. */
uint32_t crc32_update(uint32_t crc, const void* bytes, size_t count);

/* The length of a CRC that suits a codeword of `bits` bits, itself included: 4, 8, 16 or 24. */
int crc_length_for(size_t bits);

/* The last crc_length_for(count) of `count` unpacked bits are the CRC of those before. */
void crc_append(uint8_t* bits, size_t count);
bool crc_holds(const uint8_t* bits, size_t count);

#endif
