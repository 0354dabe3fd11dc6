/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_CHANNEL_MEASURED_H
#define COOPDSM_CHANNEL_MEASURED_H

/* Channel matrices from a file. The first nr rows and nt columns of each are used. */

#include "base/arena.h"

typedef struct {
    size_t count;
    coopdsm_complex* matrices; /* [count][nr][nt], scaled together to E|h|^2 = 1 */
} measured_channels;

coopdsm_status measured_channels_read(measured_channels* channels, arena* memory, const char* path,
                                      int nt, int nr);

#endif
