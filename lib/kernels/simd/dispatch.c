/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "kernels/simd/dispatch.h"

#include "base/error.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <strings.h>

enum { UNDECIDED = -1 };
static atomic_int active = UNDECIDED;
static atomic_bool request_refused;

const char* isa_name(isa set)
{
    static const char* const names[ISA_COUNT] = {"plain", "portable", "avx2", "avx512"};
    return names[set];
}

bool isa_supported(isa set)
{
#ifdef __x86_64__
    if (set == ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
               __builtin_cpu_supports("bmi2");
    if (set == ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
    return set <= ISA_PORTABLE;
}

static isa choose(void)
{
    const char* request = getenv("COOPDSM_ISA");
    isa widest = ISA_PLAIN;
    for (isa set = ISA_PLAIN; set < ISA_COUNT; set++) {
        if (!isa_supported(set))
            continue;
        if (request && strcasecmp(request, isa_name(set)) == 0)
            return set;
        widest = set;
    }
    request_refused = request && *request;
    return widest;
}

isa isa_active(void)
{
    if (active == UNDECIDED)
        active = (int)choose();
    return (isa)active;
}

void isa_force(isa set)
{
    active = (int)set;
}

coopdsm_status isa_check(void)
{
    const isa widest = isa_active();
    if (request_refused)
        return INVALID("COOPDSM_ISA: use plain, portable, avx2 or avx512; this processor goes up "
                       "to %s",
                       isa_name(widest));
    return COOPDSM_OK;
}

const char* coopdsm_instruction_set(void)
{
    return isa_check() == COOPDSM_OK ? isa_name(isa_active()) : NULL;
}
