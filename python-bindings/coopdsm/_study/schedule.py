# SPDX-License-Identifier: GPL-3.0-or-later
"""Deals out ranges of frames, and decides when a point and a sweep are done.

Ranges are sized by the clock and come back in any order. They are added up in order, and the
stopping rule is asked only at frame numbers fixed in advance. So the counts depend neither on the
workers nor on interruptions.
"""

import time
from dataclasses import dataclass
from typing import Any, NamedTuple, Optional, Sequence

from .._curve import Point
from .._settings import checked_count

JOB_SECONDS = 0.02
CHECKS_PER_DOUBLING = 16
MAX_FRAMES = 10**12


class Job(NamedTuple):
    point: int
    snr_db: float
    first: int
    frames: int


def checked_rate(value: Any, name: str) -> Optional[float]:
    if value is None or (isinstance(value, (int, float)) and 0 < value < 1):
        return value
    raise ValueError(f"{name}: {value!r} is not an error rate between 0 and 1")


@dataclass(frozen=True)
class Rule:
    max_frames: int
    frame_errors: Optional[int]
    target_ber: Optional[float]
    target_fer: Optional[float]
    fixed: bool

    @classmethod
    def checked(cls, info_bits: int, frames: Any, frame_errors: Any, max_frames: Any,
                target_ber: Any, target_fer: Any) -> "Rule":
        targets = checked_rate(target_ber, "target-ber"), checked_rate(target_fer, "target-fer")
        if frames is not None:
            if frame_errors is not None or max_frames is not None:
                raise ValueError("frames: it fixes the count, so leave out frame-errors and "
                                 "max-frames")
            return cls(checked_count(frames, "frames", 1, MAX_FRAMES), None, *targets, True)
        most = min(10**6, 10**9 // info_bits) if max_frames is None else max_frames
        errors = 100 if frame_errors is None else frame_errors
        return cls(checked_count(most, "max-frames", 1, MAX_FRAMES),
                   checked_count(errors, "frame-errors", 1, MAX_FRAMES), *targets, False)

    @property
    def target(self) -> Optional[tuple[float, str]]:
        """The error rate that is aimed at, and its metric."""
        if self.target_fer is not None:
            return self.target_fer, "fer"
        return None if self.target_ber is None else (self.target_ber, "ber")

    def ends_point(self, point: Point) -> bool:
        if self.fixed or self.frame_errors is None:
            return False
        return (point.frame_errors >= self.frame_errors
                or (self.target_ber is not None and point.ber_high <= self.target_ber)
                or (self.target_fer is not None and point.fer_high <= self.target_fer))

    def ends_sweep(self, point: Point) -> bool:
        return ((self.target_ber is not None and point.ber <= self.target_ber)
                or (self.target_fer is not None and point.fer <= self.target_fer))

    def fraction_done(self, point: Point) -> float:
        by_errors = point.frame_errors / self.frame_errors if self.frame_errors else 0
        return min(1.0, max(point.frames / self.max_frames, by_errors))


class Schedule:
    def __init__(self, points: Sequence[Point], rule: Rule, batch: int) -> None:
        self.points, self.rule, self.batch = list(points), rule, batch
        self.current = 0
        self.dealt = [point.frames for point in points]
        self.batches = [1] * len(points)
        self.waiting: list[dict[int, Sequence[int]]] = [{} for _ in points]
        self.clocks: dict[int, float] = {}
        self.advance()

    @property
    def finished(self) -> bool:
        return self.current == len(self.points)

    def next_check(self, frames: int) -> int:
        """The first frame count above `frames` at which a point may end."""
        if self.rule.fixed:
            return self.rule.max_frames
        doubling = 1 << (frames // self.batch).bit_length() >> 1
        step = self.batch * max(1, doubling // CHECKS_PER_DOUBLING)
        return min(self.rule.max_frames, (frames // step + 1) * step)

    def is_done(self, point: Point) -> bool:
        return point.frames >= self.rule.max_frames or (
            point.frames > 0 and self.next_check(point.frames - 1) == point.frames
            and self.rule.ends_point(point))

    def next_job(self) -> Optional[Job]:
        """From the current point, or from a later one once all of its frames are dealt."""
        for index in range(self.current, len(self.points)):
            first = self.dealt[index]
            if first < self.rule.max_frames and not self.is_done(self.points[index]):
                end = (first // self.batch + self.batches[index]) * self.batch
                self.dealt[index] = min(end, self.next_check(first))
                self.clocks.setdefault(index, time.monotonic())
                return Job(index, self.points[index].snr_db, first, self.dealt[index] - first)
        return None

    def is_wanted(self, job: Job) -> bool:
        return self.current <= job.point < len(self.points)

    def record(self, job: Job, counts: Sequence[int], seconds: float) -> None:
        if self.is_wanted(job):
            fitting = job.frames / self.batch * JOB_SECONDS / max(seconds, 1e-6)
            self.batches[job.point] = max(1, int(fitting))
            self.waiting[job.point][job.first] = counts
            self.advance()

    def advance(self) -> None:
        while not self.finished:
            index = self.current
            point = self.points[index]
            if self.is_done(point):
                if self.rule.ends_sweep(point):
                    del self.points[index + 1:]
                self.current += 1
            elif point.frames in self.waiting[index]:
                started, self.clocks[index] = self.clocks[index], time.monotonic()
                self.points[index] = point._plus(self.waiting[index].pop(point.frames),
                                                 self.clocks[index] - started)
            else:
                return
