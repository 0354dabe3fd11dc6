/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef COOPDSM_TESTS_C_SUPPORT_LABORATORY_H
#define COOPDSM_TESTS_C_SUPPORT_LABORATORY_H

/*
 * A source, a relay and a destination in a room with troubles. The room owes nothing to the virtual
 * air, and the nodes are reached through the public interface alone. Levels in dB are relative to
 * the source's mean power at a receive antenna.
 */

#include "check.h"

#include <gr-coopdsm/burst.h>

#include <time.h>

typedef struct {
    double db;
    double frequency; /* cycles a symbol */
    double width;     /* the same; 0 for a tone */
} lab_spur;

typedef struct {
    const char* settings;
    int frames;
    uint64_t seed;
    double snr_db;
    bool fades;    /* Rayleigh, anew for each burst. Otherwise cables: a unitary channel */
    double spread; /* rms delay of an exponential profile, in symbols. It fades */
    double echo;   /* symbols to one echo through other cables, which has `echo_db` more power */
    double echo_db;
    double skew;      /* samples by which every other antenna is late, at both ends */
    double carrier;   /* cycles a symbol. The relay's is the opposite */
    double ppm;       /* of the sample clock */
    double doppler;   /* cycles a symbol */
    double linewidth; /* of phase noise, over the symbol rate */
    bool swapped;
    lab_spur spurs[3];     /* those with a frequency of 0 are off */
    double neighbour_db;   /* 0 for none */
    int neighbour_echo;    /* samples to the neighbour's second path, or 0 */
    double packet_db;      /* another network's packets, */
    double packet_duty;    /* on for this fraction of the time, */
    int packet_samples;    /* and each this long */
    bool with_relay;       /* whose own input is 10 dB better, and has the same troubles */
    size_t first_burst_at; /* samples. 0 stands for 4096 */
    /* Called for each frame that the destination gives, if set. */
    void (*inspect)(const coopdsm_station* destination, const coopdsm_frame* frame);
} laboratory;

typedef struct {
    int delivered; /* with the payload that was sent */
    int heard;
    double snr_db;  /* the mean that the destination reports for the source */
    double seconds; /* of processor time, in the destination */
} lab_result;

enum { LAB_TAPS = 80, LAB_LEAD = 12, LAB_PATHS = 12, LAB_NOISE = 1 << 16, LAB_CHUNK = 128 };

typedef struct {
    int antennas;
    size_t length;
    coopdsm_complex* samples[COOPDSM_MAX_NR];
} lab_stream;

typedef struct {
    double delay; /* samples */
    coopdsm_complex gains[COOPDSM_MAX_NR][COOPDSM_MAX_NT];
    float dopplers[COOPDSM_MAX_NR][COOPDSM_MAX_NT];
} lab_path;

/* Pieces of one table, since drawing each sample would take longer than receiving it. */
static inline void lab_noise(uint64_t* seed, size_t count, coopdsm_complex* out)
{
    static coopdsm_complex table[LAB_NOISE];
    for (uint64_t i = 0, own = 99; table[LAB_NOISE - 1] == 0; i++)
        table[i] = draw_complex(&own, 0.5);
    for (size_t done = 0; done < count; done += 512) {
        const coopdsm_complex* a = table + splitmix_below(seed, LAB_NOISE - 512);
        const coopdsm_complex* b = table + splitmix_below(seed, LAB_NOISE - 512);
        const coopdsm_complex phasor = (coopdsm_complex)phasor_of(draw_uniform(seed));
        for (size_t i = 0; i < MIN(count - done, 512); i++)
            out[done + i] = (a[i] + conjf(b[511 - i])) * phasor;
    }
}

static inline lab_stream lab_open(int antennas, size_t length)
{
    lab_stream stream = {.antennas = antennas, .length = length};
    for (int a = 0; a < antennas; a++) {
        stream.samples[a] = calloc(length, sizeof(coopdsm_complex));
        check_that(stream.samples[a], "out of memory");
    }
    return stream;
}

static inline void lab_close(lab_stream* stream)
{
    for (int a = 0; a < stream->antennas; a++)
        free(stream->samples[a]);
}

