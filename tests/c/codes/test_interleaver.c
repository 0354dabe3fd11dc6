/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The rules are checked as the paper states them for the (7, 5) code, without the library's code.
 */
#include "codes/crc.h"
#include "codes/interleaver/interleaver.h"
#include "codes/turbo/turbo.h"
#include "schemes/scheme.h"
#include "support/check.h"

enum { LONGEST = 4096, NEAR = 24, HEAVY = 99 };

typedef struct {
    int length;
    int at[LONGEST]; /* where each input bit lands */
} landing;

static const landing* landing_of(const uint32_t* permutation, int length, landing* out)
{
    out->length = length;
    memset(out->at, 0xff, sizeof out->at);
    for (int i = 0; i < length; i++) {
        check_that(permutation[i] < (uint32_t)length && out->at[permutation[i]] < 0,
                   "entry %d of %d spoils the permutation", i, length);
        out->at[permutation[i]] = i;
    }
    return out;
}

static const landing* build(const char* kind, int length, uint64_t seed)
{
    static uint32_t permutation[LONGEST];
    static landing out;
    check_ok(coopdsm_interleaver_build(kind, (size_t)length, seed, permutation));
    return landing_of(permutation, length, &out);
}

/* The largest S for which bits less than S apart land at least S apart. */
static int spread_of(const landing* p)
{
    int spread = p->length;
    for (int a = 0; a < p->length; a++)
        for (int b = a + 1; b < MIN(p->length, a + spread); b++)
            spread = MIN(spread, MAX(b - a, abs(p->at[a] - p->at[b])));
    return spread;
}

/* Two ones end the encoder's response if they are 3k apart. */
static int periods(int a, int b)
{
    return a != b && (a - b) % 3 == 0 ? abs(a - b) / 3 : HEAVY;
}

static int lightest_of_two(const landing* p)
{
    int lightest = HEAVY;
    for (int a = 0; a < p->length; a++)
        for (int b = a + 3; b < MIN(p->length, a + NEAR); b += 3)
            lightest = MIN(lightest, 6 + 2 * (periods(a, b) + periods(p->at[a], p->at[b])));
    return lightest;
}

/* Exact up to 22. */
static int lightest_of_four(const landing* p)
{
    int lightest = HEAVY;
    for (int a = 0; a < p->length; a++)
        for (int c = 0; c < p->length; c++) {
            const int first = periods(p->at[a], p->at[c]);
            for (int b = a - 6; b <= a + 6 && first <= 2; b += 3)
                for (int d = c - 6; d <= c + 6; d += 3)
                    if (MIN(b, d) >= 0 && MAX(b, d) < p->length && b != c && d != a)
                        lightest = MIN(lightest, 12 + 2 * (first + periods(a, b) + periods(c, d) +
                                                           periods(p->at[b], p->at[d])));
        }
    return lightest;
}

static int parity_of_three(int a, int b, int c)
{
    const int low = MIN(a, MIN(b, c));
    const int high = MAX(a, MAX(b, c));
    if (high - low > 2 * NEAR)
        return HEAVY;
    int weight = 0;
    int newer = 0;
    int older = 0;
    for (int i = low; i <= high; i++) {
        const int fed = (i == a || i == b || i == c) ^ newer ^ older;
        weight += fed ^ older;
        older = newer;
        newer = fed;
    }
    return newer || older ? HEAVY : weight;
}

static int lightest_of_three(const landing* p)
{
    int lightest = HEAVY;
    for (int a = 0; a < p->length; a++)
        for (int b = a + 1; b < MIN(p->length, a + NEAR); b++)
            for (int c = b + 1; c < MIN(p->length, a + NEAR); c++) {
                const int after = parity_of_three(p->at[a], p->at[b], p->at[c]);
                if (after < HEAVY)
                    lightest = MIN(lightest, 3 + parity_of_three(a, b, c) + after);
            }
    return lightest;
}

/* Pairs of bits that land at most six periods apart in both. */
static int shared_pairs(const landing* p, const landing* q)
{
    int shared = 0;
    for (int a = 0; a < p->length; a++)
        for (int b = 0; b < a; b++)
            shared += periods(p->at[a], p->at[b]) <= 6 && periods(q->at[a], q->at[b]) <= 6;
    return shared;
}

static bool is_matched(const landing* p)
{
    return lightest_of_two(p) > 20 && lightest_of_four(p) > 20 && lightest_of_three(p) > 13;
}

TEST(the_checker_catches_what_lesser_interleavers_let_through)
{
    const landing* p = build("random", 1024, 1);
    assert_true(spread_of(p) < 4 && lightest_of_two(p) <= 20);
    bool two = false;
    bool four = false;
    bool three = false;
    for (uint64_t seed = 0; seed < 20; seed++) {
        p = build("s-random", 256, seed);
        two |= lightest_of_two(p) <= 20;
        four |= lightest_of_four(p) <= 20;
        three |= lightest_of_three(build("random", 64, seed)) <= 13;
    }
    assert_true(two && four && three);
    landing other = *build("cmi", 1024, 1);
    assert_true(shared_pairs(&other, build("cmi", 1024, 2)) > 0);
}

TEST(long_interleavers_keep_every_rule)
{
    static const int lengths[] = {1024, 1025, 1536, 2048, 4096};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        assert_true(spread_of(build("s-random", lengths[i], i)) >= 17);
        const landing* p = build("cmi", lengths[i], i + 1);
        assert_true(spread_of(p) >= 17 && is_matched(p));
    }
}

