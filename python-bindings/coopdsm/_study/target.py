# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the SNR at which a curve falls to its target, and measures the points on either side."""

import dataclasses
import math
from typing import Any, Callable, Optional, Sequence

from .._capacity import lowest_snr
from .._curve import Curve, Point
from .schedule import Rule
from .sweep import Report, Shelf, Sweep

SEARCH_STEP = 1.0


class Notebook:
    """The points of this run, which also go to the results file if there is one."""

    def __init__(self, store: Optional[Shelf]) -> None:
        self.store, self.points = store, dict(store.points) if store else {}
        self.visited: set[float] = set()

    def save(self, points: Sequence[Point]) -> None:
        self.points.update((point.snr_db, point) for point in points)
        self.visited.update(point.snr_db for point in points if point.frames)
        if self.store:
            self.store.save(points)

    def seen(self) -> list[Point]:
        return [self.points[snr] for snr in sorted(self.visited)]


def thorough(rule: Rule, above: Point, rate: float, metric: str) -> Rule:
    """Without a target, and with frames for twice the wanted errors if it were just met."""
    frames = 2 * (rule.frame_errors or 0) / (above.fer * rate / getattr(above, metric))
    return dataclasses.replace(rule, target_ber=None, target_fer=None,
                               max_frames=min(rule.max_frames, math.ceil(frames)))


def measure_target(sweep: Sweep, searches: bool, make_workers: Callable[..., Any],
                   store: Optional[Shelf], report: Report) -> Curve:
    """With `searches`, it chooses its own SNRs, starting from the sweep's first."""
    assert sweep.rule.target
    (rate, metric), book = sweep.rule.target, Notebook(store)

    def measure(part: Sweep) -> Point:
        points = part.run(make_workers, book, lambda point, _: report(point, False)).points
        book.save(points)
        return points[-1]

    def meets(snr: float, rule: Rule = sweep.rule) -> bool:
        return bool(getattr(measure(Sweep(sweep.experiment, snr, None, rule)), metric) <= rate)

    if searches:
        lowest_snr(meets, SEARCH_STEP, sweep.points[0].snr_db)
    else:
        measure(sweep)
    # A point below the target stopped as soon as that was clear, with too few errors for a slope.
    points = book.seen()
    for above, below in zip(points, points[1:]) if not sweep.rule.fixed else ():
        if getattr(above, metric) > rate >= getattr(below, metric):
            rule, snr = thorough(sweep.rule, above, rate, metric), below.snr_db
            if not meets(snr, rule):
                meets(snr + below.snr_db - above.snr_db, rule)
            break
    for point in book.seen():
        report(point, True)
    return Curve(sweep.settings, book.seen())
