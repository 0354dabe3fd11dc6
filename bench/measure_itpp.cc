/* SPDX-License-Identifier: GPL-3.0-or-later */
// The unit of speed: IT++'s turbo decoder on the (7,5) code, K = 1024, 6 iterations, no early stop.
//
//   measure_itpp LOGMAX|LOGMAP SNR_DB SECONDS seed=N
#include <itpp/base/random.h>
#include <itpp/comm/modulator.h>
#include <itpp/comm/turbo.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

int main(int argc, char** argv)
{
    if (argc != 5 || std::strncmp(argv[4], "seed=", 5) != 0) {
        std::fprintf(stderr, "usage: measure_itpp LOGMAX|LOGMAP SNR_DB SECONDS seed=N\n");
        return 2;
    }
    const int info_bits = 1024;
    const double noise = std::pow(10, -std::strtod(argv[2], nullptr) / 10);
    const itpp::ivec polynomials = "07 05";
    itpp::Turbo_Codec codec;
    codec.set_parameters(polynomials, polynomials, 3,
                         itpp::lte_turbo_interleaver_sequence(info_bits), 6, argv[1], 1.0, false);
    codec.set_awgn_channel_parameters(1, noise);
    itpp::RNG_reset(static_cast<unsigned>(std::strtoul(argv[4] + 5, nullptr, 10)));

    double seconds = 0;
    double frames = 0;
    double frame_errors = 0;
    double bit_errors = 0;
    while (seconds < std::strtod(argv[3], nullptr)) {
        const itpp::bvec bits = itpp::randb(info_bits);
        itpp::bvec coded;
        itpp::bvec decoded;
        codec.encode(bits, coded);
        const itpp::vec received =
            itpp::BPSK().modulate_bits(coded) + itpp::randn(coded.size()) * std::sqrt(noise / 2);
        const std::clock_t start = std::clock();
        codec.decode(received, decoded);
        seconds += static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        const int errors = itpp::sum(itpp::to_ivec(bits + decoded));
        frames += 1;
        frame_errors += errors > 0;
        bit_errors += errors;
    }
    std::printf("%.6g %.6g %.6g %.0f\n", frames * info_bits / seconds, frame_errors / frames,
                bit_errors / frames / info_bits, frames);
    return 0;
}
