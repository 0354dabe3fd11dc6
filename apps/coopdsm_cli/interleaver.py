# SPDX-License-Identifier: GPL-3.0-or-later
"""Print an interleaver, one index a line.

Indices count from 0, and out[i] = in[p[i]]. The output is a valid file for --interleaver.
"""

import argparse

from gnuradio import coopdsm

from ._options import whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--info-bits", type=whole_number(1, 2**22), required=True, metavar="K",
                        help="its length")
    parser.add_argument("--kind", default="cmi", metavar="cmi|s-random|random|FILE",
                        help="code-matched by default; a file is printed as it is understood")
    parser.add_argument("--seed", type=whole_number(0, 2**64 - 1), default=1, metavar="N",
                        help="as a scheme's --interleaver-seed (1)")


def run(arguments: argparse.Namespace) -> int:
    indices = coopdsm.permutation(arguments.kind, arguments.info_bits, seed=arguments.seed)
    print("\n".join(map(str, indices.tolist())))
    return 0
