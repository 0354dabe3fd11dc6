# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive a file from a USRP or from SigMF recordings.

Several recordings are added up. On a USRP it runs until the data has ended, or Ctrl-C.
Frames count from 0. A lost one is listed and left out of the output, and the exit status is 1.

  coopdsm destination --radio file:sent --output copy.jpg
  coopdsm destination --radio file:sent --radio file:relayed --output copy.jpg
  coopdsm destination --radio uhd:type=b200 --frequency 2.45e9 --nt 2 --nr 2 --output copy.jpg

In rsc-sp and dtc-sp, this is the base station, and --output is given once for each user.
"""

import argparse
import contextlib
import sys
from typing import TextIO

from gnuradio import coopdsm

from . import DONE, FAILED
from . import _options as options
from . import _radio
from .demo import open_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", action="append", metavar="FILE|-",
                        help="where to write what arrives (standard output)")
    _radio.add_duration(_radio.add_options(parser, ("rx",)))


def summarise(scheme: coopdsm.Scheme, counts: dict[str, int], size: int, text: TextIO) -> int:
    print(f"Received: {size} bytes", file=text)
    print(f"Frames lost: {counts['lost']} of {counts['frames']}"
          + f" ({counts['lost_alone']} without a relay)" * (scheme.relays > 0), file=text)
    _radio.print_troubles(counts, text)
    if not counts["heard"]:
        raise RuntimeError(_radio.why_nothing(counts))
    if counts["lost"]:
        return FAILED
    if counts["last_packets"] < scheme.users * (1 + counts["restarts"]):
        raise RuntimeError("the data is incomplete: its end has not arrived")
    return DONE


def run(arguments: argparse.Namespace) -> int:
    radio = _radio.Radio(arguments, listens=True)
    scheme, names = radio.scheme, arguments.output or ["-"]
    if len(names) != scheme.users:
        raise ValueError(f"output: {scheme.name} needs "
                         + ("one for each of two users" if scheme.users > 1 else "only one"))
    for index, name in enumerate(names):
        options.refuse_same_file("output", name, [*radio.files(), *names[:index]])
    node = coopdsm.radio_destination(scheme, rate_window=1, until_end=radio.is_usrp,
                                     **radio.keywords())

    from ._demo_flowgraph import Ends

    text = sys.stderr if {"-", "/dev/stdout"} & set(names) else sys.stdout
    ends = Ends(sys.stdin.buffer, scheme.users, text)
    radio.connect(ends.top, node, scheme.nr, 0)
    for port, sink in enumerate([*ends.writers, *ends.tallies]):
        ends.top.connect((node, port), sink)
    with contextlib.ExitStack() as stack:
        for writer, name in zip(ends.writers, names):
            writer.file = open_output(name, stack)
        radio.run(ends.top, arguments.duration)
    for block in (*ends.writers, *ends.tallies):
        if block.error:
            raise block.error
    for tally in ends.tallies:
        tally.close(0)
    counts = node.counters()
    if counts["unlisted"]:
        print(f"The list leaves {counts['unlisted']} frames of a long outage uncounted.", file=text)
    return summarise(scheme, counts, sum(writer.size for writer in ends.writers), text)
