# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates over a list of SNRs."""

import functools
import importlib
import math
import time
from typing import Any, Callable, Optional

from . import _core
from ._curve import Curve, Point
from ._results import FilePath
from ._schedule import Rule, Schedule
from ._settings import Decibels, checked_scheme, snr_list
from ._store import Store
from ._workers import Threads, thread_count

SAVE_SECONDS = 2.0
REPORT_SECONDS = 0.1


class Sweep:
    """Checks everything when it is made, so that a refusal comes before any file is touched."""

    def __init__(self, scheme: _core.Scheme, link: dict[str, Any], snr: Optional[Decibels],
                 ebn0: Optional[Decibels], rule: Rule) -> None:
        self.scheme, self.link, self.rule = scheme, scheme.link(**link), rule
        simulation = _core.Simulation(scheme, self.link)
        self.batch, offset = simulation.batch(), simulation.ebn0_offset()
        self.points = [Point(x, round(x + offset, 5) + 0.0) for x in snr_list(snr, ebn0, offset)]
        self.settings = {"release": _core.__version__, **scheme.settings, **self.link,
                         "fingerprint": f"0x{scheme.fingerprint:08x}",
                         "receiver_revision": str(scheme.receiver_revision)}

    def run(self, make_workers: Callable[..., Any], store: Optional[Store],
            report: Callable[[Point, bool], None]) -> Curve:
        """Calls report(point, is_final) as each point grows, and once when it is done."""
        # Loading SciPy at the first interval would count against the first point's throughput.
        importlib.import_module("scipy.special")
        saved = store.points if store else {}
        schedule = Schedule([saved.get(point.snr_db, point) for point in self.points], self.rule,
                            self.batch)
        workers = make_workers(self.scheme, self.link, schedule.is_wanted)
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
    def drive(schedule: Schedule, workers: Any, store: Optional[Store],
              report: Callable[[Point, bool], None]) -> None:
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


def sweep(scheme: _core.Scheme, snr: Optional[Decibels] = None, *, ebn0: Optional[Decibels] = None,
          frames: Optional[int] = None, frame_errors: Optional[int] = None,
          max_frames: Optional[int] = None, target_ber: Optional[float] = None,
          target_fer: Optional[float] = None, threads: Optional[int] = None,
          csv: Optional[FilePath] = None, overwrite: bool = False,
          progress: Optional[Callable[[Point, bool], None]] = None, **link: Any) -> Curve:
    """Measures error rates as `coopdsm ber` does. The other keywords are link settings.

    With `csv`, the results are saved as they grow, and the same call continues them.
    progress(point, is_final) is called about ten times a second, and when a point is done.
    """
    scheme = checked_scheme(scheme)
    rule = Rule.checked(scheme.info_bits, frames, frame_errors, max_frames, target_ber, target_fer)
    plan, count = Sweep(scheme, link, snr, ebn0, rule), thread_count(threads)
    store = None if csv is None else Store(csv, plan.settings, overwrite)
    try:
        return plan.run(functools.partial(Threads, count), store,
                        progress or (lambda point, is_final: None))
    finally:
        if store:
            store.close()
