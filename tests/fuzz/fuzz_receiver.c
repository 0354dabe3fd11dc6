/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The input's first byte chooses a receiver, and the rest, over and over, is all that it is given.
 */
#include "base/numbers.h"
#include "scheme_from_text.h"

#include <gr-coopdsm/receiver.h>

#include <string.h>

static const char* const SCHEMES[] = {
    "scheme=gdmtc info-bits=256 nt=2 nr=2 interleaver=random",
    "scheme=gdmtc info-bits=48 nt=3 nr=1 relays=3",
    "scheme=tc info-bits=48 nt=2 nr=2 constellation=16qam",
    "scheme=uncoded info-bits=200 nt=4 nr=2 constellation=qpsk",
    "scheme=dtc",
    "scheme=drmc",
    "scheme=drmc modem=dsm nt=2 rm-code=3,6",
    "scheme=rmc algorithm=hard",
    "scheme=dttcm info-bits=64",
    "scheme=dtc-sp info-bits=20",
    "scheme=rsc-sp info-bits=20",
};
enum { CASES = COUNT_OF(SCHEMES) * RECEIVERS, MOST_VALUES = 4096 };

static void check_result(const coopdsm_scheme* scheme, const uint8_t* bits, coopdsm_report report)
{
    if (!(report.error_rate >= 0 && report.error_rate <= 0.501f))
        abort();
    for (size_t i = 0; i < coopdsm_scheme_info_bits(scheme); i++)
        if (bits[i] > 1)
            abort();
}

static void receive(const coopdsm_scheme* scheme, const coopdsm_complex* values, uint8_t shape)
{
    const coopdsm_complex* antennas[COOPDSM_MAX_NR];
    for (size_t r = 0; r < COOPDSM_MAX_NR; r++)
        antennas[r] = values + 7 * r;
    coopdsm_observation slots[COOPDSM_MAX_SENDERS];
    for (int s = 0; s < COOPDSM_MAX_SENDERS; s++)
        slots[s] = (coopdsm_observation){.antennas = shape >> s & 1 ? NULL : antennas,
                                         .channel = values + 1 + s,
                                         .channel_count =
                                             shape & 16 ? 1 : coopdsm_scheme_symbols(scheme, s),
                                         .noise = shape & 32 ? 0 : fabsf(crealf(values[s])),
                                         .signal = shape & 64 ? 0 : fabsf(cimagf(values[s])),
                                         .sender_error_rate = crealf(values[s + 1])};
    coopdsm_receiver* receiver = NULL;
    uint8_t bits[256];
    coopdsm_report report;
    if (coopdsm_receiver_create(scheme, COOPDSM_ROLE_DESTINATION, 1, &receiver) ||
        coopdsm_receiver_add(receiver, slots, 1 + coopdsm_scheme_relays(scheme)) ||
        coopdsm_receiver_run(receiver, bits, &report) != 1)
        abort();
    check_result(scheme, bits, report);
    coopdsm_receiver_destroy(receiver);
}

static void decode(const coopdsm_scheme* scheme, const float* values, size_t batch)
{
    const float* const soft[COOPDSM_MAX_SENDERS] = {values, values + 1, values + 2, values + 3};
    const int senders = coopdsm_scheme_users(scheme) + coopdsm_scheme_relays(scheme);
    coopdsm_decoder* decoder = NULL;
    uint8_t bits[256];
    coopdsm_report report;
    if (coopdsm_decoder_create(scheme, COOPDSM_ROLE_DESTINATION, batch, &decoder) ||
        coopdsm_decoder_add(decoder, soft, senders) ||
        coopdsm_decoder_run(decoder, bits, &report) != 1)
        abort();
    check_result(scheme, bits, report);
    coopdsm_decoder_destroy(decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static coopdsm_scheme* schemes[CASES];
    static coopdsm_complex values[MOST_VALUES];
    if (size < 3)
        return 0;
    const size_t index = data[0] % CASES;
    if (!schemes[index])
        schemes[index] = scheme_from_text(SCHEMES[index / RECEIVERS], index % RECEIVERS);
    for (size_t i = 0; i < sizeof values; i++)
        ((uint8_t*)values)[i] = data[2 + i % (size - 2)];
    receive(schemes[index], values, data[1]);
    decode(schemes[index], (const float*)values, 1 + (data[1] >> 7));
    return 0;
}
