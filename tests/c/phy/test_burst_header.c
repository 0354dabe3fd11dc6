/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two coded words of a header. */
#include "support/check.h"

#include "phy/header.h"

static const burst_identity OURS = {
    .version = 1, .link = 200, .length = 1 << 20, .check = 0xabcdef};
static word_decoder decoder;

static void receive(const uint8_t* coded, double snr_db, uint64_t* seed, float* llrs)
{
    word_decoder_start(&decoder);
    for (int i = 0; i < WORD_CODED_BITS; i++)
        llrs[i] = (float)(2 * coded[i] - 1 + draw_normal(seed) / sqrt(2 * from_db(snr_db)));
}

static burst_control draw_control(uint64_t* seed)
{
    const uint64_t bits = splitmix_next(seed);
    return (burst_control){.kind = (burst_kind)(bits & 3),
                           .sender = (int)(bits >> 2 & 3),
                           .session = bits >> 4 & 0xfff,
                           .sequence = bits >> 16 & 0xfffff,
                           .error_rate =
                               (float)(bits >> 63) * exp2f(-1 - (float)(bits >> 40 & 63) / 4)};
}

TEST(control_words_come_through_well_below_0_db)
{
    FOR_EACH_ISA (set) {
        uint64_t seed = 1;
        for (int trial = 0; trial < 100; trial++) {
            const burst_control sent = draw_control(&seed);
            uint8_t coded[WORD_CODED_BITS];
            float llrs[WORD_CODED_BITS];
            burst_control got;
            control_encode(&BURST_VERSION_1, &OURS, &sent, coded);
            receive(coded, -3.5, &seed, llrs);
            assert_true(control_decode(&decoder, llrs, &BURST_VERSION_1, &OURS, &got));
            assert_true(got.kind == sent.kind && got.sender == sent.sender &&
                        got.session == sent.session && got.sequence == sent.sequence);
            check_close(got.error_rate, sent.error_rate, 0.13 * sent.error_rate);
        }
    }
}

TEST(a_control_word_holds_only_within_its_link_and_for_the_whole_fingerprint)
{
    uint64_t seed = 2;
    const burst_control sent = draw_control(&seed);
    uint8_t coded[WORD_CODED_BITS];
    float llrs[WORD_CODED_BITS];
    control_encode(&BURST_VERSION_1, &OURS, &sent, coded);
    receive(coded, 20, &seed, llrs);
    burst_identity others[] = {OURS, OURS, OURS, OURS};
    others[0].version++;
    others[1].link++;
    others[2].length--;
    others[3].check ^= 1u << 31;
    burst_control got;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(control_decode(&decoder, llrs, &BURST_VERSION_1, &others[i], &got));
}

TEST(another_version_may_cut_the_control_word_otherwise)
{
    const burst_version other = {
        .number = 2, .field_bits = {3, 2, 0, 0, 0, 12, 25}, .crc_bits = 16};
    burst_identity theirs = OURS;
    theirs.version = other.number;
    const burst_control sent = {.kind = BURST_CALL, .sender = 3, .session = 9, .sequence = 1 << 24};
    uint64_t seed = 5;
    uint8_t coded[WORD_CODED_BITS];
    float llrs[WORD_CODED_BITS];
    burst_control got;
    control_encode(&other, &theirs, &sent, coded);
    receive(coded, 0, &seed, llrs);
    assert_true(control_decode(&decoder, llrs, &other, &theirs, &got));
    assert_true(got.kind == sent.kind && got.sender == 3 && got.sequence == sent.sequence &&
                got.error_rate == 0);
    assert_false(control_decode(&decoder, llrs, &BURST_VERSION_1, &OURS, &got));
}

TEST(a_map_holds_only_whole_and_under_its_own_control_word)
{
    uint64_t seed = 6;
    for (int count = 1; count <= MOST_MAP_WORDS; count++) {
        burst_control sent = {.session = 9, .sequence = 77, .frames = 3, .words = count};
        burst_control got = sent;
        draw_bits(&seed, (size_t)map_bits(count), sent.map);
        uint64_t words[MOST_MAP_WORDS];
        map_to_words(&BURST_ARQ, &OURS, &sent, words);
        assert_true(map_from_words(&BURST_ARQ, &OURS, words, &got));
        assert_memory_equal(got.map, sent.map, sizeof sent.map);
        for (int bit = 0; bit < count * WORD_BITS; bit++) {
            words[bit / WORD_BITS] ^= (uint64_t)1 << bit % WORD_BITS;
            assert_false(map_from_words(&BURST_ARQ, &OURS, words, &got));
            words[bit / WORD_BITS] ^= (uint64_t)1 << bit % WORD_BITS;
        }
        got.sequence++;
        assert_false(map_from_words(&BURST_ARQ, &OURS, words, &got));
    }
}

TEST(a_stranger_reads_the_identity)
{
    uint64_t seed = 3;
    uint8_t coded[WORD_CODED_BITS];
    float llrs[WORD_CODED_BITS];
    identity_encode(&OURS, coded);
    receive(coded, -3, &seed, llrs);
    burst_identity got;
    assert_true(identity_decode(&decoder, llrs, &got));
    assert_true(got.version == 1 && got.link == 200 && got.length == 1 << 20);
    assert_true(burst_identities_match(&got, &OURS));
}

TEST(noise_and_silence_are_no_words)
{
    uint64_t seed = 4;
    word_decoder_start(&decoder);
    for (int trial = 0; trial < 1000; trial++) {
        float llrs[WORD_CODED_BITS];
        for (int i = 0; i < WORD_CODED_BITS; i++)
            llrs[i] = trial ? (float)draw_normal(&seed) : 0;
        burst_identity identity;
        burst_control control;
        assert_false(identity_decode(&decoder, llrs, &identity));
        assert_false(control_decode(&decoder, llrs, &BURST_VERSION_1, &OURS, &control));
    }
}

RUN_TESTS(cmocka_unit_test(control_words_come_through_well_below_0_db),
          cmocka_unit_test(a_control_word_holds_only_within_its_link_and_for_the_whole_fingerprint),
          cmocka_unit_test(another_version_may_cut_the_control_word_otherwise),
          cmocka_unit_test(a_map_holds_only_whole_and_under_its_own_control_word),
          cmocka_unit_test(a_stranger_reads_the_identity),
          cmocka_unit_test(noise_and_silence_are_no_words))
