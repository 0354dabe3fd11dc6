/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/modem_spec.h"

#include <string.h>

static coopdsm_status check_antennas(const char* modem, int nt)
{
    if (strcmp(modem, "dsm") == 0)
        return nt >= 2 && nt <= DSM_MAX_NT ? COOPDSM_OK
                                           : INVALID("nt: dsm takes 2 to 8 antennas, not %d", nt);
    if (strcmp(modem, "sm") == 0)
        return nt >= 2 && (nt & (nt - 1)) == 0
                   ? COOPDSM_OK
                   : INVALID("nt: sm takes 2, 4, 8 or 16 antennas, not %d", nt);
    return nt == 1 ? COOPDSM_OK
                   : INVALID("nt: the modem %s has one transmit antenna, not %d", modem, nt);
}

coopdsm_status modem_resolve(const coopdsm_settings* given, const char* default_modem,
                             const char* default_constellation, coopdsm_settings* resolved)
{
    TRY(settings_adopt(resolved, given, "modem", default_modem));
    const bool packing = settings_is(resolved, "modem", "sp");
    const bool single = packing || settings_is(resolved, "modem", "single");
    TRY(settings_adopt(resolved, given, "nt", single ? "1" : "4"));
    TRY(settings_adopt(resolved, given, "nr", single ? "1" : "4"));
    TRY(check_antennas(settings_text(resolved, "modem", ""),
                       (int)settings_integer(resolved, "nt", 0)));
    TRY(settings_adopt(resolved, given, "labelling", packing ? "anti-gray" : "gray"));
    if (packing) {
        if (settings_has(given, "constellation"))
            return INVALID("constellation: sphere packing has 16 points of its own; leave it out");
        if (settings_is(resolved, "labelling", "natural"))
            return INVALID("labelling: sphere packing takes gray or anti-gray");
        return COOPDSM_OK;
    }
    TRY(settings_adopt(resolved, given, "constellation", default_constellation));
    if (settings_is(resolved, "labelling", "anti-gray"))
        return INVALID("labelling: anti-gray is for sphere packing; PSK takes gray or natural");
    if (settings_is(resolved, "labelling", "natural") &&
        settings_is(resolved, "constellation", "16qam"))
        return INVALID("labelling: 16qam takes gray alone");
    return COOPDSM_OK;
}

static void place_psk(modem_spec* spec, bool gray)
{
    const int count = 1 << spec->symbol_bits;
    for (int i = 0; i < count; i++) {
        const int label = gray ? i ^ i >> 1 : i;
        const double angle = 2 * M_PI * i / count;
        const bool on_axis = 4 * i % count == 0;
        spec->steps[label] = (uint8_t)i;
        spec->points[label] = complex_of((float)(on_axis ? round(cos(angle)) : cos(angle)),
                                         (float)(on_axis ? round(sin(angle)) : sin(angle)));
    }
}

static void place_qam(modem_spec* spec)
{
    static const float levels[4] = {-3, -1, 3, 1};
    for (int label = 0; label < 16; label++)
        spec->points[label] = complex_of(levels[label >> 2], levels[label & 3]) / sqrtf(10);
}

/* The labellings are O. Alamri's. */
static void place_sphere_packing(modem_spec* spec, bool gray)
{
    const char* table =
        gray ? "--00 0--0 0-+0 +-00 -00+ 00-+ 00++ +00+ -00- 00-- 00+- +00- -+00 0+-0 0++0 ++00"
             : "--00 +00- +00+ -+00 0++0 00-+ 00-- 0-+0 0+-0 00++ 00+- 0--0 +-00 -00- -00+ ++00";
    for (size_t i = 0; i < 32; i++) {
        const char* pair = table + i / 2 * 5 + i % 2 * 2;
        spec->points[i] = complex_of((float)((pair[0] == '+') - (pair[0] == '-')),
                                     (float)((pair[1] == '+') - (pair[1] == '-')));
    }
}

void list_permutations(int size, size_t count, uint8_t* table)
{
    for (size_t rank = 0; rank < count; rank++, table += size) {
        /* The digits of the rank in the factorial system say which unused index comes next. */
        size_t rest = rank;
        for (int t = size - 1; t >= 0; t--) {
            table[t] = (uint8_t)(rest % (size_t)(size - t));
            rest /= (size_t)(size - t);
            for (int later = t + 1; later < size; later++)
                table[later] += table[later] >= table[t];
        }
    }
}

