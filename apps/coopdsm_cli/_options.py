# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that commands share, made from the library's table of settings."""

import argparse
import os
import signal
import sys
import warnings
from typing import Any, Callable, Collection, Iterable, Optional

from gnuradio import coopdsm
from gnuradio.coopdsm import _core
from gnuradio.coopdsm._settings import LINK_SETTINGS, SCHEME_SETTINGS, decibel_list

DEFAULT_SCHEME = "gdmtc"


def note(text: str) -> None:
    print(f"coopdsm: {text}", file=sys.stderr, flush=True)


def note_warning(message: object, *_: object) -> None:
    note(str(message))


# The library's doubts about a value are for the user, to whom a line of our source means nothing.
warnings.showwarning = note_warning  # type: ignore[assignment]


def whole_number(low: int, high: int) -> Callable[[str], int]:
    """An argparse type that also takes 1e6."""
    def parse(text: str) -> int:
        try:
            number = int(text) if text.isdigit() else float(text)
            if low <= number <= high and number == int(number):
                return int(number)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {low} to {high}")
    return parse


def add_settings(group: Any, names: Collection[str]) -> None:
    for name, _, values, text in _core.setting_table():
        if name not in names:
            continue
        if name == "scheme":
            values = "|".join(coopdsm.scheme_names())
        if values == "on|off":
            group.add_argument(f"--{name}", nargs="?", const="on", metavar=values, help=text)
            group.add_argument(f"--no-{name}", dest=name.replace("-", "_"), action="store_const",
                               const="off", help=f"the same as --{name} off")
        else:
            group.add_argument(f"--{name}", metavar=values, help=text)


def add_scheme_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("scheme options (the defaults are each paper's setting)")
    add_settings(group, SCHEME_SETTINGS)


def add_link_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("link options")
    level = group.add_mutually_exclusive_group()
    level.add_argument("--snr", metavar="LIST",
                       help="Es/N0 per receive antenna in dB: 3, or 0,2,4, or -4:6:0.5")
    level.add_argument("--ebn0", metavar="LIST", help="Eb/N0 in dB, in place of --snr")
    add_settings(group, LINK_SETTINGS)


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, str]:
    """The settings among `names` that are on the command line, as keyword arguments."""
    keywords = (name.replace("-", "_") for name in names)
    return {key: value for key in keywords if (value := getattr(arguments, key, None)) is not None}


def note_unused(asked: Iterable[str], used: Collection[str], scheme: str) -> None:
    unused = [f"--{key.replace('_', '-')}" for key in asked if key not in used]
    if unused:
        note(f"{', '.join(unused)}: no effect on {scheme} with these settings")


def scheme_from(arguments: argparse.Namespace, **defaults: Any) -> coopdsm.Scheme:
    asked = given(arguments, SCHEME_SETTINGS)
    scheme = coopdsm.Scheme(**{"scheme": DEFAULT_SCHEME, **defaults, **asked})
    note_unused(asked, scheme.settings, scheme.name)
    return scheme


def link_from(arguments: argparse.Namespace, scheme: coopdsm.Scheme,
              **defaults: Any) -> dict[str, str]:
    """Every link setting that has an effect, defaults filled in, as keyword arguments."""
    asked = given(arguments, LINK_SETTINGS)
    link = scheme.link(**{**defaults, **asked})
    placed = ["relay_position"] if "rd_gain" in link else []
    note_unused(asked, [*link, *placed], scheme.name)
    return link


def snrs_from(arguments: argparse.Namespace, ebn0_offset: float) -> Optional[list[float]]:
    """The Es/N0 values that --snr or --ebn0 give, or None if neither is there."""
    if arguments.ebn0 is not None:
        return [value - ebn0_offset for value in decibel_list(arguments.ebn0, "ebn0")]
    return None if arguments.snr is None else decibel_list(arguments.snr, "snr")


def add_threads_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=whole_number(1, 1024), metavar="N",
                        help="threads in each process (every core)")


def refuse_same_file(name: str, output: str, others: Iterable[Optional[str]]) -> None:
    def identity(path: str) -> object:
        # A hard link is the same file under another name.
        return os.stat(path)[1:3] if os.path.exists(path) else os.path.realpath(path)

    if any(other and identity(other) == identity(output) for other in others):
        raise ValueError(f"{name}: writing {output} would destroy a file of this same command")


def require_files(names: Iterable[str]) -> None:
    for name in names:
        if os.path.isdir(name):
            raise ValueError(f"{name}: it is a folder, not a file")
        if not os.path.exists(name):
            raise ValueError(f"{name}: there is no such file")


def end_at_once_on_interrupt() -> None:
    """For commands that stay long in one library call, where Python would not see Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
