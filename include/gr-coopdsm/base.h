/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_BASE_H
#define COOPDSM_BASE_H

#include <stddef.h>
#include <stdint.h>

/**
 * @file
 * Status codes, the last error, and the conventions of the whole library.
 * - Bits are unpacked, one a byte, and only the lowest bit of a byte is read.
 * - A log-likelihood ratio (LLR) is ln P(1)/P(0).
 * - Only functions that create a handle allocate, unless a function says that it does.
 * - A handle serves one thread at a time, unless it is passed as const.
 * - Structs grow into their `reserved` members, so zero them before filling them in.
 * - Settings are named as on the command line. See settings.h.
 */

#ifdef __cplusplus
#include <complex>
typedef std::complex<float> coopdsm_complex;
#define COOPDSM_API extern "C" __attribute__((visibility("default")))
#else
/** A complex sample. In C++ it is std::complex of float, which has the same layout. */
typedef float _Complex coopdsm_complex;
/** Marks a function that the library exports. */
#define COOPDSM_API __attribute__((visibility("default")))
#endif

/** How a call went. After a failure, coopdsm_last_error() says why. */
typedef enum {
    COOPDSM_OK = 0,            /**< it worked */
    COOPDSM_ERROR_INVALID = 1, /**< a setting or an argument makes no sense */
    COOPDSM_ERROR_MEMORY = 2,  /**< there is not enough memory */
    COOPDSM_ERROR_FILE = 3,    /**< a file could not be read or written */
} coopdsm_status;

/** @return Why the last call that failed on this thread did so. */
COOPDSM_API const char* coopdsm_last_error(void);

/** @return The release, as "major.minor.patch". */
COOPDSM_API const char* coopdsm_version(void);

/**
 * Names the kernels in use. The environment variable COOPDSM_ISA forces a choice. If it names one
 * that cannot run here, creating a scheme, modem or channel fails with the reason.
 * @return "avx512", "avx2", "portable" or "plain", or NULL if the forced choice cannot run.
 */
COOPDSM_API const char* coopdsm_instruction_set(void);

#endif
