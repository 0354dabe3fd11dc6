# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a node's flowgraph so that it can always be stopped."""

import math
import os
import signal
import sys
import threading
import time
from typing import Any, Callable, NoReturn, Optional, Sequence

from .. import FAILED
from .. import _options as options

# Seconds that GNU Radio gets to start or to stop. A driver that hangs in either holds it for good.
PATIENCE = 15
FINISHING_TIME = 5


def give_up(action: str) -> NoReturn:
    options.note(f"the radio does not {action}; any message above is its driver's")
    sys.stdout.flush()
    os._exit(FAILED)


def start(top: Any) -> None:
    errors = []

    def attempt() -> None:
        try:
            top.start()
        except (ValueError, RuntimeError) as error:
            errors.append(RuntimeError(str(error)))

    starter = threading.Thread(target=attempt, daemon=True)
    starter.start()
    starter.join(PATIENCE)
    if starter.is_alive():
        give_up("start")
    if errors:
        raise errors[0]


def run(top: Any, faults: Sequence[Callable[[], Optional[Exception]]], duration: float = math.inf,
        tick: Callable[[], None] = lambda: None, finish: Optional[Callable[[], None]] = None,
        catches_interrupt: bool = True, greeting: str = "") -> bool:
    """Runs to the flowgraph's end, or until one of `faults` gives an error, which it raises.

    After the duration, Ctrl-C or SIGTERM, it stops the flowgraph and returns False. With `finish`,
    it first calls that, and gives the flowgraph a while to end by itself. A second Ctrl-C ends the
    process.
    """
    options.end_at_once_on_interrupt()
    start(top)
    deadline, limit, interrupted_at = time.monotonic() + duration, math.inf, math.inf

    def interrupt(signal_number: int, _: Any) -> None:
        nonlocal deadline, interrupted_at
        # `timeout` and some shells send one signal twice, which must not lose the summary.
        if time.monotonic() > interrupted_at + 0.5:
            signal.signal(signal_number, signal.SIG_DFL)
            signal.raise_signal(signal_number)
        interrupted_at = min(interrupted_at, time.monotonic())
        deadline = min(deadline, interrupted_at)

    def first_fault() -> Optional[Exception]:
        return next(filter(None, (fault() for fault in faults)), None)

    for name in (signal.SIGINT, signal.SIGTERM) if catches_interrupt else ():
        signal.signal(name, interrupt)
    if greeting:
        options.note(greeting)
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    error = None
    while waiter.is_alive():
        waiter.join(0.05)
        try:
            error = error or first_fault()
            tick()
        except OSError as failure:
            error = error or failure
        if finish and (error or time.monotonic() > deadline):
            finish()
        if limit == math.inf and (
                error or time.monotonic() > deadline + FINISHING_TIME * bool(finish)):
            limit = time.monotonic() + PATIENCE
            top.stop()
        if time.monotonic() > limit:
            give_up("stop")
    if error := error or first_fault():
        raise error
    return limit == math.inf
