/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/bits.h"
#include "codes/crc.h"
#include "support/check.h"

static const char DIGITS[] = "123456789";

TEST(crc32_has_its_check_value_however_the_bytes_are_cut)
{
    for (size_t cut = 0; cut <= 9; cut++)
        assert_int_equal(crc32_update(crc32_update(0, DIGITS, cut), DIGITS + cut, 9 - cut),
                         0xcbf43926);
    assert_int_equal(crc32_update(0, "", 0), 0);
}

TEST(crc16_has_the_check_value_of_ccitt)
{
    uint8_t bits[88];
    for (size_t i = 0; i < 9; i++)
        bits_unpack8((uint8_t)DIGITS[i], bits + 8 * i);
    crc_append(bits, sizeof bits);
    assert_int_equal(bits_read(bits, sizeof bits, 72, 16), 0x29b1);
}

/* Long division by hand. A register that starts full is the same as inverting the first bits. */
TEST(every_length_is_the_remainder_of_its_polynomial)
{
    static const struct {
        size_t bits;
        const char* divisor;
    } cases[] = {{8, "10011"},
                 {23, "10011"},
                 {24, "100000111"},
                 {63, "100000111"},
                 {64, "10001000000100001"},
                 {255, "10001000000100001"},
                 {256, "1100001100100110011111011"}};
    uint64_t seed = 1;
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        const size_t count = cases[c].bits;
        const size_t length = strlen(cases[c].divisor) - 1;
        uint8_t bits[256];
        uint8_t rest[256] = {0};
        draw_bits(&seed, count, bits);
        for (size_t i = 0; i < count - length; i++)
            rest[i] = bits[i] ^ (i < length);
        for (size_t i = 0; i < count - length; i++)
            for (size_t k = 0, leading = rest[i]; k <= length && leading; k++)
                rest[i + k] ^= cases[c].divisor[k] == '1';
        crc_append(bits, count);
        assert_int_equal(crc_length_for(count), length);
        assert_memory_equal(bits + count - length, rest + count - length, length);
    }
}

TEST(every_short_burst_is_caught_and_so_is_silence)
{
    uint64_t seed = 2;
    for (size_t count = 8; count <= 300; count += 7) {
        uint8_t bits[300] = {0};
        assert_false(crc_holds(bits, count));
        draw_bits(&seed, count, bits);
        crc_append(bits, count);
        assert_true(crc_holds(bits, count));
        for (size_t start = 0; start < count; start++) {
            uint8_t damaged[300];
            memcpy(damaged, bits, count);
            for (size_t i = start; i < MIN(count, start + (size_t)crc_length_for(count)); i++)
                damaged[i] ^= i == start || splitmix_next(&seed) & 1;
            assert_false(crc_holds(damaged, count));
        }
    }
}

RUN_TESTS(cmocka_unit_test(crc32_has_its_check_value_however_the_bytes_are_cut),
          cmocka_unit_test(crc16_has_the_check_value_of_ccitt),
          cmocka_unit_test(every_length_is_the_remainder_of_its_polynomial),
          cmocka_unit_test(every_short_burst_is_caught_and_so_is_silence))
