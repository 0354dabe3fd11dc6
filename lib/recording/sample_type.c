/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "recording/sample_type.h"

#include "base/numbers.h"
#include "recording/files.h"

#include <volk/volk.h>

#include <stdlib.h>
#include <string.h>

bool sample_type_named(const char* name, sample_type* type)
{
    static const char* const kinds[] = {"f32", "f64", "i8", "i16", "i32", "u8", "u16", "u32"};
    for (size_t i = 0; i < COUNT_OF(kinds) && (name[0] == 'c' || name[0] == 'r'); i++) {
        const size_t length = strlen(kinds[i]);
        if (strncmp(name + 1, kinds[i], length) != 0)
            continue;
        const char* order = name + 1 + length;
        *type = (sample_type){name[1], (int)strtol(kinds[i] + 1, NULL, 10) / 8,
                              !strcmp(order, "_be"), name[0] == 'r'};
        return !*order || !strcmp(order, "_le") || type->big_endian;
    }
    return false;
}

bool sample_type_of_file(const char* path, sample_type* type)
{
    static const char* const endings[][2] = {
        {".cfile", "cf32"}, {".cf32", "cf32"}, {".fc32", "cf32"}, {".cf64", "cf64"},
        {".fc64", "cf64"},  {".ci16", "ci16"}, {".cs16", "ci16"}, {".sc16", "ci16"},
        {".ci8", "ci8"},    {".cs8", "ci8"},   {".sc8", "ci8"},   {".cu8", "cu8"}};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (ends_with(path, endings[i][0]))
            return sample_type_named(endings[i][1], type);
    return false;
}

static void swap_bytes(uint8_t* bytes, size_t size, size_t count)
{
    for (; count > 0; count--, bytes += size)
        for (size_t i = 0; i < size / 2; i++) {
            const uint8_t first = bytes[i];
            bytes[i] = bytes[size - 1 - i];
            bytes[size - 1 - i] = first;
        }
}

#define CONVERT(type, scale, shift)                                                                \
    for (size_t i = 0; i < count; i++) {                                                           \
        type value;                                                                                \
        memcpy(&value, bytes + i * sizeof value, sizeof value);                                    \
        values[i] = (float)value * (scale) - (shift);                                              \
    }

static void convert_24_bits(const uint8_t* bytes, size_t count, float* values)
{
    for (size_t i = 0; i < count; i++) {
        const int32_t raised = (int32_t)little_endian(bytes + 3 * i, 3) ^ 0x800000;
        values[i] = (float)(raised - 0x800000) * 0x1p-23f;
    }
}

void sample_type_convert(sample_type type, uint8_t* bytes, size_t count, float* values)
{
    if (type.bytes == 3) {
        convert_24_bits(bytes, count, values);
        return;
    }
    if (type.big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        swap_bytes(bytes, (size_t)type.bytes, count);
    if (type.kind == 'f' && type.bytes == 4)
        memcpy(values, bytes, count * sizeof *values);
    else if (type.kind == 'f')
        CONVERT(double, 1, 0)
    else if (type.kind == 'i' && type.bytes == 1)
        volk_8i_s32f_convert_32f(values, (const int8_t*)bytes, 0x1p7f, (unsigned)count);
    else if (type.kind == 'i' && type.bytes == 2)
        volk_16i_s32f_convert_32f(values, (const int16_t*)(const void*)bytes, 0x1p15f,
                                  (unsigned)count);
    else if (type.kind == 'i')
        CONVERT(int32_t, 0x1p-31f, 0)
    else if (type.bytes == 1)
        CONVERT(uint8_t, 0x1p-7f, 1)
    else if (type.bytes == 2)
        CONVERT(uint16_t, 0x1p-15f, 1)
    else
        CONVERT(uint32_t, 0x1p-31f, 1)
}
