/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/convolutional/rsc.h"

#include "base/bits.h"

#include <stdlib.h>

coopdsm_status polynomials_parse(const char* text, int count, const char* form, unsigned* values)
{
    const char* at = text;
    for (int i = 0; i < count; i++) {
        at += strspn(at, " ");
        const size_t digits = strspn(at, "01234567");
        values[i] = (unsigned)strtoul(at, NULL, 8);
        at += digits + strspn(at + digits, " ");
        if (digits == 0 || digits > 6 || *at != (i + 1 < count ? ',' : '\0'))
            return INVALID("polynomials: '%.60s' is not %d octal numbers, %s", text, count, form);
        at++;
    }
    return COOPDSM_OK;
}

coopdsm_status rsc_parse(const char* text, rsc_code* code)
{
    unsigned values[2];
    TRY(polynomials_parse(text, 2, "feedback then forward, such as 7,5", values));
    const unsigned feedback = values[0];
    const unsigned forward = values[1];
    if (feedback < 3 || feedback >= 2 * RSC_MAX_STATES || feedback % 2 == 0)
        return INVALID("polynomials: the feedback %o must be odd and from 3 to 37 (memory 1 to 4)",
                       feedback);
    const int memory = 31 - __builtin_clz(feedback);
    if (forward == 0 || forward == feedback || forward >> (memory + 1))
        return INVALID("polynomials: the forward polynomial %o must be no longer than the feedback "
                       "%o, differ from it, and not be 0",
                       forward, feedback);
    *code = (rsc_code){memory, feedback, forward};
    return COOPDSM_OK;
}

static uint16_t encode_byte(rsc_code code, unsigned state, unsigned byte)
{
    unsigned parity = 0;
    for (int i = 7; i >= 0; i--) {
        const unsigned branch = rsc_branch(code, state, byte >> i & 1);
        parity = parity << 1 | rsc_branch_parity(code, branch);
        state = branch >> 1;
    }
    return (uint16_t)(parity << 8 | state);
}

void rsc_encoder_init(rsc_encoder* encoder, rsc_code code)
{
    encoder->code = code;
    for (unsigned state = 0; state < 1u << code.memory; state++)
        encoder->from_state[state] = encode_byte(code, state, 0);
    for (unsigned byte = 0; byte < 256; byte++)
        encoder->from_input[byte] = encode_byte(code, 0, byte);
}

unsigned rsc_encode(const rsc_encoder* encoder, const uint8_t* bits, size_t count, uint8_t* parity)
{
    unsigned state = 0;
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        const unsigned both =
            encoder->from_state[state] ^ encoder->from_input[bits_pack8(bits + i)];
        bits_unpack8((uint8_t)(both >> 8), parity + i);
        state = both & 0xff;
    }
    for (; i < count; i++) {
        const unsigned branch = rsc_branch(encoder->code, state, bits[i] & 1);
        parity[i] = (uint8_t)rsc_branch_parity(encoder->code, branch);
        state = branch >> 1;
    }
    return state;
}

void rsc_terminate(rsc_code code, unsigned state, uint8_t* tail)
{
    for (size_t i = 0; i < (size_t)code.memory; i++, state >>= 1) {
        tail[2 * i] = (uint8_t)rsc_branch_input(code, state);
        tail[2 * i + 1] = (uint8_t)rsc_branch_parity(code, state);
    }
}
