# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures gr-coopdsm beside IT++ and gr-trellis, or beside another commit of its own."""

import argparse
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import lengths
from other_commit import build_of
from programs import Measurement, Program, Result, compare, ours, quickest, with_errors

TURBO = "scheme=tc modem=single fading=awgn iterations=6 early-stop=off"
TURBO_SNR = -3.788  # Eb/N0 = 1 dB
LTE = TURBO + " polynomials=13,15"
SCRIPTS = ("air", "rates", "goodput")  # tables that run flowgraphs, in a process of their own
PATIENCE = 30  # times --seconds: the longest that a row goes on for its frame errors


def gr_trellis(seconds: float, seed: int = 1) -> Result:
    from gr_trellis import measure
    frames = min(max(10, int(500 * seconds)), 2000)
    return Result(*measure(TURBO_SNR, frames, seed), frames)


@dataclass
class Case:
    name: str
    measurement: Measurement
    goal: Optional[float] = None
    baseline: Optional[Measurement] = None  # in place of the unit


UNIT = Program("measure_itpp", "LOGMAX", TURBO_SNR)
QPSK_DSM = "scheme=uncoded constellation=qpsk info-bits=3072"
SPEED = [
    Case("IT++ turbo decoder, LOGMAP", Program("measure_itpp", "LOGMAP", TURBO_SNR)),
    Case("gr-trellis turbo decoder, min-sum", gr_trellis),
    Case("turbo decoder, fast, batch, AVX-512", ours("decoder", TURBO_SNR, TURBO, "avx512"), 300),
    Case("turbo decoder, fast, batch, AVX2", ours("decoder", TURBO_SNR, TURBO, "avx2"), 180),
    Case("turbo decoder, fast, batch, portable", ours("decoder", TURBO_SNR, TURBO, "portable")),
    Case("turbo decoder, fast, batch, K = 10240",
         ours("decoder", TURBO_SNR, TURBO + " info-bits=10240")),
    Case("turbo decoder, fast, one frame", ours("decoder-one", TURBO_SNR, TURBO), 80),
    Case("turbo decoder, fast, one frame, K = 10240",
         ours("decoder-one", TURBO_SNR, TURBO + " info-bits=10240")),
    Case("turbo decoder, fast, (13, 15), batch", ours("decoder", TURBO_SNR, LTE)),
    Case("turbo decoder, fast, (13, 15), one frame", ours("decoder-one", TURBO_SNR, LTE)),
    Case("turbo decoder, fast, (13, 15), batch, portable",
         ours("decoder", TURBO_SNR, LTE, "portable")),
    Case("turbo decoder, fast, (23, 35), batch",
         ours("decoder", TURBO_SNR, TURBO + " polynomials=23,35")),
    Case("turbo decoder, log-MAP, batch",
         ours("decoder", TURBO_SNR, TURBO + " receiver=paper"), 15),
    Case("whole simulation, tc, AWGN, fast", ours("simulation", TURBO_SNR, TURBO), 70),
    Case("whole simulation, tc, AWGN, fast, K = 10240",
         ours("simulation", TURBO_SNR, TURBO + " info-bits=10240")),
    Case("whole simulation, gdmtc, fast", ours("simulation", 2, "scheme=gdmtc")),
    Case("whole simulation, gdmtc, fast, Doppler 0.002", ours("simulation", 0.8, "doppler=0.002")),
    Case("whole simulation, gdmtc, fast, Doppler 0.02", ours("simulation", 1.5, "doppler=0.02")),
    Case("whole simulation, gdmtc, fast, 16-QAM", ours("simulation", 6.2, "constellation=16qam")),
    Case("whole simulation, gdmtc, fast, 8 antennas", ours("simulation", 4.5, "nt=8")),
    Case("whole simulation, gdmtc, best", ours("simulation", -1.3, "receiver=best")),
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
    print(f"{name:<48}{result.bits_per_second / 1e6:>8.4g}{result.fer:>8.2g}{result.ber:>9.2g}"
          f"{result.fer * result.frames:>7.0f}{ratio:>8.4g}{verdict}", flush=True)


def print_table(cases: list[Case], seconds: float, frame_errors: int) -> None:
    def measure(measurement: Measurement) -> Result:
        return with_errors(measurement, seconds, frame_errors, PATIENCE * seconds)

    print(f"{'on one thread':<48}{'Mbit/s':>8}{'FER':>8}{'BER':>9}{'lost':>7}{'ratio':>8}"
          f"{'goal':>6}")
    unit = measure(UNIT)
    print_row("IT++ turbo decoder, LOGMAX: the unit", unit, unit)
    for case in cases:
        try:
            reference = quickest(case.baseline, seconds) if case.baseline else unit
            print_row(case.name, measure(case.measurement), reference, case.goal)
        except RuntimeError as error:
            print(f"{case.name:<48}  {error}")


def print_comparison(cases: list[Case], seconds: float, other: Path) -> None:
    print(f"{'':<48}{'Mbit/s':>16}{'FER':>16}{'here over there':>22}")
    print(f"{'on one thread':<48}{'   there    here' * 2}{'median':>8}{'quartiles':>14}")
    for case in cases:
        here = case.measurement
        if not isinstance(here, Program) or here.name != "measure":
            continue
        try:
            old, new, (low, median, high) = compare(here._replace(build=other), here, seconds)
        except RuntimeError as error:
            print(f"{case.name:<48}  {error}")
            continue
        print(f"{case.name:<48}{old.bits_per_second / 1e6:>8.4g}{new.bits_per_second / 1e6:>8.4g}"
              f"{old.fer:>8.2g}{new.fer:>8.2g}{median:>8.2f}{low:>8.2f}{high:>6.2f}", flush=True)


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else os.uname().machine}, {os.cpu_count()} threads"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("table", nargs="?", choices=["speed", "receivers", "lengths", *SCRIPTS],
                        help="the decoders beside their peers, paper beside fast and best, short "
                        "frames beside long ones, flowgraphs from samples to bytes, each scheme's "
                        "highest sample rate, or the protocols' goodput (default: speed and air)")
    parser.add_argument("--against", metavar="COMMIT",
                        help="build this commit too, and run the speed table on both in turns")
    parser.add_argument("--seconds", type=float, default=1.5, help="CPU time a row (default 1.5)")
    parser.add_argument("--frame-errors", type=int, default=200, metavar="N",
                        help=f"a row of the speed table goes on, for up to {PATIENCE} times as "
                        "long, until it has lost this many frames (default 200)")
    parser.add_argument("--only", default="", metavar="TEXT", help="only rows with this text")
    args = parser.parse_args()
    if not 0 < args.seconds <= 3600:
        parser.error("--seconds: give more than 0, and at most 3600")
    if args.frame_errors < 0:
        parser.error("--frame-errors: give 0 or more")
    if args.against is not None and args.table not in (None, "speed"):
        parser.error(f"--against: it compares the speed table, not {args.table}")
    args.cases = [case for case in SPEED if args.only.lower() in case.name.lower()]
    try:
        args.other = None if args.against is None else build_of(args.against)
    except RuntimeError as error:
        parser.error(f"--against: {error}")
    return args


def main() -> int:
    args = parse_arguments()
    print(processor())
    if args.other:
        print_comparison(args.cases, args.seconds, args.other)
    elif args.table == "receivers":
        import receivers
        receivers.print_table(args.only, args.seconds)
    elif args.table == "lengths":
        lengths.print_table(args.only, args.seconds)
    elif args.table not in SCRIPTS:
        print_table(args.cases, args.seconds, args.frame_errors)
    if args.table in SCRIPTS or not (args.table or args.only or args.other):
        print(flush=True)
        script = Path(__file__).with_name(f"{args.table or 'air'}.py")
        only = [args.only] if args.only and args.table != "air" else []
        return subprocess.call([sys.executable, str(script), *only])
    return 0


if __name__ == "__main__":
    sys.exit(main())