TEST(short_interleavers_keep_as_much_as_they_have_room_for)
{
    for (int length = 1; length < 1024; length += length < 16 ? 1 : length / 4) {
        const int spread = MAX(1, (int)(17 * sqrt(length / 1024.0)));
        assert_true(spread_of(build("s-random", length, 1)) >= spread);
        const landing* p = build("cmi", length, 1);
        check_that(spread_of(p) >= spread && (length < 64 || is_matched(p)),
                   "length %d: S %d, weights %d, %d and %d", length, spread_of(p),
                   lightest_of_two(p), lightest_of_three(p), lightest_of_four(p));
        check_that(length < 8 || lightest_of_two(p) > 10, "length %d", length);
    }
}

static coopdsm_scheme* three_relays(int length)
{
    coopdsm_settings* settings = settings_of("scheme=gdmtc relays=3 info-bits=%d", length);
    coopdsm_scheme* scheme = NULL;
    check_ok(coopdsm_scheme_create(settings, &scheme));
    coopdsm_settings_destroy(settings);
    return scheme;
}

TEST(the_relays_keep_the_rules_and_share_no_short_pair)
{
    static landing landings[4];
    for (int length = 512; length <= 2048; length *= 2) {
        coopdsm_scheme* scheme = three_relays(length);
        const turbo_code* code = scheme->code;
        for (int i = 0; i < 4; i++) {
            const landing* p = landing_of(code->permutations[i + 1], length, &landings[i]);
            assert_true(spread_of(p) >= (length < 1024 ? 12 : 17) && is_matched(p));
            for (int other = 0; other < i; other++)
                assert_int_equal(shared_pairs(p, &landings[other]), 0);
        }
        coopdsm_scheme_destroy(scheme);
    }
}

TEST(random_interleavers_are_uniform_and_odd_even_ones_keep_parity)
{
    enum { DRAWS = 24000 };
    int counts[64] = {0};
    uint32_t p[101];
    for (uint64_t seed = 0; seed < DRAWS; seed++) {
        interleaver_random(4, seed, p);
        counts[p[0] * 16 + p[1] * 4 + p[2]]++;
    }
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (counts[i])
            check_close(counts[i], DRAWS / 24.0, 4 * sqrt(DRAWS / 24.0));

    static landing out;
    interleaver_odd_even(COUNT_OF(p), 1, p);
    landing_of(p, COUNT_OF(p), &out);
    int unmoved = 0;
    for (int i = 0; i < out.length; i++) {
        assert_int_equal(out.at[i] % 2, i % 2);
        unmoved += out.at[i] == i;
    }
    assert_true(unmoved < 10);
}

static void check_golden(const char* what, const uint32_t* permutation, size_t length,
                         uint32_t expected)
{
    const uint32_t crc = crc32_update(0, permutation, length * sizeof *permutation);
    check_that(crc == expected, "the %s interleaver of length %zu has changed", what, length);
}

/* Radios of different releases depend on these. They may never change. */
TEST(golden_vectors)
{
    uint64_t published = 0; /* SplitMix64's first output from the seed 0 */
    assert_true(splitmix_next(&published) == 0xe220a8397b1dcdafu);

    static const struct {
        const char* kind;
        size_t length;
        uint64_t seed;
        uint32_t crc;
    } vectors[] = {{"random", 1024, 1, 0x80a403a0}, {"random", 40, UINT64_MAX, 0xe9bae8fb},
                   {"s-random", 40, 1, 0x2d8603f9}, {"s-random", 1024, 1, 0x52f3cf58},
                   {"cmi", 11, 1, 0xd22fbbf2},      {"cmi", 40, 7, 0x78ad0c51},
                   {"cmi", 1024, 1, 0x5fe5a26a},    {"CMI", 2048, 1, 0x435b6c0c}};
    static uint32_t p[LONGEST];
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        check_ok(coopdsm_interleaver_build(vectors[i].kind, vectors[i].length, vectors[i].seed, p));
        check_golden(vectors[i].kind, p, vectors[i].length, vectors[i].crc);
    }
    interleaver_odd_even(1000, 1, p);
    check_golden("odd-even", p, 1000, 0x3596ee3a);

    static const uint32_t of_relays[3] = {0xdc90b419, 0x44829071, 0x524a9120};
    coopdsm_scheme* scheme = three_relays(1024);
    for (int i = 0; i < 3; i++)
        check_golden("relay's", ((const turbo_code*)scheme->code)->permutations[i + 2], 1024,
                     of_relays[i]);
    check_golden("channel", coopdsm_scheme_channel_interleaver(scheme, 0),
                 coopdsm_scheme_coded_bits(scheme, 0), 0x1677aa8d);
    coopdsm_scheme_destroy(scheme);
}

TEST(lengths_past_the_limits_are_refused)
{
    uint32_t p[1];
    check_refused(coopdsm_interleaver_build("random", 0, 1, p), "info-bits");
    check_refused(coopdsm_interleaver_build("cmi", 65537, 1, p), "1 to 65536");
    check_refused(coopdsm_interleaver_build("random", (1 << 22) + 1, 1, p), "info-bits");
    check_refused(coopdsm_interleaver_build(NULL, 1, 1, p), "kind is NULL");
}

RUN_TESTS(cmocka_unit_test(the_checker_catches_what_lesser_interleavers_let_through),
          cmocka_unit_test(long_interleavers_keep_every_rule),
          cmocka_unit_test(short_interleavers_keep_as_much_as_they_have_room_for),
          cmocka_unit_test(the_relays_keep_the_rules_and_share_no_short_pair),
          cmocka_unit_test(random_interleavers_are_uniform_and_odd_even_ones_keep_parity),
          cmocka_unit_test(golden_vectors), cmocka_unit_test(lengths_past_the_limits_are_refused))
