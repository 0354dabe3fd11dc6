/* SPDX-License-Identifier: GPL-3.0-or-later */
/*
 * A block of pilots b measures each entry of H, as H(b) e^(j w b) + noise with a slow H(b). The
 * carrier w is the angle of the blocks' autocorrelation. H(b) is then a moving average, whose
 * length is chosen by cross-validation: the one that best foretells each block from the others.
 * Straight lines join the blocks.
 */
#include "phy/payload/pilots.h"

#include "phy/pulse.h"

#include <string.h>

/* One payload's pilots. */
typedef struct {
    const burst_layout* layout;
    size_t count;   /* of blocks */
    size_t entries; /* of a matrix */
    coopdsm_complex* blocks;
    double _Complex* totals;
    double carriers[2]; /* of each sender, in cycles a symbol */
} pilot_grid;

void pilot_estimator_start(pilot_estimator* estimator, arena* memory, const burst_layout* largest,
                           int antennas)
{
    const size_t values = (burst_pilot_blocks(largest) + 1) * (size_t)(antennas * largest->columns);
    estimator->blocks = ARENA_NEW(memory, coopdsm_complex, values);
    estimator->totals = ARENA_NEW(memory, double _Complex, values);
}

static double block_time(const pilot_grid* grid, size_t block)
{
    return (double)burst_pilot_start(grid->layout, block) + (PILOT_SYMBOLS - 1) / 2.0;
}

static void gather(pilot_grid* grid, int antennas, coopdsm_complex* const* symbols)
{
    const int columns = grid->layout->columns;
    memset(grid->blocks, 0, grid->count * grid->entries * sizeof *grid->blocks);
    coopdsm_complex* entry = grid->blocks;
    for (size_t block = 0; block < grid->count; block++)
        for (int antenna = 0; antenna < antennas; antenna++, entry += columns) {
            const coopdsm_complex* pilots =
                symbols[antenna] + burst_pilot_start(grid->layout, block);
            for (int k = 0; k < PILOT_SYMBOLS; k++)
                entry[k % columns] += pilots[k] * ((float)columns / PILOT_SYMBOLS);
        }
}

static bool is_clean(const pilot_grid* grid, const float* kept, size_t block)
{
    for (size_t k = 0; k < PILOT_SYMBOLS && block < grid->count; k++)
        if (kept[burst_pilot_start(grid->layout, block) + k] < 1)
            return false;
    return block < grid->count;
}

/* By the nearest clean one. With none near, the interference is steady and its null may stay. */
static void replace_hit_blocks(pilot_grid* grid, const float* kept)
{
    enum { REACH = 6 };
    for (size_t block = 0; block < grid->count; block++)
        for (size_t step = 0; step <= 2 * (size_t)REACH; step++) {
            const size_t other = step % 2 ? block - (step + 1) / 2 : block + step / 2;
            if (!is_clean(grid, kept, other))
                continue;
            memmove(grid->blocks + block * grid->entries, grid->blocks + other * grid->entries,
                    grid->entries * sizeof *grid->blocks);
            break;
        }
}

/* Each doubling of the lag halves the error, and the lag before resolves its ambiguity. */
static double find_carrier(const pilot_grid* grid, size_t sender)
{
    const size_t even = grid->count - 1; /* the last block is off the grid */
    double carrier = 0;
    for (size_t lag = 1; 3 * lag <= 2 * even; lag *= 2) {
        double _Complex sum = 0;
        double spread = 0;
        const size_t apart = lag * grid->entries;
        for (size_t i = sender; i + apart < even * grid->entries;
             i += (size_t)grid->layout->heads) {
            const coopdsm_complex product = grid->blocks[i + apart] * conjf(grid->blocks[i]);
            sum += product;
            spread += power_of(product);
        }
        const double span = (double)(lag * PILOT_PERIOD);
        if (creal(sum * conj(sum)) > 3 * spread && isfinite(spread))
            carrier += carg(sum * phasor_of(-carrier * span)) / (2 * M_PI * span);
    }
    return carrier;
}

/* Rotates every block by `direction` times its sender's carrier. */
static void rotate_blocks(pilot_grid* grid, int direction)
{
    const size_t senders = (size_t)grid->layout->heads;
    for (size_t block = 0; block < grid->count; block++)
        for (size_t sender = 0; sender < senders; sender++) {
            const coopdsm_complex phasor = (coopdsm_complex)phasor_of(
                direction * grid->carriers[sender] * block_time(grid, block));
            for (size_t i = sender; i < grid->entries; i += senders)
                grid->blocks[block * grid->entries + i] *= phasor;
        }
}

static void accumulate(pilot_grid* grid)
{
    memset(grid->totals, 0, grid->entries * sizeof *grid->totals);
    for (size_t i = 0; i < grid->count * grid->entries; i++)
        grid->totals[i + grid->entries] = grid->totals[i] + grid->blocks[i];
}

