/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * Bits to symbols. A block's first bits choose an antenna, or for DSM the rank of a permutation p,
 * and the rest are symbols. DSM sends S_k = U_(k-1) X_k from S_0 = I on, where X[p(t)][t] = s_t,
 * and U is S with its entries scaled to modulus 1. That keeps the power of QAM from drifting.
 */
#include "base/bits.h"
#include "kernels/detect/coherent.h"
#include "modem/modem_spec.h"

/* Reads a whole word where the frame has room, which is nearly everywhere. */
static inline uint32_t label_at(const uint8_t* bits, size_t count, size_t start, int width)
{
    if (width <= 8 && start + 8 <= count)
        return bits_pack8(bits + start) >> (8 - width);
    return bits_read(bits, count, start, width);
}

typedef struct {
    const uint8_t* bits;
    size_t count;
    size_t at;
    uint64_t buffer;
    int held; /* its lowest bits, which are not taken yet */
} bit_reader;

/* The next `width` bits, up to 56, are the lowest of the result. */
static inline uint64_t take(bit_reader* reader, int width)
{
    for (; reader->held < width; reader->held += 8, reader->at += 8)
        reader->buffer = reader->buffer << 8 | label_at(reader->bits, reader->count, reader->at, 8);
    reader->held -= width;
    return reader->buffer >> reader->held;
}

/*
 * Each slot of the last block is remembered as a byte: its antenna, and below it whole steps around
 * the circle, so that no error builds up.
 */
enum { ANTENNA_SHIFT = 5 };
_Static_assert(2 * DSM_MAX_POINTS <= 1 << ANTENNA_SHIFT && DSM_MAX_NT << ANTENNA_SHIFT <= 256,
               "a sum of two steps and an antenna must fit a byte");

static inline __attribute__((always_inline)) void map_dsm_psk(const modem_spec* spec, size_t nt,
                                                              int symbol_bits, bit_reader reader,
                                                              coopdsm_complex* const* antennas)
{
    const unsigned mask = (1u << symbol_bits) - 1;
    const int block_bits = spec->block_bits;
    const size_t ranks = ((size_t)1 << spec->index_bits) - 1;
    const uint8_t* permutations = spec->permutations;
    coopdsm_complex circle[DSM_MAX_POINTS];
    for (unsigned label = 0; label <= mask; label++)
        circle[spec->steps[label]] = spec->points[label];
    uint64_t before = 0;
    for (size_t t = 0; t < nt; t++)
        before |= (uint64_t)t << ANTENNA_SHIFT << 8 * t;
    const size_t symbols = modem_symbols(spec, reader.count);
    for (size_t start = nt; start < symbols; start += nt) {
        const uint64_t block = take(&reader, block_bits);
        const uint8_t* from = permutations + (block >> nt * (size_t)symbol_bits & ranks) * nt;
        uint64_t now = 0;
#pragma GCC unroll 4
        for (size_t t = 0; t < nt; t++) {
            const size_t label = block >> (nt - 1 - t) * (size_t)symbol_bits & mask;
            const size_t slot =
                ((before >> 8 * from[t]) + spec->steps[label]) & (7u << ANTENNA_SHIFT | mask);
            now |= (uint64_t)slot << 8 * t;
            memcpy(antennas[slot >> ANTENNA_SHIFT] + start + t, circle + (slot & mask),
                   sizeof *circle);
        }
        before = now;
    }
}

/* What each slot of the last block sent: from which antenna, and at what phase. */
typedef struct {
    size_t antennas[DSM_MAX_NT];
    double _Complex phasors[DSM_MAX_NT]; /* of modulus 1 */
} qam_memory;

static void map_dsm_qam(const modem_spec* spec, bit_reader reader, coopdsm_complex* const* antennas)
{
    const size_t nt = (size_t)spec->nt;
    const unsigned mask = (1u << spec->symbol_bits) - 1;
    double _Complex phasors[DSM_MAX_POINTS];
    for (unsigned label = 0; label <= mask; label++) {
        const double _Complex point = spec->points[label];
        phasors[label] = point / sqrt(creal(point * conj(point)));
    }
    qam_memory memories[2] = {0};
    for (size_t t = 0; t < nt; t++) {
        memories[0].antennas[t] = t;
        memories[0].phasors[t] = 1;
    }
    const size_t blocks = modem_blocks(spec, reader.count);
    for (size_t block = 1; block <= blocks; block++) {
        const qam_memory* before = &memories[(block - 1) % 2];
        qam_memory* now = &memories[block % 2];
        const size_t rank = take(&reader, spec->index_bits) & (((size_t)1 << spec->index_bits) - 1);
        for (size_t t = 0; t < nt; t++) {
            const size_t label = take(&reader, spec->symbol_bits) & mask;
            const size_t from = spec->permutations[rank * nt + t];
            now->antennas[t] = before->antennas[from];
            now->phasors[t] = before->phasors[from] * phasors[label];
            antennas[now->antennas[t]][block * nt + t] =
                (coopdsm_complex)(before->phasors[from] * spec->points[label]);
        }
    }
}

static void map_dsm(const modem_spec* spec, const uint8_t* bits, size_t count,
                    coopdsm_complex* const* antennas)
{
    const bit_reader reader = {.bits = bits, .count = count};
    for (int t = 0; t < spec->nt; t++)
        antennas[t][t] = 1;
    if (spec->qam)
        map_dsm_qam(spec, reader, antennas);
    else if (spec->nt == 4 && spec->symbol_bits == 1)
        map_dsm_psk(spec, 4, 1, reader, antennas);
    else if (spec->nt == 2 && spec->symbol_bits == 1)
        map_dsm_psk(spec, 2, 1, reader, antennas);
    else
        map_dsm_psk(spec, (size_t)spec->nt, spec->symbol_bits, reader, antennas);
}

static void map_coherent(const modem_spec* spec, const uint8_t* bits, size_t count,
                         coopdsm_complex* const* antennas)
{
    const size_t uses = (size_t)spec->uses;
    const int width = spec->block_bits;
    const int symbol_bits = spec->symbol_bits;
    for (size_t at = 0, symbol = 0; at < count; at += (size_t)width, symbol += uses) {
        const uint32_t label = label_at(bits, count, at, width);
        const coopdsm_complex* point = spec->points + (label & ((1u << symbol_bits) - 1)) * uses;
        coopdsm_complex* out = antennas[label >> symbol_bits] + symbol;
        out[0] = point[0];
        if (uses == 2)
            out[1] = point[1];
    }
}

void modem_map(const modem_spec* spec, const uint8_t* bits, size_t count,
               coopdsm_complex* const* antennas)
{
    for (int t = 0; t < spec->nt && spec->nt > 1; t++)
        memset(antennas[t], 0, modem_symbols(spec, count) * sizeof(coopdsm_complex));
    if (spec->kind == MODEM_DSM)
        map_dsm(spec, bits, count, antennas);
    else if (spec->block_bits == 1)
        KERNEL(bpsk_map)(bits, count, antennas[0]);
    else
        map_coherent(spec, bits, count, antennas);
}
