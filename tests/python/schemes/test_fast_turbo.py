# SPDX-License-Identifier: GPL-3.0-or-later
"""The turbo codes' `fast`, in batches and one frame at a time, is within 0.25 dB of `paper`."""

import math
import random

import numpy as np
import pytest
from gnuradio import coopdsm


def random_case(seed):
    choose = random.Random(seed).choice
    name, modem = choose(["tc", "dtc"] + 3 * ["gdmtc"]), choose(["single", "sm", "sm", "dsm"])
    settings = dict(
        modem=modem, nt=choose({"single": [1], "sm": [2, 4, 8, 16], "dsm": [2, 3, 4]}[modem]),
        nr=choose([1, 2, 3, 4]), constellation=choose(["bpsk", "qpsk", "16psk", "16qam"]),
        info_bits=choose([11, 24, 100, 256, 500, 777, 1024]),
        polynomials=choose(["7,5", "7,5", "13,15", "13,15", "23,35", "3,2"]),
        interleaver=choose(["random", "s-random"]))
    if name == "gdmtc":
        settings.update(relays=choose([1, 1, 2, 3]), puncture=choose(["on", "off"]))
    links = [dict(fading="frame"), dict(doppler=0.004), dict(fading="symbol"), dict(fading="awgn")]
    link = choose(links[:{"dsm": 2, "sm": 3, "single": 4}[modem]])
    return name, settings, link, choose([-15, -6, 0, 0, 3, 6, 10, 20, 30])


def losses(case, snr_db, frames, *receivers):
    """For each (preset, batch), which frames it loses. They are the same frames at every SNR."""
    name, settings, link, relay_gain = case
    scheme = coopdsm.Scheme(name, **settings)
    bits = np.random.default_rng(1).integers(2, size=(frames, scheme.info_bits), dtype=np.uint8)
    heard = [coopdsm.Channel(settings["nt"], settings["nr"], link=sender, **link).apply(
        coopdsm.Transmitter(scheme, sender).send(bits), snr_db + (relay_gain if sender else 0))
        for sender in range(1 + scheme.relays)]
    return [(coopdsm.Receiver(coopdsm.Scheme(name, receiver=preset, **settings), batch=batch)
             .receive(*heard).bits != bits).any(axis=1) for preset, batch in receivers]


def snr_for_one_loss_in_ten(case):
    low, high = -32, 32
    for _ in range(8):
        middle = (low + high) / 2
        if losses(case, middle, 48, ("fast", 64))[0].mean() > 0.1:
            low = middle
        else:
            high = middle
    return low


def check(case, snr_db, frames):
    paper, = losses(case, snr_db, frames, ("paper", 64))
    assert paper.any(), "nothing to compare"
    for fast in losses(case, snr_db + 0.25, frames, ("fast", 64), ("fast", 1)):
        # A sign test, on the frames that only one of the two loses.
        worse, better = (fast & ~paper).sum(), (paper & ~fast).sum()
        assert worse - better <= 2 * math.sqrt(worse + better), case


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.long)
                                               for seed in range(8, 150))])
def test_at_random_settings(seed):
    case = random_case(seed)
    check(case, snr_for_one_loss_in_ten(case), min(2000, 200_000 // case[1]["info_bits"]))


@pytest.mark.parametrize("settings, link, relay_gain, snr_db, frames", [
    (dict(info_bits=777, modem="sm", nt=4, nr=2, constellation="16psk", relays=3),
     dict(fading="frame"), 20, -10.8, 200),
    (dict(info_bits=777, modem="sm", nt=8, nr=3, constellation="16qam", polynomials="13,15"),
     dict(fading="symbol"), 30, -10.2, 200),
    (dict(info_bits=2000, modem="sm", nt=16, nr=3, constellation="16qam", relays=2, puncture="off"),
     dict(doppler=0.004), 30, -19, 300),
    # Here the serial schedule is drawn to the complement of the message.
    (dict(info_bits=128, nt=3, nr=1, relays=3), dict(fading="frame"), 30, -18, 1500),
])
def test_with_relays_far_louder_than_the_source(settings, link, relay_gain, snr_db, frames):
    check(("gdmtc", dict(settings, interleaver="s-random"), link, relay_gain), snr_db, frames)


@pytest.mark.parametrize("batch", [1, 64])
def test_the_level_of_the_llrs_does_not_matter(batch):
    scheme, draw = coopdsm.Scheme("tc", info_bits=256), np.random.default_rng(2)
    bits = draw.integers(2, size=(600, 256), dtype=np.uint8)
    coded = coopdsm.Transmitter(scheme).encode(bits)
    llrs = draw.normal(1.7 * (2.0 * coded - 1), math.sqrt(3.4))
    decoder = coopdsm.Decoder(scheme, batch=batch)
    lost = [(decoder.decode(level * llrs).bits != bits).any(axis=1).sum()
            for level in (1, 1e-9, 0.1, 4, 30, 1e9)]
    assert min(lost) > 30 and max(lost) <= 1.05 * min(lost), lost
