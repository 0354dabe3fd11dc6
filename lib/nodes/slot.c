/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "nodes/slot.h"

#include "base/error.h"
#include "base/numbers.h"
#include "modem/detector.h"

/* A slot with less than this fraction of the power that H and N0 promise holds no signal. */
static const float EMPTY_BELOW = 0.4f;
static const float SNR_LIMIT = 1e10f;

static size_t symbols_of(const time_slot* self)
{
    return self->codewords * self->word_symbols;
}

static coopdsm_status add_meter(time_slot* self, const coopdsm_settings* settings)
{
    /* A frame of one block shows how many symbols a block takes, and how many open a frame. */
    coopdsm_modem* probe = NULL;
    TRY(coopdsm_modem_create(settings, 1, &probe));
    const size_t block_bits = (size_t)coopdsm_modem_block_bits(probe);
    const bool has_reference = !coopdsm_modem_is_coherent(probe);
    const size_t block_symbols = coopdsm_modem_symbols(probe) / (has_reference ? 2 : 1);
    coopdsm_modem_destroy(probe);
    const size_t blocks = symbols_of(self) / block_symbols - has_reference;
    return coopdsm_modem_create(settings, blocks * block_bits, &self->meter);
}

coopdsm_status slot_init(time_slot* self, const coopdsm_scheme* scheme, int sender,
                         size_t codewords)
{
    const int users = coopdsm_scheme_users(scheme);
    *self = (time_slot){
        .nr = coopdsm_scheme_nr(scheme),
        .columns = coopdsm_scheme_is_coherent(scheme) ? users * coopdsm_scheme_nt(scheme) : 0,
        .users = users,
        .codewords = codewords,
        .word_symbols = coopdsm_scheme_symbols(scheme, sender),
    };
    if (users > 1)
        return COOPDSM_OK;
    coopdsm_settings modem = {0};
    coopdsm_status status = coopdsm_scheme_modem(scheme, sender, &modem);
    if (status == COOPDSM_OK)
        status = add_meter(self, &modem);
    settings_clear(&modem);
    return status;
}

void slot_release(time_slot* self)
{
    coopdsm_modem_destroy(self->meter);
}

static float mean_power(const coopdsm_complex* values, size_t count)
{
    /* Separate sums, so that the compiler may keep them in vectors. */
    enum { SUMS = 16 };
    const float* parts = (const float*)values;
    float sums[SUMS] = {0};
    size_t i = 0;
    for (; i + SUMS <= 2 * count; i += SUMS)
        for (int lane = 0; lane < SUMS; lane++)
            sums[lane] += parts[i + lane] * parts[i + lane];
    float total = 0;
    for (; i < 2 * count; i++)
        total += parts[i] * parts[i];
    for (int lane = 0; lane < SUMS; lane++)
        total += sums[lane];
    return total / (float)count;
}

coopdsm_status slot_measure(time_slot* self, const coopdsm_observation* heard,
                            coopdsm_observation* measured, float* snr_db)
{
    *measured = (coopdsm_observation){0};
    *snr_db = NAN;
    if (!heard || !heard->antennas)
        return COOPDSM_OK;
    TRY(observation_check(heard, self->nr, self->columns > 0, symbols_of(self)));
    const size_t matrices = heard->sender_channel_count;
    if (heard->sender_channel && matrices != 1 && matrices != symbols_of(self))
        return INVALID("sender_channel: give 1 matrix or %zu, not %zu", symbols_of(self), matrices);

    float power = 0;
    for (int antenna = 0; antenna < self->nr; antenna++)
        power += mean_power(heard->antennas[antenna], symbols_of(self)) / (float)self->nr;
    float noise = heard->noise;
    float signal = heard->signal > 0 ? heard->signal : power - noise;
    if (self->columns > 0)
        signal = mean_power(heard->channel, heard->channel_count * self->nr * self->columns);
    if (power == 0 || (self->columns > 0 && power < EMPTY_BELOW * (signal + noise)))
        return COOPDSM_OK;

    *measured = *heard;
    /* The noise behind an amplifying relay is not white, and the receiver takes it apart itself. */
    const bool amplified = heard->sender_noise_fraction > 0 || heard->sender_channel;
    if (noise == 0 && self->meter && !heard->sender_channel) {
        TRY(coopdsm_modem_estimate(self->meter, heard, &noise, &signal));
        if (noise > 0 && signal > 0 && isfinite(noise + signal) && !amplified) {
            measured->noise = noise;
            measured->signal = signal;
        }
    } else if (noise == 0) {
        noise = fmaxf(power - (float)self->users * signal, 0);
    }
    *snr_db = 10 * log10f(fminf(fmaxf(signal / noise, 1 / SNR_LIMIT), SNR_LIMIT));
    return COOPDSM_OK;
}

coopdsm_observation slot_codeword(const time_slot* self, const coopdsm_observation* frame,
                                  size_t word, const coopdsm_complex** antennas)
{
    coopdsm_observation part = *frame;
    if (!frame->antennas)
        return part;
    const size_t start = word * self->word_symbols;
    for (int antenna = 0; antenna < self->nr; antenna++)
        antennas[antenna] = frame->antennas[antenna] + start;
    part.antennas = antennas;
    if (self->columns > 0 && frame->channel_count > 1) {
        part.channel += start * self->nr * self->columns;
        part.channel_count = self->word_symbols;
    }
    if (frame->sender_channel && frame->sender_channel_count > 1) {
        part.sender_channel += start * self->columns * self->columns;
        part.sender_channel_count = (uint32_t)self->word_symbols;
    }
    return part;
}
