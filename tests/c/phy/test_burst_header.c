/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The two coded words of a header, and the ledger that decides which labels to believe. */
#include "support/check.h"

#include "mac/sequence_tracker.h"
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

static burst_label draw_label(uint64_t* seed)
{
    const uint64_t bits = splitmix_next(seed);
    return (burst_label){.kind = (burst_kind)(bits & 3),
                         .sender = (int)(bits >> 2 & 3),
                         .session = bits >> 4 & 0xfff,
                         .sequence = bits >> 16 & 0xfffff,
                         .error_rate =
                             (float)(bits >> 63) * exp2f(-1 - (float)(bits >> 40 & 63) / 4)};
}

TEST(labels_come_through_well_below_0_db)
{
    FOR_EACH_ISA (set) {
        uint64_t seed = 1;
        for (int trial = 0; trial < 100; trial++) {
            const burst_label sent = draw_label(&seed);
            uint8_t coded[WORD_CODED_BITS];
            float llrs[WORD_CODED_BITS];
            burst_label got;
            label_encode(&OURS, &sent, coded);
            receive(coded, -3.5, &seed, llrs);
            assert_true(label_decode(&decoder, llrs, &OURS, &got));
            assert_true(got.kind == sent.kind && got.sender == sent.sender &&
                        got.session == sent.session && got.sequence == sent.sequence);
            check_close(got.error_rate, sent.error_rate, 0.13 * sent.error_rate);
        }
    }
}

TEST(a_label_holds_only_within_its_link_and_for_the_whole_fingerprint)
{
    uint64_t seed = 2;
    const burst_label sent = draw_label(&seed);
    uint8_t coded[WORD_CODED_BITS];
    float llrs[WORD_CODED_BITS];
    label_encode(&OURS, &sent, coded);
    receive(coded, 20, &seed, llrs);
    burst_identity others[] = {OURS, OURS, OURS, OURS};
    others[0].version++;
    others[1].link++;
    others[2].length--;
    others[3].check ^= 1u << 31;
    burst_label got;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(label_decode(&decoder, llrs, &others[i], &got));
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
        burst_label label;
        assert_false(identity_decode(&decoder, llrs, &identity));
        assert_false(label_decode(&decoder, llrs, &OURS, &label));
    }
}

TEST(one_stray_label_is_not_believed_but_two_that_agree_are)
{
    frame_ledger ledger = {0};
    bool restarted;
    ledger_open(&ledger, &(burst_label){.session = 5}, &restarted)->next = 10;
    assert_true(ledger_believes(&ledger, &(burst_label){.session = 5, .sequence = 10}));
    assert_false(ledger_believes(&ledger, &(burst_label){.session = 5, .sequence = 90000}));
    assert_false(ledger_believes(&ledger, &(burst_label){.session = 6, .sequence = 90001}));
    assert_true(ledger_believes(&ledger, &(burst_label){.session = 6, .sequence = 90003}));
}

TEST(frame_numbers_go_on_where_the_labels_wrap)
{
    frame_ledger ledger = {0};
    bool restarted;
    ledger_session* session = ledger_open(&ledger, &(burst_label){0}, &restarted);
    session->next = (1ull << 32) - 2;
    uint64_t number;
    assert_true(ledger_number(session, 3, SEQUENCE_BITS, &number) && number == (1ull << 32) + 3);
    assert_true(ledger_number(session, 3, 32, &number) && number == (1ull << 32) + 3);
    assert_false(ledger_number(session, 0xffff0, SEQUENCE_BITS, &number));
    assert_true(ledger_is_repeat(&ledger, &(burst_label){.sequence = 0xffff0}));
    assert_false(ledger_is_repeat(&ledger, &(burst_label){.sequence = 3}));
}

RUN_TESTS(cmocka_unit_test(labels_come_through_well_below_0_db),
          cmocka_unit_test(a_label_holds_only_within_its_link_and_for_the_whole_fingerprint),
          cmocka_unit_test(a_stranger_reads_the_identity),
          cmocka_unit_test(noise_and_silence_are_no_words),
          cmocka_unit_test(one_stray_label_is_not_believed_but_two_that_agree_are),
          cmocka_unit_test(frame_numbers_go_on_where_the_labels_wrap))
