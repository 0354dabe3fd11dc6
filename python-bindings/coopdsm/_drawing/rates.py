# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates over the SNR or over a setting, and the SNR that an error rate needs."""

import os
from typing import Any, Iterable, Optional, Sequence, Union

import numpy as np

from .._curve import Curve, Family, first_curve, is_limit
from .._settings import keyword
from .._study.limits import curve_limits, family_limit
from .._settings import FilePath
from .._study.schedule import checked_rate
from .canvas import DASHES, X_LABELS, finish, rate_axes, style_of
from .legend import axis_name, caption
from .series import (Series, Source, add_labels, needs_over_setting, opened, over_snr,
                     rates_over_setting)

Y_LABELS = {"ber": "Bit error rate", "fer": "Frame error rate"}

Items = list[tuple[str, Union[Curve, Family]]]


def telling_bounds(line: Series) -> np.ndarray:
    """The points without errors whose bound is below all before it, as a curve only falls."""
    before = np.minimum.accumulate(np.where(line.y > 0, line.y, line.high))
    return np.asarray((line.y == 0) & (line.high < np.concatenate([[np.inf], before[:-1]])))


def draw_rates(axes: Any, line: Series, falls: bool, intervals: bool,
               style: dict[str, Any]) -> bool:
    """Returns whether it drew an upper bound."""
    seen = line.y > 0
    bounds = telling_bounds(line) if falls else line.y == 0
    axes.plot(line.x[seen], line.y[seen], label=line.label, **style)
    if is_limit(line.settings):
        return False
    if intervals:
        # The lower end of a few errors' interval would stretch the axis by decades.
        low = np.maximum(line.low, line.y[seen].min(initial=1) / 4)
        axes.vlines(line.x[seen], low[seen], line.high[seen], color=style["color"], linewidth=0.7,
                    alpha=0.6)
    axes.plot(line.x[bounds], line.high[bounds], linestyle="none", marker="v", markersize=5,
              color=style["color"])
    return bool(bounds.any())


def draw_needs(axes: Any, line: Series, intervals: bool, style: dict[str, Any]) -> None:
    axes.plot(line.x, line.y, label=line.label, **style)
    if intervals and not is_limit(line.settings):
        axes.vlines(line.x, np.fmin(line.low, line.y), np.fmax(line.high, line.y),
                    color=style["color"], linewidth=0.7, alpha=0.6)


def styles(lines: Sequence[Series]) -> list[dict[str, Any]]:
    """Limits are black, and have no markers. Values that are names are not joined."""
    result: list[dict[str, Any]] = []
    limits = 0
    for index, line in enumerate(lines):
        named = line.x.dtype.kind == "U"
        if is_limit(line.settings):
            limits += 1
            style = {"color": "black", "linestyle": DASHES[limits % len(DASHES)],
                     "marker": "_" if named or len(line.x) == 1 else "", "markersize": 14}
        else:
            style = {**style_of(index - limits), "markersize": 4.5, "markerfacecolor": "white"}
        result.append({"linewidth": 1.2, **style, **({"linestyle": "none"} if named else {})})
    return result


def varied_setting(items: Items, x: str, target: Optional[float]) -> str:
    """The setting that goes on the x axis, if one does."""
    families = [item for _, item in items if isinstance(item, Family)]
    names = {family.name for family in families}
    name = names.pop() if len(names) == 1 and len(families) == len(items) else ""
    if x not in X_LABELS and (not name or keyword(x) not in ("setting", keyword(name))):
        raise ValueError(f"x: '{x}' is neither snr nor ebn0, nor a setting that all results vary")
    if target and not name:
        raise ValueError("target: the SNR that it needs is drawn over a setting, so all results "
                         "must vary the same one")
    single = all(len(curve.points) == 1 for family in families for curve in family)
    return name if target or single or x not in X_LABELS else ""


def lines_of(items: Items, varied: str, x: str, metric: str,
             target: Optional[float]) -> list[Series]:
    families = [(origin, item) for origin, item in items if isinstance(item, Family)]
    if target:
        unit = x if x in X_LABELS else "snr"
        return [needs_over_setting(*each, unit, target, metric) for each in families]
    if varied:
        return [line for each in families for line in rates_over_setting(*each, metric)]
    return [line for each in items for line in over_snr(*each, x, metric)]


