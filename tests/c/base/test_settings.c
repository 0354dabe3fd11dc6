/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/setting_table.h"
#include "support/check.h"

#include <gr-coopdsm/simulation.h>

#include <ctype.h>

static void check_names(const char* name)
{
    const char* message = coopdsm_last_error();
    check_that(strncmp(message, name, strlen(name)) == 0 && message[strlen(name)] == ':',
               "'%s' should start with '%s:'", message, name);
}

static void check_stored(const char* name, const char* value, const char* expected)
{
    coopdsm_settings* settings = settings_of(" ");
    check_ok(coopdsm_settings_set(settings, name, value));
    assert_string_equal(coopdsm_settings_get(settings, name), expected);
    coopdsm_settings_destroy(settings);
}

static void check_value_refused(const char* name, const char* value)
{
    coopdsm_settings* settings = settings_of(" ");
    check_that(coopdsm_settings_set(settings, name, value) == COOPDSM_ERROR_INVALID,
               "%s took '%.60s'", name, value);
    check_names(name);
    assert_null(coopdsm_settings_get(settings, name));
    coopdsm_settings_destroy(settings);
}

static void shout(const char* text, size_t length, char* loud)
{
    for (size_t i = 0; i < length; i++)
        loud[i] = (char)(text[i] == '-' ? '_' : toupper(text[i]));
    loud[length] = '\0';
}

TEST(every_name_and_choice_is_taken_in_any_letter_case)
{
    const setting_rule* rule;
    for (size_t i = 0; (rule = setting_rule_at(i)); i++) {
        char name[64];
        shout(rule->info.name, strlen(rule->info.name), name);
        const bool listed = rule->kind == VALUE_CHOICE || rule->kind == VALUE_SWITCH;
        char choices[128];
        snprintf(choices, sizeof choices, "%s",
                 listed ? rule->info.values : (rule->word ? rule->word : ""));
        char* rest = choices;
        for (char* choice; (choice = strtok_r(rest, "|", &rest));) {
            char loud[64];
            shout(choice, strlen(choice), loud);
            check_stored(name, loud, choice);
        }
    }
}

