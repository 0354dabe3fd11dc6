# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the SNR of a demo by rehearsing it: one at which the file arrives, and the relay matters.

A rehearsal is the demo's own flowgraph with the same seeds, so it meets the same fading and noise.
"""

import math
from typing import Callable, NamedTuple

from gnuradio import coopdsm

LOWEST_DB, HIGHEST_DB = -20, 60
# The most of a file that is rehearsed, and the part that shows roughly where its curve lies.
MOST_BYTES, BRIEF_BYTES, BRIEF_FRAMES = 2**20, 2**14, 48
# The chance that a file which could not be rehearsed loses a frame.
RISK = 0.03


class Losses(NamedTuple):
    """The fractions of the frames that were lost."""

    in_all: float
    alone: float


Rehearsal = Callable[[float, bytes], Losses]


def _bisect(holds: Callable[[int], bool], fails_at: int, holds_at: int) -> int:
    while holds_at - fails_at > 1:
        middle = (fails_at + holds_at) // 2
        fails_at, holds_at = (fails_at, middle) if holds(middle) else (middle, holds_at)
    return holds_at


def _climb(holds: Callable[[int], bool], start: int) -> int:
    """The lowest SNR from `start` on at which it holds, which is usually near. Else `start`."""
    if holds(start) or not holds(HIGHEST_DB):
        return start
    fails_at, step = start, 1
    while fails_at + step < HIGHEST_DB and not holds(fails_at + step):
        fails_at, step = fails_at + step, 2 * step
    return _bisect(holds, fails_at, min(fails_at + step, HIGHEST_DB))


def margin_db(scheme: coopdsm.Scheme, times_longer: float, fast_fading: bool) -> int:
    """For data other than the rehearsal's, and so many times as long.

    At the lowest SNR at which a rehearsal loses nothing, one frame of it is about to be lost.
    In fading, losses fall as SNR^-d, where the diversity d is at least the number of receive
    antennas, for each sender. With a new H every symbol, a relay's code multiplies that by its
    distance, which is at least 3. A curve reaches its slope late, so this counts on three quarters.
    """
    slope = 0.75 * (1 + scheme.relays) * scheme.nr * (3 if fast_fading and scheme.relays else 1)
    return math.ceil(10 * math.log10(max(times_longer, 1) / RISK) / slope)


def _brief(scheme: coopdsm.Scheme, data: bytes) -> bytes:
    capacity = coopdsm.packet_capacity(scheme)
    return data[:max(min(BRIEF_BYTES, BRIEF_FRAMES * capacity), capacity)]


def where_relay_matters(scheme: coopdsm.Scheme, losses: Rehearsal, data: bytes) -> int:
    """The highest SNR at which noise costs the source alone over a quarter of the first frames."""
    brief = _brief(scheme, data)
    most = 1 - 0.75 * (1 - losses(HIGHEST_DB, brief).alone)
    return _bisect(lambda snr: losses(snr, brief).alone <= most, LOWEST_DB, HIGHEST_DB) - 1


def find(scheme: coopdsm.Scheme, losses: Rehearsal, data: bytes, margin: int) -> int:
    """Where the relay matters, but at least `margin` dB above where all of `data` arrives."""
    if scheme.relays:
        start = where_relay_matters(scheme, losses, data) - margin
    else:
        brief = _brief(scheme, data)
        start = _bisect(lambda snr: losses(snr, brief).in_all == 0, LOWEST_DB, HIGHEST_DB)
    return _climb(lambda snr: losses(snr, data).in_all == 0, start) + margin
