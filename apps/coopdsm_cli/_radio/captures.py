# SPDX-License-Identifier: GPL-3.0-or-later
"""The recordings that a relay or destination reads."""

import argparse
from typing import Any

from gnuradio import coopdsm

from .. import _options as options

# The options that only a recording that is read has a use for.
OPTIONS = ("format", "capture_rate", "capture_frequency")
# The block's keywords that the commands call otherwise.
SPELLINGS = {"channels": "nr", "sample_rate": "rate"}


def respelled(sentence: str) -> str:
    """With the command's name for the keyword that it starts with."""
    name, colon, rest = sentence.partition(": ")
    return SPELLINGS.get(name, name.replace("_", "-") if name in OPTIONS else name) + colon + rest


def open_captures(paths: list[str], arguments: argparse.Namespace) -> Any:
    """Returns a source at the link's rate and frequency, and puts those two into `arguments`."""
    # The scheme checks --nr later, and names what is wrong with it.
    nr = str(arguments.nr or "")
    try:
        source = coopdsm.sigmf_source(
            paths, channels=min(int(nr), 16) if nr.isdecimal() else 0,
            sample_rate=arguments.rate or 0, frequency=arguments.frequency or 0,
            **options.given(arguments, OPTIONS))
    except ValueError as error:
        raise ValueError(respelled(str(error))) from None
    for note in source.notes():
        options.note("--" + respelled(note))
    if source.layers() > 1 and source.channels() == 1 and not nr:
        options.note(f"the {source.layers()} recordings are added up into one antenna; "
                     f"if each is an antenna of its own, give --nr {source.layers()}")
    arguments.rate = source.sample_rate() or arguments.rate
    arguments.frequency = max(source.frequency(), 0)
    return source
