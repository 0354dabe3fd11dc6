/* SPDX-License-Identifier: GPL-3.0-or-later */
/* rmc and drmc: the same Reed-Muller subcode, sent by the source alone or shared with a relay. */
#include "codes/reed_muller/rm_decoder.h"
#include "kernels/bits/soft_bits.h"
#include "schemes/slot_detectors.h"

enum { LIST_SIZE = 32, BEST_LIST_SIZE = 128 };

/* A word is decided by sums of LLRs, which must stay finite. */
static const float LLR_LIMIT = 1e30f;

static coopdsm_status build(coopdsm_scheme* scheme, const coopdsm_settings* given)
{
    coopdsm_settings* settings = &scheme->settings;
    rm_code* code = ARENA_NEW(&scheme->memory, rm_code, 1);
    TRY(arena_status(&scheme->memory));
    TRY(rm_code_init(code, settings));
    const size_t info_bits = (size_t)code->info_bits;
    if (settings_integer(given, "info-bits", info_bits) != info_bits)
        return INVALID("info-bits: the rm-code R(%d,%d) carries %zu; leave it out, or choose "
                       "another code",
                       code->order, code->variables, info_bits);
    TRY(settings_set_integer(settings, "info-bits", info_bits));
    if (settings_is(settings, "rm-selection", "random"))
        TRY(settings_adopt(settings, given, "interleaver-seed", "1"));
    TRY(rm_code_select(code, settings_text(settings, "rm-selection", ""),
                       settings_integer(settings, "interleaver-seed", 0)));

    scheme->code = code;
    scheme->relays = settings_has(settings, "relay");
    scheme->info_bits = info_bits;
    scheme->mother_bits = 2 * (size_t)code->half;
    uint32_t* index = ARENA_NEW(&scheme->memory, uint32_t, scheme->mother_bits);
    TRY(arena_status(&scheme->memory));
    for (uint32_t i = 0; i < scheme->mother_bits; i++)
        index[i] = i;
    for (int s = 0; s <= scheme->relays; s++) {
        scheme->senders[s].coded_bits = scheme->mother_bits >> scheme->relays;
        scheme->senders[s].mother_index = index + s * code->half;
    }
    return COOPDSM_OK;
}

static void encode(const coopdsm_scheme* scheme, int sender, const uint8_t* bits, uint8_t* mother)
{
    (void)sender;
    const bitset message = rm_message_of(scheme->code, bits);
    rm_encode(scheme->code, &message, mother);
}

typedef struct {
    rm_decoder decoder;
    rm_part parts[2];
    float llrs[2 * RM_MAX_HALF];
    /* For the best receiver alone */
    slot_detectors detectors;
    float* metrics[2];
} state;

static coopdsm_status init_state(state* s, arena* memory, const decoder_request* request,
                                 int block_bits)
{
    const coopdsm_scheme* scheme = request->scheme;
    const rm_code* code = scheme->code;
    const int list_size = scheme->preset == PRESET_BEST ? BEST_LIST_SIZE : LIST_SIZE;
    for (int p = 0; p < 2; p++)
        s->parts[p] = (rm_part){.start = p * code->half,
                                .length = (int)scheme->senders[p].coded_bits,
                                .block_bits = block_bits};
    return rm_decoder_init(&s->decoder, memory, code,
                           settings_is(&scheme->settings, "algorithm", "hard"),
                           code->info_bits > RM_LARGEST_ML ? list_size : 0, block_bits);
}

static coopdsm_status init_decoder(void* s, arena* memory, const decoder_request* request,
                                   size_t* lanes)
{
    *lanes = 1;
    return init_state(s, memory, request, 1);
}

static void load(void* opaque, size_t lane, const float* const* soft)
{
    state* s = opaque;
    (void)lane;
    for (int p = 0; p < 2; p++) {
        rm_part* part = &s->parts[p];
        part->llrs = soft[p] ? s->llrs + part->start : NULL;
        if (soft[p])
            KERNEL(llr_clip)(soft[p], (size_t)part->length, LLR_LIMIT, s->llrs + part->start);
    }
}

static void run(void* opaque, size_t frames, uint8_t* bits, coopdsm_report* reports)
{
    state* s = opaque;
    (void)frames;
    /* About half the bits of a wrong word are wrong. */
    *reports = (coopdsm_report){.error_rate = rm_decode(&s->decoder, s->parts, bits) / 2};
}

/* The best receiver sums the metrics of whole symbols: bit LLRs forget that bits err together. */
static coopdsm_status init_best(void* opaque, arena* memory, const decoder_request* request)
{
    state* s = opaque;
    const scheme_sender* source = &request->scheme->senders[0];
    const size_t count = detector_metric_count(&source->modem, source->coded_bits);
    for (int p = 0; p < request->senders && count > 0; p++)
        s->metrics[p] = ARENA_NEW(memory, float, count);
    TRY(slot_detectors_init(&s->detectors, memory, request));
    return init_state(s, memory, request, count > 0 ? source->modem.block_bits : 1);
}

static coopdsm_status receive_best(void* opaque, const coopdsm_observation* slots, uint8_t* bits,
                                   coopdsm_report* report)
{
    state* s = opaque;
    TRY(slot_detectors_run(&s->detectors, slots, s->detectors.scheme->detection));
    for (int p = 0; p < s->detectors.senders; p++) {
        rm_part* part = &s->parts[p];
        part->llrs = s->detectors.soft[p];
        part->metrics = s->metrics[p];
        part->error_rate = sender_error_rate(&slots[p]);
        if (part->llrs && part->metrics)
            detector_metrics(&s->detectors.detectors[p], s->metrics[p]);
    }
    run(s, 1, bits, report);
    return COOPDSM_OK;
}

static const decoder_class decoder = {sizeof(state), init_decoder, load, run};
static const receiver_class best = {sizeof(state), init_best, receive_best};

#define RM_DEFAULTS "rm-code=2,5 rm-construction=kp rm-selection=best"
#define RM_FAMILY                                                                                  \
    .modems = "sm|dsm|single", .constellation = "qpsk", .link_defaults = "fading=frame",           \
    .build = build, .encode = encode, .decoder = &decoder, .receivers = {[PRESET_BEST] = &best}

const scheme_class rmc_scheme = {.name = "rmc", .defaults = RM_DEFAULTS, RM_FAMILY};
const scheme_class drmc_scheme = {
    .name = "drmc", .defaults = RM_DEFAULTS " relay=always", RM_FAMILY};