static coopdsm_status list_prefixes(modem_spec* spec, arena* memory)
{
    enum { ORDERS = 24 }; /* of the last four slots */
    const size_t count = divide_up((size_t)1 << spec->index_bits, ORDERS);
    dsm_prefix* prefixes = ARENA_NEW(memory, dsm_prefix, count);
    TRY(arena_status(memory));
    for (size_t i = 0; i < count; i++) {
        const uint8_t* permutation = spec->permutations + i * ORDERS * (size_t)spec->nt;
        for (int t = 0; t < spec->nt - 4; t++)
            prefixes[i].halves[t / 2] += (uint8_t)(permutation[t] * (t % 2 ? 1 : DSM_MAX_NT));
        for (int t = spec->nt - 4; t < spec->nt; t++)
            prefixes[i].unused |= (uint8_t)(1 << permutation[t]);
    }
    spec->prefixes = prefixes;
    return COOPDSM_OK;
}

static coopdsm_status init_dsm(modem_spec* spec, arena* memory)
{
    unsigned factorial = 1;
    for (int i = 2; i <= spec->nt; i++)
        factorial *= (unsigned)i;
    spec->index_bits = 31 - __builtin_clz(factorial);
    spec->block_bits = spec->index_bits + spec->nt * spec->symbol_bits;
    spec->uses = spec->nt;
    const size_t count = (size_t)1 << spec->index_bits;
    uint8_t* table = ARENA_NEW(memory, uint8_t, count * (size_t)spec->nt);
    TRY(arena_status(memory));
    list_permutations(spec->nt, count, table);
    spec->permutations = table;
    return spec->nt > 4 ? list_prefixes(spec, memory) : COOPDSM_OK;
}

coopdsm_status modem_spec_init(modem_spec* spec, arena* memory, const coopdsm_settings* resolved)
{
    const int alphabet = choice_index("bpsk|qpsk|8psk|16psk|16qam",
                                      settings_text(resolved, "constellation", "16psk"));
    const bool gray = settings_is(resolved, "labelling", "gray");
    *spec = (modem_spec){
        .kind = (modem_kind)choice_index("dsm|sm|single|sp", settings_text(resolved, "modem", "")),
        .nt = (int)settings_integer(resolved, "nt", 1),
        .nr = (int)settings_integer(resolved, "nr", 1),
        .symbol_bits = MIN(alphabet + 1, 4),
        .qam = alphabet == 4,
        .gray = gray,
        .log_map = settings_is(resolved, "algorithm", "log-map")};
    if (spec->kind == MODEM_SP)
        place_sphere_packing(spec, gray);
    else if (spec->qam)
        place_qam(spec);
    else
        place_psk(spec, gray);
    if (spec->kind == MODEM_DSM)
        return init_dsm(spec, memory);
    spec->index_bits = __builtin_ctz((unsigned)spec->nt);
    spec->block_bits = spec->index_bits + spec->symbol_bits;
    spec->uses = spec->kind == MODEM_SP ? 2 : 1;
    return COOPDSM_OK;
}

static coopdsm_status read_into(modem_spec* spec, arena* memory, const coopdsm_settings* given,
                                coopdsm_settings* resolved)
{
    TRY(modem_resolve(given, "dsm", "bpsk", resolved));
    TRY(settings_adopt(resolved, given, "algorithm", "log-map"));
    return modem_spec_init(spec, memory, resolved);
}

coopdsm_status modem_spec_read(modem_spec* spec, arena* memory, const coopdsm_settings* given)
{
    coopdsm_settings resolved = {0};
    const coopdsm_status status = read_into(spec, memory, given, &resolved);
    settings_clear(&resolved);
    return status;
}

coopdsm_status modem_spec_write(const modem_spec* spec, coopdsm_settings* settings)
{
    static const char* const kinds[] = {"dsm", "sm", "single", "sp"};
    static const char* const alphabets[] = {"bpsk", "qpsk", "8psk", "16psk", "16qam"};
    const bool packing = spec->kind == MODEM_SP;
    TRY(coopdsm_settings_set(settings, "modem", kinds[spec->kind]));
    TRY(settings_set_integer(settings, "nt", (uint64_t)spec->nt));
    TRY(settings_set_integer(settings, "nr", (uint64_t)spec->nr));
    TRY(coopdsm_settings_set(settings, "constellation",
                             packing ? NULL : alphabets[spec->symbol_bits - 1 + spec->qam]));
    TRY(coopdsm_settings_set(settings, "labelling",
                             spec->gray ? "gray"
                             : packing  ? "anti-gray"
                                        : "natural"));
    return coopdsm_settings_set(settings, "algorithm", spec->log_map ? "log-map" : "max-log");
}

modem_spec modem_spec_qpsk(int nr, bool log_map)
{
    modem_spec spec = {.kind = MODEM_SINGLE,
                       .nt = 1,
                       .nr = nr,
                       .symbol_bits = 2,
                       .block_bits = 2,
                       .uses = 1,
                       .gray = true,
                       .log_map = log_map};
    place_psk(&spec, true);
    return spec;
}
