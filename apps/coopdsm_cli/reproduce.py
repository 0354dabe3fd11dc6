# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw the papers' figures again, and set their claims beside what is measured.

Without PAPER it draws them all. Stars mark the values that a paper states in its text. The curves
are kept as results files, so a later or deeper run continues them.

  coopdsm reproduce dttcm --claims
  coopdsm reproduce drmc-sm 7 --deep
"""

import argparse
import contextlib
import dataclasses
import functools
import re
from pathlib import Path
from typing import Any, Callable

from gnuradio import coopdsm
from gnuradio.coopdsm._drawing import canvas
from gnuradio.coopdsm._drawing.legend import ideal_links
from gnuradio.coopdsm._exit import BITS
from gnuradio.coopdsm._settings import snr_list
from gnuradio.coopdsm._study.experiment import Experiment
from gnuradio.coopdsm._study.schedule import MAX_FRAMES, Rule
from gnuradio.coopdsm._study.store import Store
from gnuradio.coopdsm._study.sweep import Sweep

from . import _options as options
from ._study.claims import Claim, settle, side_by_side, verdict
from ._study.cluster import with_workers
from ._study.figures import Figure, load_figures
from ._study.table import Progress

QUICK = {"max_bits": 10**6, "frame_errors": 30}
CLAIMS = {"max_bits": 2 * 10**7, "frame_errors": 300}
DEEP = {"max_bits": 10**9, "frame_errors": 200}
# A target that only a point without errors meets, which then ends its curve.
NO_ERRORS = 1e-30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", nargs="?", type=str.lower, metavar="[PAPER]",
                        help="gdmtc-dsm, drmc-sm, dttcm or dtc-sp")
    parser.add_argument("figure", nargs="?", type=str.lower, metavar="[FIGURE]",
                        help="its number in the paper, or a name from --list")
    parser.add_argument("--list", action="store_true", help="only list the figures")
    parser.add_argument("--deep", action="store_true",
                        help="200 lost frames or 1e9 bits a point, not 30 or 1e6")
    parser.add_argument("--claims", action="store_true",
                        help="go deeper only at the points that claims are read from: 300 lost "
                             "frames or 2e7 bits, unless the other options say more")
    parser.add_argument("--max-bits", type=options.whole_number(1, 10**11), metavar="N",
                        help="the most information bits for a point")
    parser.add_argument("--frame-errors", type=options.whole_number(1, 10**9), metavar="N",
                        help="the lost frames that end a point")
    parser.add_argument("--output", default="figures", metavar="FOLDER",
                        help="for pictures and results files (figures)")
    parser.add_argument("--format", type=str.lower, choices=["png", "svg", "pdf"], default="png")
    parser.add_argument("--overwrite", action="store_true", help="start the results files afresh")
    options.add_threads_option(parser)


def chosen(arguments: argparse.Namespace) -> list[Figure]:
    papers = load_figures()
    if arguments.paper is None:
        return [figure for figures in papers.values() for figure in figures.values()]
    if arguments.paper not in papers:
        raise ValueError(f"paper: '{arguments.paper}' is not one of {', '.join(papers)}")
    figures = papers[arguments.paper]
    if arguments.figure not in (None, *figures):
        raise ValueError(f"figure: '{arguments.figure}' is not one of {', '.join(figures)}")
    return [figures[arguments.figure]] if arguments.figure else list(figures.values())


def rule_for(scheme: coopdsm.Scheme, effort: int, max_bits: int, frame_errors: int) -> Rule:
    frames = min(MAX_FRAMES, max(1, max_bits * effort // scheme.info_bits))
    return Rule.checked(scheme.info_bits, None, frame_errors, frames, NO_ERRORS, None)


def measure_curve(figure: Figure, name: str, path: Path, arguments: argparse.Namespace,
                  make_workers: Callable[..., Any]) -> coopdsm.Curve:
    entry = figure.entries[name]
    scheme = coopdsm.Scheme(**entry.scheme)
    asked = {key: getattr(arguments, key) for key in QUICK}
    levels = (entry.levels, None) if figure.x == "snr" else (None, entry.levels)
    experiment = Experiment.checked(scheme, entry.link)
    whole = Sweep(experiment, *levels,
                  rule_for(scheme, figure.effort, **(QUICK if arguments.claims else asked)))

    def measure(sweep: Sweep) -> coopdsm.Curve:
        with contextlib.closing(Progress(sweep, f"{path.stem}, ")) as progress:
            return sweep.run(make_workers, store.shelf(), progress)

    def deepen(claim: Claim, index: int) -> coopdsm.Point:
        rule = rule_for(scheme, figure.effort * int(claim.get("effort", 1)), **asked)
        return measure(Sweep(experiment, whole.points[index].snr_db, None, rule)).points[0]

    outline = coopdsm.Family("", [""], [coopdsm.Curve(whole.settings, [])])
    with Store(path, outline, arguments.overwrite) as store:
        curve = measure(whole)
        for claim in figure.claims if arguments.claims else ():
            if name in (claim["of"], claim.get("over")):
                settle(claim, curve, len(whole.points), figure.x, functools.partial(deepen, claim))
                curve = measure(whole)
    return dataclasses.replace(curve, label=entry.label)


def draw_stated(figure: Figure, axes: Any) -> None:
    """Stars in their curve's colour. Colours repeat on dashed curves, whose stars are hollow."""
    fills = set()
    for claim in figure.claims:
        if "ber" in claim:
            style = canvas.style_of(list(figure.entries).index(claim["of"]))
            fills.add(fill := "full" if style["linestyle"] == "-" else "none")
            axes.plot(float(claim["at"]), float(claim["ber"]), "*", markersize=11, zorder=3,
                      color=style["color"], fillstyle=fill)
    for fill in sorted(fills):
        axes.plot([], [], "k*", markersize=9, fillstyle=fill,
                  label="stated in the paper" + ", for a dashed curve" * (fill == "none"))


