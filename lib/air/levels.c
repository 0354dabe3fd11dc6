/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * The link budget. At two samples a symbol, a path with Es/N0 = S brings S / 2 times the noise's
 * power in each sample. Each receiver's gain is set so that noise, DC, its strongest path and the
 * interference together have a fixed level.
 */
#include "air/levels.h"

#include "air/draw.h"

/* Stands for an ideal link. It still fades, since antennas that send must differ. */
static const double IDEAL_SNR_DB = 70;
/* An RMS amplitude well below full scale. */
static const double RECEIVED_LEVEL = 0.1;

static double path_snr_db(const coopdsm_air* air, int from, int to)
{
    if (MAX(from, to) == AIR_RADIOS - 1)
        return air->snr_db + (MIN(from, to) > 0 ? settings_real(&air->link, "rd-gain", 0) : 0);
    if (air_side_is_ideal(air))
        return IDEAL_SNR_DB;
    /* Between two users the papers count from twice the direct link's Es. */
    const double base = air->snr_db + (air->two_users ? 10 * log10(2) : 0);
    return settings_real(&air->link, "sr-snr", base + settings_real(&air->link, "sr-gain", 0));
}

/* The destination counts only if it acknowledges, and a source without relays hears nobody else. */
static bool counts_in_level(const coopdsm_air* air, int from, int to)
{
    if (from == AIR_RADIOS - 1)
        return from != to && air->radios[from].sender != PORT_ABSENT;
    return from < air->senders && (to > 0 || air->senders > 1);
}

void air_set_levels(coopdsm_air* air)
{
    const double dc = air->options.dc_offset;
    for (int to = 0; to < AIR_RADIOS; to++) {
        air_radio* radio = &air->radios[to];
        double strongest = 0;
        for (int from = 0; from < AIR_RADIOS; from++) {
            air->paths[from][to].snr = from_db(fmin(path_snr_db(air, from, to), 200));
            if (counts_in_level(air, from, to))
                strongest = fmax(strongest, air->paths[from][to].snr);
        }
        const int first = to > 0 ? 0 : air->two_users ? 1 : AIR_RADIOS - 1;
        const double wanted = air->paths[first][to].snr / 2;
        const double others = wanted * interference_power(&air->interference);
        radio->noise = (float)(RECEIVED_LEVEL / sqrt(1 + dc * dc + strongest / 2 + others));
        radio->signal = (float)(radio->noise * sqrt(wanted));
        for (int antenna = 0; antenna < radio->inputs; antenna++)
            radio->dc[antenna] = (coopdsm_complex)(dc * phasor_of(air_draw(air->seed, DRAW_DC, to,
                                                                           (uint64_t)antenna)));
    }
}

coopdsm_status coopdsm_air_set_snr(coopdsm_air* air, double snr_db)
{
    REQUIRE(air);
    if (!(snr_db >= -200))
        return INVALID("snr: %g dB is not a number from -200 up", snr_db);
    air->snr_db = snr_db;
    air_set_levels(air);
    return COOPDSM_OK;
}