/* A DFT matrix between random phases has entries of modulus 1, and orthogonal columns or rows. */
static inline void lab_cables(uint64_t* seed, int nr, int nt, double power, lab_path* path)
{
    double columns[COOPDSM_MAX_NT];
    for (int t = 0; t < nt; t++)
        columns[t] = draw_uniform(seed);
    for (int r = 0; r < nr; r++) {
        const double row = draw_uniform(seed);
        for (int t = 0; t < nt; t++)
            path->gains[r][t] =
                (coopdsm_complex)(sqrt(power) *
                                  phasor_of(row + columns[t] + (double)(r * t) / MAX(nr, nt)));
    }
}

static inline int lab_draw_paths(const laboratory* lab, uint64_t* seed, int nr, int nt,
                                 lab_path* paths)
{
    const double first = 2 * draw_uniform(seed);
    memset(paths, 0, LAB_PATHS * sizeof *paths);
    if (!lab->fades && !(lab->spread > 0) && !(lab->doppler > 0)) {
        const double second = lab->echo > 0 ? from_db(lab->echo_db) : 0;
        paths[0].delay = first;
        paths[1].delay = first + 2 * lab->echo;
        lab_cables(seed, nr, nt, 1 / (1 + second), &paths[0]);
        lab_cables(seed, nr, nt, second / (1 + second), &paths[1]);
        return lab->echo > 0 ? 2 : 1;
    }
    const int count = lab->spread > 0 || lab->doppler > 0 ? LAB_PATHS : 1;
    double total = 0;
    for (int p = 0; p < count; p++)
        total += exp(-p / 2.0);
    for (int p = 0; p < count; p++) {
        paths[p].delay = first + p * lab->spread;
        for (int r = 0; r < nr; r++)
            for (int t = 0; t < nt; t++) {
                paths[p].gains[r][t] = draw_complex(seed, exp(-p / 2.0) / total);
                paths[p].dopplers[r][t] = (float)(lab->doppler * cos(M_PI * draw_uniform(seed)));
            }
    }
    return count;
}

/* The response from one antenna to another, `at` samples into a burst and `late` samples late. */
static inline void lab_response(const lab_path* paths, int count, int r, int t, double at,
                                double late, coopdsm_complex* taps)
{
    memset(taps, 0, LAB_TAPS * sizeof *taps);
    for (const lab_path* path = paths; path < paths + count; path++) {
        const double centre = LAB_LEAD + path->delay + late + 1e-6;
        const double _Complex gain = path->gains[r][t] * phasor_of(path->dopplers[r][t] * at / 2);
        for (int k = (int)centre - 7; k <= (int)centre + 8 && k < LAB_TAPS; k++) {
            const float x = (float)(M_PI * (k - centre));
            taps[k] += (coopdsm_complex)gain * (sinf(x) / x * (1 + cosf(x / 8)) / 2);
        }
    }
}

static inline void lab_send(const laboratory* lab, uint64_t* seed, const coopdsm_burst* burst,
                            int nt, double carrier, double gain, lab_stream* to)
{
    lab_path paths[LAB_PATHS];
    const int count = lab_draw_paths(lab, seed, to->antennas, nt, paths);
    const size_t chunk = lab->ppm != 0 || lab->doppler > 0 ? LAB_CHUNK : burst->samples;
    const size_t slack = LAB_LEAD + 2 + (size_t)(fabs(lab->ppm) * 1e-6 * (double)burst->samples);
    lab_stream heard = lab_open(to->antennas, burst->samples + LAB_TAPS + 2 * slack);
    for (size_t done = 0; done < burst->samples; done += chunk)
        for (int r = 0; r < to->antennas; r++)
            for (int t = 0; t < nt; t++) {
                const double drift = lab->ppm * 1e-6 * (double)done;
                coopdsm_complex taps[LAB_TAPS];
                lab_response(paths, count, r, t, (double)done,
                             drift - floor(drift) + lab->skew * (r % 2 + t % 2), taps);
                const coopdsm_complex* in = burst->antennas[t] + done;
                coopdsm_complex* out =
                    heard.samples[r] + done + slack - LAB_LEAD + (ptrdiff_t)floor(drift);
                for (int k = 0; k < LAB_TAPS; k++)
                    for (size_t i = 0; taps[k] != 0 && i < MIN(chunk, burst->samples - done); i++)
                        out[i + k] += taps[k] * in[i];
            }
    double _Complex phasor = gain * phasor_of(draw_uniform(seed));
    const double _Complex step = phasor_of(carrier / 2);
    for (size_t i = 0; i < heard.length; i++, phasor *= step) {
        const size_t at = (size_t)burst->time + i - slack;
        if (lab->linewidth > 0 && i % 4 == 0)
            phasor *= cexp(I * draw_normal(seed) * sqrt(4 * M_PI * lab->linewidth));
        for (int r = 0; r < to->antennas && at < to->length; r++)
            to->samples[r][at] += heard.samples[r][i] * (coopdsm_complex)phasor;
    }
    lab_close(&heard);
}

