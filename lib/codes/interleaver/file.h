/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CODES_INTERLEAVER_FILE_H
#define COOPDSM_CODES_INTERLEAVER_FILE_H

#include "base/error.h"

coopdsm_status interleaver_read_file(const char* path, size_t length, uint32_t* permutation);

#endif
