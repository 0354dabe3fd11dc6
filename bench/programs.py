# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the compiled measuring programs."""

import os
import subprocess
from pathlib import Path
from typing import Callable, NamedTuple

PROGRAMS = Path(os.environ.get("COOPDSM_BUILD", "build-run")) / "bench"
ROUNDS = 3  # The quickest counts, since other work on the machine can only slow a run down.


class Result(NamedTuple):
    bits_per_second: float
    fer: float
    ber: float


Measurement = Callable[[float], Result]


def program(name: str, case: str, snr_db: float, settings: str = "", isa: str = "") -> Measurement:
    def measure(seconds: float) -> Result:
        command = [str(PROGRAMS / name), case, str(snr_db), str(seconds), *settings.split()]
        done = subprocess.run(command, capture_output=True, text=True,
                              env={**os.environ, **({"COOPDSM_ISA": isa} if isa else {})})
        if done.returncode:
            raise RuntimeError(done.stderr.strip())
        return Result(*map(float, done.stdout.split()))
    return measure


def ours(case: str, snr_db: float, settings: str, isa: str = "") -> Measurement:
    return program("measure", case, snr_db, settings, isa)


def quickest(measurement: Measurement, seconds: float) -> Result:
    return max(measurement(seconds / ROUNDS) for _ in range(ROUNDS))
