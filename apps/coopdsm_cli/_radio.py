# SPDX-License-Identifier: GPL-3.0-or-later
"""What source, relay and destination share: their options, the radio, and running until Ctrl-C."""

import argparse
import math
import signal
import threading
import time
from typing import Any, Callable, Optional, TextIO

from gnuradio import coopdsm

from . import _options as options

DEFAULT_RATE = 1e6
TROUBLES = {
    "late": "bursts dropped as late",
    "time_errors": "bursts that reached the radio late",
    "underflows": "underflows",
    "gaps": "gaps in the samples",
    "damaged": "bursts with an unreadable header",
    "repeated": "repeated bursts",
    "foreign": "bursts of other links",
    "mismatched": "bursts from a node with different settings",
    "restarts": "restarts of the sender",
}


def number(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if low <= float(text) <= high:
                return float(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from {low:g} to {high:g}")
    return parse


def add_options(parser: argparse.ArgumentParser, sides: tuple[str, ...]) -> Any:
    """Returns the group of the radio's options. `sides` has tx, rx or both."""
    group = parser.add_argument_group("radio options")
    add = group.add_argument
    add("--radio", action="append", required=True, metavar="uhd:ARGS|file:PATH",
        help="a USRP, or a SigMF recording")
    add("--frequency", type=number(0, 1e12), metavar="HZ", help="the carrier; a USRP needs it")
    add("--rate", type=number(1, 1e10), metavar="HZ",
        help="samples a second, twice the symbol rate (1e6, or the recording's)")
    add("--guard", type=float, metavar="SECONDS",
        help="for a relay or user to answer in, the same at every node (0.005)")
    add("--link", type=options.whole_number(0, 255), metavar="0..255",
        help="tells this link's bursts from those of others (0)")
    if "tx" in sides:
        add("--amplitude", type=float, metavar="PEAK", help="of full scale (0.7)")
        add("--lead", type=float, metavar="SECONDS",
            help="by which a burst must reach a USRP early (source 0.1, others 0.001)")
    add = parser.add_argument_group("USRP options (a list has one value an antenna)").add_argument
    for side in sides:
        add(f"--{side}-gain", default=[], metavar="DB[,...]",
            type=lambda text: [number(-100, 200)(word) for word in text.split(",")])
        add(f"--{side}-antenna", default=[], metavar="PORT[,...]",
            type=lambda text: text.upper().split(","), help="such as TX/RX or RX2")
    add("--subdev", metavar="SPEC", help="the channels to use, such as 'A:A A:B'")
    add("--lo-offset", type=number(-1e9, 1e9), metavar="HZ", help="(the rate)")
    for name in ("clock", "time"):
        add(f"--{name}-source", type=str.lower, metavar="internal|external|gpsdo")
    options.add_scheme_options(parser)
    return group


def add_duration(group: Any) -> None:
    group.add_argument("--duration", type=number(0, 1e9), default=math.inf, metavar="SECONDS",
                       help="stop after this long")


def recording_files(path: str) -> list[str]:
    stem = path[:-len(".sigmf-meta")] if path.endswith((".sigmf-meta", ".sigmf-data")) else path
    return [f"{stem}.sigmf-meta", f"{stem}.sigmf-data"]


class Radio:
    """A node's radio. Everything that can be refused is, before a file or a device is touched."""

    def __init__(self, arguments: argparse.Namespace, listens: bool) -> None:
        self.arguments = arguments
        self.source: Any = None
        self.sink: Any = None
        parts = [word.partition(":") for word in arguments.radio]
        kinds = {kind.lower() for kind, _, _ in parts}
        self.names = [name for _, _, name in parts]
        self.is_usrp = kinds == {"uhd"}
        if not self.is_usrp and (kinds != {"file"} or not all(self.names)):
            raise ValueError(f"radio: give uhd:ARGS or file:PATH, not {' '.join(arguments.radio)}")
        if len(parts) > 1 and (self.is_usrp or not listens):
            raise ValueError("radio: only recordings that are read can be more than one")
        if self.is_usrp and arguments.frequency is None:
            raise ValueError("frequency: a USRP needs one that you are allowed to use")
        defaults = {}
        if listens and not self.is_usrp:
            self.source = coopdsm.sigmf_source(self.names)
            self.adopt_recording()
            if arguments.nr is None:
                defaults["nr"] = self.source.channels()
        arguments.rate = arguments.rate or DEFAULT_RATE
        self.scheme = options.scheme_from(arguments, **defaults)
        if self.source and self.source.channels() != self.scheme.nr:
            raise ValueError(f"nr: the recording has {self.source.channels()} channels, "
                             f"not {self.scheme.nr}")

    def adopt_recording(self) -> None:
        arguments, rate = self.arguments, self.source.sample_rate()
        if rate and arguments.rate and rate != arguments.rate:
            options.note(f"--rate: no effect, since the recording says {rate:g}")
        arguments.rate = rate or arguments.rate
        arguments.frequency = arguments.frequency or max(self.source.frequency(), 0)

    def files(self) -> list[str]:
        return [file for name in self.names if not self.is_usrp for file in recording_files(name)]

    def keywords(self) -> dict[str, Any]:
        """Those of the node's block."""
        given = options.given(self.arguments, ("guard", "link", "amplitude", "lead", "session"))
        sends = {"real_time": self.is_usrp} if hasattr(self.arguments, "lead") else {}
        return {"sample_rate": self.arguments.rate, **given, **sends}

    def connect(self, top: Any, node: Any, inputs: int, outputs: int, first_input: int = 0,
                recording: Optional[str] = None) -> None:
        """`recording` is where the bursts go if there is no USRP."""
        if self.is_usrp:
            from ._usrp import open_radio
            self.source, self.sink = open_radio(self.arguments, self.names[0], inputs, outputs)
            if outputs:
                top.msg_connect(self.sink, "async_msgs", node, "async_msgs")
        elif outputs:
            self.sink = coopdsm.sigmf_sink(recording, channels=outputs, from_zero=True,
                                           sample_rate=self.arguments.rate,
                                           frequency=self.arguments.frequency or 0)
        for port in range(inputs):
            top.connect((self.source, port), (node, first_input + port))
        for port in range(outputs):
            top.connect((node, port), (self.sink, port))

    def run(self, top: Any, duration: float = math.inf) -> None:
        """Runs to the end of the flowgraph or of the duration, or until Ctrl-C or SIGTERM."""
        try:
            top.start()
        except ValueError as error:
            raise RuntimeError(str(error)) from None
        deadline = time.monotonic() + duration

        def interrupt(signal_number: int, _: Any) -> None:
            nonlocal deadline
            deadline = 0
            signal.signal(signal_number, signal.SIG_DFL)

        if hasattr(self.arguments, "duration"):
            for name in (signal.SIGINT, signal.SIGTERM):
                signal.signal(name, interrupt)
        waiter = threading.Thread(target=top.wait)
        waiter.start()
        while waiter.is_alive():
            waiter.join(0.05)
            if time.monotonic() > deadline:
                top.stop()
        for block in (self.source, self.sink):
            if block is not None and not self.is_usrp and block.error():
                raise RuntimeError(block.error())


def print_troubles(counts: dict[str, int], text: TextIO) -> None:
    for name, meaning in TROUBLES.items():
        if counts.get(name):
            print(f"{meaning.capitalize()}: {counts[name]}", file=text)


def why_nothing(counts: dict[str, int]) -> str:
    if counts["mismatched"]:
        return "the sender has different settings; give every node the same scheme options"
    if counts["foreign"]:
        return "only other links were heard; give every node the same --link"
    return "no burst was heard; check the frequency, the rate and the gains"
