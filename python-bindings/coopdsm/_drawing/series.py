# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns curves and families of curves into the lines of a figure."""

from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Sequence, Union

import numpy as np

from .._curve import Curve, Family, is_limit, needed_snr, shared_settings
from .._settings import keyword
from .._settings import FilePath
from .._study.reading import read_results
from .._study.variation import number_in
from .legend import legend, phrase

Source = Union[Curve, Family, FilePath]


@dataclass
class Series:
    """One line: y, with its 95 % interval, over x. An x that is no number is a name."""

    settings: dict[str, str]
    label: Optional[str]
    origin: str
    x: np.ndarray
    y: np.ndarray
    low: np.ndarray
    high: np.ndarray


def opened(sources: Sequence[Source]) -> list[tuple[str, Union[Curve, Family]]]:
    """Each with a name for when its settings do not tell it from the others."""
    results = []
    for number, source in enumerate(sources, 1):
        stored = not isinstance(source, (Curve, Family))
        item = source if isinstance(source, (Curve, Family)) else read_results(source)
        if isinstance(item, Family):
            begun = [i for i, curve in enumerate(item) if curve.points]
            item = Family(item.name, [item.values[i] for i in begun], [item[i] for i in begun])
        if not (item.curves if isinstance(item, Family) else item.points):
            raise ValueError(f"{source if stored else 'a curve'}: it has no points yet")
        results.append((Path(str(source)).stem if stored else str(number), item))
    return results


def over_snr(origin: str, item: Union[Curve, Family], x: str, metric: str) -> list[Series]:
    if isinstance(item, Family):
        lines = [over_snr(origin, curve, x, metric)[0] for curve in item]
        for line, value in zip(lines, item.values):
            line.settings = {"varied": phrase(keyword(item.name), value), **line.settings}
        return lines
    order = np.argsort(item["snr_db"])
    columns = (item[name][order] for name in (f"{x}_db", metric, f"{metric}_low", f"{metric}_high"))
    return [Series(item.settings, item.label, origin, *columns)]


def over_setting(origin: str, family: Family, rows: list[list[float]], **more: str) -> Series:
    """`rows` has y and its interval for each value."""
    shared = shared_settings(family)
    numbers = np.array([number_in(value) for value in family.values])
    is_numeric = np.isfinite(numbers).all()
    order = np.argsort(numbers) if is_numeric else np.arange(len(numbers))
    x = numbers if is_numeric else np.array(family.values)
    return Series({**shared, **more}, None, origin, x[order], *np.array(rows)[order].T)


def rates_over_setting(origin: str, family: Family, metric: str) -> list[Series]:
    """A line for each SNR. That is Eb/N0 if the curves have more of those in common."""
    def levels(unit: str) -> list[float]:
        return sorted({round(float(level), 3) for curve in family for level in curve[unit]})

    def row(curve: Curve, level: float) -> list[float]:
        at = np.flatnonzero(curve[unit].round(3) == level)
        return [curve[metric + end][at[0]] if at.size else np.nan for end in ("", "_low", "_high")]

    unit = min(("snr_db", "ebn0_db"), key=lambda unit: len(levels(unit)))
    return [over_setting(origin, family, [row(curve, level) for curve in family],
                         **{unit: f"{level + 0.0:g}"}) for level in levels(unit)]


def needs_over_setting(origin: str, family: Family, x: str, rate: float, metric: str) -> Series:
    def row(curve: Curve) -> list[float]:
        offset = curve[f"{x}_db"][0] - curve["snr_db"][0]
        ends = (needed_snr(curve, rate, metric, bound) for bound in ("", "_low", "_high"))
        return [end + offset for end in ends]

    return over_setting(origin, family, [row(curve) for curve in family])


def add_labels(lines: list[Series], labels: Optional[Sequence[str]]) -> None:
    if not lines or (labels is not None and len(labels) != len(lines)):
        raise ValueError(f"labels: give at least one curve, and one label for each of the "
                         f"{len(lines)} or none")
    for limits in (False, True):
        kind = [line for line in lines if is_limit(line.settings) == limits]
        made = legend([line.settings for line in kind]) if kind else []
        if limits:
            made = [f"outage limit{f', {name}' * (len(kind) > 1)}" for name in made]
        elif len(set(made) - {""}) < len(made):
            made = [line.origin for line in kind]
        for line, name in zip(kind, made):
            line.label = line.label or name
    for line, label in zip(lines, labels or ()):
        line.label = label
