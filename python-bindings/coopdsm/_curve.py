# SPDX-License-Identifier: GPL-3.0-or-later
"""Measured error rates and their confidence intervals."""

import math
from dataclasses import dataclass, field, replace
from typing import Iterator, Optional, Sequence, Union

import numpy as np

TAIL = 0.025  # each side of a 95 % interval

# In the order of coopdsm_counts.
COUNTS = ("frames", "bits", "frame_errors", "bit_errors", "bit_errors_squared", "iterations",
          "relay_frames", "relay_bits", "relay_frame_errors", "relay_bit_errors")
# In the order of a results file.
COLUMNS = ("snr_db", "ebn0_db", "frames", "bit_errors", "frame_errors", "ber", "fer", "ber_low",
           "ber_high", "fer_low", "fer_high", "relay_ber", "relay_fer", "mean_iterations",
           "mbit_per_s", "bits", *COUNTS[4:], "seconds")
# An outage limit counts frames alone. Each of its columns, with the name that a Point has for it.
OUTAGE_COLUMNS = {"snr_db": "snr_db", "outage": "fer", "outage_low": "fer_low",
                  "outage_high": "fer_high", "ebn0_db": "ebn0_db", "frames": "frames",
                  "outages": "frame_errors", "relay_frames": "relay_frames",
                  "relay_outages": "relay_frame_errors", "seconds": "seconds"}


def is_limit(settings: dict[str, str]) -> bool:
    return settings.get("level") == "outage"


def clopper_pearson(events: float, trials: float) -> tuple[float, float]:
    from scipy.special import betaincinv  # slow to load, and flowgraphs have no use for it

    low = betaincinv(events, trials - events + 1, TAIL) if events > 0 else 0
    high = betaincinv(events + 1, trials - events, 1 - TAIL) if events < trials else 1
    return float(low), float(high)


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


@dataclass(frozen=True)
class Point:
    """The counts at one SNR. Rates and their 95 % intervals follow from them."""

    snr_db: float
    ebn0_db: float
    frames: int = 0
    bits: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    bit_errors_squared: int = 0
    iterations: int = 0
    relay_frames: int = 0
    relay_bits: int = 0
    relay_frame_errors: int = 0
    relay_bit_errors: int = 0
    seconds: float = field(default=0.0, compare=False)

    def _plus(self, counts: Sequence[int], seconds: float) -> "Point":
        sums = {name: getattr(self, name) + count for name, count in zip(COUNTS, counts)}
        return replace(self, seconds=self.seconds + seconds, **sums)

    def _ber_interval(self) -> tuple[float, float]:
        """Frames are independent but their bits are not, so the bits count as fewer trials.

        That number is the one at which independent bits would scatter as the frames do.
        """
        if not self.bit_errors:
            # A lost frame is on average no worse than a guess.
            return 0.0, self.fer_high / 2
        from scipy.special import ndtri, stdtrit

        n, rate = self.frames, self.ber
        trials = 1.0
        if n > 1:
            scatter = max(0, n * self.bit_errors_squared - self.bit_errors**2) / (n - 1)
            trials = rate * (1 - rate) * self.bits**2 / scatter if scatter else n
            trials = min(trials, self.bits) * (ndtri(TAIL) / stdtrit(n - 1, TAIL))**2
        # With a chance of 1 / (lost + 1), the next lost frame is worse than all those seen, and
        # may have half its bits wrong. The upper end allows for bursts of at least that mean size.
        cautious = min(trials, 2 * n * (self.frame_errors + 1))
        return (clopper_pearson(rate * trials, trials)[0],
                clopper_pearson(rate * cautious, cautious)[1])

    @property
    def ber(self) -> float:
        return ratio(self.bit_errors, self.bits)

    @property
    def ber_low(self) -> float:
        return self._ber_interval()[0]

    @property
    def ber_high(self) -> float:
        return self._ber_interval()[1]

    @property
    def fer(self) -> float:
        return ratio(self.frame_errors, self.frames)

    @property
    def fer_low(self) -> float:
        return clopper_pearson(self.frame_errors, self.frames)[0]

    @property
    def fer_high(self) -> float:
        return clopper_pearson(self.frame_errors, self.frames)[1]

    @property
    def relay_ber(self) -> float:
        return ratio(self.relay_bit_errors, self.relay_bits)

    @property
    def relay_fer(self) -> float:
        return ratio(self.relay_frame_errors, self.relay_frames)

    @property
    def mean_iterations(self) -> float:
        return ratio(self.iterations, self.frames)

    @property
    def mbit_per_s(self) -> float:
        return ratio(self.bits / 1e6, self.seconds)


