# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates over a list of SNRs."""

import importlib
import math
import time
from typing import Any, Callable, Optional, Protocol, Sequence

from .._curve import Curve, Point
from .._settings import Decibels, snr_list
from .experiment import Experiment
from .schedule import Rule, Schedule

SAVE_SECONDS = 2.0
REPORT_SECONDS = 0.1

# Called with (point, is_final) as each point grows, and once when it is done.
Report = Callable[[Point, bool], None]


class Shelf(Protocol):
    """Where a curve's points are kept, by their SNR."""

    points: dict[float, Point]

    def save(self, points: Sequence[Point]) -> None:
        ...


class Sweep:
    """Checks everything when it is made, so that a refusal comes before any file is touched."""

    def __init__(self, experiment: Experiment, snr: Optional[Decibels], ebn0: Optional[Decibels],
                 rule: Rule) -> None:
        self.experiment, self.rule = experiment, rule
        simulation = experiment.simulation()
        self.batch, offset = simulation.batch(), simulation.ebn0_offset()
        self.points = [Point(x, round(x + offset, 5) + 0.0) for x in snr_list(snr, ebn0, offset)]
        self.settings = experiment.settings

    def run(self, make_workers: Callable[..., Any], store: Optional[Shelf],
            report: Report) -> Curve:
        # Loading SciPy at the first interval would count against the first point's throughput.
        importlib.import_module("scipy.special")
        saved = store.points if store else {}
        schedule = Schedule([saved.get(point.snr_db, point) for point in self.points], self.rule,
                            self.batch)
        workers = make_workers(self.experiment, schedule.is_wanted)
        try:
            self.drive(schedule, workers, store, report)
        except KeyboardInterrupt:
            if store:
                store.save(schedule.points)
            raise
        finally:
            workers.close()
        return Curve(self.settings, schedule.points)

    @staticmethod
    def drive(schedule: Schedule, workers: Any, store: Optional[Shelf], report: Report) -> None:
        announced, saved_at, reported_at = 0, time.monotonic(), -math.inf
        while announced < len(schedule.points):
            while workers.has_room() and (job := schedule.next_job()):
                workers.give(job)
            if announced == schedule.current:
                for outcome in workers.take(REPORT_SECONDS):
                    schedule.record(*outcome)
            now = time.monotonic()
            if store and (announced < schedule.current or now > saved_at + SAVE_SECONDS):
                store.save(schedule.points)
                saved_at = time.monotonic()
            for point in schedule.points[announced:schedule.current]:
                report(point, True)
            announced = schedule.current
            if not schedule.finished and now > reported_at + REPORT_SECONDS:
                report(schedule.points[announced], False)
                reported_at = now
