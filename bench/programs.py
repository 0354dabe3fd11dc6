# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the compiled measuring programs, of this build or of another commit's."""

import os
import statistics
import subprocess
from pathlib import Path
from typing import NamedTuple, Protocol

BUILD = Path(os.environ.get("COOPDSM_BUILD", "build-run"))
ROUNDS = 3  # The quickest counts, since other work on the machine can only slow a run down.
PAIRED_ROUNDS = 9


class Result(NamedTuple):
    """The programs of older commits give only the first three."""

    bits_per_second: float
    fer: float
    ber: float
    frames: float = 0
    design_seconds: float = 0
    memory_bytes: float = 0


class Measurement(Protocol):
    def __call__(self, seconds: float, seed: int = 1, /) -> Result: ...


class Program(NamedTuple):
    name: str
    case: str
    snr_db: float
    settings: str = ""
    isa: str = ""
    build: Path = BUILD

    def __call__(self, seconds: float, seed: int = 1) -> Result:
        command = [str(self.build / "bench" / self.name), self.case, str(self.snr_db), str(seconds),
                   *self.settings.split(), f"seed={seed}"]
        done = subprocess.run(command, capture_output=True, text=True,
                              env={**os.environ, **({"COOPDSM_ISA": self.isa} if self.isa else {})})
        if done.returncode:
            raise RuntimeError(done.stderr.strip() or f"{self.name} ended with {done.returncode}")
        return Result(*map(float, done.stdout.split()))


def ours(case: str, snr_db: float, settings: str, isa: str = "") -> Program:
    return Program("measure", case, snr_db, settings, isa)


def quickest(measurement: Measurement, seconds: float) -> Result:
    return max(measurement(seconds / ROUNDS) for _ in range(ROUNDS))


def with_errors(measurement: Measurement, seconds: float, frame_errors: int,
                most_seconds: float) -> Result:
    """The speed of the quickest round, and error rates from all. Each has frames of its own."""
    rounds = [measurement(seconds / ROUNDS, seed) for seed in range(1, ROUNDS + 1)]
    speed = max(rounds).bits_per_second
    spent = seconds
    while (lost := sum(r.fer * r.frames for r in rounds)) < frame_errors and spent < most_seconds:
        more = min(spent * (1.1 * frame_errors / max(lost, 1) - 1), most_seconds - spent)
        rounds.append(measurement(more, len(rounds) + 1))
        spent += more
    frames = sum(r.frames for r in rounds)
    return Result(speed, lost / frames, sum(r.ber * r.frames for r in rounds) / frames, frames)


class Comparison(NamedTuple):
    first: Result  # of its quickest round
    second: Result
    ratios: list[float]  # the quartiles of the second's speed over the first's


def compare(first: Measurement, second: Measurement, seconds: float) -> Comparison:
    """Runs the two in short turns, so that a load on the machine slows both alike."""
    results: tuple[list[Result], list[Result]] = [], []
    for turn in range(PAIRED_ROUNDS):
        for side in (turn % 2, 1 - turn % 2):
            results[side].append((first, second)[side](seconds / PAIRED_ROUNDS, turn + 1))
    ratios = [b.bits_per_second / a.bits_per_second for a, b in zip(*results)]
    one, other = (max(rounds)._replace(fer=statistics.fmean(r.fer for r in rounds),
                                       ber=statistics.fmean(r.ber for r in rounds))
                  for rounds in results)
    return Comparison(one, other, statistics.quantiles(ratios))
