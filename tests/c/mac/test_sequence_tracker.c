/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which control words a destination believes, and how it numbers their frames. */
#include "support/check.h"

#include "mac/sequence_tracker.h"

TEST(one_stray_control_word_is_not_believed_but_two_that_agree_are)
{
    sequence_tracker tracker = {0};
    bool restarted;
    tracker_open(&tracker, &(burst_control){.session = 5}, &restarted)->next = 10;
    assert_true(tracker_believes(&tracker, &(burst_control){.session = 5, .sequence = 10}));
    assert_false(tracker_believes(&tracker, &(burst_control){.session = 5, .sequence = 90000}));
    assert_false(tracker_believes(&tracker, &(burst_control){.session = 6, .sequence = 90001}));
    assert_true(tracker_believes(&tracker, &(burst_control){.session = 6, .sequence = 90003}));
}

TEST(frame_numbers_go_on_where_the_control_words_wrap)
{
    sequence_tracker tracker = {0};
    bool restarted;
    tracked_session* session = tracker_open(&tracker, &(burst_control){0}, &restarted);
    session->next = (1ull << 32) - 2;
    uint64_t number;
    assert_true(tracker_number(session, 3, SEQUENCE_BITS, &number) && number == (1ull << 32) + 3);
    assert_true(tracker_number(session, 3, 32, &number) && number == (1ull << 32) + 3);
    assert_false(tracker_number(session, 0xffff0, SEQUENCE_BITS, &number));
    assert_true(tracker_is_repeat(&tracker, &(burst_control){.sequence = 0xffff0}));
    assert_false(tracker_is_repeat(&tracker, &(burst_control){.sequence = 3}));
}

RUN_TESTS(cmocka_unit_test(one_stray_control_word_is_not_believed_but_two_that_agree_are),
          cmocka_unit_test(frame_numbers_go_on_where_the_control_words_wrap))
