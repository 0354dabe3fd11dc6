# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of `coopdsm demo`. All that it reports comes on streams, so memory stays flat."""

import hashlib
import io
import select
from typing import Any, BinaryIO, Callable, Optional, TextIO

import gnuradio.gr as gr
import numpy as np
from gnuradio import coopdsm

WORK_DONE = -1


class Guarded(gr.sync_block):
    """GNU Radio would print an exception and hang. This keeps it, and ends the flowgraph."""

    error: Optional[OSError] = None
    # The rest of a flowgraph goes on without one of its sinks, unless this stops it.
    on_error: Optional[Callable[[], None]] = None

    def step(self, items: np.ndarray) -> int:
        raise NotImplementedError

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        try:
            return self.step((inputs or outputs)[0])
        except OSError as error:
            self.error = error
            if self.on_error:
                self.on_error()
            return WORK_DONE


class Reader(Guarded):
    """Unlike the stock File Source, it takes an empty file."""

    def __init__(self, file: Any) -> None:
        super().__init__("reader", [], [np.uint8])
        self.file, self.size, self.hash = file, 0, hashlib.sha256()
        self.abandoned = False

    def step(self, items: np.ndarray) -> int:
        # A read that waits for a silent pipe could not be stopped.
        if isinstance(self.file, io.BufferedReader):
            while not select.select([self.file], [], [], 0.1)[0]:
                if self.abandoned:
                    return WORK_DONE
            count = int(self.file.raw.readinto(items.data) or 0)
        else:
            count = int(self.file.readinto1(items.data))
        self.size += count
        self.hash.update(items[:count].data)
        return count or WORK_DONE


class Writer(Guarded):
    def __init__(self) -> None:
        super().__init__("writer", [np.uint8], [])
        self.file: Optional[BinaryIO] = None
        self.size, self.hash = 0, hashlib.sha256()

    def step(self, items: np.ndarray) -> int:
        self.size += len(items)
        self.hash.update(items.data)
        if self.file:
            self.file.write(items.data)
            self.file.flush()
        return len(items)


class Tally(Guarded):
    """Takes a number a frame, 1 if it was lost. With a title, it lists those frames as it goes."""

    def __init__(self, title: Optional[str], text: TextIO) -> None:
        super().__init__("tally", [np.float32], [])
        self.title, self.text = title, text
        self.frames = self.lost = 0
        self.runs: list[list[int]] = []

    def step(self, items: np.ndarray) -> int:
        for frame in np.flatnonzero(items).tolist():
            self.add(self.frames + frame, self.frames + frame)
        self.frames += len(items)
        return len(items)

    def add(self, first: int, last: int) -> None:
        self.lost += last - first + 1
        if self.runs and self.runs[-1][1] == first - 1:
            self.runs[-1][1] = last
            return
        if len(self.runs) == 10:
            self.list_runs()
        self.runs.append([first, last])

    def list_runs(self) -> None:
        if self.title and self.runs:
            runs = (f"{first}-{last}" if last > first else f"{first}" for first, last in self.runs)
            self.text.write(f"{self.title} {', '.join(runs)}\n")
        self.runs = []

    def close(self, frames: int) -> int:
        """Returns how many of so many frames were lost. Those never reported count too."""
        if self.frames < frames:
            self.add(self.frames, frames - 1)
        self.list_runs()
        return self.lost


class Ends:
    """A flowgraph, and the blocks before its senders and behind its receiving node."""

    def __init__(self, data: BinaryIO, users: int, text: TextIO) -> None:
        self.top = gr.top_block("demo")
        self.reader = Reader(data)
        self.writers = [Writer() for _ in range(users)]
        titles = (["Lost frames:", None] if users == 1
                  else [f"Lost frames of user {user}:" for user in range(users)])
        self.tallies = [Tally(title, text) for title in titles]

    def abandon(self) -> None:
        self.reader.abandoned = True
        self.top.stop()

    def run(self) -> None:
        blocks = (self.reader, *self.writers, *self.tallies)
        for block in blocks:
            block.on_error = self.abandon
        self.top.run()
        for block in blocks:
            block.on_error = None
            if block.error:
                raise block.error


def connect(ends: Ends, scheme: coopdsm.Scheme, link: dict[str, str], levels: dict[str, float],
            idle_time: float = 0, fill: Optional[int] = None) -> None:
    """Joins the nodes symbol by symbol. `levels` has the SNR of each kind of link."""
    top = ends.top
    main: dict[str, Optional[str]] = {name: value for name, value in link.items()
                                      if not name.startswith(("sr_", "rd_"))}
    side = main
    if "sr_fading" in link:
        side = {**main, "fading": link["sr_fading"], "rice_k": link.get("sr_rice_k"),
                "doppler": link.get("doppler") if link["sr_fading"] == "frame" else None,
                "channel_file": None if "sr_rice_k" in link else link.get("channel_file")}

    def channel(path: str, index: int, level: str, fading: dict[str, Optional[str]]) -> Any:
        return coopdsm.link_channel(scheme, path, index=index, snr_db=levels[level], wiring="link",
                                    **fading)

    direct = channel("direct", 0, "direct", main)
    if scheme.users == 1:
        source = coopdsm.source(scheme, wiring="link", idle_time=idle_time)
        last = coopdsm.destination(scheme, rate_window=1, wiring="link", fill=fill)
        top.connect(ends.reader, source, direct)
        for index in range(1, scheme.relays + 1):
            top.connect(source, channel("to-relay", index, "to relay", side),
                        coopdsm.relay(scheme, index=index, wiring="link"),
                        channel("from-relay", index, "from relay", main), (last, index))
    else:
        wiring = "link" if scheme.exchange_symbols else "antennas"
        users = [coopdsm.user(scheme, index=index, wiring=wiring, idle_time=idle_time)
                 for index in range(2)]
        last = coopdsm.base_station(scheme, rate_window=1, wiring="link", fill=fill)
        for index, user in enumerate(users):
            top.connect(ends.reader, user, (direct, index))
            if scheme.exchange_symbols:
                top.connect((user, 1), channel("exchange", index, "between users", side),
                            (users[1 - index], 1))
    top.connect(direct, last)
    for port, sink in enumerate([*ends.writers, *ends.tallies]):
        top.connect((last, port), sink)
