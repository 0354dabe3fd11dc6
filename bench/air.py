# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs from samples to bytes: the destination beside stock blocks, and the relay's latency.

The samples are recorded first on the virtual air, with all impairments and a short guard time, so
that bursts fill three quarters of them. Every flowgraph then reads the same files.
"""

import statistics
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from air_link import Link, best_of, destination_rate, join, play
from gnuradio import blocks, coopdsm, digital, filter, gr  # type: ignore[attr-defined]

TIMING = {"guard": 0.002}
RUNS = 5
# Antennas, receiver, and the Es/N0 in dB at which it loses about 1 frame in 100.
CASES = [(4, "fast", 2.5), (4, "paper", 2.5), (4, "best", -1.3),
         (2, "fast", 6.2), (2, "paper", 6.3), (2, "best", 2.7)]
FRAMES = {"fast": 800, "paper": 300, "best": 300}


def stock_rate(files: list[Path]) -> tuple[float, float]:
    """Matched filters like ours, of the quicker kind, and a correlator for one of our chirps."""
    taps = filter.firdes.root_raised_cosine(1, 2, 1, 0.35, 25)
    chirp = np.exp(2j * np.pi * (np.arange(96) / 2 - 23.5) ** 2 / 128).tolist()

    def build(top: Any, kind: Any) -> list[Any]:
        filters = [kind(1, taps) for _ in files]
        for matched in filters:
            top.connect(matched, digital.corr_est_cc(chirp, 2, 0, 0.9),
                        blocks.null_sink(gr.sizeof_gr_complex))
        return filters

    return max(best_of(files, lambda top: build(top, kind), RUNS)
               for kind in (filter.fir_filter_ccf, filter.fft_filter_ccf))


def relay_latencies(scheme: coopdsm.Scheme, files: list[Path]) -> list[float]:
    """Median seconds from a burst's last samples to the answer: if it decodes, and if it fails."""
    relay, store = coopdsm.radio_relay(scheme, real_time=False, **TIMING), blocks.message_debug()

    def build(top: Any) -> list[Any]:
        join(top, relay, blocks.null_sink(gr.sizeof_gr_complex), scheme.nt)
        top.msg_connect(relay, "report", store, "store")
        return [(relay, port) for port in range(scheme.nr)]

    play(files, build)
    reports = [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]
    return [statistics.median(each["latency"] for each in reports if each["intact"] == intact)
            for intact in (True, False)]


def main() -> None:
    print("| GDMTC-DSM, BPSK | Es/N0 | a relay's median latency, ms | if it cannot decode |")
    print("|---" * 4 + "|")
    for antennas, receiver, snr_db in CASES:
        scheme = coopdsm.Scheme("gdmtc", nt=antennas, nr=antennas, receiver=receiver)
        link = Link(scheme, FRAMES[receiver], TIMING, snr_db=snr_db, sr_gain=0)
        with link.recorded("relay1") as files:
            times = [1e3 * seconds for seconds in relay_latencies(scheme, files)]
        print(f"| {antennas}×{antennas}, `{receiver}` | {snr_db:g} dB "
              f"| {times[0]:.2g} | {times[1]:.2g} |", flush=True)
    scheme = coopdsm.Scheme("gdmtc")
    with Link(scheme, FRAMES["fast"], TIMING, snr_db=CASES[0][2]).recorded("destination") as files:
        comparison = [("Radio Destination, `fast`, to bytes",
                       *destination_rate(scheme, files, TIMING, RUNS)[:2]),
                      ("stock matched filters and `corr_est_cc`", *stock_rate(files))]
    print("\n| 4 antennas, every core | Msample/s an antenna | ratio | the same per CPU second |")
    print("|---" * 4 + "|")
    for name, wall, cpu in comparison:
        print(f"| {name} | {wall / 1e6:.1f} | {wall / comparison[1][1]:.2f} | {cpu / 1e6:.1f} |")


if __name__ == "__main__":
    main()