def draw_rates(figure: Figure, title: str, picture: Path, arguments: argparse.Namespace,
               make_workers: Callable[..., Any]) -> None:
    folder = picture.with_suffix("")
    folder.mkdir(exist_ok=True)
    curves = {}
    for name in figure.entries:
        path = folder / (re.sub(r"[^\w+]+", "-", name.lower()).strip("-") + ".csv")
        curves[name] = measure_curve(figure, name, path, arguments, make_workers)
    axes = canvas.rate_axes(None, len(curves))
    draw_stated(figure, axes)
    links = ideal_links([curve.settings for curve in curves.values()])
    if len(links) == 1 and "" not in links and "ideal" not in title:
        title += f", {links.pop()}"
    coopdsm.plot(curves.values(), picture, x=figure.x, title=title, axes=axes,
                 intervals=len(curves) <= 6)
    for claim in figure.claims:
        print(verdict(claim, curves, figure.x))


def draw_charts(figure: Figure, title: str, picture: Path, arguments: argparse.Namespace) -> None:
    charts, labels = [], []
    for name, entry in figure.entries.items():
        scheme = coopdsm.Scheme(**entry.scheme)
        offset = scheme.ebn0_offset if figure.x == "ebn0" else 0.0
        bits = min(arguments.max_bits // 10, BITS * (10 if arguments.deep else 1))
        effort = {"frames": max(1, bits // scheme.info_bits), "threads": arguments.threads}
        for snr in snr_list(None, entry.levels, offset):
            charts.append(coopdsm.exit_chart(scheme, snr, trajectories=entry.trajectories,
                                             **effort, **entry.link))
            labels.append(entry.label.format(f"{round(snr + offset, 2) + 0.0:g}"))
        for claim in figure.claims:
            if claim["of"] == name:
                opens = coopdsm.exit_threshold(scheme, **effort, **entry.link)
                measured = "never" if opens is None else f"{opens + offset:.2f} dB"
                print(side_by_side(f"Where the tunnel of '{name}' opens", claim["threshold"],
                                   measured))
    coopdsm.plot_exit(charts, picture, labels=labels, title=title)


def draw_all(arguments: argparse.Namespace, make_workers: Callable[..., Any]) -> int:
    figures = chosen(arguments)
    if Path(arguments.output).exists() and not Path(arguments.output).is_dir():
        raise ValueError(f"output: {arguments.output} is not a folder")
    depth = DEEP if arguments.deep else CLAIMS if arguments.claims else QUICK
    for name, default in depth.items():
        setattr(arguments, name, getattr(arguments, name) or default)
    for figure in figures:
        title = f"{figure.paper} {figure.name}: {figure.title}"
        print(title, flush=True)
        if arguments.list:
            continue
        Path(arguments.output).mkdir(parents=True, exist_ok=True)
        picture = Path(arguments.output, f"{figure.paper}-{figure.name}.{arguments.format}")
        canvas.check_picture(picture)
        if figure.is_exit:
            draw_charts(figure, title, picture, arguments)
        else:
            draw_rates(figure, title, picture, arguments, make_workers)
        print(f"  wrote {picture}", flush=True)
    return 0


def run(arguments: argparse.Namespace) -> int:
    return with_workers(arguments.threads, lambda make_workers: draw_all(arguments, make_workers))