def limits_of(items: Items, varied: str, target: Optional[float]) -> Items:
    if not varied:
        return [("", limit) for limit in curve_limits([item for _, item in items])]
    return [("", family_limit(item, target)) for _, item in items
            if isinstance(item, Family) and not is_limit(item[0].settings)]


def label_setting_axis(axes: Any, varied: str, lines: Sequence[Series]) -> None:
    axes.set_xlabel(axis_name(keyword(varied)))
    if all(line.x.dtype.kind != "U" for line in lines):
        values = np.unique(np.concatenate([line.x for line in lines]))
        steps = np.diff(values)
        if values[0] > 0 and steps.max(initial=0) > 3 * steps.min(initial=np.inf):
            axes.set_xscale("log")
        if len(values) <= 10:
            axes.set_xticks([], minor=True)
            axes.set_xticks(values, [f"{value:g}" for value in values])


def label_rate_axis(axes: Any, metric: str) -> None:
    axes.set_ylabel(Y_LABELS[metric])
    low, high = axes.get_ylim()
    axes.set_ylim(10**np.floor(np.log10(low)), min(1.0, 10**np.ceil(np.log10(high))))
    axes.grid(which="minor", linewidth=0.3, alpha=0.3)


def plot(curves: Union[Source, Iterable[Source]],
         path: Optional[FilePath] = None, *, metric: str = "ber", x: str = "snr",
         labels: Optional[Sequence[str]] = None, title: Optional[str] = None,
         intervals: bool = True, target: Optional[float] = None, outage: bool = False,
         axes: Any = None) -> Any:
    """Draws curves, families or results files, saves to `path` if given, and returns the figure.

    `metric` is ber or fer, and `x` is snr, ebn0 or setting. The varied setting is also the x
    axis of families with one SNR, and with a `target`, for which the SNR that it needs is drawn.
    `outage` measures the curves' limits and adds them. Beside a limit, the metric is always fer.
    """
    metric, x, target = str(metric).lower(), str(x).lower(), checked_rate(target, "target")
    if metric not in Y_LABELS:
        raise ValueError(f"metric: '{metric}' is neither ber nor fer")
    items = opened([curves] if isinstance(curves, (Curve, Family, str, os.PathLike))
                   else list(curves))
    if outage or any(is_limit(first_curve(item).settings) for _, item in items):
        metric = "fer"
    varied = varied_setting(items, x, target)
    lines = lines_of(items, varied, x, metric, target)
    add_labels(lines, labels)
    if outage and (limits := lines_of(limits_of(items, varied, target), varied, x, metric, target)):
        add_labels(limits, None)
        lines += limits

    axes = rate_axes(axes, len(lines))
    if any(line.x.dtype.kind == "U" for line in lines):
        for line in lines:
            line.x = np.array([value if isinstance(value, str) else f"{value:g}"
                               for value in line.x])
        axes.xaxis.update_units(np.concatenate([line.x for line in lines]))
    if target:
        for line, style in zip(lines, styles(lines)):
            draw_needs(axes, line, intervals, style)
        unit = X_LABELS.get(x, X_LABELS["snr"])
        axes.set_ylabel(f"{unit} needed for {metric.upper()} {target:g}")
    else:
        axes.set_yscale("log")
        if any([draw_rates(axes, line, not varied, intervals, style)
                for line, style in zip(lines, styles(lines))]):
            axes.plot([], [], "kv", markersize=5, label="no errors: upper bound")
        label_rate_axis(axes, metric)
    if varied:
        label_setting_axis(axes, varied, lines)
    else:
        axes.set_xlabel(X_LABELS[x])
    axes.grid(which="major", linewidth=0.5, alpha=0.6)
    measured = [line.settings for line in lines if not is_limit(line.settings)]
    shared = caption(measured or [line.settings for line in lines])
    return finish(axes, shared if title is None else title, path)
