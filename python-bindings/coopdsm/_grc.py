# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GRC descriptors call while a flowgraph is being edited.

A block is checked by building it, so GRC refuses just what the block would refuse. A descriptor's
parameters have the names of the block's keywords, and come here as its `locals()`.
"""

import functools
import os
import sys
import types
from typing import Any, Callable, Mapping

from ._core import Scheme

Fields = Mapping[str, Any]
Frozen = tuple[tuple[str, Any], ...]

_COMMON_FIELDS = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment"}


def _keywords(fields: Fields) -> Frozen:
    keywords = []
    for name, value in fields.items():
        if name in _COMMON_FIELDS or name.startswith("_") or isinstance(value, types.ModuleType):
            continue
        if isinstance(value, str):
            value = int(value) if value.isdigit() else None if value in ("", "default") else value
        elif hasattr(value, "__iter__"):
            value = tuple(value)
        if value is not None:
            keywords.append((name, value))
    return tuple(keywords)


@functools.lru_cache(maxsize=256)
def _attempt(make: Callable[..., Any], keywords: Frozen, _file_times: object) -> Any:
    """The reason for a refusal. Otherwise the scheme, or None for a block."""
    try:
        made = make(**dict(keywords))
        return made if make is Scheme else None
    except (ValueError, MemoryError) as error:
        reason = str(error)
    except TypeError:
        reason = "a field is empty, or holds the wrong kind of value"
    # grcc shows only that an assertion failed.
    print(f"coopdsm.{make.__name__}: {reason}", file=sys.stderr)
    return reason


def _outcome(make: Callable[..., Any], keywords: Frozen) -> Any:
    """GRC asks about every field at every edit, so this remembers, unless a file has changed."""
    files = (value for _, value in keywords if isinstance(value, str) and os.path.isfile(value))
    return _attempt(make, keywords, tuple(map(os.path.getmtime, files)))


def _refusal(make: Callable[..., Any], keywords: Frozen) -> str:
    outcome = _outcome(make, keywords)
    return outcome if isinstance(outcome, str) else ""


def _culprit(reason: str) -> str:
    return reason.partition(":")[0].replace("-", "_")


def accepts(make: Callable[..., Any], fields: Fields) -> bool:
    return not _refusal(make, _keywords(fields))


def field(make: Callable[..., Any], name: str, fields: Fields, hide: str = "none") -> str:
    """For a parameter's `hide`. GRC turns the field red if this raises, and shows the reason."""
    reason = _refusal(make, _keywords(fields))
    if reason and (_culprit(reason) == name or _culprit(reason) not in fields):
        raise ValueError(reason)
    return hide


def scheme(fields: Fields) -> Scheme:
    """The scheme without its faulty settings: with none, GRC would drop ports and connections."""
    keywords = _keywords(fields)
    while reason := _refusal(Scheme, keywords):
        rest = tuple(pair for pair in keywords if pair[0] != _culprit(reason))
        keywords = rest if rest != keywords else keywords[:-1]
    return _outcome(Scheme, keywords)


def setting(name: str, fields: Fields) -> str:
    """`field` for the scheme variable. It hides the settings that have no effect."""
    field(Scheme, name, fields)
    given = name in dict(_keywords(fields))
    if name in scheme(fields).settings:
        return "none" if given else "part"
    return "part" if given or name in ("algorithm", "schedule", "labelling") else "all"


@functools.lru_cache(maxsize=32)
def _air(make: Callable[..., Any], keywords: Frozen) -> Any:
    if _refusal(make, keywords):
        return make(dict(keywords)["scheme"], snr_db=0)
    return make(**dict(keywords))


def air(make: Callable[..., Any], fields: Fields) -> Any:
    """The virtual air, or a plain one if a field is faulty, so that its radios keep their ports."""
    return _air(make, _keywords(fields))
