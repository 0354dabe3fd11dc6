# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw results files as PNG, SVG or PDF.

The legend names the settings in which the files differ. Bars are 95 % intervals, and a filled
triangle is the upper bound of a point without errors. A file of `coopdsm outage` is drawn as a
limit under frame error rates, and --outage measures that limit for you.

  coopdsm plot tc.csv gdmtc.csv --output curves.pdf
"""

import argparse
import os
from pathlib import Path

from gnuradio import coopdsm
from gnuradio.coopdsm._curve import first_curve, is_limit
from gnuradio.coopdsm._drawing.canvas import check_picture

from . import _options as options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE...",
                        help="written by `coopdsm ber` or `coopdsm outage`")
    parser.add_argument("-o", "--output", "--plot", metavar="FILE",
                        help=".png, .svg or .pdf (the first file's name with .png)")
    parser.add_argument("--metric", type=str.lower, choices=["ber", "fer"],
                        help="ber, unless there is a limit or a target for the FER")
    parser.add_argument("--x", type=str.lower, choices=["snr", "ebn0", "setting"], default="snr",
                        help="setting is the one that the files vary, with a curve for each SNR")
    parser.add_argument("--outage", action="store_true", help="add the curves' outage limits")
    target = parser.add_mutually_exclusive_group()
    for rate in ("ber", "fer"):
        target.add_argument(f"--target-{rate}", type=float, metavar="RATE",
                            help=f"draw the SNR that this {rate.upper()} needs, over the setting")
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="a curve's name in the legend; give one for each curve")
    parser.add_argument("--title", metavar="TEXT", help="in place of the shared settings")
    parser.add_argument("--no-intervals", action="store_true", help="leave out the bars")


def holds_limit(file: str) -> bool:
    # A pipe can be read only once.
    return os.path.isfile(file) and is_limit(first_curve(coopdsm.read_results(file)).settings)


def run(arguments: argparse.Namespace) -> int:
    options.require_files(arguments.files)
    output = arguments.output or str(Path(arguments.files[0]).with_suffix(".png"))
    check_picture(output)
    options.refuse_same_file("output", output, arguments.files)
    metric = ("fer" if arguments.target_fer is not None else
              "ber" if arguments.target_ber is not None else arguments.metric)
    if arguments.metric not in (None, metric):
        raise ValueError(f"metric: the target is for the {metric.upper()}")
    if metric == "ber" and (arguments.outage or any(map(holds_limit, arguments.files))):
        raise ValueError("outage: it is a limit on the FER, and says nothing of the BER")
    coopdsm.plot(arguments.files, output, metric=metric or "ber", x=arguments.x,
                 labels=arguments.label, title=arguments.title,
                 intervals=not arguments.no_intervals, outage=arguments.outage,
                 target=arguments.target_fer if metric == "fer" else arguments.target_ber)
    print(output)
    return 0
