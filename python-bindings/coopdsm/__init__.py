# SPDX-License-Identifier: GPL-3.0-or-later
"""Coded cooperative links: GNU Radio blocks, NumPy classes and error-rate studies."""

import functools as _functools
import importlib as _importlib
import sys as _sys
import typing as _typing
from importlib.util import find_spec as _find_spec

try:
    from ._core import Scheme, __version__, instruction_set, scheme_names
except ImportError as error:
    raise ImportError(f"gnuradio.coopdsm could not load its compiled part into {_sys.executable} "
                      f"(Python {_sys.version.split()[0]}): {error}. "
                      "`coopdsm doctor` looks for the cause.") from error

from . import _grc  # noqa: F401 (the GRC descriptors call it)
from . import _wrappers
from ._capacity import capacity, capacity_limit
from ._codecs import Decoded, Decoder, Exchange, Receiver, Transmitter
from ._curve import Curve, Family, Point
from ._design import Subcode, permutation, rm_search
from ._drawing.exit_charts import plot_exit
from ._drawing.rates import plot
from ._exit import ExitChart, exit_chart, exit_threshold
from ._frames import Observation
from ._signals import Channel, Modem, zero_force
from ._study.reading import read_results
from ._study.study import outage, sweep

__all__ = [
    "Channel", "Curve", "Decoded", "Decoder", "Exchange", "ExitChart", "Family", "Modem",
    "Observation", "Point", "Receiver", "Scheme", "Subcode", "Transmitter", "__version__",
    "capacity", "capacity_limit", "exit_chart", "exit_threshold", "instruction_set", "outage",
    "permutation", "plot", "plot_exit", "read_results", "rm_search", "scheme_names", "sweep",
    "zero_force",
]


_VIEWS = {"antenna_view": "_link_views", "error_rate_view": "_link_views",
          "frame_view": "_link_views", "slot_view": "_link_views",
          "picture_source": "_picture", "picture_view": "_picture"}


@_functools.lru_cache(maxsize=None)
def _compiled_blocks() -> dict[str, _typing.Any]:
    try:
        _importlib.import_module("gnuradio.gr")
        return _wrappers.wrapped_members(_importlib.import_module("._blocks", __name__))
    except ImportError as error:
        raise ImportError(f"gnuradio.coopdsm could not load its blocks: {error}. "
                          "`coopdsm doctor` looks for the cause.") from error


def __getattr__(name: str) -> _typing.Any:
    """Loads the blocks on first use, so that simulations neither need GNU Radio nor wait for it."""
    if name in _VIEWS:
        module = _importlib.import_module(f".{_VIEWS[name]}", __name__)
        return _wrappers.with_help(name, getattr(module, name))
    if not name.startswith("_") and name in _compiled_blocks():
        return _compiled_blocks()[name]
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    try:
        views = _VIEWS if _find_spec("PyQt5") else ()
        return [*__all__, *_compiled_blocks(), *views]
    except ImportError:
        return __all__
