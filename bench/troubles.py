# SPDX-License-Identifier: GPL-3.0-or-later
"""What each trouble of the virtual air costs: the Es/N0 at which a part of the frames is lost.

GDMTC-DSM with BPSK and K = 1024, from the source alone, in Rayleigh fading.
"""

import argparse
import math
from typing import Any

import numpy as np
from gnuradio import blocks, coopdsm, gr  # type: ignore[attr-defined]

GUARD = 0.001
HIGHEST_SNR_DB = 30
TROUBLES: dict[str, dict[str, Any]] = {
    "none": {},
    "carrier 25 % of the symbol rate off": {"carrier_offset": 0.25},
    "I and Q swapped": {"swap_iq": True},
    "a spur at +20 dB": {"spurs": [(0.13, 20)]},
    "spurs at +40, +20 and 0 dB": {"spurs": [(0.13, 40), (-0.31, 20), (0.02, 0)]},
    "packets at +20 dB, 5 % of the time": {"packets": (20, 0.05, 50)},
    "packets at +20 dB, 20 % of the time": {"packets": (20, 0.2, 50)},
    "a neighbour at +15 dB": {"neighbour": 15},
    "antennas 2 samples out of step": {"antenna_skew": 2},
    "delay spread of 1 symbol": {"delay_spread": 1},
    "delay spread of 2 symbols": {"delay_spread": 2},
    "an equal echo 12 symbols late": {"taps": [(0, 0), (12, 0)]},
    "phase noise, linewidth 1e-4 symbol rates": {"phase_noise": 1e-4, "dc_offset": 0},
    "IQ imbalance of 1 dB and 5°": {"iq_imbalance": (1, 5)},
    "1 dB of compression": {"compression": 1},
    "offset, spur, 5 % packets and spread 1 together": {
        "carrier_offset": 0.25, "spurs": [(0.13, 20)], "packets": (20, 0.05, 50),
        "delay_spread": 1},
}


def loss(scheme: coopdsm.Scheme, snr_db: float, frames: int, trouble: dict[str, Any]) -> float:
    air, top = coopdsm.virtual_air(scheme, snr_db=snr_db, seed=1, **trouble), gr.top_block()
    data = np.random.default_rng(1).bytes(coopdsm.packet_capacity(scheme) * frames - 1)
    source = coopdsm.radio_source(scheme, real_time=False, session=1, guard=GUARD)
    destination = coopdsm.radio_destination(scheme, guard=GUARD)
    top.connect(blocks.vector_source_b(list(data)), source)
    for first, second in [(source, coopdsm.virtual_sink(air, "source")),
                          (coopdsm.virtual_source(air, "destination"), destination)]:
        for port in range(scheme.nt):
            top.connect((first, port), (second, port))
    top.connect(destination, blocks.null_sink(1))
    top.run()
    counts = destination.counters()
    return max(float(frames - counts["frames"] + counts["lost"]), 0.5) / frames


def sensitivity(scheme: coopdsm.Scheme, trouble: dict[str, Any], target: float, frames: int,
                snr_db: float) -> float:
    """Steps from `snr_db` until the target lies between two points, and interpolates."""
    rate = loss(scheme, snr_db, frames, trouble)
    while snr_db < HIGHEST_SNR_DB:
        step = math.copysign(3 if rate > 0.7 else 1, rate - target)
        following = loss(scheme, snr_db + step, frames, trouble)
        if (following < target) != (rate < target):
            return snr_db + step * math.log(target / rate) / math.log(following / rate)
        snr_db, rate = snr_db + step, following
    return math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--target", type=float, default=0.1, help="the part that is lost (0.1)")
    parser.add_argument("--frames", type=int, default=300, help="for each point (300)")
    parser.add_argument("--links", default="2:fast,2:best,4:fast", metavar="ANTENNAS:RECEIVER,...")
    parser.add_argument("--only", nargs="+", default=[""], metavar="WORDS",
                        help="the troubles whose names start with these")
    arguments = parser.parse_args()
    links = [link.split(":") for link in arguments.links.split(",")]
    schemes = [coopdsm.Scheme("gdmtc", nt=count, nr=count, receiver=name) for count, name in links]
    print("| trouble | " + " | ".join(f"{count}×{count}, `{name}`" for count, name in links) + " |")
    print("|---" * (len(links) + 1) + "|")
    starts: list[float] = []
    for name, trouble in TROUBLES.items():
        if name.startswith(tuple(arguments.only)):
            row = [sensitivity(scheme, trouble, arguments.target, arguments.frames, round(start))
                   for scheme, start in zip(schemes, starts or [2.0] * len(schemes))]
            starts = starts or [min(value, HIGHEST_SNR_DB) for value in row]
            print(f"| {name} |", *(f"{value:.1f} dB |" for value in row), flush=True)


if __name__ == "__main__":
    main()
