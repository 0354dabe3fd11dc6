# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme's encoders, decoders and receivers on NumPy arrays."""

import math
from dataclasses import dataclass
from typing import Any, Callable, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._frames import Shape, frames, restore, unpack
from ._settings import checked_count, checked_scheme
from ._signals import Heard


@dataclass(frozen=True, eq=False)
class Decoded:
    """Bits [..., info_bits], and for each frame the iterations and the expected error rate."""

    bits: np.ndarray
    iterations: np.ndarray
    error_rate: np.ndarray


class Transmitter:
    """One sender's encoder and mapper: 0 is the source and 1 to 3 are relays, or 0 and 1 users."""

    def __init__(self, scheme: _core.Scheme, sender: int = 0) -> None:
        scheme = checked_scheme(scheme)
        self._bits = scheme.info_bits
        self._sender = checked_count(sender, "sender", 0, scheme.users + scheme.relays - 1)
        self._transmitter = _core.Transmitter(scheme, self._sender)

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """[..., info_bits] to coded bits, as they are before the channel interleaver."""
        flat, leading = frames(bits, "bits", np.uint8, self._bits)
        return restore(self._transmitter.encode(flat, self._sender), leading)

    def send(self, bits: ArrayLike) -> np.ndarray:
        """[..., info_bits] to symbols [..., nt, symbols]."""
        flat, leading = frames(bits, "bits", np.uint8, self._bits)
        return restore(self._transmitter.send(flat, self._sender), leading)


class _Decoding:
    _compiled: Any

    def __init__(self, scheme: _core.Scheme, role: str = "destination", *, batch: int = 0) -> None:
        if str(role).lower() not in ("destination", "relay"):
            raise ValueError(f"role: {role!r} is neither 'destination' nor 'relay'")
        self._scheme = checked_scheme(scheme)
        self._is_relay = role.lower() == "relay"
        self._decoding = self._compiled(self._scheme, self._is_relay,
                                        checked_count(batch, "batch", 0, 1024))

    def _run(self, inputs: Sequence[Any], most: int, name: str,
             prepare: Callable[[int, Any], tuple[Any, Shape]]) -> Decoded:
        most = 1 if self._is_relay else most
        prepared = {i: prepare(i, item) for i, item in enumerate(inputs[:most]) if item is not None}
        shapes = {leading for _, leading in prepared.values()}
        if len(inputs) > most or len(shapes) != 1:
            raise ValueError(f"{name}: give 1 to {most}, with the same frames in each")
        leading = shapes.pop()
        items = [prepared[i][0] if i in prepared else None for i in range(len(inputs))]
        results = self._decoding.run(math.prod(leading), items)
        return Decoded(*(restore(array, leading) for array in results))


class Decoder(_Decoding):
    """Soft values to bits, at the destination or a relay.

    `batch` is how many frames are decoded together; 0 lets the library choose for throughput.
    """

    _compiled = _core.Decoder

    def decode(self, *soft: Optional[ArrayLike]) -> Decoded:
        """Takes [..., soft_values] for each sender, in the encoder's order, or None."""
        scheme = self._scheme
        return self._run(soft, scheme.users + scheme.relays, "soft", lambda sender, values: frames(
            values, f"soft values of sender {sender}", np.float32, scheme.soft_values(sender)))


class Receiver(_Decoding):
    """Samples to bits: detection and decoding. The arguments are those of Decoder."""

    _compiled = _core.Receiver

    def receive(self, *slots: Optional[Heard]) -> Decoded:
        """Takes the source's slot, then each relay's or None. Two users share one slot."""
        scheme = self._scheme
        return self._run(slots, 1 + scheme.relays, "slots", lambda sender, heard: unpack(
            heard, scheme.nt * scheme.users, scheme.nr, scheme.symbols(sender)))


class Exchange:
    """How one of two cooperating users tells the other its half of the information bits."""

    def __init__(self, scheme: _core.Scheme) -> None:
        scheme = checked_scheme(scheme)
        self._bits = scheme.info_bits // 2
        self._exchange = _core.Exchange(scheme)

    def send(self, bits: ArrayLike) -> np.ndarray:
        """[..., info_bits / 2] to symbols [..., 1, symbols]."""
        flat, leading = frames(bits, "bits", np.uint8, self._bits)
        return restore(self._exchange.send(flat), leading)

    def receive(self, heard: Heard) -> Decoded:
        parts, leading = unpack(heard, 1, 1, self._exchange.symbols())
        bits, error_rate = (restore(array, leading) for array in self._exchange.receive(parts))
        return Decoded(bits, np.zeros(leading, np.intc), error_rate)
