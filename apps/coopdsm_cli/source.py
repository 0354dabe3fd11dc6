# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file in bursts, from a USRP or into a SigMF recording.

  coopdsm source --radio file:sent --input photo.jpg
  coopdsm source --radio uhd:type=b200 --frequency 2.45e9 --tx-gain 50 --nt 2 --input photo.jpg

In rsc-sp and dtc-sp, this is each of the two users. They listen to each other, so they need USRPs.
"""

import argparse
import contextlib
import sys

from gnuradio import coopdsm

from . import DONE, FAILED
from . import _options as options
from . import _radio


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--input", default="-", metavar="FILE|-",
                        help="what to send (standard input)")
    parser.add_argument("--user", type=options.whole_number(0, 1), metavar="0|1",
                        help="which of two users this is")
    _radio.add_options(parser, ("tx", "rx")).add_argument(
        "--session", type=options.whole_number(0, 4095), metavar="0..4095",
        help="tells this run from the one before (from the clock)")


def run(arguments: argparse.Namespace) -> int:
    radio = _radio.Radio(arguments, listens=False)
    scheme, listens = radio.scheme, radio.scheme.users > 1
    if listens and not radio.is_usrp:
        raise ValueError(f"radio: the users of {scheme.name} answer each other, which a recording "
                         "cannot do; `coopdsm demo --air` runs them on virtual radios")
    if listens != (arguments.user is not None):
        raise ValueError(f"user: {scheme.name} has "
                         + ("two users, so give --user 0 or 1" if listens else "one source"))
    if arguments.input != "-":
        options.require_files([arguments.input])
    for file in radio.files():
        options.refuse_same_file("radio", file,
                                 ["/dev/stdin" if arguments.input == "-" else arguments.input])
    node = (coopdsm.radio_user(scheme, index=arguments.user, **radio.keywords()) if listens
            else coopdsm.radio_source(scheme, **radio.keywords()))

    from gnuradio import gr

    from ._demo_flowgraph import Reader

    options.end_at_once_on_interrupt()
    with contextlib.ExitStack() as stack:
        reader = Reader(sys.stdin.buffer if arguments.input == "-"
                        else stack.enter_context(open(arguments.input, "rb")))
        top = gr.top_block("source")
        top.connect(reader, node)
        radio.connect(top, node, int(listens), scheme.nt, first_input=1, recording=radio.names[0])
        radio.run(top)
    if reader.error:
        raise reader.error
    counts = node.counters()
    print(f"Sent: {reader.size} bytes in {counts['frames']} frames")
    _radio.print_troubles(counts, sys.stdout)
    return FAILED if counts["time_errors"] or counts["underflows"] else DONE
