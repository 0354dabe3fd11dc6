# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads which setting a study varies, and over which values."""

import math
import os
from typing import Any, Iterable, Mapping, NamedTuple, Union

from .._settings import (IMPAIRMENTS, LINK_SETTINGS, MAX_POINTS, SCHEME_SETTINGS,
                         SIMULATION_SETTINGS, expand, keyword)

# Names that stand for other settings.
ALIASES = {"k": ("info_bits",), "antennas": ("nt", "nr")}
# One value of these is itself a list, so semicolons part their values.
LISTS = ("polynomials", "rm_code", "rm_selection", "taps", "spurs", "packets", "iq_imbalance")
FILES = ("interleaver", "channel_file")
SCHEME_KEYWORDS = [keyword(name) for name in SCHEME_SETTINGS]
KEYWORDS = [*SCHEME_KEYWORDS, *map(keyword, LINK_SETTINGS), *SIMULATION_SETTINGS, *IMPAIRMENTS]

Vary = Union[str, Mapping[str, Any]]


class Variation(NamedTuple):
    """A study that varies nothing has no name, and one empty value."""

    name: str = ""
    values: tuple[str, ...] = ("",)

    def settings(self, value: str) -> dict[str, str]:
        key = keyword(self.name)
        return dict.fromkeys(ALIASES.get(key, (key,)), value) if key else {}


def number_in(text: str, name: str = "") -> float:
    """NaN if it is none, unless there is a `name` to blame."""
    try:
        number = float(text.replace("\u2212", "-"))
    except ValueError:
        number = math.nan
    if name and not math.isfinite(number):
        raise ValueError(f"{name}: '{text}' is not a number")
    return number


def spelled(value: Any, key: str) -> str:
    """One spelling for each value, so that a results file knows it again."""
    if isinstance(value, bool):
        return str(int(value)) if key in IMPAIRMENTS else "on" if value else "off"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(spelled(item, key) for item in value)
    text = str(os.fspath(value) if isinstance(value, os.PathLike) else value).strip()
    if key in FILES:
        return text
    if text.isdigit() or not math.isfinite(number := number_in(text)):
        return text.lower()
    return f"{round(number, 12) + 0.0:.12g}"


def listed(text: str, key: str) -> list[Any]:
    if key in LISTS:
        return list(text.split(";"))
    values: list[Any] = []
    for part in text.replace(";", ",").split(","):
        if ":" in part and key not in FILES:
            values += expand(part, "vary", number_in)
        else:
            values.append(part)
    return values


def variation_from(vary: Union[Vary, None]) -> Variation:
    """From "relay-position=0.1:0.9:0.1" or {"receiver": ["paper", "best"]}."""
    if vary is None:
        return Variation()
    if isinstance(vary, str) and "=" in vary:
        vary = dict([vary.split("=", 1)])
    if not isinstance(vary, Mapping) or len(vary) != 1:
        raise ValueError("vary: give one setting and its values, such as nt=2,3,4 or "
                         "relay-position=0.1:0.9:0.1")
    (name, values), = vary.items()
    key = keyword(str(name).lstrip("-"))
    key = "info_bits" if key == "k" else key
    if key not in (*KEYWORDS, *ALIASES):
        raise ValueError(f"vary: '{name}' is not a setting of the scheme, the link or the air"
                         + "; --snr and --ebn0 take lists themselves" * (key in ("snr", "ebn0")))
    several = (listed(values, key) if isinstance(values, str)
               else values if isinstance(values, Iterable) else [values])
    texts = tuple(dict.fromkeys(spelled(value, key) for value in several))
    if not 1 <= len(texts) <= MAX_POINTS or "" in texts:
        raise ValueError(f"vary: give 1 to {MAX_POINTS} values for {name}, and no empty one")
    return Variation(key.replace("_", "-"), texts)
