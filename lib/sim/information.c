/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/information.h"

#include "base/splitmix.h"

/*
 * With QAM an entry of S has any phase. This many are as good as all, as in the sequence detector.
 */
enum { QAM_PHASES = 40, MOST_POINTS = QAM_PHASES * QAM_RINGS };

/* The values that one antenna may send in a channel use. */
typedef struct {
    int count;
    coopdsm_complex points[MOST_POINTS];
    float probabilities[MOST_POINTS];
} alphabet;

static void list_dsm_points(const modem_spec* spec, alphabet* a)
{
    static const float ring_powers[QAM_RINGS] = {0.2f, 1.0f, 1.8f};
    a->count = spec->qam ? MOST_POINTS : 1 << spec->symbol_bits;
    for (int i = 0; i < a->count; i++) {
        const int ring = i / QAM_PHASES;
        a->points[i] = spec->qam ? sqrtf(ring_powers[ring]) *
                                       (coopdsm_complex)phasor_of((double)i / QAM_PHASES)
                                 : spec->points[i];
        a->probabilities[i] =
            spec->qam ? (ring == 1 ? 0.5f : 0.25f) / QAM_PHASES : 1 / (float)a->count;
    }
}

/* What the draws of one block come from. */
typedef struct {
    const information_estimate* e;
    coopdsm_complex gram[COOPDSM_MAX_NT][COOPDSM_MAX_NT]; /* H^H H */
    const coopdsm_complex* noise;
    uint64_t state;
} draws;

/* Adds to `matched` the part h_n^H n of H^H y that a new noise vector gives. */
static void match_noise(draws* d, coopdsm_complex* matched)
{
    const information_estimate* e = d->e;
    for (int n = 0; n < e->columns; n++) {
        matched[n] = 0;
        for (int r = 0; r < e->rows; r++)
            matched[n] += conjf(e->gains[r * e->columns + n]) * d->noise[r];
    }
    d->noise += e->rows;
}

/* ln p(y | s from antenna n), less what is the same for all. */
static float metric_of(const draws* d, const coopdsm_complex* matched, int n, coopdsm_complex s)
{
    return 2 * crealf(conjf(s) * matched[n]) - crealf(d->gram[n][n]) * power_of(s);
}

/* Likelihoods summed over some blocks: with their priors, and also times their logarithms. */
typedef struct {
    double mass;
    double moment;
} likelihood_sum;

static void add_likelihood(likelihood_sum* sum, float prior, float metric)
{
    const double mass = prior * expf(MIN(metric, 80));
    sum->mass += mass;
    sum->moment += mass * metric;
}

/* Of the posterior from the prior, in bits. The priors in `all` add up to `total`. */
static double divergence(likelihood_sum all, double total)
{
    return (all.moment / all.mass - log(all.mass / total)) / M_LN2;
}

/* Likelihoods multiply along a permutation, so their logarithms add. */
static likelihood_sum permanent(int size, likelihood_sum weights[][DSM_MAX_NT])
{
    likelihood_sum sums[1 << DSM_MAX_NT];
    sums[0] = (likelihood_sum){1, 0};
    for (unsigned set = 1; set < 1u << size; set++) {
        const likelihood_sum* row = weights[__builtin_popcount(set) - 1];
        likelihood_sum sum = {0, 0};
        for (unsigned left = set; left; left &= left - 1) {
            const int n = __builtin_ctz(left);
            const likelihood_sum rest = sums[set ^ 1u << n];
            sum.mass += rest.mass * row[n].mass;
            sum.moment += rest.moment * row[n].mass + rest.mass * row[n].moment;
        }
        sums[set] = sum;
    }
    return sums[(1u << size) - 1];
}

