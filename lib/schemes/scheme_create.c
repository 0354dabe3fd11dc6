/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From settings to a scheme. */
#include "base/splitmix.h"
#include "codes/crc.h"
#include "codes/interleaver/permutation.h"
#include "schemes/baselines.h"

#include <stdio.h>
#include <string.h>

static coopdsm_status find_class(const char* name, const scheme_class** found)
{
    char names[200] = "";
    const scheme_class* class;
    for (size_t i = 0; (class = scheme_class_at(i)); i++) {
        if (choice_index(class->name, name) == 0) {
            *found = class;
            return COOPDSM_OK;
        }
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", i ? "|" : "", class->name);
    }
    return INVALID("scheme: '%.60s' is not one of %s", name, names);
}

static coopdsm_status resolve(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    TRY(find_class(settings_text(given, "scheme", "gdmtc"), &scheme->class));
    const scheme_class* class = scheme->class;
    coopdsm_settings* resolved = &scheme->settings;
    TRY(coopdsm_settings_set(resolved, "scheme", class->name));

    char first_modem[16];
    snprintf(first_modem, sizeof first_modem, "%.*s", (int)strcspn(class->modems, "|"),
             class->modems);
    const char* modem = settings_text(given, "modem", first_modem);
    if (choice_index(class->modems, modem) < 0)
        return INVALID("modem: %s does not run over %s, since %s; it takes %s", class->name, modem,
                       strcmp(modem, "sp") == 0 ? "sphere packing is for the two-user schemes"
                                                : "its code is built for its own signal set",
                       class->modems);
    TRY(modem_resolve(given, modem, class->constellation, resolved));

    TRY(settings_adopt(resolved, given, "receiver", "fast"));
    scheme->preset =
        (receiver_preset)choice_index("paper|fast|best", settings_text(resolved, "receiver", ""));
    TRY(settings_adopt(resolved, given, "algorithm",
                       scheme->preset == PRESET_FAST ? "max-log" : "log-map"));
    TRY(settings_adopt_defaults(resolved, given, class->defaults));
    if (settings_is(resolved, "algorithm", "hard") && !class->decodes_hard_bits)
        return INVALID("algorithm: hard is for rmc and drmc; %s takes log-map or max-log",
                       class->name);
    scheme->log_map = settings_is(resolved, "algorithm", "log-map");
    /* Plain max-log detection would cost `fast` up to a quarter of a dB. */
    scheme->detection =
        scheme->preset == PRESET_FAST && !scheme->log_map ? SUM_ROUGH : summing_of(scheme->log_map);
    scheme->early_stop = settings_is(resolved, "early-stop", "on");
    return COOPDSM_OK;
}

static coopdsm_status interleave(coopdsm_scheme* scheme, int index)
{
    scheme_sender* sender = &scheme->senders[index];
    sender->air_index = sender->mother_index;
    if (!sender->interleaved)
        return COOPDSM_OK;
    uint32_t* random =
        sender->interleaver ? NULL : ARENA_NEW(&scheme->memory, uint32_t, sender->coded_bits);
    uint32_t* air_index = ARENA_NEW(&scheme->memory, uint32_t, sender->coded_bits);
    TRY(arena_status(&scheme->memory));
    if (random) {
        const uint64_t seed = settings_integer(&scheme->settings, "interleaver-seed", 1);
        interleaver_random(sender->coded_bits, interleaver_seed(seed, USE_CHANNEL, index), random);
        sender->interleaver = random;
    }
    for (size_t i = 0; i < sender->coded_bits; i++)
        air_index[i] = sender->mother_index[sender->interleaver[i]];
    sender->air_index = air_index;
    return COOPDSM_OK;
}

/*
 * Hashes what the senders make of some test messages, rather than the settings: a permutation is
 * then the same whether it came from a seed or from a file.
 */
static coopdsm_status take_fingerprint(coopdsm_scheme* scheme, arena* memory)
{
    enum { MESSAGES = 24 };
    uint8_t* bits = ARENA_NEW(memory, uint8_t, scheme->info_bits);
    uint8_t* mother = ARENA_NEW(memory, uint8_t, scheme->mother_bits);
    TRY(arena_status(memory));
    uint64_t state = 0;
    uint32_t hash = 0;
    for (int s = 0; s < scheme_senders(scheme); s++) {
        const scheme_sender* sender = &scheme->senders[s];
        const modem_spec* modem = &sender->modem;
        const uint8_t shape[] = {(uint8_t)modem->kind, (uint8_t)modem->nt,
                                 (uint8_t)modem->symbol_bits, modem->qam,
                                 settings_is(&scheme->settings, "labelling", "gray")};
        hash = crc32_update(hash, shape, sizeof shape);
        for (int message = 0; message < MESSAGES; message++) {
            uint64_t word = 0;
            for (size_t i = 0; i < scheme->info_bits; i++, word >>= 1) {
                word = i % 64 ? word : splitmix_next(&state);
                bits[i] = word & 1;
            }
            scheme->class->encode(scheme, s, bits, mother);
            for (size_t i = 0; i < sender->coded_bits; i++) {
                word = word << 1 | mother[sender->air_index ? sender->air_index[i] : i];
                if (i % 64 == 63 || i + 1 == sender->coded_bits)
                    hash = crc32_of_word(hash, word);
            }
        }
    }
    scheme->fingerprint = scheme->forwarding == FORWARD_AMPLIFY ? ~hash : hash;
    return COOPDSM_OK;
}

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    TRY(resolve(scheme, given));
    TRY(modem_spec_init(&scheme->senders[0].modem, &scheme->memory, &scheme->settings));
    for (int s = 1; s < COOPDSM_MAX_SENDERS; s++)
        scheme->senders[s].modem = scheme->senders[0].modem;
    scheme->users = 1;
    TRY(scheme->class->build(scheme, given));
    for (int s = 0; s < scheme_senders(scheme); s++)
        TRY(interleave(scheme, s));
    TRY(add_baseline_relay(scheme, given));
    arena scratch = {0};
    const coopdsm_status status = take_fingerprint(scheme, &scratch);
    arena_release(&scratch);
    return status;
}

coopdsm_status coopdsm_scheme_create(const coopdsm_settings* settings, coopdsm_scheme** scheme)
{
    REQUIRE(scheme);
    *scheme = NULL;
    TRY(isa_check());
    coopdsm_scheme* created = arena_create_owner(sizeof *created);
    if (!created)
        return OUT_OF_MEMORY();
    const coopdsm_status status = build(created, settings);
    if (status == COOPDSM_OK)
        *scheme = created;
    else
        coopdsm_scheme_destroy(created);
    return status;
}

void coopdsm_scheme_destroy(coopdsm_scheme* scheme)
{
    if (!scheme)
        return;
    settings_clear(&scheme->settings);
    arena_release(&scheme->memory);
}
