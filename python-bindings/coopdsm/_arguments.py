# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets the compiled blocks take 1e3 or 2048 / 2 where they need a whole number.

pybind11 refuses every float there, with a TypeError that lists all arguments and blames none.
"""

import functools
import numbers
import re
import types
from typing import Any, Callable

import numpy as np


def _whole(value: Any) -> Any:
    """A float that is a whole number as an int, alone or in a list. Anything else as it is."""
    if isinstance(value, (float, np.floating)):
        return int(value) if float(value).is_integer() else value
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.ndim <= 1:
        return _whole(value.tolist()) if np.array_equal(value, np.rint(value)) else value
    if type(value) in (list, tuple):
        return type(value)(map(_whole, value))
    return value


def _blame(function: Callable[..., Any], arguments: tuple[Any, ...],
           keywords: dict[str, Any]) -> None:
    """Raises a ValueError if a number is why the call failed. The docstring has the signature."""
    signature = (function.__doc__ or "").partition("\n")[0]
    kinds = dict(re.findall(r"(\w+): (.*?)(?= = |, \w+: |, \*|\) -> )", signature))
    for name, value in {**dict(zip(kinds, arguments)), **keywords}.items():
        if not isinstance(value, numbers.Real) or not re.search(r"\bint\b|SupportsInt",
                                                                kinds.get(name, "")):
            continue
        if not isinstance(value, numbers.Integral):
            raise ValueError(f"{name}: must be a whole number, not {value}") from None
        if not -2**31 <= int(value) < 2**31:
            raise ValueError(f"{name}: {value} is out of range") from None


def _lenient(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*given: Any, **named: Any) -> Any:
        arguments = tuple(map(_whole, given))
        keywords = {name: _whole(value) for name, value in named.items()}
        try:
            return function(*arguments, **keywords)
        except TypeError:
            _blame(function, arguments, keywords)
            raise
    return call


def lenient_members(module: types.ModuleType) -> dict[str, Any]:
    """The module's public functions and classes, by name. The classes are changed in place."""
    members = {name: item for name, item in vars(module).items() if not name.startswith("_")}
    for name, item in members.items():
        if isinstance(item, types.BuiltinFunctionType):
            members[name] = _lenient(item)
        elif isinstance(item, type):
            for key, method in list(vars(item).items()):
                if type(method).__name__ == "instancemethod" and (key == "__init__"
                                                                  or not key.startswith("_")):
                    setattr(item, key, _lenient(getattr(item, key)))
    return members
