# SPDX-License-Identifier: GPL-3.0-or-later
"""Sweeps under MPI. Rank 0 deals out frames and writes the results, and every rank simulates.

Only main threads call MPI, and they poll, since a blocking receive would spin on a core.
"""

import functools
import os
import pickle
import signal
import time
from typing import Any, Callable, Optional

from gnuradio.coopdsm._study.experiment import Experiment
from gnuradio.coopdsm._study.schedule import Job
from gnuradio.coopdsm._study.workers import JOBS_PER_THREAD, Outcome, Threads, thread_count

POLL_SECONDS = 0.004


def world() -> Any:
    """The MPI communicator, or None outside an MPI job."""
    if os.environ.get("OMPI_COMM_WORLD_SIZE", os.environ.get("PMI_SIZE", "1")) == "1" and (
            "PMIX_RANK" not in os.environ or "OMPI_COMM_WORLD_SIZE" in os.environ):
        return None
    try:
        import mpi4py
        mpi4py.rc.thread_level = "funneled"
        from mpi4py import MPI
    except ImportError as error:
        raise RuntimeError(f"running under MPI needs mpi4py (python3-mpi4py): {error}") from None
    return MPI.COMM_WORLD if MPI.COMM_WORLD.size > 1 else None


class Ranks:
    """Rank 0's own threads and those of the other ranks, with the interface of Threads."""

    def __init__(self, comm: Any, counts: list[int], experiment: Experiment,
                 is_wanted: Callable[[Job], bool]) -> None:
        self.comm, self.counts = comm, counts
        self.own = Threads(counts[0], experiment, is_wanted)
        self.busy = [0] * comm.size
        for rank in range(1, comm.size):
            comm.send(("start", (pickle.dumps(experiment), experiment.fingerprint)), rank)

    def idlest(self) -> int:
        return min(range(self.comm.size), key=lambda rank: self.busy[rank] / self.counts[rank])

    def has_room(self) -> bool:
        return sum(self.busy) < sum(self.counts) * JOBS_PER_THREAD

    def give(self, job: Job) -> None:
        rank = self.idlest()
        self.busy[rank] += 1
        if rank:
            self.comm.send(("job", job), rank)
        else:
            self.own.give(job)

    def take(self, timeout: float) -> list[Outcome]:
        outcomes = self.own.take(min(timeout, POLL_SECONDS))
        self.busy[0] -= len(outcomes)
        while self.comm.iprobe():
            rank, outcome = self.comm.recv()
            if isinstance(outcome, str):
                raise RuntimeError(f"rank {rank}: {outcome}")
            self.busy[rank] -= 1
            outcomes.append(outcome)
        return outcomes

    def close(self) -> None:
        for rank in range(1, self.comm.size):
            self.comm.send(("stop", None), rank)
        self.own.close()
        # What is still on its way belongs to this sweep, and must not reach the next one.
        for rank in range(1, self.comm.size):
            while self.comm.recv(source=rank)[1] is not None:
                pass


def start(count: int, pickled: bytes, fingerprint: int) -> Threads:
    """Unpickling reads this rank's copies of the files that the settings name."""
    experiment = pickle.loads(pickled)
    if experiment.fingerprint != fingerprint:
        raise ValueError("its interleaver file or channel file differs from that of rank 0")
    return Threads(count, experiment)


def serve(comm: Any, count: int) -> None:
    threads: Optional[Threads] = None
    while True:
        try:
            while comm.iprobe(source=0):
                order, detail = comm.recv(source=0)
                if order == "start":
                    threads = start(count, *detail)
                elif order == "job" and threads:
                    threads.give(detail)
                elif order == "stop":
                    if threads:
                        threads.close()
                    threads = None
                    comm.send((comm.rank, None), 0)
                elif order == "quit":
                    return
            if threads:
                for outcome in threads.take(POLL_SECONDS):
                    comm.send((comm.rank, outcome), 0)
            else:
                time.sleep(POLL_SECONDS)
        except (ValueError, OSError, RuntimeError, MemoryError) as error:
            comm.send((comm.rank, str(error) or "out of memory"), 0)


def with_workers(threads: Optional[int], task: Callable[[Callable[..., Any]], int]) -> int:
    """Runs task(make_workers) on rank 0, or in the only process, while other ranks serve it."""
    # Batch systems and mpirun end a job with SIGTERM, which should save as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    comm = world()
    if comm is None:
        return task(functools.partial(Threads, thread_count(threads)))
    hosts = comm.allgather(os.uname().nodename)
    counts = comm.allgather(thread_count(threads, hosts.count(hosts[comm.rank])))
    if comm.rank:
        # These hold nothing worth saving, and rank 0 needs them to answer until it has saved.
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        serve(comm, counts[comm.rank])
        return 0
    try:
        return task(functools.partial(Ranks, comm, counts))
    finally:
        for rank in range(1, comm.size):
            comm.send(("quit", None), rank)
