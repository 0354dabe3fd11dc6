# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw results files as PNG, SVG or PDF.

The legend names the settings in which the files differ. Bars are 95 % intervals, and a filled
triangle is the upper bound of a point without errors.

  coopdsm plot tc.csv gdmtc.csv --output curves.pdf
"""

import argparse
from pathlib import Path

from gnuradio import coopdsm
from gnuradio.coopdsm._plot import check_picture

from . import _options as options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE...", help="written by `coopdsm ber`")
    parser.add_argument("-o", "--output", "--plot", metavar="FILE",
                        help=".png, .svg or .pdf (the first file's name with .png)")
    parser.add_argument("--metric", type=str.lower, choices=["ber", "fer"], default="ber")
    parser.add_argument("--x", type=str.lower, choices=["snr", "ebn0"], default="snr")
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="a curve's name in the legend; give one for each file")
    parser.add_argument("--title", metavar="TEXT", help="in place of the shared settings")
    parser.add_argument("--no-intervals", action="store_true", help="leave out the bars")


def run(arguments: argparse.Namespace) -> int:
    options.require_files(arguments.files)
    output = arguments.output or str(Path(arguments.files[0]).with_suffix(".png"))
    check_picture(output)
    options.refuse_same_file("output", output, arguments.files)
    coopdsm.plot(arguments.files, output, metric=arguments.metric, x=arguments.x,
                 labels=arguments.label, title=arguments.title,
                 intervals=not arguments.no_intervals)
    print(output)
    return 0
