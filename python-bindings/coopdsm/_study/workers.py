# SPDX-License-Identifier: GPL-3.0-or-later
"""The threads that simulate. They hold the GIL only between ranges of frames."""

import os
import queue
import threading
import time
from typing import Any, Callable, NamedTuple, Optional, Sequence

from .._settings import checked_count
from .experiment import Experiment
from .schedule import Job

# One job a thread runs while the next one waits, so that no thread waits for the dealer.
JOBS_PER_THREAD = 2


class Outcome(NamedTuple):
    job: Job
    counts: Sequence[int]
    seconds: float


def thread_count(asked: Optional[int], processes: int = 1) -> int:
    """As many as asked, or this process's part of the cores."""
    if asked is not None:
        return checked_count(asked, "threads", 1, 1024)
    cores = os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else cores
    return max(1, min(allowed, cores // processes))


class Threads:
    def __init__(self, count: int, experiment: Experiment,
                 is_wanted: Callable[[Job], bool] = lambda job: True) -> None:
        self.experiment, self.count, self.is_wanted = experiment, count, is_wanted
        self.jobs: queue.SimpleQueue[Optional[Job]] = queue.SimpleQueue()
        self.outcomes: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.threads: list[threading.Thread] = []
        self.busy = 0
        self.closed = False

    def work(self) -> None:
        simulation = None
        while (job := self.jobs.get()) and not self.closed:
            start, counts = time.perf_counter(), ()
            try:
                if self.is_wanted(job):
                    simulation = simulation or self.experiment.simulation()
                    counts = simulation.run(job.snr_db, job.first, job.frames)
                self.outcomes.put(Outcome(job, counts, time.perf_counter() - start))
            except Exception as error:
                self.outcomes.put(error)

    def has_room(self) -> bool:
        return self.busy < self.count * JOBS_PER_THREAD

    def give(self, job: Job) -> None:
        self.busy += 1
        if len(self.threads) < min(self.busy, self.count):
            self.threads.append(threading.Thread(target=self.work, daemon=True))
            self.threads[-1].start()
        self.jobs.put(job)

    def take(self, timeout: float) -> list[Outcome]:
        try:
            outcome = self.outcomes.get(timeout=timeout)
        except queue.Empty:
            return []
        if isinstance(outcome, Exception):
            raise outcome
        self.busy -= 1
        return [outcome]

    def close(self) -> None:
        self.closed = True
        for _ in self.threads:
            self.jobs.put(None)
        for thread in self.threads:
            thread.join()
