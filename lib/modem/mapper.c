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

/* What each slot of the last block sent: from which antenna, and at what phase. */
typedef struct {
    uint8_t antennas[DSM_MAX_NT];
    uint8_t steps[DSM_MAX_NT];           /* PSK: whole steps, so that no error builds up */
    double _Complex phasors[DSM_MAX_NT]; /* QAM: of modulus 1 */
} dsm_memory;

static void map_dsm(const modem_spec* spec, const uint8_t* bits, size_t count,
                    coopdsm_complex* const* antennas)
{
    const int nt = spec->nt;
    const unsigned mask = (1u << spec->symbol_bits) - 1;
    coopdsm_complex circle[DSM_MAX_POINTS];
    double _Complex phasors[DSM_MAX_POINTS];
    for (unsigned label = 0; label <= mask; label++) {
        const double _Complex point = spec->points[label];
        circle[spec->steps[label]] = spec->points[label];
        phasors[label] = point / sqrt(creal(point * conj(point)));
    }
    dsm_memory memories[2] = {0};
    for (int t = 0; t < nt; t++) {
        memories[0].antennas[t] = (uint8_t)t;
        memories[0].phasors[t] = 1;
        antennas[t][t] = 1;
    }
    size_t at = 0;
    for (size_t block = 1; at < count; block++) {
        const dsm_memory* before = &memories[(block - 1) % 2];
        dsm_memory* now = &memories[block % 2];
        const size_t rank = label_at(bits, count, at, spec->index_bits);
        at += (size_t)spec->index_bits;
        for (int t = 0; t < nt; t++, at += (size_t)spec->symbol_bits) {
            const uint32_t label = label_at(bits, count, at, spec->symbol_bits);
            const int from = spec->permutations[rank * (size_t)nt + (size_t)t];
            now->antennas[t] = before->antennas[from];
            coopdsm_complex* out = &antennas[now->antennas[t]][block * (size_t)nt + (size_t)t];
            if (spec->qam) {
                *out = (coopdsm_complex)(before->phasors[from] * spec->points[label]);
                now->phasors[t] = before->phasors[from] * phasors[label];
            } else {
                now->steps[t] = (uint8_t)((before->steps[from] + spec->steps[label]) & mask);
                *out = circle[now->steps[t]];
            }
        }
    }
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
