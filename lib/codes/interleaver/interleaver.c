/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "codes/interleaver/interleaver.h"

#include "base/settings.h"
#include "codes/interleaver/file.h"

#include <string.h>

coopdsm_status interleaver_build(const interleaver_request* request, uint32_t* permutation)
{
    const char* kind = request->kind;
    const size_t length = request->rules.length;
    const int named = choice_index("random|s-random|cmi", kind);
    const size_t longest = named > 0 ? INTERLEAVER_MAX_DESIGNED : INTERLEAVER_MAX_LENGTH;
    if (length < 1 || length > longest)
        return INVALID("info-bits: this interleaver takes 1 to %zu, not %zu", longest, length);
    if (named == 0) {
        interleaver_random(length, request->rules.seed, permutation);
        return COOPDSM_OK;
    }
    if (named > 0)
        return interleaver_design(&request->rules, named == 2, permutation);
    if (strchr(kind, ',') && kind[strspn(kind, "0123456789,[]() ")] == '\0')
        return coopdsm_interleaver_parse(kind, strlen(kind), length, permutation);
    return interleaver_read_file(kind, length, permutation);
}

coopdsm_status coopdsm_interleaver_build(const char* kind, size_t length, uint64_t seed,
                                         uint32_t* permutation)
{
    REQUIRE(kind);
    if (length > 0)
        REQUIRE(permutation);
    const interleaver_request request = {kind, {length, seed, RSC_DEFAULT, NULL, 0}};
    return interleaver_build(&request, permutation);
}
