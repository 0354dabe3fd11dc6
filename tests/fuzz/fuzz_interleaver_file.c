/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whatever a file holds, the result is a true permutation or an error that names the setting. */
#include <gr-coopdsm/interleaver.h>

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    for (size_t length = 1; length <= 16; length *= 4) {
        uint32_t* permutation = malloc(length * sizeof *permutation);
        if (!permutation)
            return 0;
        if (coopdsm_interleaver_parse((const char*)data, size, length, permutation) == COOPDSM_OK) {
            uint32_t seen = 0;
            for (size_t i = 0; i < length; i++)
                seen |= 1u << permutation[i];
            if (seen != (1u << length) - 1)
                abort();
        } else if (strncmp(coopdsm_last_error(), "interleaver: ", 13) != 0) {
            abort();
        }
        free(permutation);
    }
    return 0;
}
