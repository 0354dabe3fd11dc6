# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GRC descriptors call while a flowgraph is being edited.

A block is checked by building it, so GRC refuses just what the block would refuse. A descriptor's
parameters have the names of the block's keywords, and come here as its `locals()`. Those that
begin with an underscore are for GRC alone.
"""

import functools
import os
import types
from typing import Any, Callable, Mapping

from . import _grc_editor as editor
from ._core import Scheme

Fields = Mapping[str, Any]
Frozen = tuple[tuple[str, Any], ...]

_COMMON_FIELDS = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment", "gui_hint"}
_ON_THE_FACE = {"modem", "nt", "nr", "constellation", "info_bits", "rm_code", "relays", "receiver"}
_last_scheme: list[Scheme] = []


def _own(fields: Fields) -> list[str]:
    """The names of the descriptor's fields, without what GRC and its imports have added."""
    return [name for name, value in fields.items() if name not in _COMMON_FIELDS
            and not name.startswith("_") and not isinstance(value, types.ModuleType)]


def _keywords(fields: Fields) -> Frozen:
    keywords = []
    for name in _own(fields):
        value = fields[name]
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
        return str(error)
    except TypeError:
        return "a field is empty, or holds the wrong kind of value"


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
    """For a descriptor's `asserts`. It turns the field at fault red, with the reason."""
    block = editor.block_in_hand()
    if block and editor.explain_missing_scheme(block, fields.get("_follows", "")):
        return True
    reason = _refusal(make, _keywords(fields))
    if reason and block:
        names = _own(fields)
        editor.refuse(block, _culprit(reason) if _culprit(reason) in names else names[0], reason)
    return not reason or bool(block)


def field(make: Callable[..., Any], name: str, fields: Fields, hide: str = "none") -> str:
    """For a parameter's `hide`. A field at fault is always shown."""
    return "none" if _culprit(_refusal(make, _keywords(fields))) == name else hide


def following(fields: Fields) -> Fields:
    """A modem's fields, with the source's setting for each that is left to the scheme."""
    left = [name for name, value in fields.items() if isinstance(value, str) and value == "default"]
    block = editor.block_in_hand()
    modem = known(block and block.parent.namespace.get("scheme")).modem()
    return {**fields, **{name: modem.get(name) for name in left}, "_follows": "".join(left[:1])}


def known(given: Any) -> Scheme:
    """For ports. While a flowgraph has no scheme, they stay as they were and keep their wires."""
    if isinstance(given, Scheme):
        _last_scheme[:] = [given]
    return _last_scheme[0] if _last_scheme else _outcome(Scheme, ())


def slots(given: Any, relays: str = "default") -> int:
    """How many senders a receiver has separate antennas for."""
    most = known(given).relays
    return 1 + (most if relays == "default" else min(most, int(relays)))


def matrix_size(given: Any) -> int:
    return known(given).nr * known(given).nt * known(given).users


def link_size(given: Any, end: str) -> int:
    """The vector on a wire that carries a whole link, as "sent" or as "received"."""
    if end == "sent":
        return known(given).nt
    return known(given).nr + known(given).is_coherent * matrix_size(given)


def if_lacking(given: Any, sender: Any) -> str:
    """For the `hide` of a note that a block is idle."""
    lacks = isinstance(sender, int) and 0 < sender < 4 and not known(given).symbols(sender)
    return "none" if lacks else "all"


def _usable_scheme(keywords: Frozen) -> Scheme:
    """The scheme without its faulty settings: with none, GRC would drop ports and connections."""
    while reason := _refusal(Scheme, keywords):
        rest = tuple(pair for pair in keywords if pair[0] != _culprit(reason))
        keywords = rest if rest != keywords else keywords[:-1]
    return _outcome(Scheme, keywords)


def scheme(fields: Fields) -> Scheme:
    """The value of the scheme variable."""
    keywords = _keywords(fields)
    if block := editor.block_in_hand():
        editor.name_dragged_scheme(block)
        editor.show_defaults(block, {
            name: _usable_scheme(tuple(pair for pair in keywords if pair[0] != name))
            .settings.get(name) for name in _own(fields) if name != "scheme"})
    return known(_usable_scheme(keywords))


def setting(name: str, fields: Fields) -> str:
    """`field` for the scheme variable. It hides the settings that have no effect."""
    keywords = _keywords(fields)
    given = name in dict(keywords)
    if name in _usable_scheme(keywords).settings:
        return "none" if given or name in _ON_THE_FACE else "part"
    rare = given or name in ("algorithm", "schedule", "labelling", "forward")
    return field(Scheme, name, fields, "part" if rare else "all")


@functools.lru_cache(maxsize=32)
def _air(make: Callable[..., Any], keywords: Frozen) -> Any:
    if _refusal(make, keywords):
        return make(dict(keywords)["scheme"], snr_db=0)
    return make(**dict(keywords))


def air(make: Callable[..., Any], fields: Fields) -> Any:
    """The virtual air, or a plain one if a field is faulty, so that its radios keep their ports."""
    return _air(make, _keywords(fields))