/* Adds a wave of unit power, `late` samples late, with a random phase at each antenna. */
static inline void lab_interfere(uint64_t* seed, const coopdsm_complex* wave, double db, int late,
                                 lab_stream* to)
{
    for (int r = 0; r < to->antennas; r++) {
        const coopdsm_complex gain =
            (coopdsm_complex)(sqrt(from_db(db)) * phasor_of(draw_uniform(seed)));
        for (size_t i = (size_t)late; i < to->length; i++)
            to->samples[r][i] += gain * wave[i - (size_t)late];
    }
}

/* Noise through four one-pole filters, which fall steeply enough, or else a tone. */
static inline void lab_spur_wave(uint64_t* seed, lab_spur spur, size_t count, coopdsm_complex* wave)
{
    lab_noise(seed, count, wave);
    const float pole = (float)(M_PI * spur.width);
    coopdsm_complex states[4] = {0};
    double _Complex phasor = 1;
    const double _Complex step = phasor_of(spur.frequency / 2);
    double energy = 0;
    for (size_t i = 0; i < count; i++, phasor *= step) {
        for (int s = 0; s < 4; s++)
            states[s] += pole * ((s ? states[s - 1] : wave[i]) - states[s]);
        wave[i] = (spur.width > 0 ? states[3] : 1) * (coopdsm_complex)phasor;
        energy += power_of(wave[i]);
    }
    for (size_t i = 0; i < count; i++)
        wave[i] *= (float)sqrt((double)count / energy);
}

static inline void lab_spoil(const laboratory* lab, uint64_t* seed, double snr_db, lab_stream* to)
{
    lab_stream scratch = lab_open(1, to->length);
    coopdsm_complex* wave = scratch.samples[0];
    for (int r = 0; r < to->antennas; r++) {
        lab_noise(seed, to->length, wave);
        const float deviation = (float)sqrt(2 / from_db(snr_db));
        for (size_t i = 0; i < to->length; i++)
            to->samples[r][i] += wave[i] * deviation;
    }
    for (size_t s = 0; s < COUNT_OF(lab->spurs); s++)
        if (lab->spurs[s].frequency != 0) {
            lab_spur_wave(seed, lab->spurs[s], to->length, wave);
            lab_interfere(seed, wave, lab->spurs[s].db, 0, to);
        }
    if (lab->neighbour_db != 0) {
        lab_noise(seed, to->length, wave);
        lab_interfere(seed, wave, lab->neighbour_db, 0, to);
        if (lab->neighbour_echo)
            lab_interfere(seed, wave, lab->neighbour_db - 6, lab->neighbour_echo, to);
    }
    if (lab->packet_duty > 0) {
        const size_t length = (size_t)lab->packet_samples;
        memset(wave, 0, to->length * sizeof *wave);
        for (size_t at = 0; at + length <= to->length; at += length)
            if (draw_uniform(seed) < lab->packet_duty)
                lab_noise(seed, length, wave + at);
        lab_interfere(seed, wave, lab->packet_db, 0, to);
    }
    for (int r = 0; r < to->antennas && lab->swapped; r++)
        for (size_t i = 0; i < to->length; i++)
            to->samples[r][i] = I * conjf(to->samples[r][i]);
    lab_close(&scratch);
}

/* Gives a station the samples from `*taken` on. Returns false once it has no more to give. */
static inline bool lab_listen(coopdsm_station* station, const lab_stream* from, size_t* taken)
{
    const coopdsm_complex* antennas[COOPDSM_MAX_NR];
    for (int r = 0; r < from->antennas; r++)
        antennas[r] = from->samples[r] + *taken;
    if (*taken == from->length)
        coopdsm_station_end_samples(station);
    *taken += coopdsm_station_listen(station, antennas, from->length - *taken);
    coopdsm_station_notice(station);
    return !coopdsm_station_done(station);
}

