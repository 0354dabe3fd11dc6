/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "channel/npy.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 1024 };

/* The header is a Python dictionary. Returns where the value of `key` starts, or an empty text. */
static const char* value_of(const char* header, const char* key)
{
    const char* at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static coopdsm_status read_type(const char* type, npy_array* array)
{
    static const char* const types[] = {"f4", "f8", "c8", "c16"};
    const size_t length = strcspn(type, "'\"");
    for (size_t i = 0; i < 4 && (*type == '<' || *type == '>'); i++)
        if (length == 1 + strlen(types[i]) && strncmp(type + 1, types[i], length - 1) == 0) {
            array->big_endian = *type == '>';
            array->is_complex = i >= 2;
            array->part_bytes = i % 2 ? 8 : 4;
            return COOPDSM_OK;
        }
    return INVALID("its type is '%.*s'; save it as complex64 or complex128",
                   length < 20 ? (int)length : 20, type);
}

static coopdsm_status read_shape(const char* at, size_t most, npy_array* array)
{
    array->count = 1;
    for (at += *at == '('; *(at += strspn(at, ", L")) != ')';) {
        if (*at < '0' || *at > '9' || array->axes == NPY_MAX_AXES)
            return INVALID("its shape cannot be read, or has over %d axes", NPY_MAX_AXES);
        char* end = NULL;
        const size_t length = array->shape[array->axes++] = strtoull(at, &end, 10);
        if (length == 0 || length > most / array->count)
            return INVALID(length ? "it is cut short" : "it is empty");
        array->count *= length;
        at = end;
    }
    return array->count <= most ? COOPDSM_OK : INVALID("it is cut short");
}

coopdsm_status npy_parse(const uint8_t* bytes, size_t size, npy_array* array)
{
    *array = (npy_array){0};
    if (size >= 2 && memcmp(bytes, "PK", 2) == 0)
        return INVALID("it is an archive such as .npz; save one array with numpy.save");
    if (size < 12 || memcmp(bytes, "\x93NUMPY", 6) != 0 || bytes[6] < 1 || bytes[6] > 3)
        return INVALID("it is not a .npy file, as numpy.save writes them");
    const size_t start = bytes[6] == 1 ? 10 : 12;
    size_t length = 0;
    for (size_t i = start; i-- > 8;)
        length = length << 8 | bytes[i];
    if (length > size - start)
        return INVALID("it is cut short");
    char header[LONGEST_HEADER + 1] = "";
    memcpy(header, bytes + start, length < LONGEST_HEADER ? length : LONGEST_HEADER);
    TRY(read_type(value_of(header, "descr"), array));
    array->first_axis_fastest = *value_of(header, "fortran_order") == 'T';
    array->data = bytes + start + length;
    const size_t element = array->part_bytes * (1 + array->is_complex);
    return read_shape(value_of(header, "shape"), (size - start - length) / element, array);
}

static double part_at(const npy_array* array, size_t part)
{
    const uint8_t* bytes = array->data + part * array->part_bytes;
    uint64_t word = 0;
    for (size_t i = 0; i < array->part_bytes; i++)
        word = word << 8 | bytes[array->big_endian ? i : array->part_bytes - 1 - i];
    const uint32_t half = (uint32_t)word;
    float narrow;
    double wide;
    memcpy(&narrow, &half, sizeof narrow);
    memcpy(&wide, &word, sizeof wide);
    return array->part_bytes == 4 ? narrow : wide;
}

double _Complex npy_element(const npy_array* array, size_t index)
{
    size_t place = index;
    if (array->first_axis_fastest) {
        place = 0;
        for (int axis = array->axes; axis-- > 0; index /= array->shape[axis])
            place = place * array->shape[axis] + index % array->shape[axis];
    }
    return array->is_complex
               ? __builtin_complex(part_at(array, 2 * place), part_at(array, 2 * place + 1))
               : part_at(array, place);
}
