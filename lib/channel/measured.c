/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/measured.h"

#include "base/numbers.h"
#include "channel/npy.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { LARGEST_FILE = 1 << 30 };

static coopdsm_status take_matrices(measured_channels* channels, arena* memory,
                                    const npy_array* array, size_t nt, size_t nr)
{
    if (array->axes < 2)
        return INVALID("it must have the axes [...][rx][tx], and has only %d", array->axes);
    const size_t rows = array->shape[array->axes - 2];
    const size_t columns = array->shape[array->axes - 1];
    if (rows < nr || columns < nt)
        return INVALID("its last two axes give %zu receive and %zu transmit antennas, but the link "
                       "has nr = %zu and nt = %zu",
                       rows, columns, nr, nt);
    channels->count = array->count / (rows * columns);
    const size_t total = channels->count * nr * nt;
    channels->matrices = ARENA_NEW(memory, coopdsm_complex, total);
    TRY(arena_status(memory));
    double scale = 0;
    for (int pass = 0; pass < 2; pass++) {
        double energy = 0;
        for (size_t i = 0; i < total; i++) {
            const size_t matrix = i / (nr * nt);
            const double _Complex gain =
                npy_element(array, (matrix * rows + i / nt % nr) * columns + i % nt);
            energy += creal(gain * conj(gain));
            if (!isfinite(energy))
                return INVALID("matrix %zu, counted from 0, is not finite", matrix);
            channels->matrices[i] = (coopdsm_complex)(gain * scale);
        }
        scale = sqrt((double)total / energy);
        if (!isfinite(scale))
            return INVALID("all its gains are 0");
    }
    return COOPDSM_OK;
}

static coopdsm_status read_bytes(const char* path, arena* scratch, uint8_t** bytes, size_t* size)
{
    struct stat about;
    if (stat(path, &about) != 0)
        return FAIL(COOPDSM_ERROR_FILE, "%s", strerror(errno));
    if (!S_ISREG(about.st_mode) || about.st_size > LARGEST_FILE)
        return INVALID("it is not a file of at most 1 GiB");
    *bytes = ARENA_NEW(scratch, uint8_t, (size_t)about.st_size);
    TRY(arena_status(scratch));
    FILE* file = fopen(path, "rb");
    if (!file)
        return FAIL(COOPDSM_ERROR_FILE, "%s", strerror(errno));
    *size = fread(*bytes, 1, (size_t)about.st_size, file);
    fclose(file);
    return COOPDSM_OK;
}

coopdsm_status measured_channels_read(measured_channels* channels, arena* memory, const char* path,
                                      int nt, int nr)
{
    arena scratch = {0};
    uint8_t* bytes = NULL;
    size_t size = 0;
    npy_array array;
    coopdsm_status status = read_bytes(path, &scratch, &bytes, &size);
    if (status == COOPDSM_OK)
        status = npy_parse(bytes, size, &array);
    if (status == COOPDSM_OK)
        status = take_matrices(channels, memory, &array, (size_t)nt, (size_t)nr);
    arena_release(&scratch);
    if (status == COOPDSM_OK)
        return COOPDSM_OK;
    char reason[200];
    snprintf(reason, sizeof reason, "%s", coopdsm_last_error());
    return FAIL(status, "channel-file: %.250s: %s", path, reason);
}
