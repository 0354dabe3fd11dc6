# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure bit and frame error rates over a list of SNRs.

With --csv FILE, the same command continues an interrupted run, and adds points or frames to a
finished one. One seed gives the same counts for any number of threads or MPI ranks.

  coopdsm ber --scheme gdmtc --snr -2:4:1 --csv gdmtc.csv --plot gdmtc.png
"""

import argparse
import contextlib
import os
import sys
from typing import Any, Callable, Optional, TextIO

from gnuradio import coopdsm
from gnuradio.coopdsm._plot import check_picture
from gnuradio.coopdsm._results import header_text, row_text
from gnuradio.coopdsm._schedule import MAX_FRAMES, Rule
from gnuradio.coopdsm._store import Store
from gnuradio.coopdsm._sweep import Sweep

from . import _options as options
from ._cluster import with_workers
from ._table import Progress, table_head, table_row


def add_arguments(parser: argparse.ArgumentParser) -> None:
    count = options.whole_number(1, MAX_FRAMES)
    stop = parser.add_argument_group("when to stop")
    stop.add_argument("--frames", type=count, metavar="N", help="exactly this many frames a point")
    stop.add_argument("--frame-errors", type=count, metavar="N",
                      help="end a point once this many frames are lost (100)")
    stop.add_argument("--max-frames", type=count, metavar="N",
                      help="or after this many frames (1e6, or 1e9 bits if that is fewer)")
    for rate in ("ber", "fer"):
        stop.add_argument(f"--target-{rate}", type=float, metavar="RATE",
                          help=f"end the sweep at the first point with this {rate.upper()} or less")
    output = parser.add_argument_group("output")
    output.add_argument("--csv", metavar="FILE|-", help="the results file, or standard output")
    output.add_argument("--overwrite", action="store_true", help="start the results file afresh")
    output.add_argument("--plot", metavar="FILE", help="also draw the curve: .png, .svg or .pdf")
    options.add_threads_option(parser)
    options.add_scheme_options(parser)
    options.add_link_options(parser)


def stream_for(csv: Optional[str], stack: contextlib.ExitStack) -> Optional[TextIO]:
    """Where CSV goes row by row, if it is not to a regular file."""
    if csv in ("-", "/dev/stdout"):
        return sys.stdout
    if csv and os.path.exists(csv) and not (os.path.isfile(csv) or os.path.isdir(csv)):
        return stack.enter_context(open(csv, "w"))
    return None


def measure(arguments: argparse.Namespace, make_workers: Callable[..., Any]) -> int:
    scheme = options.scheme_from(arguments)
    rule = Rule.checked(scheme.info_bits, arguments.frames, arguments.frame_errors,
                        arguments.max_frames, arguments.target_ber, arguments.target_fer)
    sweep = Sweep(scheme, options.link_from(arguments, scheme), arguments.snr, arguments.ebn0, rule)
    if arguments.plot:
        check_picture(arguments.plot)
        options.refuse_same_file("plot", arguments.plot, [arguments.csv])

    with contextlib.ExitStack() as stack:
        stream, store = stream_for(arguments.csv, stack), None
        if arguments.csv is not None and not stream:
            store = Store(arguments.csv, sweep.settings, arguments.overwrite)
            stack.callback(store.close)
            if store.points:
                options.note(f"continuing {arguments.csv}")
        progress = stack.enter_context(contextlib.closing(Progress(sweep)))

        def report(point: coopdsm.Point, is_final: bool) -> None:
            progress(point, is_final)
            if is_final:
                print((row_text if stream else table_row)(point), end="", file=stream, flush=True)

        print(header_text(sweep.settings) if stream else table_head(sweep), end="", file=stream,
              flush=True)
        try:
            curve = sweep.run(make_workers, store, report)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"interrupted; the same command continues {arguments.csv}"
                                    if store else "interrupted") from None
    if arguments.plot:
        coopdsm.plot(curve, arguments.plot, x="snr" if arguments.ebn0 is None else "ebn0")
    return 0


def run(arguments: argparse.Namespace) -> int:
    return with_workers(arguments.threads, lambda make_workers: measure(arguments, make_workers))
