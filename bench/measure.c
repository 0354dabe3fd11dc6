/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Times one case through the public API, and prints: bits a CPU second, FER, BER, frames, the
 * seconds that it took to build the scheme, and the bytes of the scheme and of a simulation.
 *
 *   measure decoder|decoder-one|receiver-one|simulation SNR_DB SECONDS NAME=VALUE...
 *   measure detector|brute-force|plain-ml SNR_DB SECONDS NAME=VALUE...
 */
#include "baselines.h"
#include "schemes/receivers/slot_detectors.h"
#include "sim/simulation.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
    const char* name;
    const coopdsm_scheme* scheme;
    coopdsm_simulation* sim;
    arena memory;
    size_t batch;
    uint8_t* sent;
    uint8_t* decoded;
    float* soft[COOPDSM_MAX_SENDERS]; /* [frame][value], in the order of encoding */
    double seconds;
    size_t bytes;
    coopdsm_counts counts;
} bench;

static void must(coopdsm_status status)
{
    if (status != COOPDSM_OK) {
        fprintf(stderr, "measure: %s\n", coopdsm_last_error());
        exit(2);
    }
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static size_t bytes_allocated(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void count_errors(bench* b, size_t frames)
{
    const size_t bits = b->scheme->info_bits;
    for (size_t frame = 0; frame < frames; frame++) {
        uint64_t errors = 0;
        for (size_t i = frame * bits; i < (frame + 1) * bits; i++)
            errors += b->sent[i] != b->decoded[i];
        b->counts.frames++;
        b->counts.bits += bits;
        b->counts.frame_errors += errors > 0;
        b->counts.bit_errors += errors;
    }
}

static void next_frame(bench* b, size_t place, coopdsm_observation* slots)
{
    coopdsm_counts ignored = {0};
    const uint8_t* sent = simulation_draw(b->sim, b->counts.frames + place, 0);
    must(simulation_carry(b->sim, b->counts.frames + place, 0, slots, &ignored));
    memcpy(b->sent + place * b->scheme->info_bits, sent, b->scheme->info_bits);
}

static void fill_soft_values(bench* b, slot_detectors* detectors)
{
    for (size_t place = 0; place < b->batch; place++) {
        coopdsm_observation slots[COOPDSM_MAX_SENDERS];
        next_frame(b, place, slots);
        must(slot_detectors_run(detectors, slots, SUM_LOG_MAP));
        for (int s = 0; s < detectors->senders; s++) {
            const size_t count = coopdsm_scheme_soft_values(b->scheme, s);
            const uint32_t* order = coopdsm_scheme_channel_interleaver(b->scheme, s);
            for (size_t i = 0; i < count; i++)
                b->soft[s][place * count + (order ? order[i] : i)] = detectors->soft[s][i];
        }
    }
}

static void decode_batch(bench* b, coopdsm_decoder* decoder, const plain_ml* baseline)
{
    const int senders = scheme_senders(b->scheme);
    const size_t lanes = coopdsm_decoder_batch(decoder);
    for (size_t place = 0; place < b->batch; place++) {
        const float* soft[COOPDSM_MAX_SENDERS] = {NULL};
        for (int s = 0; s < senders; s++)
            soft[s] = b->soft[s] + place * coopdsm_scheme_soft_values(b->scheme, s);
        if (baseline) {
            plain_ml_decode(baseline, soft, b->decoded + place * b->scheme->info_bits);
            continue;
        }
        must(coopdsm_decoder_add(decoder, soft, senders));
        if ((place + 1) % lanes == 0)
            coopdsm_decoder_run(decoder, b->decoded + (place + 1 - lanes) * b->scheme->info_bits,
                                NULL);
    }
}

/* From float LLRs to bits. */
static void time_decoder(bench* b, double seconds)
{
    coopdsm_decoder* decoder;
    slot_detectors detectors;
    plain_ml baseline;
    const bool plain = strcmp(b->name, "plain-ml") == 0;
    const size_t batch = strcmp(b->name, "decoder-one") == 0 ? 1 : COOPDSM_BATCH_FASTEST;
    const decoder_request request = decoder_request_for(b->scheme, COOPDSM_ROLE_DESTINATION, batch);
    must(coopdsm_decoder_create(b->scheme, COOPDSM_ROLE_DESTINATION, batch, &decoder));
    must(slot_detectors_init(&detectors, &b->memory, &request));
    for (int s = 0; s < request.senders; s++)
        b->soft[s] =
            ARENA_NEW(&b->memory, float, b->batch* coopdsm_scheme_soft_values(b->scheme, s));
    if (plain)
        must(plain_ml_init(&baseline, &b->memory, b->scheme));
    must(arena_status(&b->memory));
    while (b->seconds < seconds) {
        fill_soft_values(b, &detectors);
        const double start = cpu_seconds();
        decode_batch(b, decoder, plain ? &baseline : NULL);
        b->seconds += cpu_seconds() - start;
        count_errors(b, b->batch);
    }
    coopdsm_decoder_destroy(decoder);
}

/* From samples to bits, one frame at a time. */
static void time_receiver(bench* b, double seconds)
{
    coopdsm_receiver* receiver;
    must(coopdsm_receiver_create(b->scheme, COOPDSM_ROLE_DESTINATION, 1, &receiver));
    while (b->seconds < seconds) {
        coopdsm_observation slots[COOPDSM_MAX_SENDERS];
        next_frame(b, 0, slots);
        const double start = cpu_seconds();
        must(coopdsm_receiver_add(receiver, slots, 1 + b->scheme->relays));
        coopdsm_receiver_run(receiver, b->decoded, NULL);
        b->seconds += cpu_seconds() - start;
        count_errors(b, 1);
    }
    coopdsm_receiver_destroy(receiver);
}

/* From samples to LLRs, for the scheme uncoded. */
static void time_detector(bench* b, double seconds)
{
    const size_t bits = b->scheme->info_bits;
    const bool brute_force = strcmp(b->name, "brute-force") == 0;
    coopdsm_modem* modem;
    must(coopdsm_modem_create(coopdsm_scheme_settings(b->scheme), bits, &modem));
    float* llrs = ARENA_NEW(&b->memory, float, bits);
    must(arena_status(&b->memory));
    while (b->seconds < seconds) {
        coopdsm_observation slots[COOPDSM_MAX_SENDERS];
        next_frame(b, 0, slots);
        const double start = cpu_seconds();
        if (brute_force)
            brute_force_dsm(&b->scheme->senders[0].modem, slots, bits, llrs);
        else
            must(coopdsm_modem_detect(modem, slots, NULL, llrs));
        b->seconds += cpu_seconds() - start;
        for (size_t i = 0; i < bits; i++)
            b->decoded[i] = llrs[i] > 0;
        count_errors(b, 1);
    }
    coopdsm_modem_destroy(modem);
}

static void time_simulation(bench* b, const coopdsm_settings* settings, double snr_db,
                            double seconds)
{
    coopdsm_simulation* sim;
    const size_t others = bytes_allocated();
    must(coopdsm_simulation_create(b->scheme, settings, &sim));
    b->bytes += bytes_allocated() - others;
    const double start = cpu_seconds();
    while (b->seconds < seconds) {
        must(coopdsm_simulation_run(sim, snr_db, b->counts.frames, b->batch, &b->counts));
        b->seconds = cpu_seconds() - start;
    }
    coopdsm_simulation_destroy(sim);
}

int main(int argc, char** argv)
{
    const int kind =
        argc < 4 ? -1
                 : choice_index(
                       "decoder|decoder-one|plain-ml|detector|brute-force|receiver-one|simulation",
                       argv[1]);
    if (kind < 0) {
        fprintf(stderr, "usage: measure CASE SNR_DB SECONDS NAME=VALUE...\n");
        return 2;
    }
    coopdsm_settings* settings;
    must(coopdsm_settings_create(&settings));
    for (int i = 4; i < argc; i++) {
        char* value = argv[i];
        const char* name = strsep(&value, "=");
        must(coopdsm_settings_set(settings, name, value));
    }
    const double snr_db = strtod(argv[2], NULL);
    const double seconds = strtod(argv[3], NULL);
    coopdsm_scheme* scheme;
    const size_t others = bytes_allocated();
    const double start = cpu_seconds();
    must(coopdsm_scheme_create(settings, &scheme));
    const double design_seconds = cpu_seconds() - start;
    bench b = {.name = argv[1], .scheme = scheme, .bytes = bytes_allocated() - others};
    must(simulation_of_codewords(scheme, settings, true, snr_db, &b.sim));
    /* Enough bits for reading the clock not to count. */
    b.batch = round_up(divide_up(32768, scheme->info_bits), coopdsm_simulation_batch(b.sim));
    b.sent = ARENA_NEW(&b.memory, uint8_t, b.batch * scheme->info_bits);
    b.decoded = ARENA_NEW(&b.memory, uint8_t, b.batch * scheme->info_bits);
    must(arena_status(&b.memory));

    if (kind <= 2)
        time_decoder(&b, seconds);
    else if (kind <= 4)
        time_detector(&b, seconds);
    else if (kind == 5)
        time_receiver(&b, seconds);
    else
        time_simulation(&b, settings, snr_db, seconds);
    printf("%.6g %.6g %.6g %.0f %.4g %zu\n", (double)b.counts.bits / b.seconds,
           (double)b.counts.frame_errors / (double)b.counts.frames,
           (double)b.counts.bit_errors / (double)b.counts.bits, (double)b.counts.frames,
           design_seconds, b.bytes);

    arena_release(&b.memory);
    coopdsm_simulation_destroy(b.sim);
    coopdsm_scheme_destroy(scheme);
    coopdsm_settings_destroy(settings);
    return 0;
}
