# SPDX-License-Identifier: GPL-3.0-or-later
"""Coded cooperative links: GNU Radio blocks (snake_case) and NumPy classes (CamelCase)."""

import importlib as _importlib
import pkgutil as _pkgutil
import typing as _typing

from . import _hier
from ._core import Scheme, __version__, instruction_set, scheme_names

__all__ = ["Scheme", "__version__", "instruction_set", "scheme_names"]


def _python_blocks() -> list[str]:
    return [module.name for module in _pkgutil.iter_modules(_hier.__path__)
            if not module.name.startswith("_")]


def _compiled_blocks() -> _typing.Any:
    _importlib.import_module("gnuradio.gr")
    return _importlib.import_module("._blocks", __name__)


def __getattr__(name: str) -> _typing.Any:
    """Loads the blocks on first use, so that simulations neither need GNU Radio nor wait for it."""
    if not name.startswith("_"):
        if name in _python_blocks():
            return getattr(_importlib.import_module(f"._hier.{name}", __name__), name)
        if hasattr(_compiled_blocks(), name):
            return getattr(_compiled_blocks(), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    try:
        blocks = [name for name in dir(_compiled_blocks()) if not name.startswith("_")]
    except ImportError:
        return __all__
    return [*__all__, *blocks, *_python_blocks()]
