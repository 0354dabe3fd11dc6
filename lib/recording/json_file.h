/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_RECORDING_JSON_FILE_H
#define COOPDSM_RECORDING_JSON_FILE_H

#include "recording/files.h"

#include <jansson.h>

/* Reads a JSON object without its annotations. The caller gives it to json_decref. */
coopdsm_status json_file_load(const file_part* part, json_t** root);

#endif
