# SPDX-License-Identifier: GPL-3.0-or-later
"""EXIT charts."""

from typing import Any, Iterable, Optional, Sequence, Union

import numpy as np

from .._exit import ExitChart
from .._settings import FilePath
from .canvas import X_LABELS, finish, new_axes, style_of
from .legend import caption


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
