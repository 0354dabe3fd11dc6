# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure EXIT charts, the decoding threshold and the capacity limit.

Without --snr or --ebn0, the chart is that at the threshold. Relays are taken to be free of errors.
A threshold needs a channel that is as good in one frame as in the next. So without --snr, a scheme
that defaults to frame fading gets symbol fading, or with DSM a steady channel (--rice-k 100).

  coopdsm exit --scheme ttcm --snr 8.5,9,9.5 --plot ttcm.png
"""

import argparse
from pathlib import Path
from typing import Any, Optional

from gnuradio import coopdsm
from gnuradio.coopdsm import _core
from gnuradio.coopdsm._drawing.canvas import check_picture
from gnuradio.coopdsm._exit import CONVERGED
from gnuradio.coopdsm._study.results import one_line
from gnuradio.coopdsm._study.store import write_whole

from . import _options as options

FORMAT = "# coopdsm-exit: 1"
# With a Rice factor of this many dB or more, one frame is about as good as the next.
STEADY_RICE_K = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="FILE", help="draw the charts: .png, .svg or .pdf")
    parser.add_argument("--csv", metavar="FILE|-", help="write curves and trajectories as numbers")
    parser.add_argument("--overwrite", action="store_true",
                        help="let --csv replace a file that holds something else")
    parser.add_argument("--frames", type=options.whole_number(1, 10**7), metavar="N",
                        help="frames for each point of a curve (about 200000 bits)")
    parser.add_argument("--points", type=options.whole_number(11, 1000), default=21, metavar="N",
                        help="points on each curve (21)")
    parser.add_argument("--trajectories", type=options.whole_number(0, 1000), default=1,
                        metavar="N", help="frames to decode at each SNR (1)")
    parser.add_argument("--no-threshold", action="store_true",
                        help="skip the search for the threshold and the capacity limit")
    options.add_threads_option(parser)
    options.add_scheme_options(parser)
    options.add_link_options(parser)


def level(snr: float, scheme: coopdsm.Scheme) -> str:
    return f"Es/N0 {snr:.2f} dB, Eb/N0 {snr + scheme.ebn0_offset:.2f} dB"


def fades_by_frame(link: dict[str, Any]) -> bool:
    return bool(link["fading"] == "frame" and float(link.get("rice_k", -100)) < STEADY_RICE_K)


def link_for(arguments: argparse.Namespace, scheme: coopdsm.Scheme, has_snrs: bool) -> dict[str,
                                                                                            Any]:
    described = options.given(arguments, ("fading", "rice-k", "doppler", "channel-file"))
    if has_snrs or described or not fades_by_frame(scheme.link()):
        return options.link_from(arguments, scheme)
    name, value = ("fading", "symbol") if scheme.is_coherent else ("rice_k", "100")
    options.note(f"frame fading has no threshold, so this is for --{name.replace('_', '-')} "
                 f"{value}; `coopdsm outage` gives the limit on frame fading")
    return options.link_from(arguments, scheme, **{name: value})


def limits(scheme: coopdsm.Scheme, link: dict[str, Any], threshold: Optional[float]) -> list[str]:
    try:
        limit = level(coopdsm.capacity_limit(scheme, **link), scheme)
    except ValueError as reason:
        limit = f"none ({reason})"
    name = "threshold of the mean curves" if fades_by_frame(link) else "threshold"
    return [f"{name}: {'none' if threshold is None else level(threshold, scheme)}",
            f"capacity limit: {limit}"]


def summary(chart: coopdsm.ExitChart, scheme: coopdsm.Scheme) -> str:
    meeting = "curves meet at {1:.3f}, {0:.3f}".format(*chart.fixed_point)
    ends = chart.trajectories[:, -2:]
    stalled = int((ends.max(axis=1) < CONVERGED * chart.max_information).sum())
    if fades_by_frame(chart.settings):
        text = f"the mean {meeting}"
    elif chart.is_open and stalled:
        text = (f"{meeting}, which is enough for long frames, but {stalled} of {len(ends)} with "
                f"{scheme.info_bits} bits stalled")
    else:
        text = f"tunnel {'open' if chart.is_open else 'closed'}, {meeting}"
    if len(ends):
        text += "; decoding reaches {1:.3f}, {0:.3f}".format(*ends.mean(0))
    return f"{level(chart.snr_db, scheme)}: {text}"


def note_search(chart: coopdsm.ExitChart) -> None:
    options.note(f"searching for the threshold: {chart.snr_db:.2f} dB is "
                 f"{'enough' if chart.is_open else 'too little'}")


def settings_text(settings: dict[str, str]) -> str:
    lines = [f"# {name.replace('_', '-')}: {one_line(value)}" for name, value in settings.items()]
    return "\n".join([FORMAT, *lines, "snr_db,ebn0_db,trajectory,stage,prior,extrinsic", ""])


def csv_text(charts: list[coopdsm.ExitChart]) -> str:
    text = settings_text(charts[0].settings)
    for chart in charts:
        rows = [("", stage, prior, extrinsic) for stage in (0, 1)
                for prior, extrinsic in zip(chart.prior, chart.extrinsic[stage])]
        rows += [(str(frame), step % 2, prior, output)
                 for frame, walk in enumerate(chart.trajectories)
                 for step, (prior, output) in enumerate(zip([0, *walk], walk))]
        text += "".join(f"{chart.snr_db:g},{chart.ebn0_db:g},{frame},{stage},{prior:.6g},"
                        f"{extrinsic:.6g}\n" for frame, stage, prior, extrinsic in rows)
    return text


def check_outputs(arguments: argparse.Namespace, settings: dict[str, str]) -> None:
    if arguments.plot:
        check_picture(arguments.plot)
        options.refuse_same_file("plot", arguments.plot, [arguments.csv])
    if arguments.csv in (None, "-"):
        return
    path, start = Path(arguments.csv), settings_text(settings).encode()
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"csv: {path} is a folder, or in one that does not exist")
    if path.is_file() and not arguments.overwrite:
        with path.open("rb") as file:
            if file.read(len(start)) not in (b"", start):
                raise ValueError(f"{path} holds something other than charts for these settings. "
                                 "Choose another file, or give --overwrite.")


def run(arguments: argparse.Namespace) -> int:
    scheme = options.scheme_from(arguments)
    snrs = options.snrs_from(arguments, scheme.ebn0_offset)
    if arguments.no_threshold and not snrs:
        raise ValueError("no-threshold: then give --snr or --ebn0")
    # This refuses a scheme that does not iterate, before any note is given about it.
    _core.exit_describe(scheme)
    link = link_for(arguments, scheme, bool(snrs))
    check_outputs(arguments, {**scheme.settings, **link})
    options.end_at_once_on_interrupt()
    say = options.note if arguments.csv == "-" else lambda text: print(text, flush=True)
    effort = {"frames": arguments.frames, "points": arguments.points, "threads": arguments.threads}

    if fades_by_frame(link):
        options.note("with frame fading the curves are means over frames that each have their own "
                     "tunnel, so they predict no waterfall; `coopdsm outage` gives that limit")
    if not arguments.no_threshold and not (snrs and fades_by_frame(link)):
        threshold = coopdsm.exit_threshold(scheme, progress=note_search, **effort, **link)
        say("\n".join(limits(scheme, link, threshold)))
        snrs = snrs or [0.0 if threshold is None else threshold]
    charts = []
    for snr in snrs or []:
        charts.append(coopdsm.exit_chart(scheme, snr, trajectories=arguments.trajectories,
                                         **effort, **link))
        say(summary(charts[-1], scheme))
    if arguments.csv == "-":
        print(csv_text(charts), end="")
    elif arguments.csv:
        write_whole(arguments.csv, csv_text(charts).encode())
    if arguments.plot:
        coopdsm.plot_exit(charts, arguments.plot, x="snr" if arguments.ebn0 is None else "ebn0")
    return 0
