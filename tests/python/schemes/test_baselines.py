# SPDX-License-Identifier: GPL-3.0-or-later
"""Relays that repeat or amplify. The reference points hold their closed forms on one antenna."""

import math

import pytest
from gnuradio import coopdsm

ONE_SENDER = ["uncoded", "tc", "rmc", "tcm", "ttcm", "scc"]


def point(name, snr, frames, link, **settings):
    return coopdsm.sweep(coopdsm.Scheme(name, **settings), snr, frames=frames, threads=1,
                         **link).points[0]


@pytest.mark.parametrize("modem", ["dsm", "sm"])
def test_an_ideal_repeater_is_as_good_as_twice_the_receive_antennas(modem):
    settings = dict(modem=modem, nt=2, info_bits=64, receiver="paper")
    repeated = point("uncoded", 6, 20000, {}, nr=1, forward="repeat", **settings)
    doubled = point("uncoded", 6, 20000, {}, nr=2, **settings)
    assert repeated.ber == pytest.approx(doubled.ber, rel=0.05)
    assert repeated.ebn0_db == pytest.approx(doubled.ebn0_db + 10 * math.log10(2), abs=1e-3)


def test_an_amplified_path_without_fading_has_the_snr_of_the_formula():
    first, second = 10**0.3, 10**0.1
    total = 1 + first * second / (first + second + 1)
    measured = point("uncoded", 0, 4000, dict(fading="awgn", sr_snr=3, rd_gain=1), modem="single",
                     nr=1, constellation="bpsk", info_bits=500, forward="amplify")
    assert measured.ber == pytest.approx(math.erfc(math.sqrt(total)) / 2, rel=0.03)


@pytest.mark.parametrize("name, modem, snr", [
    ("uncoded", "dsm", 12), ("uncoded", "sm", 12), ("tc", "dsm", 3), ("tc", "sm", 1),
    ("tc", "single", -1), ("rmc", "sm", 3), ("rmc", "dsm", 3), ("tcm", "single", 9),
    ("ttcm", "single", 8), ("scc", "dsm", 0), ("scc", "sm", 1)])
@pytest.mark.parametrize("forward", ["repeat", "amplify"])
def test_a_relay_near_the_source_helps(name, modem, snr, forward):
    settings = dict(modem=modem, nr=2, **{} if name == "rmc" else dict(info_bits=128))
    settings.update({} if modem == "single" else dict(nt=2))
    link, frames = dict(fading="frame"), 1500 if name == "rmc" else 300
    alone = point(name, snr, frames, link, **settings).frame_errors
    helped = point(name, snr, frames, dict(link, sr_gain=15), forward=forward, **settings)
    assert alone >= 20 and helped.frame_errors < 0.7 * alone


@pytest.mark.parametrize("modem", ["dsm", "sm"])
@pytest.mark.parametrize("level", ["codeword", "packet"])
def test_the_destination_allows_for_the_noise_that_is_amplified(modem, level):
    settings = dict(modem=modem, nt=2, nr=2, info_bits=512)
    alone = point("tc", 3, 400, dict(level=level), **settings).frame_errors
    loud_noise = dict(sr_snr=-20, rd_gain=20, level=level)
    assert point("tc", 3, 400, loud_noise, forward="amplify",
                 **settings).frame_errors <= 1.2 * alone + 2


def test_only_a_scheme_with_one_sender_takes_such_a_relay():
    for name in coopdsm.scheme_names():
        if name in ONE_SENDER:
            assert coopdsm.Scheme(name, forward="repeat").relays == 1
        else:
            with pytest.raises(ValueError, match="^forward: "):
                coopdsm.Scheme(name, forward="repeat")