@dataclass
class Curve:
    """Points and the settings that made them. curve["ber"] is a column, as an array."""

    settings: dict[str, str]
    points: list[Point]
    label: Optional[str] = None

    def __getitem__(self, column: str) -> np.ndarray:
        if is_limit(self.settings):
            column = OUTAGE_COLUMNS.get(column, column)
        if column not in COLUMNS:
            raise KeyError(f"{column!r} is not one of {', '.join(COLUMNS)}")
        return np.array([getattr(point, column) for point in self.points])

    def snr_at(self, rate: float, metric: str = "ber") -> Optional[float]:
        """The Es/N0 at which the curve first falls to `rate`, or None if no points enclose it."""
        metric = "fer" if is_limit(self.settings) else metric
        seen = sorted((x, y) for x, y in zip(self["snr_db"], self[metric]) if y > 0)
        return crossing(seen, rate)


def crossing(points: Sequence[tuple[float, float]], rate: float) -> Optional[float]:
    """Where straight lines through (SNR, error rate) on a logarithmic axis first fall to `rate`."""
    for (x0, y0), (x1, y1) in zip(points, points[1:]):
        if y0 >= rate >= y1 and y0 > y1:
            return float(x0 + (x1 - x0) * math.log(y0 / rate) / math.log(y0 / y1))
    return None


def needed_snr(curve: Curve, rate: float, metric: str, bound: str = "") -> float:
    """As snr_at, but it also takes a point without errors, and gives NaN for none.

    Such a point stands at its upper bound. A long code falls too steeply for that bound to be of
    use, so if `rate` would have shown errors there, it stands no higher than that. With `bound`
    "_low" or "_high", it is that end of the points' intervals that is followed.
    """
    metric = "fer" if is_limit(curve.settings) else metric
    expected = rate * curve["bits" if metric == "ber" else "frames"]
    unseen = np.minimum(curve[f"{metric}_high"], np.where(expected >= 3, rate, 1))
    rates = np.where(curve[metric] > 0, curve[metric + bound],
                     unseen * (TAIL if bound == "_low" else 1))
    found = crossing(sorted(zip(curve["snr_db"], rates)), rate)
    return math.nan if found is None else found


@dataclass
class Family:
    """A curve for each value of one setting. `name` is that setting, as the commands spell it."""

    name: str
    values: list[str]
    curves: list[Curve]

    def __iter__(self) -> Iterator[Curve]:
        return iter(self.curves)

    def __len__(self) -> int:
        return len(self.curves)

    def __getitem__(self, index: int) -> Curve:
        return self.curves[index]

    def snr_at(self, rate: float, metric: str = "ber") -> np.ndarray:
        """For each value, the Es/N0 that an error rate needs, or NaN if no points enclose it."""
        return np.array([needed_snr(curve, rate, metric) for curve in self.curves])


def first_curve(results: Union[Curve, Family]) -> Curve:
    return results[0] if isinstance(results, Family) else results


def shared_settings(family: Family) -> dict[str, str]:
    return {name: value for name, value in family[0].settings.items()
            if all(curve.settings.get(name) == value for curve in family)}
