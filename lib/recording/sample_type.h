/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_SAMPLE_TYPE_H
#define COOPDSM_RECORDING_SAMPLE_TYPE_H

/* How samples are stored, and their conversion to floats. */

#include <gr-coopdsm/base.h>

#include <stdbool.h>

typedef struct {
    char kind; /* 'f', 'i' or 'u' */
    int bytes; /* of I or Q */
    bool big_endian;
    bool real; /* there is no Q */
} sample_type;

/* From SigMF's name, such as ci16_le. Without an order it is little-endian. */
bool sample_type_named(const char* name, sample_type* type);
/* From the ending that recorders give a raw file, such as .cfile. */
bool sample_type_of_file(const char* path, sample_type* type);

/* `count` values, with full scale at 1. `bytes` starts on an 8-byte boundary, and is spoilt. */
void sample_type_convert(sample_type type, uint8_t* bytes, size_t count, float* values);

#endif
