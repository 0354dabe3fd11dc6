# SPDX-License-Identifier: GPL-3.0-or-later
"""What bursts and radios cost: FER over the virtual air, beside the symbol-level simulation.

GDMTC-DSM with BPSK and K = 1024, Rayleigh fading, an ideal link to the relay, and all impairments.
"""

import argparse
import itertools
from typing import Callable

import numpy as np
from gnuradio import blocks, coopdsm, gr  # type: ignore[attr-defined]
from matplotlib.figure import Figure

TARGET = 1e-2
BATCH = 1000
# Antennas and receiver, and the Es/N0 in dB at which the curves begin.
CASES = {(4, "best"): -3, (4, "fast"): 1, (4, "paper"): 1,
         (2, "best"): 0, (2, "fast"): 3, (2, "paper"): 3}


def air_losses(scheme: coopdsm.Scheme, snr_db: float, seed: int) -> int:
    air, top = coopdsm.virtual_air(scheme, snr_db=snr_db, seed=seed), gr.top_block()
    data = np.random.default_rng(seed).bytes(coopdsm.packet_capacity(scheme) * BATCH - 1)
    source = coopdsm.radio_source(scheme, real_time=False, session=seed, guard=0.002)
    relay = coopdsm.radio_relay(scheme, real_time=False, guard=0.002)
    destination = coopdsm.radio_destination(scheme, guard=0.002)
    top.connect(blocks.vector_source_b(list(data)), source)
    for first, second in [(source, coopdsm.virtual_sink(air, "source")),
                          (coopdsm.virtual_source(air, "relay1"), relay),
                          (relay, coopdsm.virtual_sink(air, "relay1")),
                          (coopdsm.virtual_source(air, "destination"), destination)]:
        for port in range(scheme.nt):
            top.connect((first, port), (second, port))
    top.connect(destination, blocks.null_sink(1))
    top.run()
    counts = destination.counters()
    return int(BATCH - (counts["frames"] - counts["lost"]))


def simulated_losses(scheme: coopdsm.Scheme, snr_db: float, seed: int) -> int:
    return int(coopdsm.sweep(scheme, snr_db, frames=BATCH, seed=seed, threads=1)["frame_errors"][0])


def curve(losses: Callable[[coopdsm.Scheme, float, int], int], scheme: coopdsm.Scheme, start: int,
          errors: int) -> dict[int, float]:
    """FER in steps of 1 dB, to the first point below the target."""
    rates = {}
    for snr_db in itertools.count(start):
        lost = batches = 0
        while lost < errors and batches * BATCH * TARGET < 1.5 * errors:
            batches += 1
            lost += losses(scheme, snr_db, batches)
        rates[snr_db] = lost / (batches * BATCH)
        if rates[snr_db] < TARGET:
            break
    return rates


def crossing(rates: dict[int, float]) -> float:
    return float(np.interp(-np.log(TARGET), -np.log(list(rates.values())), list(rates)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", type=int, default=150, help="lost frames a point (150)")
    parser.add_argument("--plot", metavar="FILE", help="also draw the curves")
    arguments = parser.parse_args()
    figure = Figure(figsize=(7, 4.4), constrained_layout=True)
    axes = figure.add_subplot(xlabel="Es/N0 (dB)", ylabel="frames lost", yscale="log")
    print("| Es/N0 for FER 1e-2 | simulation | virtual air |\n|---|---|---|")
    for colour, ((antennas, receiver), start) in enumerate(CASES.items()):
        scheme = coopdsm.Scheme("gdmtc", nt=antennas, nr=antennas, receiver=receiver)
        simulated, air = (curve(losses, scheme, start, arguments.errors)
                          for losses in (simulated_losses, air_losses))
        name = f"{antennas}×{antennas}"
        print(f"| {name}, `{receiver}` | {crossing(simulated):.1f} dB | {crossing(air):.1f} dB |",
              flush=True)
        axes.plot(*zip(*air.items()), f"C{colour}o-", label=f"{name}, {receiver}")
        axes.plot(*zip(*simulated.items()), f"C{colour}x--", linewidth=1)
    axes.set_title("GDMTC-DSM over the virtual air (solid) and symbol by symbol (dashed)", size=10)
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    if arguments.plot:
        figure.savefig(arguments.plot, dpi=120)


if __name__ == "__main__":
    main()
