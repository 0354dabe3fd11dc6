# SPDX-License-Identifier: GPL-3.0-or-later
"""Answer the source's bursts, on a USRP or from one SigMF recording to another.

On a USRP it runs until Ctrl-C. The recording that it writes has the time of the one that it reads.

  coopdsm relay --radio file:sent --output relayed
  coopdsm relay --radio uhd:type=b200 --frequency 2.45e9 --tx-gain 50 --rx-gain 40 --nt 2 --nr 2
"""

import argparse
import functools
import sys

from gnuradio import coopdsm

from . import DONE
from . import _options as options
from ._radio import running, settings, survey
from ._radio.radio import Radio, recording_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", metavar="PATH", type=lambda text: text.removeprefix("file:"),
                        help="with --radio file:PATH, the recording of what the relay sends")
    parser.add_argument("--index", type=options.whole_number(1, 3), default=1, metavar="1..3",
                        help="which of the scheme's relays this is (1)")
    settings.add_options(parser, "also show levels and SNRs, once a second", reads_recordings=True,
                         has_timeout=False)


def run(arguments: argparse.Namespace) -> int:
    radio = Radio(arguments, listens=True)
    radio.require_time_stamps("a relay")
    scheme = radio.scheme
    make = functools.partial(coopdsm.radio_relay, scheme, index=arguments.index)
    radio.check(make, scheme.nr, scheme.nt)
    if radio.is_live == (arguments.output is not None):
        raise ValueError("output: a relay writes a recording if, and only if, it reads one")
    for file in [] if radio.is_live else recording_files(arguments.output):
        options.refuse_same_file("output", file, radio.files())

    from gnuradio import gr

    options.end_at_once_on_interrupt()
    top = gr.top_block("relay")
    node = radio.connect(top, make, scheme.nr, scheme.nt, recording=arguments.output)
    line = survey.LiveLine(lambda: survey.aiming_line(node, arguments.rate), sys.stdout)
    running.run(top, [radio.error], arguments.duration,
                line.tick if arguments.aim else survey.Reminder(node, radio.is_live).tick,
                greeting=radio.greeting())
    if arguments.aim:
        line.close()
    counts = node.counters()
    print(f"Frames: {counts['frames']} heard, {counts['frames'] - counts['lost']} decoded")
    print(f"Bursts sent: {counts['sent']}"
          + f", with {counts.get('resent')} frames" * radio.is_acknowledged)
    print(f"Slowest answer: {counts['slowest_microseconds'] / 1000:.2f} ms")
    survey.print_troubles(node, arguments.rate, sys.stdout)
    if not counts["heard"]:
        raise RuntimeError(survey.why_nothing(node))
    return DONE
