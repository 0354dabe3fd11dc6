/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "modem/coherent/coherent_noise.h"

#include "modem/detector.h"

static float received_energy(const coopdsm_observation* observation, noise_window w, size_t block)
{
    float energy = 0;
    for (int r = 0; r < w.nr; r++)
        for (size_t use = 0; use < (size_t)w.uses; use++)
            energy += power_of(observation->antennas[r][block * (size_t)w.uses + use]);
    return energy;
}

static float expected_energy(const coopdsm_observation* observation, noise_window w, size_t block)
{
    const size_t stride = channel_stride(observation, w.columns, w.nr);
    float energy = 0;
    for (size_t symbol = block * (size_t)w.uses; symbol < (block + 1) * (size_t)w.uses; symbol++)
        for (int entry = 0; entry < w.columns * w.nr; entry++)
            energy += power_of(observation->channel[symbol * stride + (size_t)entry]);
    return energy * (float)w.active / (float)w.columns;
}

static double samples_in(noise_window w)
{
    return (double)w.blocks * w.nr * w.uses;
}

float coherent_signal(const coopdsm_observation* observation, noise_window window)
{
    double energy = 0;
    for (size_t block = 0; block < window.blocks; block++)
        energy += expected_energy(observation, window, block);
    return (float)fmax(energy / samples_in(window), 1e-30);
}

/*
 * The distance to the nearest point is right at high SNR, but too small at low SNR. There, received
 * minus expected power is the better estimate, so it counts once it stands out of its own scatter.
 * That also happens by chance. By the rate-distortion bound, the nearest of 2^b points takes no
 * more than a factor of 2^(b / samples) off the noise, so an excess beyond that is not noise.
 */
float coherent_noise(const coopdsm_observation* observation, noise_window window, double fit)
{
    double received = 0;
    double excess = 0;
    double scatter = 0;
    for (size_t block = 0; block < window.blocks; block++) {
        const double energy = received_energy(observation, window, block);
        const double more = energy - expected_energy(observation, window, block);
        received += energy;
        excess += more;
        scatter += more * more;
    }
    scatter = sqrt(fmax(scatter - excess * excess / (double)window.blocks, 0));
    const double distance = received - fit;
    const double most = distance * exp2((double)window.block_bits / (window.nr * window.uses));
    const double least = excess - 2 * scatter;
    const double noise = least > distance && excess < most ? excess : distance;
    return (float)fmax(fmax(noise, NOISE_FLOOR * received) / samples_in(window), 1e-30);
}
