# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of `coopdsm demo`. All that it reports comes on streams, so memory stays flat."""

import hashlib
from typing import Any, BinaryIO, Optional, TextIO

import gnuradio.gr as gr
import numpy as np
from gnuradio import coopdsm

WORK_DONE = -1


class Guarded(gr.sync_block):
    """GNU Radio would print an exception and hang. This keeps it, and ends the flowgraph."""

    error: Optional[OSError] = None

    def step(self, items: np.ndarray) -> int:
        raise NotImplementedError

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        try:
            return self.step((inputs or outputs)[0])
        except OSError as error:
            self.error = error
            return WORK_DONE


class Reader(Guarded):
    """Unlike the stock File Source, it takes an empty file."""

    def __init__(self, file: Any) -> None:
        super().__init__("reader", [], [np.uint8])
        self.file, self.size, self.hash = file, 0, hashlib.sha256()

    def step(self, items: np.ndarray) -> int:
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

    def run(self) -> None:
        self.top.run()
        for block in (self.reader, *self.writers, *self.tallies):
            if block.error:
                raise block.error


def connect(ends: Ends, scheme: coopdsm.Scheme, link: dict[str, str],
            levels: dict[str, float]) -> None:
    """Joins the nodes symbol by symbol. `levels` has the SNR of each kind of link."""
    top, slot = ends.top, scheme.nr + scheme.is_coherent
    main = {name: link.get(name) for name in ("fading", "rice_k", "doppler", "seed")}
    side = main
    if "sr_fading" in link:
        side = {**main, "fading": link["sr_fading"], "rice_k": link.get("sr_rice_k"),
                "doppler": main["doppler"] if link["sr_fading"] == "frame" else None}

    def join(first: Any, second: Any, count: int, offset: int = 0) -> None:
        for port in range(count):
            top.connect((first, port), (second, offset + port))

    direct = coopdsm.link_channel(scheme, snr_db=levels["direct"], **main)
    if scheme.users == 1:
        source, last = coopdsm.source(scheme), coopdsm.destination(scheme, rate_window=1)
        top.connect(ends.reader, source)
        join(source, direct, scheme.nt)
        for index in range(1, scheme.relays + 1):
            relay = coopdsm.relay(scheme, index=index)
            before = coopdsm.link_channel(scheme, "to-relay", index=index,
                                          snr_db=levels["to relay"], **side)
            after = coopdsm.link_channel(scheme, "from-relay", index=index,
                                         snr_db=levels["from relay"], **main)
            join(source, before, scheme.nt)
            join(before, relay, slot)
            join(relay, after, scheme.nt)
            join(after, last, slot, index * slot)
    else:
        users = [coopdsm.user(scheme, index=index) for index in range(2)]
        last = coopdsm.base_station(scheme, rate_window=1)
        for index, user in enumerate(users):
            top.connect(ends.reader, user, (direct, index))
            if "between users" in levels:
                exchange = coopdsm.link_channel(scheme, "exchange", index=index,
                                                snr_db=levels["between users"], **side)
                top.connect((user, 1), exchange)
                join(exchange, users[1 - index], 2, 1)
    join(direct, last, slot)
    for port, sink in enumerate([*ends.writers, *ends.tallies]):
        top.connect((last, port), sink)
