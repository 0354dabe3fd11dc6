# SPDX-License-Identifier: GPL-3.0-or-later
"""Answer the source's bursts, on a USRP or from one SigMF recording to another.

On a USRP it runs until Ctrl-C. The recording that it writes has the time of the one that it reads.

  coopdsm relay --radio file:sent --output relayed
  coopdsm relay --radio uhd:type=b200 --frequency 2.45e9 --tx-gain 50 --rx-gain 40 --nt 2 --nr 2
"""

import argparse
import sys

from gnuradio import coopdsm

from . import DONE
from . import _options as options
from . import _radio


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", metavar="PATH", type=lambda text: text.removeprefix("file:"),
                        help="with --radio file:PATH, the recording of what the relay sends")
    parser.add_argument("--index", type=options.whole_number(1, 3), default=1, metavar="1..3",
                        help="which of the scheme's relays this is (1)")
    _radio.add_duration(_radio.add_options(parser, ("tx", "rx")))


def run(arguments: argparse.Namespace) -> int:
    radio = _radio.Radio(arguments, listens=True)
    node = coopdsm.radio_relay(radio.scheme, index=arguments.index, **radio.keywords())
    if radio.is_usrp == (arguments.output is not None):
        raise ValueError("output: a relay writes a recording if, and only if, it reads one")
    for file in [] if radio.is_usrp else _radio.recording_files(arguments.output):
        options.refuse_same_file("output", file, radio.files())

    from gnuradio import gr

    top = gr.top_block("relay")
    radio.connect(top, node, radio.scheme.nr, radio.scheme.nt, recording=arguments.output)
    radio.run(top, arguments.duration)
    counts = node.counters()
    print(f"Frames: {counts['frames']} heard, {counts['frames'] - counts['lost']} decoded")
    print(f"Bursts sent: {counts['sent']}")
    print(f"Slowest answer: {counts['slowest_microseconds'] / 1000:.2f} ms")
    _radio.print_troubles(counts, sys.stdout)
    if not counts["heard"]:
        raise RuntimeError(_radio.why_nothing(counts))
    return DONE
