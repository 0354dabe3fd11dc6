# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves and EXIT charts, drawn for print."""

import errno
import io
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Iterable, Optional, Sequence, Union

import numpy as np

from ._curve import Curve
from ._exit import ExitChart
from ._legend import caption, legend
from ._results import FilePath, read_results
from ._store import write_whole

FORMATS = (".png", ".svg", ".pdf")
# Told apart with any kind of colour blindness. The markers do that in black and white.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7f7f7f")
MARKERS = "osD^p<>hXP"
TITLE_WIDTH = 64
DASHES = ("-", "--", "-.", ":")
X_LABELS = {"snr": "$E_s/N_0$ (dB)", "ebn0": "$E_b/N_0$ (dB)"}
Y_LABELS = {"ber": "Bit error rate", "fer": "Frame error rate"}

Source = Union[Curve, FilePath]


def check_picture(path: FilePath) -> None:
    """Finds out before a long run what would go wrong after it."""
    if Path(path).suffix.lower() not in FORMATS:
        raise ValueError(f"{path}: the name of a picture must end in {', '.join(FORMATS)}")
    if not Path(path).parent.is_dir():
        raise ValueError(f"{path}: there is no such folder")
    if not os.path.exists(path) and not os.access(Path(path).parent, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    new_axes(None)


def new_axes(axes: Any, size: tuple[float, float] = (6.0, 4.4)) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise RuntimeError(f"drawing needs Matplotlib (python3-matplotlib): {error}") from None
    return axes or Figure(figsize=size, constrained_layout=True).add_subplot()


def rate_axes(axes: Any, curves: int) -> Any:
    """Taller where the legend will go below the plot."""
    return new_axes(axes, (6.0, 4.4 + (curves > 5) * 0.09 * curves))


def save(figure: Any, path: FilePath) -> None:
    import matplotlib

    check_picture(path)
    kind, picture = Path(path).suffix.lower()[1:], io.BytesIO()
    # Journals refuse Type 3 fonts. Without dates, the same data gives the same file.
    with matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "coopdsm"}):
        figure.savefig(picture, format=kind, dpi=200,
                       metadata={"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind))
    write_whole(path, picture.getvalue())


def wrapped(title: str) -> str:
    """Matplotlib's own wrapping comes after its layout, and pushes a line out of the picture."""
    lines = [""]
    for word in re.findall(r"(?:\$[^$]*\$|[^ ])+", title):
        line = f"{lines[-1]} {word}".rpartition("\n")[2]
        if lines[-1] and len(re.sub(r"[$_{}]", "", line)) > TITLE_WIDTH:
            lines.append("")
        lines[-1] += " " * bool(lines[-1]) + word
    return "\n".join(lines)


def finish(axes: Any, title: str, path: Optional[FilePath], place: str = "best") -> Any:
    axes.set_title(wrapped(title), fontsize=10)
    axes.tick_params(which="both", direction="in", top=True, right=True)
    entries = len(axes.get_legend_handles_labels()[1])
    if entries > 6:
        axes.legend(fontsize=7, ncol=2, loc="upper center", bbox_to_anchor=(0.5, -0.14),
                    frameon=False)
    elif entries:
        axes.legend(fontsize=8, loc=place, framealpha=0.9)
    if path is not None:
        save(axes.figure, path)
    return axes.figure


def style_of(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)],
            "linestyle": DASHES[index // len(COLOURS) % len(DASHES)]}


def draw_curve(axes: Any, curve: Curve, x: str, metric: str, intervals: bool,
               style: dict[str, Any]) -> None:
    order = np.argsort(curve["snr_db"])
    at, rate, low, high = (curve[name][order]
                           for name in (f"{x}_db", metric, f"{metric}_low", f"{metric}_high"))
    seen = rate > 0
    axes.plot(at[seen], rate[seen], label=curve.label, markersize=4.5, markerfacecolor="white",
              linewidth=1.2, **style)
    if intervals:
        # The lower end of a few errors' interval would stretch the axis by decades.
        low = np.maximum(low, rate[seen].min(initial=1) / 4)
        axes.vlines(at[seen], low[seen], high[seen], color=style["color"], linewidth=0.7, alpha=0.6)
    axes.plot(at[~seen], high[~seen], linestyle="none", marker="v", markersize=5,
              color=style["color"])


def named(sources: Sequence[Source], labels: Optional[Sequence[str]]) -> list[Curve]:
    curves = [item if isinstance(item, Curve) else read_results(item) for item in sources]
    for curve, source in zip(curves, sources):
        if not curve.points:
            raise ValueError(f"{'a curve' if source is curve else source}: it has no points yet")
    if not curves or (labels is not None and len(labels) != len(curves)):
        raise ValueError("labels: give at least one curve, and one label for each or none")
    made = legend([curve.settings for curve in curves])
    if len(set(made) - {""}) < len(made):
        made = [f"{i + 1}" if isinstance(source, Curve) else Path(source).stem
                for i, source in enumerate(sources)]
    return [replace(curve, label=labels[i] if labels else curve.label or made[i])
            for i, curve in enumerate(curves)]


def plot(curves: Union[Source, Iterable[Source]],
         path: Optional[FilePath] = None, *, metric: str = "ber", x: str = "snr",
         labels: Optional[Sequence[str]] = None, title: Optional[str] = None,
         intervals: bool = True, axes: Any = None) -> Any:
    """Draws curves or results files, saves to `path` if given, and returns the Matplotlib figure.

    `metric` is ber or fer, and `x` is snr or ebn0.
    """
    metric, x = str(metric).lower(), str(x).lower()
    if metric not in Y_LABELS or x not in X_LABELS:
        raise ValueError(f"metric: '{metric}' is neither ber nor fer" if x in X_LABELS
                         else f"x: '{x}' is neither snr nor ebn0")
    drawn = named([curves] if isinstance(curves, (Curve, str, os.PathLike)) else list(curves),
                  labels)
    axes = rate_axes(axes, len(drawn))
    axes.set(yscale="log", xlabel=X_LABELS[x], ylabel=Y_LABELS[metric])
    for index, curve in enumerate(drawn):
        draw_curve(axes, curve, x, metric, intervals, style_of(index))
    if any((curve[metric] == 0).any() for curve in drawn):
        axes.plot([], [], "kv", markersize=5, label="no errors: upper bound")
    low, high = axes.get_ylim()
    axes.set_ylim(10**np.floor(np.log10(low)), min(1.0, 10**np.ceil(np.log10(high))))
    axes.grid(which="major", linewidth=0.5, alpha=0.6)
    axes.grid(which="minor", linewidth=0.3, alpha=0.3)
    return finish(axes, caption([c.settings for c in drawn]) if title is None else title, path)


def staircase(outputs: np.ndarray) -> tuple[list[float], list[float]]:
    x, y = [0.0], [0.0]
    for step, output in enumerate(outputs):
        x.append(output if step % 2 else x[-1])
        y.append(y[-1] if step % 2 else output)
    return x, y


def plot_exit(charts: Union[ExitChart, Iterable[ExitChart]], path: Optional[FilePath] = None, *,
              x: str = "snr", labels: Optional[Sequence[str]] = None, title: Optional[str] = None,
              axes: Any = None) -> Any:
    """Draws EXIT charts, the second stage with its axes swapped. `x` chooses the legend's unit."""
    drawn = [charts] if isinstance(charts, ExitChart) else list(charts)
    if x not in X_LABELS:
        raise ValueError(f"x: '{x}' is neither snr nor ebn0")
    if not drawn or (labels is not None and len(labels) != len(drawn)):
        raise ValueError("labels: give at least one chart, and one label for each or none")
    axes, first = new_axes(axes, (5.4, 5.4 + (len(drawn) > 4) * 0.1 * len(drawn))), drawn[0]
    for index, chart in enumerate(drawn):
        level = f"{X_LABELS[x].split()[0]} = {round(getattr(chart, f'{x}_db'), 2) + 0.0:g} dB"
        style = {"color": style_of(index)["color"], "linewidth": 1.2}
        axes.plot(chart.prior, chart.extrinsic[0], label=labels[index] if labels else level,
                  marker=style_of(index)["marker"], markersize=3, markevery=2, **style)
        twins = [i for i, other in enumerate(drawn)
                 if np.array_equal(other.extrinsic[1], chart.extrinsic[1])]
        if index == twins[0]:
            axes.plot(chart.extrinsic[1], chart.prior, "--", linewidth=1.2,
                      color="black" if twins[1:] else style["color"])
        for outputs in chart.trajectories:
            axes.plot(*staircase(outputs), color=style["color"], linewidth=0.6)
    axes.plot([], [], "k--", linewidth=1.2, label=first.stages[1])
    if any(len(chart.trajectories) for chart in drawn):
        axes.plot([], [], "k-", linewidth=0.6, label="measured decoding")
    top = first.max_information
    axes.set(xlim=(0, top), ylim=(0, top),
             xlabel=f"$I_A$ of {first.stages[0]}, $I_E$ of {first.stages[1]} (bits)",
             ylabel=f"$I_E$ of {first.stages[0]}, $I_A$ of {first.stages[1]} (bits)")
    axes.grid(linewidth=0.4, alpha=0.5)
    return finish(axes, caption([c.settings for c in drawn]) if title is None else title, path,
                  "lower right")
