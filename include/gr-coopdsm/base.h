/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_H
#define COOPDSM_BASE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#include <complex>
typedef std::complex<float> coopdsm_complex;
#define COOPDSM_API extern "C" __attribute__((visibility("default")))
#else
typedef float _Complex coopdsm_complex;
#define COOPDSM_API __attribute__((visibility("default")))
#endif

/*
 * Conventions of the whole library:
 * - Bits are unpacked, one a byte, and only the lowest bit of a byte is read.
 * - An LLR is ln P(1)/P(0).
 * - Only _create functions allocate. Every _destroy function accepts NULL.
 * - A handle serves one thread at a time, unless it is passed as const.
 * - Structs grow into their `reserved` members, so zero them before filling them in.
 */

typedef enum {
    COOPDSM_OK = 0,
    COOPDSM_ERROR_INVALID = 1, /**< a setting or an argument makes no sense */
    COOPDSM_ERROR_MEMORY = 2,
    COOPDSM_ERROR_FILE = 3,
} coopdsm_status;

/** Why the last call that failed on this thread did so. */
COOPDSM_API const char* coopdsm_last_error(void);

/** The release, as "major.minor.patch". */
COOPDSM_API const char* coopdsm_version(void);

/**
 * The kernels in use: "avx512", "avx2", "portable" or "plain". The environment variable
 * COOPDSM_ISA forces one. If it names one that cannot run here, this returns NULL, and creating a
 * scheme, modem or channel fails with the reason.
 */
COOPDSM_API const char* coopdsm_instruction_set(void);

#endif
