/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/check.h"

#include <gr-coopdsm/interleaver.h>

#include <unistd.h>

static const uint32_t EXPECTED[4] = {2, 0, 3, 1};

static void check_read(const char* text, size_t size)
{
    uint32_t p[4] = {0};
    check_that(coopdsm_interleaver_parse(text, size, 4, p) == COOPDSM_OK, "'%s': %s", text,
               coopdsm_last_error());
    check_that(memcmp(p, EXPECTED, sizeof p) == 0, "'%s' was misread", text);
}

TEST(every_way_of_saving_gives_the_same_permutation)
{
    static const char* const texts[] = {
        "2\n0\n3\n1\n",
        "3,1,4,2",
        "3;1;4;2;\r\n",
        "3\r1\r4\r2\r",
        "\357\273\2773\r\n1\r\n4\r\n2\r\n\r\n",
        "   3.0000000e+00   1.0000000e+00   4.0000000e+00   2.0000000e+00\n",
        "2.000000000000000000e+00\n0.000000000000000000e+00\n3.000e+00\n1.000e+00\n",
        "3,000E+00;1,000E+00;4,000E+00;2,000E+00",
        "2,0\n0,0\n3,0\n1,0\n",
        "\"3\",\"1\",\"4\",\"2\"\n",
        "[2, 0, 3, 1]",
        "[2 0\n 3 1]",
        "3\t1\t4\t2",
        "3\xc2\xa0\n1\n4\n2\n\x1a",
        "index\n3\n1\n4\n2\n",
        "Fig. 3, the interleaver\n3,00\n1,00\n4,00\n2,00\n",
        "sep=;\n3;1;4;2\n",
        "# coopdsm-interleaver 1\n2 0 # 9 9\n% 7\n3 1",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        check_read(texts[i], strlen(texts[i]));
    static const char little[] = "\377\3763\0\t\0001\0\t\0004\0\t\0002\0\r\0\n\0";
    static const char big[] = "\376\377\0003\0\n\0001\0\n\0004\0\n\0002";
    check_read(little, sizeof little - 1);
    check_read(big, sizeof big - 1);
    check_read("2 0 3 19", 7);
}

TEST(a_damaged_file_is_refused_with_the_place_and_the_cause)
{
    static const char* const cases[][2] = {
        {"", "it has 0 indices, but 4"},
        {"1 2 3", "it has 3 indices, but 4"},
        {"1 2 3 4 5", "it has 5 indices, but 4"},
        {"NaN\n2\n3\n4\n", "counts as a title"},
        {",0\n0,2\n1,0\n2,3\n3,1\n", "column of row numbers"},
        {"\x93NUMPY\1", "savetxt"},
        {"MATLAB 5.0 MAT-file, Platform", "writematrix"},
        {"PK\3\4\24", "as CSV"},
        {"1 2 2 4", "entry 3 repeats the index 2"},
        {"1 2 3 5", "entry 4 is 5, outside 1 to 4"},
        {"0 1 2 4", "entry 4 is 4, outside 0 to 3"},
        {"1\r\n2\r\n3.5\r\n4", "line 3: '3.5'"},
        {"1\n-2\n3\n4", "line 2: '-2'"},
        {"1\n2\nNaN\n4", "line 3: 'NaN'"},
        {"1 2 3 4294967300", "'4294967300'"},
        {"# coopdsm-interleaver 2\n1 2 3 4", "format version 2"},
    };
    uint32_t p[4];
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_refused(coopdsm_interleaver_parse(cases[i][0], strlen(cases[i][0]), 4, p),
                      cases[i][1]);
    check_refused(coopdsm_interleaver_parse("1 2\0003 4", 7, 4, p), "is not an index");
    check_refused(coopdsm_interleaver_parse("1", 1, 0, p), "info-bits");
}

TEST(a_kind_may_be_a_list_or_a_path)
{
    uint32_t p[4];
    check_ok(coopdsm_interleaver_build("[2, 0, 3, 1]", 4, 1, p));
    assert_memory_equal(p, EXPECTED, sizeof p);

    char path[] = "/tmp/my order, XXXXXX";
    const int file = mkstemp(path);
    assert_int_equal(write(file, "3;1;4;2\r\n", 9), 9);
    memset(p, 0, sizeof p);
    check_ok(coopdsm_interleaver_build(path, 4, 1, p));
    assert_memory_equal(p, EXPECTED, sizeof p);
    assert_int_equal(ftruncate(file, 1 << 20), 0);
    check_refused(coopdsm_interleaver_build(path, 4, 1, p), "far too long");
    close(file);
    unlink(path);

    assert_int_equal(coopdsm_interleaver_build(path, 4, 1, p), COOPDSM_ERROR_FILE);
    check_refused(coopdsm_interleaver_build("cml", 4, 1, p), "is not cmi, s-random, random or");
    check_refused(coopdsm_interleaver_build("/", 4, 1, p), "cannot read '/'");
}

RUN_TESTS(cmocka_unit_test(every_way_of_saving_gives_the_same_permutation),
          cmocka_unit_test(a_damaged_file_is_refused_with_the_place_and_the_cause),
          cmocka_unit_test(a_kind_may_be_a_list_or_a_path))
