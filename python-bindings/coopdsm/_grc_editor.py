# SPDX-License-Identifier: GPL-3.0-or-later
"""What a descriptor cannot say in GRC's format: plain error messages, menus that change, an ID.

GRC gives a descriptor's expressions only the values of its fields. The block itself is on the call
stack, and this is the one module that touches it. Where it is not found, the flowgraph is checked
and built all the same, with GRC's own messages and the menus as they are written.
"""

import inspect
import re
from typing import Any, Mapping

SCHEME_BLOCK = "variable_coopdsm_scheme"
UNSEEN = "\N{ZERO WIDTH SPACE}"
SPELLED = {"dsm": "DSM", "sm": "SM", "single": "Single antenna", "sp": "Sphere packing"}


def block_in_hand() -> Any:
    """The block whose expression GRC is evaluating, or None."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__", "").startswith("gnuradio.grc."):
            for name in ("self", "variable_block"):
                if getattr(frame.f_locals.get(name), "is_block", False):
                    return frame.f_locals[name]
    return None


def _complain(element: Any, message: str) -> None:
    if message not in element.get_error_messages():
        element.add_error_message(message)


def refuse(block: Any, field: str, reason: str) -> None:
    _complain(block.params[field], reason)
    _complain(block, f'The field "{block.params[field].name.rstrip(UNSEEN)}" is wrong.')


def _schemes_in(graph: Any) -> list[Any]:
    return [block for block in graph.blocks if block.key == SCHEME_BLOCK and block.enabled]


def explain_missing_scheme(block: Any, needed_by: str = "") -> bool:
    """Turns GRC's errors about the name `scheme` into one sentence. Returns whether it had to."""
    if "scheme" in block.parent.namespace:
        return False
    others = _schemes_in(block.parent)
    advice = (f"Change the ID of the Scheme block from {others[0].name} to scheme." if others
              else "Add a Scheme block to the flowgraph.")
    fields = [param for key, param in block.params.items() if key == needed_by
              or re.search(r"\bscheme\b", param.value) and not param.is_valid()]
    for param in fields:
        del param._error_messages[:]
    if fields:
        _complain(fields[0], advice)
    return bool(fields)


def name_dragged_scheme(block: Any) -> None:
    """Gives a new Scheme block the ID that the others look for, unless something uses its own."""
    if not re.fullmatch(rf"{SCHEME_BLOCK}_\d+", block.name):
        return
    others = [other for other in block.parent.blocks if other is not block]
    if not any(other.name == "scheme" or any(block.name in str(param.value)
                                             for param in other.params.values())
               for other in others):
        block.params["id"].set_value("scheme")


def show_defaults(block: Any, defaults: Mapping[str, Any]) -> None:
    """Makes each field's Default say what it stands for, in its menu and on the block."""
    for key, value in defaults.items():
        param = block.params[key]
        shown = SPELLED.get(value) or param.options.get(value, value)
        text = "Default" if value is None else f"{shown} (default)"
        if param.options.get(param.default) != text:
            param.options[param.default] = text
            # An open dialog reads its menus again only when a field's name has changed.
            name = param.name
            param.name = name[:-1] if name.endswith(UNSEEN) else name + UNSEEN
