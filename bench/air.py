# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs from samples to bytes: the destination beside stock blocks, and the relay's latency.

The samples are recorded first on the virtual air, with all impairments and a short guard time, so
that bursts fill three quarters of them. Every flowgraph then reads the same files.
"""

import contextlib
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import pmt
from gnuradio import blocks, coopdsm, digital, filter, gr  # type: ignore[attr-defined]

TIMING = {"guard": 0.002}
RUNS = 5
# Antennas, receiver, and the Es/N0 in dB at which it loses about 1 frame in 100.
CASES = [(4, "fast", 2.5), (4, "paper", 2.5), (4, "best", -1.3),
         (2, "fast", 6.2), (2, "paper", 6.3), (2, "best", 2.7)]
FRAMES = {"fast": 800, "paper": 300, "best": 300}


def join(top: Any, first: Any, second: Any, count: int) -> None:
    for port in range(count):
        top.connect((first, port), (second, port))


@contextlib.contextmanager
def recorded(scheme: coopdsm.Scheme, snr_db: float, node: str) -> Iterator[list[Path]]:
    """One file an antenna, of what `node` hears."""
    size = coopdsm.packet_capacity(scheme) * FRAMES[scheme.settings["receiver"]] - 1
    data = np.random.default_rng(1).integers(0, 256, size).tolist()
    side = {"sr_gain": 0} if node == "relay1" else {}
    air, top = coopdsm.virtual_air(scheme, snr_db=snr_db, **side), gr.top_block()
    source = coopdsm.radio_source(scheme, real_time=False, session=0, **TIMING)
    relay = coopdsm.radio_relay(scheme, real_time=False, **TIMING)
    radios = {name: coopdsm.virtual_source(air, name) for name in {"relay1", node}}
    top.connect(blocks.vector_source_b(data), source)
    join(top, source, coopdsm.virtual_sink(air, "source"), scheme.nt)
    join(top, radios["relay1"], relay, scheme.nr)
    join(top, relay, coopdsm.virtual_sink(air, "relay1"), scheme.nt)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, str(antenna)) for antenna in range(scheme.nr)]
        for antenna, file in enumerate(files):
            top.connect((radios[node], antenna), blocks.file_sink(gr.sizeof_gr_complex, str(file)))
        top.run()
        yield files


def play(files: list[Path], build: Callable[[Any], list[Any]]) -> tuple[float, float]:
    """Samples an antenna in a second, and in a second of CPU. `build` returns the inputs."""
    top = gr.top_block()
    for file, port in zip(files, build(top)):
        top.connect(blocks.file_source(gr.sizeof_gr_complex, str(file)), port)
    wall, cpu = time.perf_counter(), time.process_time()
    top.run()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    samples = files[0].stat().st_size / gr.sizeof_gr_complex
    return samples / wall, samples / cpu


def best_of(files: list[Path], build: Callable[[Any], list[Any]], runs: int) -> tuple[float, float]:
    walls, cpus = zip(*(play(files, build) for _ in range(runs)))
    return max(walls), max(cpus)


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


def destination_rate(scheme: coopdsm.Scheme, files: list[Path]) -> tuple[float, float, float]:
    """As `play`, and the share of frames lost."""
    nodes = []

    def build(top: Any) -> list[Any]:
        nodes.append(coopdsm.radio_destination(scheme, **TIMING))
        top.connect(nodes[-1], blocks.null_sink(1))
        return [(nodes[-1], port) for port in range(scheme.nr)]

    wall, cpu = best_of(files, build, RUNS if scheme.settings["receiver"] == "fast" else 2)
    counts = nodes[-1].counters()
    return wall, cpu, counts["lost"] / counts["frames"]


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
    print("| GDMTC-DSM, BPSK, K = 1024 | Es/N0 | frames lost | destination, Msymbol/s "
          "| relay's median latency, ms | if it cannot decode |")
    print("|---" * 6 + "|")
    comparison = []
    for antennas, receiver, snr_db in CASES:
        scheme = coopdsm.Scheme("gdmtc", nt=antennas, nr=antennas, receiver=receiver)
        with recorded(scheme, snr_db, "destination") as files:
            wall, cpu, lost = destination_rate(scheme, files)
            if (antennas, receiver) == CASES[0][:2]:
                comparison = [("Radio Destination, `fast`, to bytes", wall, cpu),
                              ("stock matched filters and `corr_est_cc`", *stock_rate(files))]
        with recorded(scheme, snr_db, "relay1") as files:
            times = [1e3 * seconds for seconds in relay_latencies(scheme, files)]
        print(f"| {antennas}×{antennas}, `{receiver}` | {snr_db:g} dB | {lost:.1%} "
              f"| {wall / 2e6:.3g} | {times[0]:.2g} | {times[1]:.2g} |", flush=True)
    print("\n| 4 antennas, every core | Msample/s an antenna | ratio | the same per CPU second |")
    print("|---" * 4 + "|")
    for name, wall, cpu in comparison:
        print(f"| {name} | {wall / 1e6:.1f} | {wall / comparison[1][1]:.2f} | {cpu / 1e6:.1f} |")


if __name__ == "__main__":
    main()
