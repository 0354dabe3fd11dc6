/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * scc and dscc: a weak outer code in front of DSM's own recursion, or of an accumulator. The source
 * sends the outer code at rate 1/2, and each relay sends the information bits again, through an
 * interleaver of its own. The inner code turns those into new parity.
 */
#include "schemes/families/serial.h"

enum { MIN_INFO_BITS = 8, MAX_INFO_BITS = 65536 };

/*
 * The weaker the outer code, the sooner it converges, but the more its light words show as a floor.
 * They show sooner where the inner code's error events are short: with points that lie close
 * together, with two antennas of which one has faded, and with an accumulator. A relay's copy of
 * the bits adds to every word's weight. The irregular code counts on that, and on an EXIT curve
 * that starts as low as DSM's does with three antennas or more.
 */
static const char* default_outer_code(const modem_spec* modem, int relays)
{
    const int phase_bits = modem->qam ? 3 : modem->symbol_bits;
    const bool dsm = modem->kind == MODEM_DSM;
    if (relays == 0 && dsm && phase_bits == 4)
        return "strong";
    if (relays == 0)
        return dsm && modem->nt > 2 && phase_bits == 1 ? "chain" : "rsc";
    if (dsm && modem->nt > 2 && phase_bits == 1)
        return "irregular";
    return phase_bits <= (dsm ? 2 : 3) ? "chain" : "rsc";
}

static coopdsm_status describe_sender(coopdsm_scheme* scheme, serial_scheme* serial, int index)
{
    scheme_sender* sender = &scheme->senders[index];
    const size_t length = serial->code.lists.lengths[index];
    uint32_t* inputs = ARENA_NEW(&scheme->memory, uint32_t, length);
    uint32_t* sums = serial->accumulates ? ARENA_NEW(&scheme->memory, uint32_t, length) : NULL;
    TRY(arena_status(&scheme->memory));
    for (size_t i = 0; i < length; i++)
        inputs[i] = serial->code.lists.indices[index][serial->code.interleavers[index][i]];
    serial->inputs.indices[index] = inputs;
    for (size_t i = 0; sums && i < length; i++)
        sums[i] = (uint32_t)(outer_mother_bits(&serial->code.outer) + i);
    sender->coded_bits = length;
    sender->interleaved = true;
    sender->mother_index = sums ? sums : serial->code.lists.indices[index];
    sender->interleaver = sums ? NULL : serial->code.interleavers[index];
    return COOPDSM_OK;
}

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given, int relays)
{
    coopdsm_settings* settings = &scheme->settings;
    const modem_spec* modem = &scheme->senders[0].modem;
    TRY(settings_adopt(settings, given, "outer-code", default_outer_code(modem, relays)));
    const int profile =
        choice_index("chain|rsc|irregular|strong", settings_text(settings, "outer-code", ""));
    const serial_design design = {.info_bits = settings_integer(settings, "info-bits", 0),
                                  .profile = (serial_profile)profile,
                                  .parts = 1 + relays,
                                  .seed = settings_integer(settings, "interleaver-seed", 0)};
    TRY(scheme_check_length(scheme, design.info_bits, MIN_INFO_BITS, MAX_INFO_BITS));
    TRY(settings_adopt(settings, given, "iterations", scheme->preset == PRESET_BEST ? "60" : "30"));
    if (relays > 0)
        TRY(settings_adopt(settings, given, "relay-iterations",
                           settings_text(settings, "iterations", "")));

    serial_scheme* serial = ARENA_NEW(&scheme->memory, serial_scheme, 1);
    TRY(arena_status(&scheme->memory));
    TRY(serial_code_init(&serial->code, &scheme->memory, &design));
    serial->accumulates = modem->kind != MODEM_DSM;
    serial->inputs = serial->code.lists;
    scheme->code = serial;
    scheme->relays = relays;
    scheme->info_bits = design.info_bits;
    scheme->mother_bits = outer_mother_bits(&serial->code.outer) +
                          (serial->accumulates ? serial->inputs.lengths[0] : 0);
    for (int s = 0; s <= relays; s++)
        TRY(describe_sender(scheme, serial, s));
    return COOPDSM_OK;
}

static coopdsm_status build_scc(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, 0);
}

static coopdsm_status build_dscc(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    return build(scheme, given, (int)settings_integer(&scheme->settings, "relays", 1));
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    const serial_scheme* serial = scheme->code;
    outer_encode(&serial->code.outer, bits, mother);
    if (serial->accumulates)
        accumulate(mother, serial->inputs.indices[sender], serial->inputs.lengths[sender],
                   mother + outer_mother_bits(&serial->code.outer));
}

static coopdsm_status siso(siso_decoder* decoder, arena* memory, const decoder_request* request)
{
    const coopdsm_scheme* scheme = request->scheme;
    const serial_scheme* serial = scheme->code;
    part_lists lists =
        serial->accumulates || request->in_air_order ? serial->inputs : serial->code.lists;
    lists.parts = request->senders;
    TRY(outer_siso_init(decoder, memory, &serial->code.outer, &lists));
    if (!serial->accumulates)
        return COOPDSM_OK;
    for (int s = 0; s < request->senders; s++)
        lists.indices[s] = request->in_air_order ? scheme->senders[s].interleaver : NULL;
    return accumulator_siso_init(decoder, memory, *decoder, &lists,
                                 request->in_passes ? 1 : request->iterations, scheme->early_stop);
}

/* The presets differ in how long they go on trying. */
static coopdsm_status plan_any(receiver_plan* plan, arena* memory, const decoder_request* request)
{
    static const int patience[] = {[PRESET_PAPER] = 6, [PRESET_FAST] = 4, [PRESET_BEST] = 8};
    (void)memory;
    *plan = (receiver_plan){.detection = DETECT_INNER_CODE,
                            .patience = patience[request->scheme->preset],
                            .starts = request->scheme->preset == PRESET_BEST ? 3 : 1,
                            .allows_for_errors = true,
                            .source_suffices = true,
                            .reports_passes = true};
    return COOPDSM_OK;
}

#define SERIAL_DEFAULTS "info-bits=1024 interleaver-seed=1 early-stop=on "
#define SERIAL_FAMILY                                                                              \
    .family = "serial", .modems = "dsm|sm|single", .constellation = "bpsk",                        \
    .link_defaults = "fading=frame", .encode = encode, .siso = siso,                               \
    .plans = {plan_any, plan_any, plan_any}, .exit = &serial_stages

const scheme_class scc_scheme = {
    .name = "scc",
    .defaults = SERIAL_DEFAULTS,
    .build = build_scc,
    SERIAL_FAMILY,
};

const scheme_class dscc_scheme = {
    .name = "dscc",
    .defaults = SERIAL_DEFAULTS "relays=1 relay=always",
    .build = build_dscc,
    SERIAL_FAMILY,
};
