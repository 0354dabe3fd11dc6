# SPDX-License-Identifier: GPL-3.0-or-later
"""EXIT charts, and the SNR at which their tunnel opens."""

import functools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Callable, Optional

import numpy as np

from . import _core
from ._capacity import lowest_snr
from ._settings import checked_count, checked_scheme, decibel_list
from ._study.workers import thread_count

BITS = 200_000
# Short of the top right corner, a stage this sure of the bits has left the waterfall behind.
CONVERGED = 0.97
THRESHOLD_STEP = 0.05


@dataclass(frozen=True, eq=False)
class ExitChart:
    """extrinsic[stage][i] is what a stage makes of prior[i].

    trajectories[frame][i] is the output of stage i % 2 at the i-th activation of real decoding.
    """

    settings: dict[str, str]
    snr_db: float
    ebn0_db: float
    stages: tuple[str, str]
    max_information: float
    prior: np.ndarray
    extrinsic: np.ndarray
    trajectories: np.ndarray

    @property
    def fixed_point(self) -> tuple[float, float]:
        """The outputs of the two stages where the curves first meet."""
        first = second = 0.0
        for _ in range(2000):
            first = float(np.interp(second, self.prior, self.extrinsic[0]))
            before, second = second, float(np.interp(first, self.prior, self.extrinsic[1]))
            if second < before + 1e-7:
                break
        return first, second

    @property
    def is_open(self) -> bool:
        return max(self.fixed_point) >= CONVERGED * self.max_information


@functools.lru_cache(maxsize=1)
def curve_without_channel(scheme: _core.Scheme, frames: int, prior: tuple[float, ...],
                          **link: str) -> np.ndarray:
    """A second stage that is the same at every SNR, so a search need not measure it again."""
    return _core.exit_curve(scheme, link, 0.0, 1, frames, prior)


def exit_chart(scheme: _core.Scheme, snr: float, *, frames: Optional[int] = None, points: int = 21,
               trajectories: int = 1, threads: Optional[int] = None, **link: Any) -> ExitChart:
    """Measures both curves at Es/N0 = `snr`, each point over `frames` frames, and real decoding.

    By default, the frames hold about 200,000 bits. The other keywords are link settings.
    """
    scheme = checked_scheme(scheme)
    stages, top, sees_channel = _core.exit_describe(scheme)
    link, snr = scheme.link(**link), decibel_list([snr], "snr")[0]
    count = (-(-BITS // scheme.info_bits) if frames is None
             else checked_count(frames, "frames", 1, 10**7))
    prior = np.linspace(0, top, checked_count(points, "points", 11, 1000))
    numbers = range(checked_count(trajectories, "trajectories", 0, 1000))
    steps = 2 * int(scheme.settings["iterations"])

    def curve(stage: int) -> np.ndarray:
        if stage == 1 and not sees_channel:
            return curve_without_channel(scheme, count, tuple(prior), **link)
        return _core.exit_curve(scheme, link, snr, stage, count, prior)

    pool = ThreadPoolExecutor(thread_count(threads))
    try:
        curves = pool.map(curve, (0, 1))
        walks = pool.map(lambda n: _core.exit_trajectory(scheme, link, snr, n, steps), numbers)
        return ExitChart({**scheme.settings, **link}, snr, snr + scheme.ebn0_offset, stages, top,
                         prior, np.array(list(curves)), np.reshape(list(walks), (-1, steps)))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def exit_threshold(scheme: _core.Scheme, *, frames: Optional[int] = None, points: int = 21,
                   threads: Optional[int] = None,
                   progress: Optional[Callable[[ExitChart], None]] = None,
                   **link: Any) -> Optional[float]:
    """The lowest Es/N0, in steps of 0.05 dB, with an open tunnel. None if it never opens.

    progress(chart) is called for each SNR that the search tries.
    """
    def is_open(snr: float) -> bool:
        chart = exit_chart(scheme, snr, frames=frames, points=points, trajectories=0,
                           threads=threads, **link)
        if progress:
            progress(chart)
        return chart.is_open

    return lowest_snr(is_open, THRESHOLD_STEP)