/* Every order of the antennas is alike, so slot t sends from antenna t. */
static double dsm_block(draws* d, const alphabet* a)
{
    const int nt = d->e->columns;
    likelihood_sum weights[DSM_MAX_NT][DSM_MAX_NT];
    double orders = 1;
    for (int t = 0; t < nt; t++) {
        const modem_spec* spec = d->e->spec;
        const coopdsm_complex label =
            spec->points[splitmix_below(&d->state, 1u << spec->symbol_bits)];
        const coopdsm_complex sent = spec->qam ? a->points[qam_ring(label) * QAM_PHASES] : label;
        coopdsm_complex matched[DSM_MAX_NT];
        match_noise(d, matched);
        for (int n = 0; n < nt; n++)
            matched[n] += d->gram[n][t] * sent;
        const float truth = metric_of(d, matched, t, sent);
        for (int n = 0; n < nt; n++) {
            weights[t][n] = (likelihood_sum){0, 0};
            for (int i = 0; i < a->count; i++)
                add_likelihood(&weights[t][n], a->probabilities[i],
                               metric_of(d, matched, n, a->points[i]) - truth);
        }
        orders *= t + 1;
    }
    return divergence(permanent(nt, weights), orders);
}

/* A label is an antenna and a symbol, or a symbol for each of two users. */
static double coherent_block(draws* d)
{
    const modem_spec* spec = d->e->spec;
    const bool both = d->e->two_users;
    const unsigned points = 1u << spec->symbol_bits;
    const unsigned labels = points * (both ? points : (unsigned)d->e->columns);
    const unsigned sent = splitmix_below(&d->state, labels);
    float metrics[256] = {0};
    for (unsigned use = 0; use < (unsigned)spec->uses; use++) {
        const coopdsm_complex* symbols = spec->points + use;
        const size_t pitch = (size_t)spec->uses;
        coopdsm_complex matched[COOPDSM_MAX_NT];
        match_noise(d, matched);
        for (int n = 0; n < d->e->columns; n++)
            matched[n] += d->gram[n][both ? 0 : sent / points] * symbols[sent % points * pitch] +
                          (both ? d->gram[n][1] * symbols[sent / points * pitch] : 0);
        for (unsigned label = 0; label < labels; label++) {
            const coopdsm_complex s = symbols[label % points * pitch];
            const coopdsm_complex other = symbols[both ? label / points * pitch : 0];
            metrics[label] += both ? metric_of(d, matched, 0, s) + metric_of(d, matched, 1, other) -
                                         2 * crealf(conjf(s) * d->gram[0][1] * other)
                                   : metric_of(d, matched, (int)(label / points), s);
        }
    }
    likelihood_sum sum = {0, 0};
    for (unsigned label = 0; label < labels; label++)
        add_likelihood(&sum, 1, metrics[label] - metrics[sent]);
    return divergence(sum, labels);
}

void information_refine(information_estimate* e, size_t blocks)
{
    enum { ROOM = 2 * DSM_MAX_NT * DETECTOR_MAX_NR };
    const bool dsm = e->spec->kind == MODEM_DSM;
    const size_t samples = (size_t)e->rows * (size_t)e->spec->uses;
    draws d = {.e = e, .state = e->stream.frame ^ e->blocks << 40};
    for (int a = 0; a < e->columns; a++)
        for (int b = 0; b < e->columns; b++)
            for (int r = 0; r < e->rows; r++)
                d.gram[a][b] += conjf(e->gains[r * e->columns + a]) * e->gains[r * e->columns + b];
    alphabet points = {0};
    if (dsm)
        list_dsm_points(e->spec, &points);
    while (e->blocks < blocks) {
        coopdsm_complex noise[ROOM];
        const size_t count = MIN(blocks - e->blocks, ROOM / samples);
        random_normal(&e->stream, e->blocks * samples, count * samples, 1, noise);
        d.noise = noise;
        for (size_t i = 0; i < count; i++, e->blocks++) {
            const double bits = dsm ? dsm_block(&d, &points) : coherent_block(&d);
            e->sum += bits;
            e->sum_of_squares += bits * bits;
        }
    }
}
