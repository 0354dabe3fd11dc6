# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the outage limit: the share of frames that no code could carry on frame fading.

A frame is in outage if its slots, on the channels that they meet, hold less mutual information than
the scheme has information bits. A relay that is itself in outage stays silent. For DSM, the limit
is that of a receiver that knows the channel. Files, threads, MPI and --vary work as for `ber`.

  coopdsm outage --scheme dscc --snr -8:-5:0.5 --csv limit.csv
"""

import argparse
from typing import Any, Callable

from gnuradio.coopdsm._study.schedule import MAX_FRAMES
from gnuradio.coopdsm._study.study import OUTAGE_FRAMES, OUTAGES, outage_rule

from . import _options as options
from ._study import measure
from ._study.cluster import with_workers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    count = options.whole_number(1, MAX_FRAMES)
    stop = parser.add_argument_group("when to stop")
    stop.add_argument("--frames", type=count, metavar="N", help="exactly this many frames a point")
    stop.add_argument("--outages", type=count, metavar="N",
                      help=f"end a point once this many frames are in outage ({OUTAGES})")
    stop.add_argument("--max-frames", type=count, metavar="N",
                      help=f"or after this many frames ({OUTAGE_FRAMES})")
    stop.add_argument("--target", type=float, metavar="RATE",
                      help="end at the first point with this outage or less; without --snr, search "
                           "for the SNR that gives it")
    measure.add_arguments(parser)


def run_study(arguments: argparse.Namespace, make_workers: Callable[..., Any]) -> int:
    rule = outage_rule(arguments.frames, arguments.outages, arguments.max_frames, arguments.target)
    study = measure.study_from(arguments, rule, [], True)
    results = measure.measure(study, arguments, make_workers)
    if arguments.plot:
        measure.draw(study, results, arguments)
    return 0


def run(arguments: argparse.Namespace) -> int:
    return with_workers(arguments.threads, lambda make_workers: run_study(arguments, make_workers))
