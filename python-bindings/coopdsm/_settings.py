# SPDX-License-Identifier: GPL-3.0-or-later
"""The names of the settings, and checks on arguments."""

import math
import os
import warnings
from typing import Any, Callable, Iterable, Optional, Union

import numpy as np

from . import _core


def _settings_of(*groups: str) -> list[str]:
    return [name for name, group, _, _ in _core.setting_table() if group in groups]


SCHEME_SETTINGS = _settings_of("signal", "receiver")
LINK_SETTINGS = _settings_of("link")
SIMULATION_SETTINGS = _settings_of("simulation")
# A relay's latency matters only to its guard time, which a simulation chooses by itself.
IMPAIRMENTS = [name.replace("-", "_") for name in _core.impairment_names() if name != "latency"]
MAX_DECIBELS = 200
MAX_POINTS = 1000

Decibels = Union[str, float, Iterable[float]]
FilePath = Union[str, "os.PathLike[str]"]


def _decibels(value: object, name: str) -> float:
    try:
        # Text copied from a paper has a typeset minus.
        number = float(str(value).replace("\u2212", "-"))
    except ValueError:
        number = math.nan
    if not abs(number) <= MAX_DECIBELS:
        raise ValueError(f"{name}: '{value}' is not a number from -{MAX_DECIBELS} to "
                         f"{MAX_DECIBELS}; give 3, or 0,2,4, or FIRST:LAST:STEP")
    return number


def _count(first: float, last: float, step: float) -> int:
    """The values in a range, or 0 if the step does not lead from its first to its last."""
    steps = (last - first) / step if step else -1
    return 0 if steps < 0 or (steps < 1 and last != first) else int(min(steps, MAX_POINTS)
                                                                    + 1e-9) + 1


def expand(text: str, name: str, number: Callable[[str, str], float] = _decibels) -> list[float]:
    """Reads a number, FIRST:LAST or FIRST:LAST:STEP."""
    numbers = [number(part, name) for part in text.split(":")]
    if len(numbers) == 1:
        return numbers
    first, last, step = (numbers + [1.0])[:3]
    count = _count(first, last, step) or int(len(numbers) == 2 and last > first)
    # MATLAB and Octave put the step in the middle.
    other = _count(first, step, last) if len(numbers) == 3 else 0
    hint = f"for {other} values from {first:g} to {step:g}, write {first:g}:{step:g}:{last:g}"
    if len(numbers) > 3 or not count:
        raise ValueError(f"{name}: '{text}' is not FIRST:LAST:STEP, with a step that leads from "
                         f"the first value to the last{f'; {hint}' if other > 1 else ''}")
    if other > count:
        warnings.warn(f"{name}: '{text}' is read as FIRST:LAST:STEP, which gives {count} "
                      f"value{'s' * (count > 1)}; {hint}", stacklevel=2)
    return [first + i * step for i in range(count)]


def decibel_list(values: Decibels, name: str) -> list[float]:
    """Reads a number, several, or text such as "0,2,4" or "-4:6:0.5". Repeats are dropped."""
    if isinstance(values, str):
        numbers = [number for part in values.split(",") for number in expand(part, name)]
    else:
        several = values if isinstance(values, Iterable) else [values]
        flat = several.ravel() if isinstance(several, np.ndarray) else several
        numbers = [_decibels(value, name) for value in flat]
    if not 1 <= len(numbers) <= MAX_POINTS:
        raise ValueError(f"{name}: give 1 to {MAX_POINTS} values")
    return list(dict.fromkeys(round(number, 6) + 0.0 for number in numbers))


def checked_count(value: Any, name: str, low: int, high: int) -> int:
    """A whole number within limits. 1e6 counts as one."""
    try:
        if low <= value <= high and value == int(value):
            return int(value)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name}: {value!r} is not a whole number from {low} to {high}")


def checked_scheme(scheme: Any) -> _core.Scheme:
    """A Scheme, or the name of one with its default settings."""
    if not isinstance(scheme, (str, _core.Scheme)):
        raise ValueError(f"scheme: {scheme!r} is neither a coopdsm.Scheme nor the name of one")
    return _core.Scheme(scheme) if isinstance(scheme, str) else scheme


def keyword(name: str) -> str:
    """A setting's name as Python spells it."""
    return name.strip().lower().replace("-", "_")


def only(keywords: dict[str, Any], allowed: str, owner: str) -> dict[str, Any]:
    """Refuses the settings that the C library would pass over in silence."""
    for key in keywords:
        if key.lower() not in allowed.split():
            raise ValueError(f"{key}: {owner} takes only {', '.join(allowed.split())}")
    return keywords


def snr_list(snr: Optional[Decibels], ebn0: Optional[Decibels], ebn0_offset: float) -> list[float]:
    """Es/N0 values from whichever of the two is given."""
    if snr is not None and ebn0 is None:
        return decibel_list(snr, "snr")
    if ebn0 is not None and snr is None:
        return [round(value - ebn0_offset, 6) + 0.0 for value in decibel_list(ebn0, "ebn0")]
    raise ValueError("snr: give either snr or ebn0, such as 3, or 0,2,4, or -4:6:0.5")
