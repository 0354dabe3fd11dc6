/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/equaliser/alphabet.h"

#include "schemes/scheme.h"

enum { MOST_POINTS = 2 * DSM_MAX_POINTS };

typedef struct {
    int count;
    coopdsm_complex values[MOST_POINTS];
    float chances[MOST_POINTS];
} point_set;

static void add_point(point_set* set, coopdsm_complex value, float chance)
{
    int i = 0;
    while (i < set->count && power_of(set->values[i] - value) > 1e-6f)
        i++;
    if (i == MOST_POINTS)
        return;
    set->count = MAX(set->count, i + 1);
    set->values[i] = value;
    set->chances[i] += chance;
}

/* DSM adds up the phases of 16-QAM, so they can be anything. */
static bool has_rings(const modem_spec* modem)
{
    return modem->kind == MODEM_DSM && modem->qam;
}

/* The scrambler gives each point either sign. */
static void list_points(const modem_spec* modem, point_set* set)
{
    const int count =
        modem->uses * (1 << modem->symbol_bits) / (modem->kind == MODEM_DSM ? modem->uses : 1);
    const int phases = has_rings(modem) ? 1 : 2;
    for (int i = 0; i < count; i++)
        for (int phase = 0; phase < phases; phase++)
            add_point(set,
                      (has_rings(modem) ? cabsf(modem->points[i]) : modem->points[i]) *
                          (coopdsm_complex)phasor_of((double)phase / phases),
                      1 / (float)(count * phases));
}

void alphabet_start(symbol_alphabet* alphabet, arena* memory, const burst_format* format,
                    burst_kind kind, int sender)
{
    const coopdsm_scheme* scheme = format->scheme;
    const bool exchange = format->version->payloads[kind] == PAYLOAD_EXCHANGE;
    const modem_spec modem = exchange ? modem_spec_qpsk(1, true) : scheme->senders[sender].modem;
    point_set set = {0};
    list_points(&modem, &set);
    const int senders = exchange ? 1 : coopdsm_scheme_users(scheme);
    const int choices = senders == 2 ? set.count : format->nt;
    *alphabet = (symbol_alphabet){.columns = senders * format->nt,
                                  .senders = senders,
                                  .phases = modem.qam ? 4 : 1 << MIN(modem.symbol_bits, 3),
                                  .estimates_noise = scheme->class->plans[scheme->preset] != NULL,
                                  .block = modem.kind == MODEM_DSM ? format->nt : 0,
                                  .real = set.count == 2 && senders == 1,
                                  .has_rings = has_rings(&modem),
                                  .power = 1 / (float)format->nt,
                                  .count = (size_t)(set.count * choices)};
    alphabet->candidates = ARENA_NEW(memory, symbol_candidate, alphabet->count);
    symbol_candidate* x = alphabet->candidates;
    for (int i = 0; i < set.count && x; i++) {
        alphabet->kurtosis += set.chances[i] * power_of(set.values[i]) * power_of(set.values[i]);
        for (int j = 0; j < choices; j++)
            *x++ = senders == 2
                       ? (symbol_candidate){.columns = {0, 1},
                                            .values = {set.values[i], set.values[j]},
                                            .log_prior = logf(set.chances[i] * set.chances[j])}
                       : (symbol_candidate){.columns = {j, j},
                                            .values = {set.values[i], 0},
                                            .log_prior = logf(set.chances[i])};
    }
}
