# SPDX-License-Identifier: GPL-3.0-or-later
"""Modems and channels on NumPy arrays."""

import math
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._frames import Observation, frames, restore, spread, unpack
from ._settings import checked_count, decibel_list, only

Heard = Union[Observation, ArrayLike]
MODEM_SETTINGS = "nt nr constellation labelling algorithm"
CHANNEL_SETTINGS = "fading rice_k doppler correlation rx_correlation channel_file seed"


class Modem:
    """The mapper and detectors of dsm, sm, single or sp, for frames of `frame_bits` bits.

    The settings are nt, nr, constellation, labelling and algorithm.
    """

    def __init__(self, modem: str, frame_bits: int, **settings: Any) -> None:
        self._bits = checked_count(frame_bits, "frame_bits", 1, 2**31)
        only(settings, MODEM_SETTINGS, "a modem")
        self._modem = _core.Modem({"modem": modem, **settings}, self._bits)
        self._nt, self._nr, self._symbols, self._block_bits, self._coherent = self._modem.shape()

    @property
    def nt(self) -> int:
        return self._nt

    @property
    def nr(self) -> int:
        return self._nr

    @property
    def symbols(self) -> int:
        """Channel uses in a frame, padding and reference block included."""
        return self._symbols

    @property
    def block_bits(self) -> int:
        return self._block_bits

    @property
    def is_coherent(self) -> bool:
        return self._coherent

    def _unpack(self, heard: Heard) -> Any:
        return unpack(heard, self._nt, self._nr, self._symbols)

    def map(self, bits: ArrayLike) -> np.ndarray:
        """[..., frame_bits] to symbols [..., nt, symbols]."""
        flat, leading = frames(bits, "bits", np.uint8, self._bits)
        return restore(self._modem.map(flat), leading)

    def detect(self, heard: Heard, priors: Optional[ArrayLike] = None) -> np.ndarray:
        """Extrinsic LLRs [..., frame_bits]. Positive means 1."""
        parts, leading = self._unpack(heard)
        known = (np.empty((0, self._bits), np.float32) if priors is None
                 else spread(priors, "priors", np.float32, leading, self._bits))
        return restore(self._modem.detect(parts, known), leading)

    def decide(self, heard: Heard) -> np.ndarray:
        """The bits of the most likely blocks, [..., frame_bits]."""
        parts, leading = self._unpack(heard)
        return restore(self._modem.decide(parts, self._bits), leading)

    def metrics(self, heard: Heard) -> np.ndarray:
        """Log-likelihoods [..., blocks, labels], up to a constant a block."""
        parts, leading = self._unpack(heard)
        flat, labels = self._modem.metrics(parts), 2**self._block_bits
        return flat.reshape(*leading, flat.shape[1] // labels, labels)

    def estimate(self, heard: Heard) -> tuple[np.ndarray, np.ndarray]:
        """N0 and the mean signal power per antenna of each frame."""
        parts, leading = self._unpack(heard)
        noise, signal = self._modem.estimate(parts).T
        return restore(noise, leading), restore(signal, leading)


class Channel:
    """Flat fading and noise.

    The settings are fading, rice_k, doppler, correlation, rx_correlation, channel_file and seed.
    Channels that differ in `link` are independent. Those that do not repeat each other.
    """

    def __init__(self, nt: int, nr: int, *, link: int = 0, **settings: Any) -> None:
        self._nt, self._nr = checked_count(nt, "nt", 1, 16), checked_count(nr, "nr", 1, 8)
        self._channel = _core.Channel(only(settings, CHANNEL_SETTINGS, "a channel"), self._nt,
                                      self._nr, checked_count(link, "link", 0, 2**32 - 1))
        self._next_frame = 0

    def apply(self, symbols: ArrayLike, snr: float, *, frame: Optional[int] = None) -> Observation:
        """Passes [..., nt, symbols] at Es/N0 = `snr` dB; math.inf adds no noise.

        The frames are numbered from `frame`, or else on from the last call's.
        """
        snr = snr if snr == math.inf else decibel_list([snr], "snr")[0]
        length = max(1, (np.shape(symbols) or (1,))[-1])
        flat, leading = frames(symbols, "symbols", np.complex64, self._nt, length)
        first = self._next_frame if frame is None else checked_count(frame, "frame", 0, 2**63)
        self._next_frame = first + len(flat)
        samples, matrices = self._channel.apply(flat, self._nr, snr, first)
        return Observation(restore(samples, leading), restore(matrices, leading), 10**(-snr / 10))


def zero_force(heard: Observation) -> tuple[Observation, Observation]:
    """Separates two users into one-antenna observations, which keep the noise level."""
    shape = np.shape(heard.samples) if isinstance(heard, Observation) else ()
    if len(shape) < 2 or not 2 <= shape[-2] <= 8 or shape[-1] < 1:
        raise ValueError("samples: zero forcing takes an Observation with 2 to 8 antennas")
    parts, leading = unpack(heard, 2, *shape[-2:])
    users, gains = (restore(array, leading) for array in _core.zero_force(parts))
    first, second = (Observation(users[..., user, None, :], gains[..., user, :, None, None],
                                 heard.noise) for user in (0, 1))
    return first, second
