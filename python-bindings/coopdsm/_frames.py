# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks arrays on their way to the C library. Leading axes count frames."""

import math
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

Shape = tuple[int, ...]


@dataclass(eq=False)
class Observation:
    """What a node received in one time slot.

    samples: [..., nr, symbols].
    channel: H as [..., 1 or symbols, nr, nt], or as one matrix [nr, nt]. DSM needs none.
    noise: N0. 0 has the detector estimate it.
    signal: for DSM with `noise` given, the mean power per antenna. 0 stands for 1.
    sender_error_rate: the fraction of its bits that a relay expects to be wrong.
    """

    samples: ArrayLike
    channel: Optional[ArrayLike] = None
    noise: ArrayLike = 0.0
    signal: ArrayLike = 0.0
    sender_error_rate: ArrayLike = 0.0


def numbers(values: Any, name: str, dtype: DTypeLike) -> np.ndarray:
    array = np.asarray(values)
    if array.dtype.kind not in ("biufc" if np.dtype(dtype).kind == "c" else "biuf"):
        raise ValueError(f"{name}: an array of {array.dtype} cannot stand for {np.dtype(dtype)}")
    if dtype == np.uint8 and not ((array == 0) | (array == 1)).all():
        raise ValueError(f"{name}: each must be 0 or 1; numpy.unpackbits turns bytes into bits")
    return array.astype(dtype, copy=False)


def frames(values: Any, name: str, dtype: DTypeLike, *frame: int) -> tuple[np.ndarray, Shape]:
    """The values as [frames, *frame], and the leading axes that they came with."""
    array = numbers(values, name, dtype)
    if array.shape[-len(frame):] != frame:
        raise ValueError(f"{name}: the shape is {array.shape}, but it must end in "
                         f"({', '.join(map(str, frame))})")
    leading = array.shape[:-len(frame)]
    return array.reshape(math.prod(leading), *frame), leading


def restore(array: np.ndarray, leading: Shape) -> np.ndarray:
    return array.reshape(leading + array.shape[1:])


def spread(values: Any, name: str, dtype: DTypeLike, leading: Shape, *frame: int) -> np.ndarray:
    """As [frames, *frame], repeated for each frame if need be."""
    array = numbers(values, name, dtype)
    try:
        return np.broadcast_to(array, leading + frame).reshape(math.prod(leading), *frame)
    except ValueError:
        raise ValueError(f"{name}: shape {array.shape} does not fit {leading + frame}") from None


def unpack(heard: Any, nt: int, nr: int, symbols: int) -> tuple[tuple[np.ndarray, ...], Shape]:
    """An Observation, or bare samples, in the form that the bindings take."""
    heard = heard if isinstance(heard, Observation) else Observation(heard)
    samples, leading = frames(heard.samples, "samples", np.complex64, nr, symbols)
    channel = np.empty((0, 0), np.complex64)
    if heard.channel is not None:
        shape = np.shape(heard.channel)
        if shape[-2:] != (nr, nt) or (2 < len(shape) != len(leading) + 3):
            raise ValueError(f"channel: the shape is {shape}, but it must be ({nr}, {nt}) or "
                             f"{(*leading, 1, nr, nt)} or {(*leading, symbols, nr, nt)}")
        count = symbols if shape[-3:-2] == (symbols,) else 1
        channel = spread(heard.channel, "channel", np.complex64, leading, count, nr, nt)
    levels = []
    for name in ("noise", "signal", "sender_error_rate"):
        levels.append(spread(getattr(heard, name), name, np.float32, leading))
        if (levels[-1] < 0).any():
            raise ValueError(f"{name}: it cannot be negative")
    return (samples, channel, np.stack(levels, axis=1)), leading
