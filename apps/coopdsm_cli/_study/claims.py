# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a paper's claims off measured curves. `x` is the axis of the figure: snr or ebn0."""

import math
from typing import Callable, NamedTuple, Optional

from gnuradio.coopdsm import Curve, Point

FEWEST_LOST_FRAMES = 5
CLIFF_DB = 0.3

Claim = dict[str, str]


class Level(NamedTuple):
    """In dB, with half the width of its 95 % interval."""

    value: float
    margin: float

    def __str__(self) -> str:
        return f"{round(self.value, 1) + 0.0:.1f} dB (within {max(self.margin, 0.1):.1f} dB)"


def level_of(point: Point, x: str) -> float:
    return float(getattr(point, f"{x}_db"))


def stated_rate(claim: Claim) -> float:
    return float(claim.get("ber", claim["at"]))


def settle(claim: Claim, curve: Curve, count: int, x: str, deepen: Callable[[int], Point]) -> None:
    """Deepens those of a curve's `count` points that the claim is read from."""
    rate, points = stated_rate(claim), curve.points
    for index, point in enumerate(points):
        if "ber" in claim and abs(level_of(point, x) - float(claim["at"])) < 1e-3:
            deepen(index)
    index = next((i for i, point in enumerate(points) if point.ber <= rate), len(points) - 1)
    while deepen(index).ber > rate and index + 1 < count:
        index += 1
    while index > 0 and deepen(index - 1).ber <= rate:
        index -= 1


def level_at(curve: Curve, rate: float, x: str) -> Optional[Level]:
    """Where the curve falls to `rate`, going by the points that have errors enough to tell."""
    def doubt(point: Point) -> float:
        # The interval's upper end also allows for bursts never seen, which says nothing of a slope.
        return math.log(point.ber / point.ber_low)

    sure = [point for point in curve.points if point.frame_errors >= FEWEST_LOST_FRAMES]
    # Long codes fall off a cliff with no such point beyond it, but two close points still place it.
    for above, below in zip(curve.points, curve.points[1:]):
        step = below.snr_db - above.snr_db
        if (above in sure and above.ber > rate >= max(below.ber, 10 / below.bits)
                and step < CLIFF_DB and (below not in sure or doubt(below) > 1)):
            return Level(level_of(above, x) + step / 2, step / 2)
    for above, below in zip(sure, sure[1:]):
        if above.ber > rate >= below.ber:
            step, fall = below.snr_db - above.snr_db, math.log(above.ber / below.ber)
            share = math.log(above.ber / rate) / fall
            # Neighbouring points share their noise, so their errors add up.
            return Level(level_of(above, x) + share * step,
                         ((1 - share) * doubt(above) + share * doubt(below)) * step / fall)
    return None


def measured_gain(claim: Claim, curves: dict[str, Curve], x: str) -> str:
    stated, last = stated_rate(claim), curves[claim["over"]].points[-1]
    # Where the run is too short for the stated error rate, the lowest decade that it reaches.
    for rate in (stated, *(10.0**power for power in range(math.floor(math.log10(stated)) + 1, 0))):
        better, worse = (level_at(curves[claim[key]], rate, x) for key in ("of", "over"))
        where = "" if rate == stated else f", read at BER {rate:.0e} since the run is too short"
        if better and worse:
            gain = Level(worse.value - better.value, math.hypot(better.margin, worse.margin))
            return f"{gain}{where}"
        if better and last.ber_low > rate:
            return f"more than {level_of(last, x) - better.value:.1f} dB{where}"
    return "not reached in this run; --claims goes deeper"


def measured_rate(claim: Claim, curve: Curve, x: str) -> str:
    level = float(claim["at"])
    before = [point for point in curve.points if level_of(point, x) <= level + 1e-3]
    if (point := before[-1]).bit_errors:
        text = f"{point.ber:.1e} (between {point.ber_low:.0e} and {point.ber_high:.0e})"
    else:
        # A deeper point at a lower SNR bounds this one too.
        point = min(before, key=lambda point: point.ber_high)
        earlier = f", already at {level_of(point, x):g} dB" if level_of(point,
                                                                        x) < level - 1e-3 else ""
        text = f"below {point.ber_high:.0e}{earlier}"
    reached = level_at(curve, stated_rate(claim), x)
    return f"{text}\nreaches {claim['ber']} at {reached}" if reached else text


def side_by_side(question: str, published: str, measured: str) -> str:
    return (f"  {question}\n    published: {published}\n    measured:  "
            + measured.replace("\n", "\n" + " " * 15))


def verdict(claim: Claim, curves: dict[str, Curve], x: str) -> str:
    if "gain" in claim:
        about = f"Gain of '{claim['of']}' over '{claim['over']}' at BER {claim['at']}"
        published, measured = f"{claim['gain']} dB", measured_gain(claim, curves, x)
    else:
        about = f"BER of '{claim['of']}' at {claim['at']} dB"
        published, measured = claim["ber"], measured_rate(claim, curves[claim["of"]], x)
    return side_by_side(about, published, measured)
