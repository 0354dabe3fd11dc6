/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/rm_codes.h"

#include <gr-coopdsm/reed_muller.h>

typedef struct {
    int count;
    uint8_t rows[128][128];
} generator;

/* The rows of [[1, 1], [0, 1]] to the Kronecker power n that weigh at least 2^(n - r). */
static void kronecker(int r, int n, generator* g)
{
    static uint8_t power[128][128];
    memset(power, 0, sizeof power);
    power[0][0] = 1;
    for (int size = 1; size < 1 << n; size *= 2)
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                power[i][size + j] = power[size + i][size + j] = power[i][j];
    g->count = 0;
    for (int i = 0; i < 1 << n; i++) {
        int weight = 0;
        for (int j = 0; j < 1 << n; j++)
            weight += power[i][j];
        if (r >= 0 && weight << r >= 1 << n)
            memcpy(g->rows[g->count++], power[i], sizeof power[i]);
    }
}

/* Multiplies `row` by `degree` more variables from `first` on. Variable 0 is the top index bit. */
static void add_products(int n, const uint8_t* row, int first, int degree, generator* g)
{
    if (degree == 0)
        memcpy(g->rows[g->count++], row, 128);
    for (int variable = first; variable < n && degree > 0; variable++) {
        uint8_t product[128] = {0};
        for (int j = 0; j < 1 << n; j++)
            product[j] = row[j] & j >> (n - 1 - variable);
        add_products(n, product, variable + 1, degree - 1, g);
    }
}

static void classical(int r, int n, generator* g)
{
    uint8_t ones[128];
    memset(ones, 1, sizeof ones);
    g->count = 0;
    for (int degree = 0; degree <= r; degree++)
        add_products(n, ones, 0, degree, g);
}

static void check_encoder(int r, int n, bool is_classical, uint64_t* seed)
{
    static generator source;
    static generator relay;
    (is_classical ? classical : kronecker)(r, n - 1, &source);
    (is_classical ? classical : kronecker)(r - 1, n - 1, &relay);
    int selected[128];
    char selection[1024] = " ";
    for (int j = 0, used = 0; j < relay.count; j++) {
        selected[j] = (int)splitmix_below(seed, (uint32_t)source.count);
        used += snprintf(selection + used, 8, "%d ", selected[j] + 1);
    }
    const rm_code code = rm_code_of(r, n, is_classical ? "cp" : "kp", selection);
    assert_int_equal(code.info_bits, source.count);

    const int half = 1 << (n - 1);
    for (int trial = 0; trial < 20; trial++) {
        uint8_t bits[128] = {0};
        uint8_t word[256];
        draw_bits(seed, (size_t)source.count, bits);
        rm_word_of(&code, bits, word);
        for (int place = 0; place < half; place++) {
            int sum = 0;
            for (int i = 0; i < source.count; i++)
                sum ^= bits[i] & source.rows[i][place];
            assert_int_equal(word[place], sum);
            for (int j = 0; j < relay.count; j++)
                sum ^= bits[selected[j]] & relay.rows[j][place];
            assert_int_equal(word[half + place], sum);
        }
    }
}

TEST(every_code_encodes_as_its_generator_matrices_say)
{
    uint64_t seed = 1;
    FOR_EACH_RM_CODE (r, n) {
        check_encoder(r, n, false, &seed);
        check_encoder(r, n, true, &seed);
    }
}

static coopdsm_rm_candidate found[500];

static size_t search(const char* text, coopdsm_rm_space space, uint64_t trials, size_t capacity)
{
    coopdsm_settings* settings = settings_of("%s", text);
    size_t count = 0;
    check_ok(coopdsm_rm_search(settings, space, trials, found, capacity, &count));
    coopdsm_settings_destroy(settings);
    return count;
}

