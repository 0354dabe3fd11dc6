/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/settings.h"

#include "base/decimal.h"
#include "base/setting_table.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* tolower would follow the locale. */
static char lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter;
}

static char standard(char letter)
{
    return letter == '_' ? '-' : lower(letter);
}

static bool spells(const char* word, const char* name, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (standard(word[i]) != name[i])
            return false;
    return word[length] == '\0';
}

int choice_index(const char* choices, const char* word)
{
    for (int index = 0; choices && *choices; index++) {
        const size_t length = strcspn(choices, "|");
        if (spells(word, choices, length))
            return index;
        choices += length + (choices[length] == '|');
    }
    return -1;
}

static int find(const char* name)
{
    const setting_rule* rule;
    for (size_t i = 0; (rule = setting_rule_at(i)); i++)
        if (spells(name, rule->info.name, strlen(rule->info.name)))
            return (int)i;
    return -1;
}

static bool parse_integer(const char* text, uint64_t* value)
{
    if (isdigit((unsigned char)*text)) {
        char* end = NULL;
        errno = 0;
        *value = strtoull(text, &end, 10);
        if (*end == '\0')
            return errno == 0;
    }
    double real;
    if (!decimal_parse(text, strlen(text), &real) || real != floor(real) || real < 0 ||
        real > 0x1p53)
        return false;
    *value = (uint64_t)real;
    return true;
}

static coopdsm_status spell_choice(const setting_rule* rule, const char* value, char* spelling)
{
    static const char* const aliases[][2] = {
        {"16-qam", "16qam"}, {"qam16", "16qam"}, {"8-psk", "8psk"},
        {"16-psk", "16psk"}, {"4qam", "qpsk"},   {"4-qam", "qpsk"},
    };
    const char* meant = value;
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (choice_index(aliases[i][0], value) == 0)
            meant = aliases[i][1];
    if (choice_index(rule->info.values, meant) < 0)
        return INVALID("%s: '%.60s' is not one of %s", rule->info.name, value, rule->info.values);
    for (size_t i = 0; meant[i]; i++)
        spelling[i] = standard(meant[i]);
    return COOPDSM_OK;
}

/* Leaves `spelling` empty where the value is to be kept as it is. */
static coopdsm_status spell(const setting_rule* rule, const char* value, char* spelling)
{
    const char* name = rule->info.name;
    if (choice_index(rule->word, value) >= 0) {
        for (size_t i = 0; value[i]; i++)
            spelling[i] = standard(value[i]);
        return COOPDSM_OK;
    }
    switch (rule->kind) {
    case VALUE_CHOICE:
        return spell_choice(rule, value, spelling);
    case VALUE_SWITCH: {
        const int index = choice_index("off|on|false|true|no|yes|0|1", value);
        if (index < 0)
            return INVALID("%s: '%.60s' is neither on nor off", name, value);
        snprintf(spelling, DECIMAL_SIZE, "%s", index % 2 ? "on" : "off");
        return COOPDSM_OK;
    }
    case VALUE_INTEGER: {
        uint64_t number;
        if (!parse_integer(value, &number) || (double)number < rule->low ||
            (double)number > rule->high)
            return INVALID("%s: '%.60s' is not a whole number from %.0f to %" PRIu64, name, value,
                           rule->low, rule->high < 0x1p64 ? (uint64_t)rule->high : UINT64_MAX);
        snprintf(spelling, DECIMAL_SIZE, "%" PRIu64, number);
        return COOPDSM_OK;
    }
    case VALUE_REAL: {
        double number;
        if (!decimal_parse(value, strlen(value), &number) || number < rule->low ||
            number > rule->high)
            return INVALID("%s: '%.60s' is not %s%sa number from %g to %g", name, value,
                           rule->word ? rule->word : "", rule->word ? " or " : "", rule->low,
                           rule->high);
        decimal_format(number, spelling);
        return COOPDSM_OK;
    }
    case VALUE_TEXT:
        break;
    }
    return *value ? COOPDSM_OK : INVALID("%s: it is empty; give %s", name, rule->info.values);
}

coopdsm_status coopdsm_settings_create(coopdsm_settings** settings)
{
    REQUIRE(settings);
    *settings = calloc(1, sizeof **settings);
    return *settings ? COOPDSM_OK : OUT_OF_MEMORY();
}

void settings_clear(coopdsm_settings* settings)
{
    for (size_t i = 0; i < MAX_SETTINGS; i++) {
        free(settings->values[i]);
        settings->values[i] = NULL;
    }
}

void coopdsm_settings_destroy(coopdsm_settings* settings)
{
    if (settings)
        settings_clear(settings);
    free(settings);
}

coopdsm_status coopdsm_settings_set(coopdsm_settings* settings, const char* name, const char* value)
{
    REQUIRE(settings);
    REQUIRE(name);
    const int index = find(name);
    if (index < 0)
        return INVALID("%.60s: there is no such setting", name);
    char* copy = NULL;
    if (value) {
        char spelling[DECIMAL_SIZE] = "";
        TRY(spell(setting_rule_at((size_t)index), value, spelling));
        copy = strdup(*spelling ? spelling : value);
        if (!copy)
            return OUT_OF_MEMORY();
    }
    free(settings->values[index]);
    settings->values[index] = copy;
    return COOPDSM_OK;
}

const char* coopdsm_settings_get(const coopdsm_settings* settings, const char* name)
{
    const int index = settings && name ? find(name) : -1;
    return index < 0 ? NULL : settings->values[index];
}

bool settings_has(const coopdsm_settings* settings, const char* name)
{
    return coopdsm_settings_get(settings, name) != NULL;
}

const char* settings_text(const coopdsm_settings* settings, const char* name, const char* fallback)
{
    const char* value = coopdsm_settings_get(settings, name);
    return value ? value : fallback;
}

bool settings_is(const coopdsm_settings* settings, const char* name, const char* value)
{
    return strcmp(settings_text(settings, name, ""), value) == 0;
}

uint64_t settings_integer(const coopdsm_settings* settings, const char* name, uint64_t fallback)
{
    uint64_t value;
    return parse_integer(settings_text(settings, name, ""), &value) ? value : fallback;
}

double settings_real(const coopdsm_settings* settings, const char* name, double fallback)
{
    const char* text = settings_text(settings, name, "");
    double value;
    return decimal_parse(text, strlen(text), &value) ? value : fallback;
}

coopdsm_status settings_set_integer(coopdsm_settings* settings, const char* name, uint64_t value)
{
    char text[DECIMAL_SIZE];
    snprintf(text, sizeof text, "%" PRIu64, value);
    return coopdsm_settings_set(settings, name, text);
}

coopdsm_status settings_set_real(coopdsm_settings* settings, const char* name, double value)
{
    char text[DECIMAL_SIZE];
    decimal_format(value, text);
    return coopdsm_settings_set(settings, name, text);
}

coopdsm_status settings_adopt(coopdsm_settings* resolved, const coopdsm_settings* given,
                              const char* name, const char* fallback)
{
    return coopdsm_settings_set(resolved, name, settings_text(given, name, fallback));
}

coopdsm_status settings_adopt_defaults(coopdsm_settings* resolved, const coopdsm_settings* given,
                                       const char* defaults)
{
    char name[32];
    char value[32];
    for (int used; sscanf(defaults, " %31[^=]=%31s%n", name, value, &used) == 2; defaults += used)
        TRY(settings_adopt(resolved, given, name, value));
    return COOPDSM_OK;
}
