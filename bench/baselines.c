/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "baselines.h"

#include "base/bits.h"

static float block_metric(const modem_spec* spec, coopdsm_complex matches[][DSM_MAX_NT],
                          uint64_t word)
{
    const int nt = spec->nt;
    const uint8_t* permutation = spec->permutations + (word >> nt * spec->symbol_bits) * (size_t)nt;
    float metric = 0;
    for (int t = nt - 1; t >= 0; t--, word >>= spec->symbol_bits)
        metric +=
            crealf(matches[t][permutation[t]] * spec->points[word % (1u << spec->symbol_bits)]);
    return metric;
}

void brute_force_dsm(const modem_spec* spec, const coopdsm_observation* observation, size_t bits,
                     float* llrs)
{
    const size_t nt = (size_t)spec->nt;
    const size_t width = (size_t)spec->block_bits;
    const float scale = 2 / (observation->noise * (2 + observation->noise));
    for (size_t block = 0; block * width < bits; block++) {
        coopdsm_complex matches[DSM_MAX_NT][DSM_MAX_NT] = {{0}};
        for (size_t entry = 0; entry < nt * nt; entry++)
            for (int r = 0; r < spec->nr; r++) {
                const coopdsm_complex* before = observation->antennas[r] + block * nt;
                matches[entry / nt][entry % nt] +=
                    scale * conjf(before[nt + entry / nt]) * before[entry % nt];
            }
        float totals[DSM_MAX_BLOCK_BITS][2];
        for (size_t bit = 0; bit < width; bit++)
            totals[bit][0] = totals[bit][1] = LOG_ZERO;
        for (uint64_t word = 0; word >> width == 0; word++) {
            const float metric = block_metric(spec, matches, word);
            for (size_t bit = 0; bit < width; bit++) {
                float* total = &totals[bit][word >> (width - 1 - bit) & 1];
                *total = spec->log_map ? log_add(*total, metric) : MAX(*total, metric);
            }
        }
        for (size_t bit = 0; bit < width && block * width + bit < bits; bit++)
            llrs[block * width + bit] = totals[bit][1] - totals[bit][0];
    }
}

coopdsm_status plain_ml_init(plain_ml* decoder, arena* memory, const coopdsm_scheme* scheme)
{
    const size_t info_bits = scheme->info_bits;
    if (info_bits > 16)
        return INVALID("info-bits: too many codewords for a table");
    *decoder = (plain_ml){.scheme = scheme};
    for (int s = 0; s < scheme_senders(scheme); s++)
        decoder->length += scheme->senders[s].coded_bits;
    float* sign = decoder->signs = ARENA_NEW(memory, float, decoder->length << info_bits);
    uint8_t* mother = ARENA_NEW(memory, uint8_t, scheme->mother_bits);
    TRY(arena_status(memory));
    for (uint32_t word = 0; word >> info_bits == 0; word++)
        for (int s = 0; s < scheme_senders(scheme); s++) {
            const scheme_sender* sender = &scheme->senders[s];
            uint8_t bits[16];
            bits_write(bits, info_bits, 0, (int)info_bits, word);
            scheme->class->encode(scheme, s, bits, mother);
            for (size_t i = 0; i < sender->coded_bits; i++)
                *sign++ = mother[sender->mother_index ? sender->mother_index[i] : i] ? 1.0f : -1.0f;
        }
    return COOPDSM_OK;
}

void plain_ml_decode(const plain_ml* decoder, const float* const* llrs, uint8_t* bits)
{
    const coopdsm_scheme* scheme = decoder->scheme;
    const float* sign = decoder->signs;
    float best = LOG_ZERO;
    uint32_t likeliest = 0;
    for (uint32_t word = 0; word >> scheme->info_bits == 0; word++) {
        float correlation = 0;
        for (int s = 0; s < scheme_senders(scheme); s++)
            for (size_t i = 0; i < scheme->senders[s].coded_bits; i++)
                correlation += *sign++ * llrs[s][i];
        likeliest = correlation > best ? word : likeliest;
        best = MAX(correlation, best);
    }
    bits_write(bits, scheme->info_bits, 0, (int)scheme->info_bits, likeliest);
}
