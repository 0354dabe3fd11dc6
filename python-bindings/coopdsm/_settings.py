# SPDX-License-Identifier: GPL-3.0-or-later
"""The names of the settings, and lists of SNRs."""

import math
from typing import Iterable, Union

import numpy as np

from . import _core

LINK_SETTINGS = [name for name, group, _, _ in _core.setting_table() if group == "link"]
SCHEME_SETTINGS = [name for name, group, _, _ in _core.setting_table() if group != "link"]
MAX_DECIBELS = 200
MAX_POINTS = 1000

Decibels = Union[str, float, Iterable[float]]


def _decibels(value: object, name: str) -> float:
    try:
        number = float(str(value))
    except ValueError:
        number = math.nan
    if not abs(number) <= MAX_DECIBELS:
        raise ValueError(f"{name}: '{value}' is not a number from -{MAX_DECIBELS} to "
                         f"{MAX_DECIBELS}; give 3, or 0,2,4, or FIRST:LAST:STEP")
    return number


def _expand(text: str, name: str) -> list[float]:
    numbers = [_decibels(part, name) for part in text.split(":")]
    if len(numbers) == 1:
        return numbers
    first, last, step = (numbers + [1.0])[:3]
    steps = (last - first) / step if step else -1
    if len(numbers) > 3 or steps < 0 or (steps < 1 and last != first and len(numbers) == 3):
        raise ValueError(f"{name}: '{text}' is not FIRST:LAST:STEP, with a step that leads from "
                         "the first value to the last")
    return [first + i * step for i in range(int(min(steps, MAX_POINTS) + 1e-9) + 1)]


def decibel_list(values: Decibels, name: str) -> list[float]:
    """Reads a number, several, or text such as "0,2,4" or "-4:6:0.5". Repeats are dropped."""
    if isinstance(values, str):
        numbers = [number for part in values.split(",") for number in _expand(part, name)]
    else:
        several = values if isinstance(values, Iterable) else [values]
        flat = several.ravel() if isinstance(several, np.ndarray) else several
        numbers = [_decibels(value, name) for value in flat]
    if not 1 <= len(numbers) <= MAX_POINTS:
        raise ValueError(f"{name}: give 1 to {MAX_POINTS} values")
    return list(dict.fromkeys(round(number, 6) + 0.0 for number in numbers))
