# SPDX-License-Identifier: GPL-3.0-or-later
"""On the same frames, `best` loses no more than `paper`, whatever the settings."""

import math
import random

import pytest
from gnuradio import coopdsm

LINK = ("doppler", "rd_gain", "sr_gain", "noise")


def lost(settings, receiver, snr, frames):
    own = {name: value for name, value in settings.items() if name not in LINK}
    link = {name: value for name, value in settings.items() if name in LINK}
    scheme = coopdsm.Scheme(own.pop("scheme"), receiver=receiver, **own)
    return coopdsm.sweep(scheme, snr, frames=frames, threads=1, **link).points[0].frame_errors


def assert_no_worse(settings, snr, frames):
    """A frame on the edge can fall either way, for any two receivers."""
    theirs = lost(settings, "paper", snr, frames)
    assert lost(settings, "best", snr, frames) <= theirs + math.sqrt(theirs), (settings, snr)
    return theirs


def draw_settings(seed):
    pick = random.Random(seed).choice
    settings = dict(scheme=pick(["gdmtc"] * 4 + ["tc", "dtc", "uncoded"]),
                    modem=pick(["dsm"] * 4 + ["sm"]), nr=pick([1, 2, 2, 4, 8]),
                    constellation=pick(["bpsk", "bpsk", "qpsk", "8psk", "16qam"]),
                    info_bits=pick([24, 24, 60, 128, 300]),
                    doppler=pick([0, 0, 0.0005, 0.002, 0.004, 0.01]),
                    noise=pick(["known", "estimated"]))
    settings["nt"] = pick([2, 2, 3, 4, 5] if settings["modem"] == "dsm" else [2, 4])
    if settings["scheme"] != "uncoded":
        settings["interleaver"] = "s-random"  # far quicker to design than the default
    if settings["scheme"] in ("gdmtc", "dtc"):
        settings["rd_gain"] = pick([-10, 0, 10, 30, 30])
        settings.update(pick([{}, {}, {"sr_gain": 10}]))
    if settings["scheme"] == "gdmtc":
        settings["relays"] = pick([1, 2, 3])
    return settings


def snr_with_some_errors(settings):
    low, high = -40, 40
    while high - low > 2:
        middle = (low + high) / 2
        low, high = (middle, high) if lost(settings, "fast", middle, 32) > 3 else (low, middle)
    return high


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.long)
                                                for seed in range(12, 200))])
def test_at_random_settings(seed):
    settings = draw_settings(seed)
    snr = snr_with_some_errors(settings)
    frames = 20_000 // settings["info_bits"]
    assert_no_worse(settings, snr + 3, frames)
    assert_no_worse(settings, snr, frames)
    assert assert_no_worse(settings, snr - 4, frames // 4) > 0


@pytest.mark.parametrize("settings, snr, frames", [
    (dict(rd_gain=30, doppler=0.004), -14, 300),
    (dict(nt=5, constellation="qpsk", doppler=0.002, info_bits=128, rd_gain=30), -18.8, 600),
    (dict(nr=8, constellation="qpsk", noise="estimated", info_bits=60, rd_gain=10, relays=3),
     -8.8, 1000),
    (dict(nt=3, nr=1, noise="estimated", info_bits=128, rd_gain=30, relays=3), -14.8, 1000),
    (dict(nt=2, nr=2, doppler=0.002, info_bits=300, rd_gain=30, relays=3), -21, 200),
    (dict(nt=3, constellation="16qam", doppler=0.004, info_bits=24, rd_gain=30, relays=3),
     -19.5, 2000),
], ids=str)
def test_where_relays_outweigh_the_source(settings, snr, frames):
    assert_no_worse(dict(settings, scheme="gdmtc"), snr, frames)
