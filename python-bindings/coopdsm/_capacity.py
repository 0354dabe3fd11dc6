# SPDX-License-Identifier: GPL-3.0-or-later
"""Constrained capacities, and the SNR below which no code of a scheme's rate can work."""

from typing import Any, Callable, Optional

from . import _core
from ._settings import checked_count, checked_scheme, decibel_list, only

SYMBOLS = 400_000


def lowest_snr(works: Callable[[float], bool], step: float, start: float = 0.0) -> Optional[float]:
    """The lowest multiple of `step` dB that works, or None if none up to 60 dB does."""
    low = high = round(start / step)
    stride = max(1, round(1 / step))
    if works(high * step):
        while works((low := high - stride) * step):
            high, stride = low, 2 * stride
            if high * step < -60:
                return None
    else:
        while not works((high := low + stride) * step):
            low, stride = high, 2 * stride
            if low * step > 60:
                return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle * step) else (middle, high)
    return round(high * step, 6)


def capacity(modem: str, snr: float, *, symbols: int = SYMBOLS, **settings: Any) -> float:
    """Bits per channel use of sm, single or sp with equally likely labels, by Monte Carlo.

    The settings are nt, nr, constellation, labelling, fading (symbol by default), rice_k,
    correlation, rx_correlation and seed.
    """
    only(settings, "nt nr constellation labelling fading rice_k correlation rx_correlation seed",
         "capacity")
    snr, symbols = decibel_list([snr], "snr")[0], checked_count(symbols, "symbols", 1, 10**9)
    return _core.capacity({"modem": modem, "fading": "symbol", **settings}, snr, symbols)


def sender_modem(scheme: _core.Scheme, sender: int) -> dict[str, Any]:
    modem = scheme.modem(sender)
    if scheme.users > 1:
        # What zero forcing leaves each user.
        modem["nr"] = scheme.nr - 1
    return modem


def capacity_limit(scheme: _core.Scheme, **link: Any) -> float:
    """The Es/N0 in dB at which the links can just carry the scheme's information bits.

    A relay must decode, unless its link is ideal. Two users are separated by zero forcing.
    """
    scheme = checked_scheme(scheme)
    link = scheme.link(**link)
    if not scheme.is_coherent:
        raise ValueError("modem: the capacity is known only for a coherent modem")
    if link["fading"] == "frame":
        raise ValueError("fading: with frame fading some frames are lost at any SNR, and "
                         "`coopdsm outage` gives their share")
    if "forward" in scheme.settings:
        raise ValueError("forward: the capacity is known only for a relay that sends new parity")
    if scheme.users > scheme.nr:
        raise ValueError("nr: zero forcing needs an antenna for each user")
    direct = {name: link.get(name)
              for name in ("fading", "rice_k", "correlation", "rx_correlation", "seed")}
    to_relay = {**direct, "fading": link.get("sr_fading"), "rice_k": link.get("sr_rice_k")}

    def carried(sender: int, snr: float, channel: dict[str, Any]) -> float:
        modem = {**sender_modem(scheme, sender), **channel}
        return scheme.symbols(sender) * _core.capacity(modem, snr, SYMBOLS)

    def works(snr: float) -> bool:
        if scheme.relays and link.get("sr_snr") != "ideal":
            heard = float(link["sr_snr"]) if "sr_snr" in link else snr + float(link["sr_gain"])
            if carried(0, heard, to_relay) < scheme.info_bits:
                return False
        total = scheme.users * carried(0, snr, direct)
        if scheme.relays:
            total += scheme.relays * carried(1, snr + float(link.get("rd_gain", 0)), direct)
        return total >= scheme.info_bits

    # At a rate of one, only an infinite SNR would do, which a Monte Carlo run cannot tell.
    coded = sum(scheme.coded_bits(sender) for sender in range(scheme.users + scheme.relays))
    limit = lowest_snr(works, 0.01) if coded > scheme.info_bits else None
    if limit is None:
        raise ValueError("scheme: no SNR carries its rate over these links")
    return limit
