# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of source, relay and destination."""

import argparse
import dataclasses
import math
from typing import Any, Callable

from .. import _options as options

DEFAULT_RATE = 1e6
PROTOCOLS = ("slots", "pipelined", "arq")


@dataclasses.dataclass
class Device:
    """An open radio's blocks, or None for a side that is not used, and its sample rate."""

    source: Any = None
    sink: Any = None
    rate: float = 0

    @staticmethod
    def note_gain(side: str, asked: float, got: float) -> None:
        if abs(got - asked) > 1:
            options.note(f"--{side}-gain: the radio takes {got:g} dB in place of {asked:g}")


def number(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if low <= float(text) <= high:
                return float(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from {low:g} to {high:g}")
    return parse


def add_duration(group: Any) -> None:
    group.add_argument("--duration", type=number(0, 1e9), default=math.inf, metavar="SECONDS",
                       help="stop after this long")


def add_protocol(group: Any, has_timeout: bool = True) -> None:
    group.add_argument("--protocol", type=str.lower, choices=PROTOCOLS,
                       help="a burst for each frame, several frames in a burst, or with "
                            "acknowledgements; the same at every node (slots)")
    if has_timeout:
        group.add_argument("--timeout", type=number(1e-3, 86400), metavar="SECONDS",
                           help="without progress, after which arq gives up (10)")


def note_unused_without_arq(arguments: argparse.Namespace, names: tuple[str, ...] = ()) -> None:
    if arguments.protocol != "arq":
        given = [name for name in ("timeout", *names)
                 if getattr(arguments, name, None) not in (None, [])]
        options.note_unused(given, (), f"the protocol {arguments.protocol or 'slots'}")


def add_options(parser: argparse.ArgumentParser, aim: str, reads_recordings: bool,
                has_timeout: bool) -> Any:
    """Returns the group of the radio's options."""
    group = parser.add_argument_group("radio options")
    add = group.add_argument
    add("--radio", action="append", required=True, metavar="uhd:ARGS|soapy:ARGS|file:PATH",
        help="a USRP, a SoapySDR device, or a recording")
    add("--frequency", type=number(0, 1e12), metavar="HZ", help="the carrier; a radio needs it")
    add("--rate", type=number(1, 1e10), metavar="HZ",
        help="the link's samples a second, twice the symbol rate (1e6, or the recording's)")
    add_protocol(group, has_timeout)
    add("--guard", type=float, metavar="SECONDS",
        help="for a node to answer in, the same at every node (0.005)")
    add("--link", type=options.whole_number(0, 255), metavar="0..255",
        help="tells this link's bursts from those of others (0)")
    add("--amplitude", type=float, metavar="PEAK", help="of full scale (0.7)")
    add("--lead", type=float, metavar="SECONDS",
        help="by which a burst must reach a USRP early (0.001, or 0.1 at a source that does not "
             "listen)")
    if reads_recordings:
        add("--format", type=str.lower, metavar="cf32|ci16|ci8|cu8",
            help="of a raw recording's samples (from its ending, such as .cfile)")
        add("--capture-rate", type=number(1, 1e12), metavar="HZ",
            help="of a recording that does not say it (the link's)")
        add("--capture-frequency", type=number(1, 1e12), metavar="HZ",
            help="to which a recording that does not say it was tuned (the link's)")
    add("--aim", action="store_true", help=aim)
    add_duration(group)
    add = parser.add_argument_group("device options (a list has one value an antenna)").add_argument
    for side in ("tx", "rx"):
        add(f"--{side}-gain", default=[], metavar="DB[,...]",
            type=lambda text: [number(-100, 200)(word) for word in text.split(",")])
        add(f"--{side}-antenna", default=[], metavar="PORT[,...]",
            type=lambda text: text.upper().split(","), help="such as TX/RX or RX2")
    add("--radio-rate", type=number(1, 1e10), metavar="HZ",
        help="this radio's own rate (the lowest good one from --rate up)")
    add("--subdev", metavar="SPEC", help="the channels to use, such as 'A:A A:B'")
    add("--lo-offset", type=number(-1e9, 1e9), metavar="HZ", help="(the rate)")
    for name in ("clock", "time"):
        add(f"--{name}-source", type=str.lower, metavar="internal|external|gpsdo")
    options.add_scheme_options(parser)
    return group


def per_channel(arguments: argparse.Namespace, name: str, channels: int) -> list[Any]:
    values: list[Any] = getattr(arguments, name.replace("-", "_")) if channels else []
    if len(values) not in (0, 1, channels):
        raise ValueError(f"{name}: give one value, or one for each of {channels} antennas")
    return values * channels if len(values) == 1 else values


def note_unused_on_recordings(arguments: argparse.Namespace) -> None:
    names = ("tx_gain", "rx_gain", "tx_antenna", "rx_antenna", "subdev", "lo_offset", "lead",
             "clock_source", "time_source")
    given = [name for name in names if getattr(arguments, name, None) not in (None, [])]
    options.note_unused(given, (), "a recording")