/* The blocks within `reach` of one: their sum is high[i] - low[i]. Returns how many. */
static double window(const pilot_grid* grid, size_t block, size_t reach,
                     const double _Complex** low, const double _Complex** high)
{
    const size_t first = block - MIN(block, reach);
    const size_t end = MIN(block + reach + 1, grid->count);
    *low = grid->totals + first * grid->entries;
    *high = grid->totals + end * grid->entries;
    return (double)(end - first);
}

/* How well each block is foretold by its neighbours. */
static double prediction_error(const pilot_grid* grid, size_t reach)
{
    double error = 0;
    for (size_t block = 0; block < grid->count; block++) {
        const double _Complex *low, *high;
        const double weight = 1 / (window(grid, block, reach, &low, &high) - 1);
        const coopdsm_complex* own = grid->blocks + block * grid->entries;
        for (size_t i = 0; i < grid->entries; i++)
            error += power_of((coopdsm_complex)((high[i] - low[i] - own[i]) * weight) - own[i]);
    }
    return error / (double)(grid->count * grid->entries);
}

static size_t choose_reach(const pilot_grid* grid, double noise)
{
    /* By chance alone a narrow window can look better, the more so the fewer the pilots. */
    const double margin = 1 + 0.5 / sqrt((double)(grid->count * grid->entries));
    size_t best = grid->count;
    double least = prediction_error(grid, best) / margin;
    for (size_t reach = 1; 2 * reach < grid->count; reach *= 2) {
        const double error = prediction_error(grid, reach);
        if (error < least) {
            least = error;
            best = reach;
        }
    }
    const double block_noise = noise * grid->layout->columns / PILOT_SYMBOLS;
    return best == 1 && least > 3 * block_noise ? 0 : best;
}

static void smooth(pilot_grid* grid, size_t reach)
{
    for (size_t block = 0; block < grid->count; block++) {
        const double _Complex *low, *high;
        const double weight = 1 / window(grid, block, reach, &low, &high);
        for (size_t i = 0; i < grid->entries; i++)
            grid->blocks[block * grid->entries + i] =
                (coopdsm_complex)((high[i] - low[i]) * weight);
    }
}

static size_t run_length(const pilot_grid* grid, size_t block)
{
    return MIN(grid->layout->data - block * PERIOD_DATA, (size_t)PERIOD_DATA);
}

static void interpolate(const pilot_grid* grid, coopdsm_complex* channel)
{
    for (size_t block = 0; block + 1 < grid->count; block++) {
        const coopdsm_complex* before = grid->blocks + block * grid->entries;
        const coopdsm_complex* after = before + grid->entries;
        const size_t length = run_length(grid, block);
        for (size_t k = 0; k < length; k++) {
            const float along = ((float)k + (PILOT_SYMBOLS + 1) / 2.0f) / (length + PILOT_SYMBOLS);
            for (size_t i = 0; i < grid->entries; i++)
                *channel++ = before[i] + (after[i] - before[i]) * along;
        }
    }
}

static void close_gaps(const pilot_grid* grid, double carrier, coopdsm_complex* symbols)
{
    for (size_t block = 0; block + 1 < grid->count; block++) {
        const size_t from = block * PILOT_PERIOD + PILOT_SYMBOLS;
        const size_t length = run_length(grid, block);
        coopdsm_complex run[PERIOD_DATA] = {0};
        add_with_carrier(symbols + from, -carrier * (double)from, -carrier, 1,
                         round_up(length, ROW_FLOATS), run);
        memcpy(symbols + block * PERIOD_DATA, run, length * sizeof *run);
    }
}

void pilots_estimate(pilot_estimator* estimator, const burst_layout* layout, int antennas,
                     coopdsm_complex* const* symbols, const float* kept, coopdsm_complex* channel,
                     coopdsm_observation* observation)
{
    pilot_grid grid = {.layout = layout,
                       .count = burst_pilot_blocks(layout),
                       .entries = (size_t)(antennas * layout->columns),
                       .blocks = estimator->blocks,
                       .totals = estimator->totals};
    gather(&grid, antennas, symbols);
    if (kept)
        replace_hit_blocks(&grid, kept);
    for (size_t sender = 0; sender < (size_t)layout->heads; sender++)
        grid.carriers[sender] = find_carrier(&grid, sender);
    rotate_blocks(&grid, -1);
    accumulate(&grid);
    const size_t reach = choose_reach(&grid, observation->noise);
    smooth(&grid, reach);

    /* The first sender's carrier comes off the symbols, and only what is left stays in H. */
    const double common = grid.carriers[0];
    for (int antenna = 0; antenna < antennas; antenna++)
        close_gaps(&grid, common, symbols[antenna]);
    observation->channel = channel;
    if (reach == grid.count && layout->heads == 1) {
        memcpy(channel, grid.blocks, grid.entries * sizeof *channel);
        observation->channel_count = 1;
    } else {
        grid.carriers[0] = 0;
        grid.carriers[1] -= common;
        rotate_blocks(&grid, 1);
        interpolate(&grid, channel);
        observation->channel_count = layout->data;
    }
    const size_t pilots = MIN(2 * reach + 1, grid.count) * PILOT_SYMBOLS;
    observation->noise *= 1 + (float)(layout->heads * layout->columns) / (float)pilots;
}