static void check_enumerator(const char* text, const char* expected)
{
    assert_int_equal(search(text, COOPDSM_RM_GIVEN, 0, 1), 1);
    char terms[256] = "";
    for (int weight = 0, used = 0; weight <= COOPDSM_RM_MAX_LENGTH; weight++)
        if (found->weights[weight])
            used += snprintf(terms + used, 16, " %d:%d", weight, (int)found->weights[weight]);
    assert_string_equal(terms + 1, expected);
}

TEST(the_papers_enumerators_5_7_9_and_11)
{
    check_enumerator("rm-code=2,4 rm-construction=cp rm-selection=2,3,6,7",
                     "0:1 4:8 6:32 8:46 10:32 12:8 16:1");
    check_enumerator("rm-code=2,4 rm-selection=4,5,6,7", "0:1 4:4 6:32 8:54 10:32 12:4 16:1");
    check_enumerator("rm-construction=cp rm-selection=6,7,8,10,11",
                     "0:1 8:20 12:416 16:1174 20:416 24:20 32:1");
    check_enumerator("rm-selection=4,7,9,10,11", "0:1 8:12 12:448 16:1126 20:448 24:12 32:1");
    check_enumerator("rm-selection=6,7,9,10,11", "0:1 8:12 12:448 16:1126 20:448 24:12 32:1");
}

TEST(the_papers_table_1)
{
    static const struct {
        const char* setting;
        uint64_t lightest;
    } rows[] = {{"rm-selection=4,6,7,9,10", 30},  {"rm-selection=4,6,7,9,11", 36},
                {"rm-selection=4,6,7,10,11", 36}, {"rm-selection=4,6,9,10,11", 20},
                {"rm-selection=4,7,9,10,11", 12}, {"rm-selection=6,7,9,10,11", 12}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        search(rows[i].setting, COOPDSM_RM_GIVEN, 0, 1);
        assert_int_equal(found->weights[8], rows[i].lightest);
    }
}

/* Encodes every message. */
static void check_weights(const rm_code* code, const uint64_t* weights, int* silent_relay_words)
{
    uint64_t counted[COOPDSM_RM_MAX_LENGTH + 1] = {0};
    *silent_relay_words = 0;
    for (uint64_t message = 0; message >> code->info_bits == 0; message++) {
        uint8_t word[256];
        int halves[2] = {0};
        rm_encode(code, &(bitset){{message}}, word);
        for (int place = 0; place < 2 * code->half; place++)
            halves[place / code->half] += word[place];
        counted[halves[0] + halves[1]]++;
        *silent_relay_words += halves[1] == 0;
    }
    assert_memory_equal(counted, weights, sizeof counted);
}

TEST(all_462_selections_are_ranked_and_the_best_is_the_default)
{
    assert_int_equal(search(" ", COOPDSM_RM_SELECTIONS, 462, COUNT_OF(found)), 462);
    for (size_t i = 1; i < 462; i++)
        assert_true(found[i - 1].weights[8] <= found[i].weights[8]);
    assert_string_equal(found[0].selection, "4,7,9,10,11");
    assert_string_equal(found[1].selection, "6,7,9,10,11");
    assert_true(found[2].weights[8] > 12);
    search(" ", COOPDSM_RM_GIVEN, 0, 1);
    assert_string_equal(found->selection, "4,7,9,10,11");

    search("rm-construction=cp", COOPDSM_RM_GIVEN, 0, 1);
    assert_string_equal(found->selection, "3,5,7,8,9");
    assert_int_equal(found->weights[8], 16);
}

TEST(a_search_with_fewer_trials_than_selections_still_climbs_to_the_best)
{
    assert_int_equal(search(" ", COOPDSM_RM_SELECTIONS, 300, 3), 3);
    assert_int_equal(found->weights[8], 12);
    assert_string_not_equal(found[0].selection, found[1].selection);
}

