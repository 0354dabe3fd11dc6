# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure bit and frame error rates over a list of SNRs, or against any setting.

With --csv FILE, the same command continues an interrupted run, and adds points or frames to a
finished one. One seed gives the same counts for any number of threads or MPI ranks.

With --vary and one SNR, the setting is the x axis. With several SNRs, each value is a curve. With a
target, it gives the SNR that each value needs, and searches for it if --snr is left out.

  coopdsm ber --scheme gdmtc --snr -2:4:1 --csv gdmtc.csv --plot gdmtc.png
  coopdsm ber --scheme dttcm --vary relay-position=0.2:0.8:0.1 --target-ber 1e-4 --plot place.png
"""

import argparse
from typing import Any, Callable

from gnuradio.coopdsm._settings import SIMULATION_SETTINGS
from gnuradio.coopdsm._study.experiment import Experiment
from gnuradio.coopdsm._study.schedule import MAX_FRAMES, Rule

from . import _demo_air as air
from . import _options as options
from ._study import measure
from ._study.cluster import with_workers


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
    options.add_settings(parser.add_argument_group("what is simulated"), SIMULATION_SETTINGS)
    output = measure.add_arguments(parser)
    output.add_argument("--metric", type=str.lower, choices=["ber", "fer"],
                        help="what --plot draws (ber)")
    output.add_argument("--outage", action="store_true",
                        help="let --plot draw the FER, with the outage limit under it")
    air.add_arguments(parser, "impairments of --level air")


def run_study(arguments: argparse.Namespace, make_workers: Callable[..., Any]) -> int:
    def rule(bits: int) -> Rule:
        return Rule.checked(bits, arguments.frames, arguments.frame_errors, arguments.max_frames,
                            arguments.target_ber, arguments.target_fer)

    study = measure.study_from(arguments, rule, [*SIMULATION_SETTINGS, *air.IMPAIRMENTS], False)
    if (arguments.outage or arguments.metric) and not arguments.plot:
        raise ValueError(f"{'outage' if arguments.outage else 'metric'}: it is for --plot, so give "
                         "that too")
    if arguments.outage:
        if arguments.metric == "ber" or (study.finds_target and not arguments.target_fer):
            raise ValueError("outage: it is a limit on the FER, and says nothing of the BER")
        for sweep in study.sweeps:
            Experiment.checked(sweep.experiment.scheme, sweep.experiment.link, outage=True)
    results = measure.measure(study, arguments, make_workers)
    if arguments.plot:
        measure.draw(study, results, arguments, arguments.metric, arguments.outage)
    return 0


def run(arguments: argparse.Namespace) -> int:
    return with_workers(arguments.threads, lambda make_workers: run_study(arguments, make_workers))
