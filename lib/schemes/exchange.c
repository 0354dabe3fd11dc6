/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Two users tell each other their bits, uncoded. */
#include "kernels/bits/soft_bits.h"
#include "modem/detector.h"
#include "schemes/scheme.h"

#include <gr-coopdsm/two_users.h>

struct coopdsm_exchange {
    arena memory;
    detector detector;
    float* llrs;
};

size_t coopdsm_exchange_symbols(const coopdsm_scheme* scheme)
{
    return divide_up(scheme->exchanged_bits, 2);
}

static coopdsm_status init(coopdsm_exchange* exchange, size_t bits)
{
    const modem_spec spec = modem_spec_qpsk(1, true);
    exchange->llrs = ARENA_NEW(&exchange->memory, float, bits);
    return detector_init(&exchange->detector, &exchange->memory, &spec, bits);
}

coopdsm_status coopdsm_exchange_create(const coopdsm_scheme* scheme, coopdsm_exchange** exchange)
{
    REQUIRE(exchange);
    *exchange = NULL;
    REQUIRE(scheme);
    if (scheme->exchanged_bits == 0)
        return INVALID("scheme: %s has no exchange between users; dtc-sp has", scheme->class->name);
    ARENA_CONSTRUCT(exchange, init(*exchange, scheme->exchanged_bits));
}

void coopdsm_exchange_destroy(coopdsm_exchange* exchange)
{
    if (exchange)
        arena_release(&exchange->memory);
}

void coopdsm_exchange_send(const coopdsm_exchange* exchange, const uint8_t* own_bits,
                           coopdsm_complex* symbols)
{
    modem_map(&exchange->detector.spec, own_bits, exchange->detector.bits, &symbols);
}

coopdsm_status coopdsm_exchange_receive(coopdsm_exchange* exchange,
                                        const coopdsm_observation* observation,
                                        uint8_t* partner_bits, float* error_rate)
{
    REQUIRE(exchange);
    REQUIRE(partner_bits);
    const size_t count = exchange->detector.bits;
    TRY(detector_observe(&exchange->detector, observation));
    detector_llrs(&exchange->detector, NULL, SUM_LOG_MAP, exchange->llrs);
    const float errors = KERNEL(llr_decide)(exchange->llrs, count, partner_bits);
    if (error_rate)
        *error_rate = errors / (float)count;
    return COOPDSM_OK;
}
