# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures gr-coopdsm beside IT++ and gr-trellis, and prints the ratios."""

import argparse
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from programs import Measurement, Result, ours, program, quickest

TURBO = "scheme=tc modem=single fading=awgn iterations=6 early-stop=off"
TURBO_SNR = -3.788  # Eb/N0 = 1 dB


def gr_trellis(seconds: float) -> Result:
    from gr_trellis import measure
    return Result(*measure(TURBO_SNR, max(10, int(1000 * seconds))))


@dataclass
class Case:
    name: str
    measurement: Measurement
    goal: Optional[float] = None
    baseline: Optional[Measurement] = None  # in place of the unit


UNIT = program("measure_itpp", "LOGMAX", TURBO_SNR)
QPSK_DSM = "scheme=uncoded constellation=qpsk info-bits=3072"
SPEED = [
    Case("IT++ turbo decoder, LOGMAP", program("measure_itpp", "LOGMAP", TURBO_SNR)),
    Case("gr-trellis turbo decoder, min-sum", gr_trellis),
    Case("turbo decoder, fast, batch, AVX-512", ours("decoder", TURBO_SNR, TURBO, "avx512"), 300),
    Case("turbo decoder, fast, batch, AVX2", ours("decoder", TURBO_SNR, TURBO, "avx2"), 180),
    Case("turbo decoder, fast, batch, portable", ours("decoder", TURBO_SNR, TURBO, "portable")),
    Case("turbo decoder, fast, batch, K = 10240",
         ours("decoder", TURBO_SNR, TURBO + " info-bits=10240")),
    Case("turbo decoder, fast, one frame", ours("decoder-one", TURBO_SNR, TURBO), 80),
    Case("turbo decoder, fast, one frame, K = 10240",
         ours("decoder-one", TURBO_SNR, TURBO + " info-bits=10240")),
    Case("turbo decoder, log-MAP, batch",
         ours("decoder", TURBO_SNR, TURBO + " receiver=paper"), 15),
    Case("whole simulation, tc, AWGN, fast", ours("simulation", TURBO_SNR, TURBO), 70),
    Case("whole simulation, tc, AWGN, fast, K = 10240",
         ours("simulation", TURBO_SNR, TURBO + " info-bits=10240")),
    Case("gdmtc destination, 4x4, fast, 8 iterations",
         ours("receiver-one", 2, "early-stop=off"), 25),
    Case("gdmtc destination, 3x3, best", ours("receiver-one", -0.8, "receiver=best nt=3 nr=3"), 2),
    Case("gdmtc destination, 4x4, best", ours("receiver-one", -1.3, "receiver=best"), 0.3),
    Case("whole simulation, ttcm, fast, 4 iterations",
         ours("simulation", 10, "scheme=ttcm iterations=4 early-stop=off"), 15),
    Case("drmc soft ML, over a plain loop", ours("decoder", 2, "scheme=drmc"), 20,
         ours("plain-ml", 2, "scheme=drmc")),
    Case("DSM 4x4 QPSK soft detector, over brute force", ours("detector", 10, QPSK_DSM), 200,
         ours("brute-force", 10, QPSK_DSM)),
]


def print_row(name: str, result: Result, reference: Result, goal: Optional[float] = None) -> None:
    ratio = result.bits_per_second / reference.bits_per_second
    verdict = "" if goal is None else f"{goal:>6g}{'' if ratio >= goal else '  missed'}"
    print(f"{name:<46}{result.bits_per_second / 1e6:>9.4g}{result.fer:>9.2g}{result.ber:>9.2g}"
          f"{ratio:>9.4g}{verdict}", flush=True)


def print_table(cases: list[Case], seconds: float) -> None:
    print(f"{'on one thread':<46}{'Mbit/s':>9}{'FER':>9}{'BER':>9}{'ratio':>9}{'goal':>6}")
    unit = quickest(UNIT, seconds)
    print_row("IT++ turbo decoder, LOGMAX: the unit", unit, unit)
    for case in cases:
        try:
            reference = quickest(case.baseline, seconds) if case.baseline else unit
            print_row(case.name, quickest(case.measurement, seconds), reference, case.goal)
        except RuntimeError as error:
            print(f"{case.name:<46}  {error}")


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else os.uname().machine}, {os.cpu_count()} threads"


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("table", nargs="?", choices=["speed", "receivers", "air"],
                        help="the decoders beside their peers, paper beside fast and best, or "
                        "flowgraphs from samples to bytes (default: speed and air)")
    parser.add_argument("--seconds", type=float, default=1.5, help="CPU time a row (default 1.5)")
    parser.add_argument("--only", default="", metavar="TEXT", help="only rows with this text")
    args = parser.parse_args()
    if not 0 < args.seconds <= 3600:
        parser.error("--seconds: give more than 0, and at most 3600")
    print(processor())
    if args.table == "receivers":
        import receivers
        receivers.print_table(args.only, args.seconds)
    elif args.table != "air":
        print_table([case for case in SPEED if args.only.lower() in case.name.lower()],
                    args.seconds)
    if args.table == "air" or not (args.table or args.only):
        print(flush=True)
        return subprocess.call([sys.executable, str(Path(__file__).with_name("air.py"))])
    return 0


if __name__ == "__main__":
    sys.exit(main())
