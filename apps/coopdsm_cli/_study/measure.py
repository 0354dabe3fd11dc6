# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a study for a command: its options, the table or CSV as it grows, and the picture."""

import argparse
import contextlib
import os
import sys
from typing import Any, Callable, Iterable, Optional, TextIO

from gnuradio import coopdsm
from gnuradio.coopdsm._drawing.canvas import check_picture
from gnuradio.coopdsm._settings import LINK_SETTINGS, SCHEME_SETTINGS
from gnuradio.coopdsm._study.results import header_text, row_text
from gnuradio.coopdsm._study.schedule import Rule
from gnuradio.coopdsm._study.study import Results, Study
from gnuradio.coopdsm._study.sweep import Report
from gnuradio.coopdsm._study.variation import variation_from

from .. import _options as options
from .table import Progress, Table, needs_text


def add_arguments(parser: argparse.ArgumentParser) -> Any:
    """Returns the group of output options."""
    parser.add_argument("--vary", action="append", metavar="NAME=LIST",
                        help="run for each value of a setting: relay-position=0.1:0.9:0.1, "
                             "receiver=paper,best, K=256,1024 or antennas=2,4")
    output = parser.add_argument_group("output")
    output.add_argument("--csv", metavar="FILE|-", help="the results file, or standard output")
    output.add_argument("--overwrite", action="store_true", help="start the results file afresh")
    output.add_argument("--plot", metavar="FILE", help="also draw the curve: .png, .svg or .pdf")
    options.add_threads_option(parser)
    options.add_scheme_options(parser)
    options.add_link_options(parser)
    return output


def study_from(arguments: argparse.Namespace, rule: Callable[[int], Rule], others: Iterable[str],
               outage: bool) -> Study:
    """`others` are the command's settings beyond those of the scheme and the link."""
    if len(arguments.vary or ()) > 1:
        raise ValueError("vary: one run varies one setting; `coopdsm plot` draws several together")
    vary = arguments.vary[0] if arguments.vary else None
    asked = options.given(arguments, [*SCHEME_SETTINGS, *LINK_SETTINGS])
    keywords = {**asked, **options.given(arguments, others)}
    for name in set(variation_from(vary).settings("")) & set(keywords):
        raise ValueError(f"vary: --{name.replace('_', '-')} is given as well; leave one out")
    study = Study({"scheme": options.DEFAULT_SCHEME, **keywords}, arguments.snr, arguments.ebn0,
                  rule, vary, outage)
    used = {name for sweep in study.sweeps for name in sweep.settings}
    options.note_unused(asked, used | ({"relay_position"} if "rd_gain" in used else set()),
                        study.sweeps[0].settings["scheme"])
    if arguments.plot:
        check_picture(arguments.plot)
        options.refuse_same_file("plot", arguments.plot, [arguments.csv])
    return study


def stream_for(csv: Optional[str], stack: contextlib.ExitStack) -> Optional[TextIO]:
    """Where CSV goes row by row, if it is not to a regular file."""
    if csv in ("-", "/dev/stdout"):
        return sys.stdout
    if csv and os.path.exists(csv) and not (os.path.isfile(csv) or os.path.isdir(csv)):
        return stack.enter_context(open(csv, "w"))
    return None


def measure(study: Study, arguments: argparse.Namespace,
            make_workers: Callable[..., Any]) -> Results:
    table, outline = Table(study), study.outline
    with contextlib.ExitStack() as stack:
        stream, store = stream_for(arguments.csv, stack), None
        if arguments.csv is not None and not stream:
            store = stack.enter_context(study.open(arguments.csv, arguments.overwrite))
            if store.is_continued:
                options.note(f"continuing {arguments.csv}")

        def reporter(index: int) -> Report:
            prefix = f"{outline.name} {outline.values[index]}, " * bool(outline.name)
            progress = stack.enter_context(contextlib.closing(Progress(study.sweeps[index],
                                                                       prefix)))

            def report(point: coopdsm.Point, is_final: bool) -> None:
                progress(point, is_final)
                if is_final:
                    print(row_text(outline, index, point) if stream else table.row(index, point),
                          end="", file=stream, flush=True)
            return report

        print(header_text(outline) if stream else table.head(), end="", file=stream, flush=True)
        try:
            results = study.run(make_workers, store, reporter)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"interrupted; the same command continues {arguments.csv}"
                                    if store else "interrupted") from None
    if study.finds_target and (target := study.sweeps[0].rule.target):
        family = results if isinstance(results, coopdsm.Family) else coopdsm.Family("", [""],
                                                                                    [results])
        print(needs_text(family, *target, "outage" if study.outage else target[1].upper()), end="",
              file=sys.stderr if stream is sys.stdout else sys.stdout)
    return results


def draw(study: Study, results: Results, arguments: argparse.Namespace,
         metric: Optional[str] = None, outage: bool = False) -> None:
    target = study.sweeps[0].rule.target if study.finds_target else None
    coopdsm.plot(results, arguments.plot, x="snr" if arguments.ebn0 is None else "ebn0",
                 metric=target[1] if target else metric or "ber", outage=outage,
                 target=target[0] if target and study.variation.name else None)