TEST(values_get_one_spelling)
{
    static const char* const cases[][3] = {
        {"constellation", "16-QAM", "16qam"},
        {"constellation", "4QAM", "qpsk"},
        {"puncture", "True", "on"},
        {"early-stop", "0", "off"},
        {"info-bits", "1e3", "1000"},
        {"info-bits", "02048", "2048"},
        {"nr", "4.0", "4"},
        {"seed", "18446744073709551615", "18446744073709551615"},
        {"rd-gain", "+2.50", "2.5"},
        {"rd-gain", "-0", "0"},
        {"doppler", "1E-3", "0.001"},
        {"interleaver", "My_File.TXT", "My_File.TXT"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_stored(cases[i][0], cases[i][1], cases[i][2]);
}

TEST(every_number_is_taken_up_to_its_limits_and_no_further)
{
    const setting_rule* rule;
    for (size_t i = 0; (rule = setting_rule_at(i)); i++) {
        if (rule->kind != VALUE_INTEGER && rule->kind != VALUE_REAL)
            continue;
        const double step = rule->kind == VALUE_INTEGER ? 1 : 1e-6;
        const double limits[2][2] = {{rule->low, rule->low - step},
                                     {rule->high, rule->high + step}};
        for (int side = 0; side < (rule->high < 0x1p64 ? 2 : 1); side++) {
            char text[64];
            snprintf(text, sizeof text, "%.12g", limits[side][0]);
            check_stored(rule->info.name, text, text);
            snprintf(text, sizeof text, "%.12g", limits[side][1]);
            check_value_refused(rule->info.name, text);
        }
    }
    check_value_refused("seed", "18446744073709551616");
    check_value_refused("nr", "2.5");
}

TEST(nonsense_is_refused_by_name)
{
    char endless[5000] = "";
    memset(endless, '1', sizeof endless - 1);
    const char* const values[] = {"nan", "inf", "1e999", "0x2", "2 2", "1,5", "two", "-", endless};
    const setting_rule* rule;
    for (size_t i = 0; (rule = setting_rule_at(i)); i++) {
        check_value_refused(rule->info.name, "");
        for (size_t v = 0; v < COUNT_OF(values) && rule->kind != VALUE_TEXT; v++)
            check_value_refused(rule->info.name, values[v]);
    }
    check_value_refused("antennas", "4");
    check_value_refused("fading", "fram");
    check_value_refused("fading", "frames");
}

TEST(a_refusal_keeps_the_old_value_and_null_unsets)
{
    coopdsm_settings* settings = settings_of("nr=2");
    check_refused(coopdsm_settings_set(settings, "nr", "9"), "from 1 to 8");
    assert_string_equal(coopdsm_settings_get(settings, "nr"), "2");
    check_ok(coopdsm_settings_set(settings, "nr", coopdsm_settings_get(settings, "nr")));
    check_ok(coopdsm_settings_set(settings, "nr", NULL));
    assert_null(coopdsm_settings_get(settings, "nr"));
    check_refused(coopdsm_settings_set(settings, NULL, "1"), "name is NULL");
    check_refused(coopdsm_settings_set(NULL, "nr", "1"), "settings is NULL");
    coopdsm_settings_destroy(settings);
    coopdsm_settings_destroy(NULL);
}

static coopdsm_status resolve(const char* text, coopdsm_settings* link)
{
    coopdsm_settings* settings = settings_of("%s", text);
    coopdsm_scheme* scheme = NULL;
    coopdsm_status status = coopdsm_scheme_create(settings, &scheme);
    if (status == COOPDSM_OK)
        status = coopdsm_link_resolve(scheme, settings, link);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);
    return status;
}

TEST(settings_that_make_no_sense_together_are_refused_by_name)
{
    static const char* const cases[][2] = {
        {"scheme=ldpc", "scheme"},
        {"scheme=ttcm modem=dsm", "modem"},
        {"modem=dsm nt=9", "nt"},
        {"modem=sm nt=3", "nt"},
        {"info-bits=7", "info-bits"},
        {"info-bits=65537", "info-bits"},
        {"scheme=drmc info-bits=12", "info-bits"},
        {"polynomials=7,9", "polynomials"},
        {"interleaver=/no/such/file", "interleaver"},
        {"algorithm=hard", "algorithm"},
        {"scheme=drmc rm-code=2,9", "rm-code"},
        {"scheme=drmc rm-selection=1,2", "rm-selection"},
        {"fading=symbol", "fading"},
        {"fading=awgn", "fading"},
        {"sr-fading=symbol", "sr-fading"},
        {"modem=single fading=awgn rice-k=3", "rice-k"},
        {"modem=single sr-fading=awgn sr-rice-k=3", "sr-rice-k"},
        {"modem=sm fading=symbol doppler=0.01", "doppler"},
        {"sr-snr=3 sr-gain=3", "sr-gain"},
        {"relay-position=0.5 rd-gain=3", "relay-position"},
    };
    coopdsm_settings* link = settings_of(" ");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        check_that(resolve(cases[i][0], link) != COOPDSM_OK, "%s was taken", cases[i][0]);
        check_names(cases[i][1]);
    }
    coopdsm_settings_destroy(link);
}

TEST(a_link_gets_its_defaults_and_loses_what_has_no_effect)
{
    coopdsm_settings* link = settings_of(" ");
    check_ok(resolve("scheme=drmc relay-position=0.25 rice-k=3", link));
    check_close(from_db(settings_real(link, "sr-gain", 0)), 16, 1e-9);
    check_close(from_db(settings_real(link, "rd-gain", 0)), 16.0 / 9, 1e-9);
    assert_true(settings_is(link, "sr-fading", "frame") && settings_is(link, "sr-rice-k", "3"));

    check_ok(resolve("scheme=dttcm sr-snr=ideal", link));
    check_close(from_db(settings_real(link, "rd-gain", 0)), 4, 1e-9);
    assert_false(settings_has(link, "sr-gain") || settings_has(link, "sr-fading"));

    check_ok(resolve("scheme=dtc-sp sr-fading=awgn", link));
    assert_true(settings_is(link, "sr-gain", "0") && !settings_has(link, "rd-gain"));

    check_ok(resolve("scheme=ttcm doppler=0.01 rd-gain=3 sr-snr=5", link));
    assert_true(settings_is(link, "fading", "frame"));
    assert_false(settings_has(link, "rd-gain") || settings_has(link, "sr-snr"));
    coopdsm_settings_destroy(link);
}

RUN_TESTS(cmocka_unit_test(every_name_and_choice_is_taken_in_any_letter_case),
          cmocka_unit_test(values_get_one_spelling),
          cmocka_unit_test(every_number_is_taken_up_to_its_limits_and_no_further),
          cmocka_unit_test(nonsense_is_refused_by_name),
          cmocka_unit_test(a_refusal_keeps_the_old_value_and_null_unsets),
          cmocka_unit_test(settings_that_make_no_sense_together_are_refused_by_name),
          cmocka_unit_test(a_link_gets_its_defaults_and_loses_what_has_no_effect))
