/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_MAC_MONITOR_H
#define COOPDSM_MAC_MONITOR_H

#include "phy/findings.h"

#include <gr-coopdsm/burst.h>

enum { METER_BLOCK = 256 };

typedef struct {
    coopdsm_complex block[METER_BLOCK];
    float loudest;
    float quietest;
    uint64_t clipped;
} level_meter;

/* Sums, for a survey to take the means of. All zero at the start. */
typedef struct {
    level_meter levels[COOPDSM_MAX_NR];
    uint64_t samples;
    uint64_t metered;
    band_survey band_before;

    uint64_t bursts[COOPDSM_MAX_SENDERS];
    double snrs[COOPDSM_MAX_SENDERS];
    double carriers[COOPDSM_MAX_SENDERS];
    double antenna_snrs[COOPDSM_MAX_NR];
    double transmit_correlation;
    double delay_spread;
    double neighbour_db;
    uint64_t inverted;
} monitor;

void monitor_samples(monitor* self, const coopdsm_complex* const* antennas, int antenna_count,
                     size_t offset, size_t count);
/* `is_first` is true for the sender whose bursts the survey describes in full. */
void monitor_burst(monitor* self, const burst_head* head, int antenna_count, bool is_first);
void monitor_read(const monitor* self, const band_survey* band, int antenna_count, int first_sender,
                  coopdsm_survey* survey);

/* Copies what the receiver found in a burst. */
void monitor_describe(const burst_head* head, coopdsm_findings* findings);

#endif
