/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The packet format, against a second writing of it from docs/formats.md. */
#include "support/check.h"

#include "nodes/packet.h"

enum { PACKET_BYTES = 64, FRAME_BITS = 517 };

static uint32_t bitwise_crc32(const uint8_t* bytes, size_t count)
{
    uint32_t crc = ~0u;
    for (size_t i = 0; i < 8 * count; i++)
        crc = crc >> 1 ^ ((crc ^ bytes[i / 8] >> i % 8) & 1 ? 0xEDB88320 : 0);
    return ~crc;
}

static void write_by_hand(uint8_t first_byte, uint8_t size, uint8_t* bits)
{
    uint8_t bytes[PACKET_BYTES + 1] = {first_byte, 0xDE, 0xAD, 0xBE, 0xEF, 0, 0, size, 'h', 'i'};
    const uint32_t crc = bitwise_crc32(bytes, PACKET_BYTES - 4);
    for (int i = 0; i < 4; i++)
        bytes[PACKET_BYTES - 1 - i] = (uint8_t)(crc >> 8 * i);
    uint64_t state = 0;
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] ^= (uint8_t)(splitmix_next(&state) >> 56);
    for (int i = 0; i < FRAME_BITS; i++)
        bits[i] = bytes[i / 8] >> (7 - i % 8) & 1;
}

/* Frames of 47 Reed-Muller words, which leave 5 spare bits. */
static packet_codec codec_in(arena* memory)
{
    coopdsm_settings* settings = settings_of("scheme=drmc");
    coopdsm_scheme* scheme = NULL;
    check_ok(coopdsm_scheme_create(settings, &scheme));
    assert_int_equal(coopdsm_packet_codewords(scheme), 47);
    assert_int_equal(coopdsm_packet_capacity(scheme), PACKET_BYTES - 12);
    packet_codec codec;
    packet_codec_init(&codec, memory, scheme, 0);
    check_ok(arena_status(memory));
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);
    return codec;
}

TEST(the_bits_are_those_of_version_1)
{
    arena memory = {0};
    packet_codec codec = codec_in(&memory);
    const coopdsm_packet packet = {.payload = (const uint8_t*)"hi",
                                   .size = 2,
                                   .sequence = 0xDEADBEEF,
                                   .flags = COOPDSM_PACKET_LAST};
    uint8_t bits[FRAME_BITS], expected[FRAME_BITS];
    check_ok(packet_write(&codec, &packet, bits));
    write_by_hand(0x14, 2, expected);
    assert_memory_equal(bits, expected, FRAME_BITS);
    assert_int_equal(codec.scrambler[0], 0xE2); /* SplitMix64 from 0 starts 0xE220A839... */
    arena_release(&memory);
}

TEST(any_wrong_bit_loses_the_packet_but_a_spare_one_is_mended)
{
    arena memory = {0};
    packet_codec codec = codec_in(&memory);
    uint8_t bits[FRAME_BITS], right[FRAME_BITS];
    write_by_hand(0x10, 2, right);
    for (int wrong = 0; wrong < FRAME_BITS; wrong++) {
        memcpy(bits, right, FRAME_BITS);
        bits[wrong] ^= 1;
        coopdsm_reception reception;
        packet_read(&codec, bits, 0, &reception);
        const bool spare = wrong >= 8 * PACKET_BYTES;
        assert_int_equal(reception.state, spare ? COOPDSM_PACKET_INTACT : COOPDSM_PACKET_LOST);
        assert_int_equal(reception.error_rate == 0, spare);
        assert_int_equal(memcmp(bits, right, FRAME_BITS) == 0, spare);
    }
    arena_release(&memory);
}

TEST(a_good_crc_does_not_excuse_the_header)
{
    static const struct {
        uint8_t first_byte, size;
        coopdsm_packet_state state;
    } cases[] = {{0x10, 52, COOPDSM_PACKET_INTACT},
                 {0x10, 53, COOPDSM_PACKET_LOST},
                 {0x00, 2, COOPDSM_PACKET_LOST},
                 {0x20, 2, COOPDSM_PACKET_TOO_NEW}};
    arena memory = {0};
    packet_codec codec = codec_in(&memory);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t bits[FRAME_BITS];
        write_by_hand(cases[i].first_byte, cases[i].size, bits);
        coopdsm_reception reception;
        packet_read(&codec, bits, 0, &reception);
        assert_int_equal(reception.state, cases[i].state);
        assert_int_equal(reception.packet.size, i == 0 ? 52 : 0);
    }
    arena_release(&memory);
}

RUN_TESTS(cmocka_unit_test(the_bits_are_those_of_version_1),
          cmocka_unit_test(any_wrong_bit_loses_the_packet_but_a_spare_one_is_mended),
          cmocka_unit_test(a_good_crc_does_not_excuse_the_header))
