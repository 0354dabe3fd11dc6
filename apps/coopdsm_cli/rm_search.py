# SPDX-License-Identifier: GPL-3.0-or-later
"""Find the Reed-Muller relay's best bits, and print weight enumerators.

Each line holds a value for --rm-selection and the enumerator of the code that the destination then
sees, the fewest low-weight words first. With --rm-selection it weighs that code alone.
"""

import argparse

from gnuradio import coopdsm

from . import _options as options

SETTINGS = ("rm-code", "rm-construction", "rm-selection", "seed")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--maps", action="store_true",
                        help="search among linear maps, not only selections of bits")
    parser.add_argument("--count", type=options.whole_number(1, 10000), default=10, metavar="N",
                        help="how many to print (10)")
    parser.add_argument("--trials", type=options.whole_number(1, 10**9), metavar="N",
                        help="the most codes to weigh (20000, or fewer for a large code)")
    options.add_settings(parser, SETTINGS)


def enumerator(weights: dict[int, int]) -> str:
    return " + ".join(f"{count if count > 1 else ''}X^{weight}" if weight else str(count)
                      for weight, count in weights.items())


def run(arguments: argparse.Namespace) -> int:
    if arguments.maps and arguments.rm_selection:
        raise ValueError("maps: there is nothing to search for when rm-selection is given")
    space = "given" if arguments.rm_selection else "maps" if arguments.maps else "selections"
    options.end_at_once_on_interrupt()
    found = coopdsm.rm_search(space, count=arguments.count, trials=arguments.trials,
                              **options.given(arguments, SETTINGS))
    width = max((len(code.selection) for code in found), default=0)
    for code in found:
        print(f"{code.selection:{width}}  {enumerator(code.weights)}")
    return 0