/* What makes a burst of the default amplitude arrive with unit power a sample. */
static const double LAB_GAIN = 2 * 1.125 / 0.7;

static inline void lab_relay(const laboratory* lab, const coopdsm_scheme* scheme, uint64_t* seed,
                             lab_stream* at_relay, lab_stream* at_destination)
{
    lab_spoil(lab, seed, lab->snr_db + 10, at_relay);
    coopdsm_station* relay = NULL;
    check_ok(coopdsm_station_create(scheme, 1, NULL, &relay));
    for (size_t taken = 0; lab_listen(relay, at_relay, &taken);) {
        for (coopdsm_burst burst; coopdsm_station_next_burst(relay, &burst);)
            lab_send(lab, seed, &burst, coopdsm_scheme_nt(scheme), -lab->carrier, LAB_GAIN,
                     at_destination);
        for (coopdsm_frame frame; coopdsm_station_next_frame(relay, &frame);)
            continue;
    }
    coopdsm_station_destroy(relay);
}

static inline lab_result lab_receive(const laboratory* lab, const coopdsm_scheme* scheme,
                                     const lab_stream* from)
{
    coopdsm_station* station = NULL;
    check_ok(coopdsm_station_create(scheme, COOPDSM_DESTINATION, NULL, &station));
    lab_result result = {0};
    int measured = 0;
    const clock_t start = clock();
    for (size_t taken = 0; lab_listen(station, from, &taken);)
        for (coopdsm_frame frame; coopdsm_station_next_frame(station, &frame);) {
            const coopdsm_reception* reception = &frame.receptions[0];
            result.delivered += reception->state == COOPDSM_PACKET_INTACT &&
                                reception->packet.payload[0] == (uint8_t)(37 * frame.number);
            if (!isnan(reception->snr_db[0]))
                result.snr_db += (reception->snr_db[0] - result.snr_db) / ++measured;
            if (lab->inspect)
                lab->inspect(station, &frame);
        }
    result.seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    result.heard = (int)coopdsm_station_counters(station)->heard;
    coopdsm_station_destroy(station);
    return result;
}

static inline lab_result lab_run(const laboratory* lab)
{
    coopdsm_scheme* scheme = scheme_of(lab->settings);
    coopdsm_station* source = NULL;
    check_ok(coopdsm_station_create(scheme, 0, NULL, &source));
    const size_t first = lab->first_burst_at ? lab->first_burst_at : 4096;
    coopdsm_station_set_earliest(source, (int64_t)first);
    const size_t length = first + (size_t)lab->frames * coopdsm_station_period(source);
    lab_stream at_destination = lab_open(coopdsm_scheme_nr(scheme), length);
    lab_stream at_relay = lab_open(lab->with_relay ? at_destination.antennas : 0, length);
    uint64_t seed = lab->seed;
    const size_t size = coopdsm_packet_capacity(scheme);
    uint8_t* payload = malloc(size);
    check_that(payload, "out of memory");
    for (int frame = 0; frame < lab->frames; frame++) {
        for (size_t i = 0; i < size; i++)
            payload[i] = i ? (uint8_t)splitmix_next(&seed) : (uint8_t)(37 * frame);
        check_ok(
            coopdsm_station_offer(source, &(coopdsm_packet){.payload = payload, .size = size}));
        coopdsm_burst burst;
        check_that(coopdsm_station_next_burst(source, &burst), "the source sends nothing");
        const int nt = coopdsm_scheme_nt(scheme);
        lab_send(lab, &seed, &burst, nt, lab->carrier, LAB_GAIN, &at_destination);
        if (lab->with_relay)
            lab_send(lab, &seed, &burst, nt, lab->carrier, LAB_GAIN, &at_relay);
    }
    if (lab->with_relay)
        lab_relay(lab, scheme, &seed, &at_relay, &at_destination);
    lab_spoil(lab, &seed, lab->snr_db, &at_destination);
    const lab_result result = lab_receive(lab, scheme, &at_destination);
    free(payload);
    lab_close(&at_relay);
    lab_close(&at_destination);
    coopdsm_station_destroy(source);
    coopdsm_scheme_destroy(scheme);
    return result;
}

#endif
