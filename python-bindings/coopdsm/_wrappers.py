# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the compiled blocks their help, and lets them take 1e3 or 2048 / 2 for a whole number.

pybind11 refuses every float there, with a TypeError that lists all arguments and blames none.
"""

import ast
import functools
import inspect
import json
import numbers
import re
import types
from pathlib import Path
from typing import Any, Callable, Optional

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


def _signature(function: Callable[..., Any]) -> Optional[inspect.Signature]:
    """The names and defaults in pybind11's first line of help, without its C++ types."""
    inside = (function.__doc__ or "").partition("\n")[0].partition("(")[2].rpartition(") -> ")[0]
    kind: Any = inspect.Parameter.POSITIONAL_OR_KEYWORD
    parameters = []
    try:
        for word in re.split(r", (?=\w+: |\*)", inside) if inside else ():
            name, default = word.partition(":")[0], word.partition(" = ")[2]
            if name == "*":
                kind = inspect.Parameter.KEYWORD_ONLY
            elif name.startswith("**"):
                parameters.append(inspect.Parameter(name[2:], inspect.Parameter.VAR_KEYWORD))
            else:
                parameters.append(inspect.Parameter(name, kind, default=(
                    ast.literal_eval(default) if default else inspect.Parameter.empty)))
        return inspect.Signature(parameters)
    except (SyntaxError, ValueError):
        return None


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
    if signature := _signature(function):
        setattr(call, "__signature__", signature)
        call.__doc__ = (function.__doc__ or "").partition("\n")[2].strip()
    return call


@functools.lru_cache(maxsize=None)
def _help_texts() -> dict[str, str]:
    """The build makes them from the GRC descriptors."""
    path = Path(__file__).with_name("_block_help.json")
    return json.loads(path.read_text()) if path.exists() else {}


def with_help(name: str, block: Any) -> Any:
    block.__doc__ = _help_texts().get(name, block.__doc__)
    return block


def wrapped_members(module: types.ModuleType) -> dict[str, Any]:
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
    return {name: with_help(name, item) for name, item in members.items()}
