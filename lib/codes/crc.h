/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_CRC_H
#define COOPDSM_CODES_CRC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A CRC is the remainder of the message, as a polynomial over GF(2), after a division. */

/* The CRC-32 of Ethernet and zlib. Start with 0, or with the result for the bytes before. */
uint32_t crc32_update(uint32_t crc, const void* bytes, size_t count);

/* The same for a word, taken as eight bytes with the least significant first. */
uint32_t crc32_of_word(uint32_t crc, uint64_t word);

/* The length of a CRC that suits a codeword of `bits` bits, itself included: 4, 8, 16 or 24. */
int crc_length_for(size_t bits);

/* The last crc_length_for(count) of `count` unpacked bits are the CRC of those before. */
void crc_append(uint8_t* bits, size_t count);
bool crc_holds(const uint8_t* bits, size_t count);

#endif
