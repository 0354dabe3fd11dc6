/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_KERNELS_SIMD_DISPATCH_H
#define COOPDSM_KERNELS_SIMD_DISPATCH_H

#include <gr-coopdsm/base.h>

#include <stdbool.h>

/* Kernels work on rows of 64 bytes whatever the instruction set, so layouts never depend on it. */
enum { ROW_BYTES = 64, ROW_FLOATS = 16 };

/* Stands for ln 0. Sums of a few stay finite, and differences are never NaN. */
#define LOG_ZERO (-1e30f)

typedef enum { ISA_PLAIN, ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_COUNT } isa;

bool isa_supported(isa set);
const char* isa_name(isa set);
isa isa_active(void);
/* Fails if COOPDSM_ISA asks for what cannot run here. */
coopdsm_status isa_check(void);
/* For tests and benchmarks, which go through every supported set. */
void isa_force(isa set);

#ifdef __x86_64__
#define KERNEL_X86(...) __VA_ARGS__
#else
#define KERNEL_X86(...)
#endif

/*
 * With a function type NAME_kernel, declares its versions, and NAME(...) style access through
 * KERNEL(NAME)(...). A source file defines its version as KERNEL_NAME(NAME).
 */
#define KERNEL_DECLARE(name)                                                                       \
    name##_kernel name##_plain, name##_portable KERNEL_X86(, name##_avx2, name##_avx512);          \
    static inline name##_kernel* name##_for(isa set)                                               \
    {                                                                                              \
        static name##_kernel* const versions[ISA_COUNT] = {                                        \
            name##_plain, name##_portable, KERNEL_X86(name##_avx2, name##_avx512)};                \
        return versions[set];                                                                      \
    }
#define KERNEL(name) name##_for(isa_active())

#define KERNEL_JOIN(name, set) name##_##set
#define KERNEL_EXPAND(name, set) KERNEL_JOIN(name, set)
#define KERNEL_NAME(name) KERNEL_EXPAND(name, KERNEL_ISA)

#endif