TEST(linear_maps_beat_the_paper_and_leave_the_relays_half_decodable)
{
    int silent_relay_words;
    search("rm-selection=best-map", COOPDSM_RM_GIVEN, 0, 1);
    assert_true(found->weights[4] + found->weights[6] == 0 && found->weights[8] <= 8);
    rm_code code = rm_code_of(2, 5, "kp", found->selection);
    check_weights(&code, found->weights, &silent_relay_words);
    assert_int_equal(silent_relay_words, 1);

    static const int codes[][2] = {{2, 5}, {1, 7}, {1, 8}, {2, 3}, {2, 2}, {4, 4}};
    for (size_t c = 0; c < COUNT_OF(codes); c++) {
        char text[32];
        snprintf(text, sizeof text, "rm-code=%d,%d", codes[c][0], codes[c][1]);
        const size_t count = search(text, COOPDSM_RM_LINEAR_MAPS, 200, 5);
        check_that(count > 0, "no map for %s", text);
        for (size_t i = 0; i < count; i++) {
            code = rm_code_of(codes[c][0], codes[c][1], "kp", found[i].selection);
            check_weights(&code, found[i].weights, &silent_relay_words);
            assert_int_equal(silent_relay_words, 1);
        }
    }
}

/* Radios of different releases depend on what these names stand for. */
TEST(golden_selections)
{
    static const char* const cases[][2] = {
        {"rm-selection=best-map", "4+5+6+8+9+10+11,1+4+6+9+10+11,5+9+10+11,10,2+7+8+11"},
        {"rm-selection=random", "2,4,6,7,11"},
        {"rm-selection=random interleaver-seed=2", "1,6,7,8,11"},
        {"rm-code=2,4", "4,5,6,7"},
        {"rm-code=2,6", "4,7,11,13,15,16"},
        {"rm-code=3,3", "1+3+4,1+2+3,1+2,1+2+4"},
        {"rm-code=2,7", "16,17,18,19,20,21,22"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        search(cases[i][0], COOPDSM_RM_GIVEN, 0, 1);
        assert_string_equal(found->selection, cases[i][1]);
    }
}

TEST(what_cannot_be_searched_is_refused_by_name)
{
    static const char* const cases[][2] = {
        {"rm-code=3,8", "rm-code: R(3,8) has 2^64"},
        {"rm-code=3,2", "rm-code"},
        {"rm-code=2,55", "rm-code"},
        {"rm-code=2", "rm-code"},
        {"rm-selection=1,2,3,4", "5 bits, not 4"},
        {"rm-selection=1,2,3,4,5,6", "not 6"},
        {"rm-selection=0,1,2,3,4", "from 1 to 11"},
        {"rm-selection=1,2,3,4,12", "from 1 to 11"},
        {"rm-selection=1,2,3,4,5+", "rm-selection"},
        {"rm-selection=worst", "rm-selection"},
        {"rm-selection=1,2,3,4,5+5", "bit 5 twice"},
    };
    size_t count;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        coopdsm_settings* settings = settings_of("%s", cases[i][0]);
        check_refused(coopdsm_rm_search(settings, COOPDSM_RM_GIVEN, 0, found, 1, &count),
                      cases[i][1]);
        coopdsm_settings_destroy(settings);
    }
    check_refused(coopdsm_rm_search(NULL, COOPDSM_RM_SELECTIONS, 0, found, 1, &count), "trials");
}

RUN_TESTS(cmocka_unit_test(every_code_encodes_as_its_generator_matrices_say),
          cmocka_unit_test(the_papers_enumerators_5_7_9_and_11),
          cmocka_unit_test(the_papers_table_1),
          cmocka_unit_test(all_462_selections_are_ranked_and_the_best_is_the_default),
          cmocka_unit_test(a_search_with_fewer_trials_than_selections_still_climbs_to_the_best),
          cmocka_unit_test(linear_maps_beat_the_paper_and_leave_the_relays_half_decodable),
          cmocka_unit_test(golden_selections),
          cmocka_unit_test(what_cannot_be_searched_is_refused_by_name))
