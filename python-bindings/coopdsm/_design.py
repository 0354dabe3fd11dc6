# SPDX-License-Identifier: GPL-3.0-or-later
"""Interleavers, and the search for good Reed-Muller subcodes."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from . import _core
from ._settings import checked_count, only

RM_SPACES = ("given", "selections", "maps")
TRIALS, WORDS_WEIGHED = 20000, 2**31


def permutation(kind: Any, length: int, *, seed: int = 1) -> np.ndarray:
    """An interleaver p, with out[i] = in[p[i]]. `kind` is cmi, s-random, random or a file."""
    return _core.permutation(kind, checked_count(length, "length", 1, 2**22),
                             checked_count(seed, "seed", 0, 2**64 - 1))


@dataclass(frozen=True)
class Subcode:
    """A value for rm_selection, and how many codewords of each weight the destination then sees."""

    selection: str
    weights: dict[int, int]


def rm_search(space: str = "selections", *, count: int = 10, trials: Optional[int] = None,
              **settings: Any) -> list[Subcode]:
    """The `count` best of at most `trials` codes, the fewest low-weight words first.

    `space` is selections, maps (any linear map), or given (only rm_selection). The settings are
    rm_code, rm_construction, rm_selection and seed. `trials` is 20000 by default, and fewer for
    codes of over 2^16 words, so that a search takes seconds.
    """
    if str(space).lower() not in RM_SPACES:
        raise ValueError(f"space: {space!r} is not one of {', '.join(RM_SPACES)}")
    only(settings, "rm_code rm_construction rm_selection seed", "the search")
    if trials is None:
        code = _core.Scheme("drmc", rm_code=settings.get("rm_code"), rm_selection="random")
        trials = max(1, min(TRIALS, WORDS_WEIGHED >> code.info_bits))
    found = _core.rm_search(settings, RM_SPACES.index(space.lower()),
                            checked_count(trials, "trials", 1, 10**9),
                            checked_count(count, "count", 1, 10000))
    return [Subcode(selection, {weight: int(n) for weight, n in enumerate(weights) if n})
            for selection, weights in found]
