/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * What an operator needs in order to set gains and aim antennas. A level is the variance of a block
 * of samples, so that a radio's DC offset does not count. Bursts then show in the loudest block,
 * and the noise in the quietest.
 */
#include "mac/monitor.h"

#include "phy/math/signals.h"

#include <string.h>

/* The shortest burst is longer than a cycle, so one block in each is enough. */
enum { CYCLE = 5 * METER_BLOCK };
/* A converter's limit is a step or two below 1, and 8 bits have steps of 1/128. */
static const float CLIPPING = 0.99F;

static void measure_block(level_meter* meter, bool is_first)
{
    coopdsm_complex mean;
    float powers[METER_BLOCK];
    const float level = KERNEL(clean_samples)(meter->block, METER_BLOCK, &mean);
    const float peak = KERNEL(sample_powers)((const coopdsm_complex* const[]){meter->block}, 1,
                                             METER_BLOCK, powers);
    for (size_t i = 0; i < METER_BLOCK && peak >= CLIPPING * CLIPPING; i++)
        meter->clipped +=
            fmaxf(fabsf(crealf(meter->block[i])), fabsf(cimagf(meter->block[i]))) >= CLIPPING;
    meter->loudest = fmaxf(meter->loudest, level);
    meter->quietest = is_first ? level : fminf(meter->quietest, level);
}

void monitor_samples(monitor* self, const coopdsm_complex* const* antennas, int antenna_count,
                     size_t offset, size_t count)
{
    for (size_t part; count > 0; offset += part, count -= part) {
        const size_t at = self->samples % CYCLE;
        part = MIN(count, (at < METER_BLOCK ? METER_BLOCK : CYCLE) - at);
        self->samples += part;
        for (int antenna = 0; antenna < antenna_count && at < METER_BLOCK; antenna++) {
            level_meter* meter = &self->levels[antenna];
            memcpy(meter->block + at, antennas[antenna] + offset, part * sizeof *meter->block);
            if (at + part == METER_BLOCK)
                measure_block(meter, self->samples == METER_BLOCK);
        }
        self->metered += at + part == METER_BLOCK ? METER_BLOCK : 0;
    }
}

void monitor_burst(monitor* self, const burst_head* head, int antenna_count, bool is_first)
{
    const int sender = head->control.sender;
    self->bursts[sender]++;
    self->snrs[sender] += head->snr;
    self->carriers[sender] += head->lock.carrier;
    if (!is_first)
        return;
    for (int antenna = 0; antenna < antenna_count; antenna++)
        self->antenna_snrs[antenna] += head->antenna_snr[antenna];
    self->transmit_correlation += head->transmit_correlation;
    self->delay_spread += head->delay_spread;
    self->neighbour_db += head->interference_db;
    self->inverted += head->inverted;
}

void monitor_describe(const burst_head* head, coopdsm_findings* findings)
{
    *findings = (coopdsm_findings){.transmit_correlation = head->transmit_correlation,
                                   .delay_spread = head->delay_spread,
                                   .blanked = head->blanked,
                                   .neighbour_db = head->interference_db,
                                   .inverted = head->inverted};
}

static float mean(double sum, uint64_t count)
{
    return count > 0 ? (float)(sum / (double)count) : NAN;
}

static float decibels(float power)
{
    return isnan(power) ? NAN : 10 * log10f(fmaxf(power, 0));
}

void monitor_read(const monitor* self, const band_survey* band, int antenna_count, int first_sender,
                  coopdsm_survey* survey)
{
    const uint64_t bursts = self->bursts[first_sender];
    const int64_t blanked = band->blanked - self->band_before.blanked;
    *survey = (coopdsm_survey){
        .samples = self->samples,
        .preambles = (uint64_t)(band->preambles - self->band_before.preambles),
        .antennas = antenna_count,
        .findings = {.transmit_correlation = mean(self->transmit_correlation, bursts),
                     .delay_spread = mean(self->delay_spread, bursts),
                     .blanked = mean((double)blanked,
                                     (uint64_t)(band->samples - self->band_before.samples)),
                     .neighbour_db = mean(self->neighbour_db, bursts),
                     .inverted = mean((double)self->inverted, bursts)},
        .spurs = MIN(band->spurs, COOPDSM_MAX_SPURS)};
    for (int antenna = 0; antenna < antenna_count; antenna++) {
        const level_meter* meter = &self->levels[antenna];
        survey->loudest_db[antenna] = decibels(meter->loudest);
        survey->quietest_db[antenna] = decibels(meter->quietest);
        survey->clipped[antenna] = mean((double)meter->clipped, MAX(self->metered, 1));
        survey->antenna_snr_db[antenna] = decibels(mean(self->antenna_snrs[antenna], bursts));
    }
    for (int sender = 0; sender < COOPDSM_MAX_SENDERS; sender++) {
        survey->bursts[sender] = self->bursts[sender];
        survey->snr_db[sender] = decibels(mean(self->snrs[sender], self->bursts[sender]));
        survey->carriers[sender] = mean(self->carriers[sender], self->bursts[sender]);
    }
    for (int spur = 0; spur < survey->spurs; spur++) {
        survey->spur_frequencies[spur] = band->spur_frequencies[spur];
        survey->spur_levels_db[spur] = decibels(band->spur_powers[spur]);
    }
}
