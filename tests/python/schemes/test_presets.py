# SPDX-License-Identifier: GPL-3.0-or-later
"""What `fast` and `best` promise, measured against `paper` on the same frames."""

import functools
import math

import pytest
from gnuradio import coopdsm

LINK = ("fading", "doppler", "sr_snr", "sr_gain", "sr_fading", "rd_gain", "noise")


def point_of(text, receiver, snr, frames, **more):
    name, *pairs = text.split()
    settings = {**dict(pair.split("=") for pair in pairs), **more}
    link = {key: settings.pop(key) for key in LINK if key in settings}
    scheme = coopdsm.Scheme(name, receiver=receiver, **settings)
    return coopdsm.sweep(scheme, snr, frames=frames, threads=1, **link).points[0]


@pytest.fixture(params=[pytest.param("known", marks=pytest.mark.long), "estimated"])
def measure(request):
    """A simulation can tell a receiver N0, but in a flowgraph it is estimated."""
    return functools.partial(point_of, noise=request.param)


def assert_no_worse(point, other):
    assert other.frame_errors >= 3, "too few errors to compare"
    assert point.frame_errors <= other.frame_errors + math.sqrt(other.frame_errors)
    assert point.ber <= other.ber * (1 + 1 / math.sqrt(other.frame_errors))


def test_fast_is_accurate_at_the_benchmark_s_setting():
    scheme = coopdsm.Scheme("tc", modem="single", iterations=6, early_stop=False)
    point = coopdsm.sweep(scheme, ebn0=1, frames=10000, fading="awgn", threads=1).points[0]
    assert 0.02 < point.fer <= 0.055


@pytest.mark.parametrize("text, snr, frames", [
    ("uncoded", 5, 1000),
    ("tc", 2, 1000),
    ("tc modem=single fading=awgn", -4.1, 1000),
    ("gdmtc", 1.5, 1000),
    ("gdmtc modem=sm", -1.5, 1000),
    ("gdmtc constellation=16qam", 5, 400),
    ("gdmtc polynomials=13,15", 1.5, 600),
    ("gdmtc relays=3", 0, 600),
    ("gdmtc relays=3 rd_gain=6", -4.3, 1000),
    ("gdmtc rd_gain=6", -1, 1000),
    ("gdmtc rd_gain=-8", 3, 1000),
    ("gdmtc rd_gain=25", -12, 2000),
    ("gdmtc nr=1 constellation=16psk sr_gain=5", 21, 1000),
    ("gdmtc sr_snr=3 rd_gain=3", 0, 600),
    ("dtc", 0, 20000),
    ("dtc nt=8 constellation=16psk info_bits=1000 fading=symbol rd_gain=-15", 6, 1000),
    ("rmc", 2, 20000),
    ("drmc", 2, 20000),
    ("ttcm info_bits=2000", 9.4, 100),
    ("dttcm info_bits=2000", 4.4, 60),
    ("rsc-sp info_bits=2000", 3, 100),
    ("dtc-sp info_bits=1000", 0.5, 40),
])
def test_fast_stays_within_a_quarter_db_of_paper(measure, text, snr, frames):
    assert_no_worse(measure(text, "fast", snr + 0.25, frames), measure(text, "paper", snr, frames))


@pytest.mark.parametrize("receiver", ["fast", "best"])
@pytest.mark.parametrize("text, snr", [
    ("gdmtc nr=1 constellation=16psk sr_gain=5", 40),
    ("gdmtc nr=1 constellation=16psk sr_gain=5", 80),
    ("dtc nr=1 constellation=16psk info_bits=2000 sr_gain=10", 80),
])
def test_llrs_of_very_unequal_size_leave_no_floor(measure, receiver, text, snr):
    point = measure(text, receiver, snr, 500)
    assert (point.frame_errors, point.relay_frame_errors) == (0, 0)


@pytest.mark.parametrize("text, snr", [
    ("uncoded nt=2 nr=4 constellation=16qam info_bits=300 doppler=0.004", 40),
    ("gdmtc nr=1 constellation=qpsk info_bits=100 polynomials=13,15 doppler=0.004", 90),
    ("gdmtc nr=8 info_bits=100 rd_gain=30", -15),
])
def test_best_has_no_floor_where_it_cannot_find_the_channel(measure, text, snr):
    assert measure(text, "best", snr, 1000).frame_errors == 0


@pytest.mark.parametrize("text, snr, frames, gain", [
    ("uncoded nt=2 nr=2", 12, 300, 0),
    ("tc nt=2 nr=2", 4, 200, 2.5),
    ("gdmtc nt=3 nr=3", 2, 300, 3),
    ("gdmtc nt=2 nr=2 constellation=qpsk", 4, 200, 2),
    ("gdmtc constellation=qpsk info_bits=512", 2, 60, 1.5),
    ("gdmtc nt=6 nr=2 info_bits=512", 4.5, 40, 0.5),
    ("gdmtc nt=2 nr=2 constellation=16qam info_bits=512", 8, 80, 0.5),
    ("gdmtc modem=sm", -1.5, 300, 0.7),
    ("gdmtc nt=2 nr=2 doppler=0.002", 2, 100, 1),
    ("gdmtc nt=2 nr=2 doppler=0.02", 1.5, 60, 0),
    ("dtc", 0, 10000, 0),
    ("dtc modem=single nr=2 info_bits=500 fading=symbol sr_gain=6", -2, 1500, 0),
    ("drmc", 4, 50000, 1.5),
    ("drmc rm_code=3,7 modem=dsm nt=2 nr=2 constellation=16qam sr_gain=10 rd_gain=10", 3, 600, 0),
    ("dttcm info_bits=2000", 4.4, 60, 0),
    ("dtc-sp info_bits=1000", 0.5, 40, 2),
])
def test_best_gains_on_paper(measure, text, snr, frames, gain):
    assert_no_worse(measure(text, "best", snr - gain, frames), measure(text, "paper", snr, frames))


@pytest.mark.parametrize("text, snr, frames, relay_snrs", [
    ("gdmtc modem=single fading=awgn info_bits=256", -1.5, 600, (-10, -3, -2, -1)),
    ("gdmtc nt=2 nr=2 info_bits=256", 3, 200, (-10, 0, 3)),
    ("dtc", 2, 6000, (-10, -2, 0)),
    ("drmc", 4, 10000, (-10, -2, 2)),
    ("drmc rm_code=3,6 nr=2", 8, 600, (-12, 0)),
    ("dttcm info_bits=1000", 9.8, 60, (0, 8, 9.5)),
])
def test_a_relay_that_errs_does_no_harm_to_best(measure, text, snr, frames, relay_snrs):
    unheard = measure(text, "best", snr, frames, sr_snr="ideal", rd_gain=-100)
    for relay_snr in relay_snrs:
        point = measure(text, "best", snr, frames, sr_snr=relay_snr, rd_gain=6)
        assert point.relay_frame_errors > 0
        assert_no_worse(point, unheard)


def test_best_has_no_floor_from_a_noisy_exchange():
    def ber(receiver):
        return coopdsm.sweep(coopdsm.Scheme("dtc-sp", receiver=receiver), ebn0=4, frames=10,
                             sr_fading="awgn", sr_gain=5, threads=1).points[0].ber

    assert ber("best") < 1e-5 and ber("paper") > 5e-4


@pytest.mark.parametrize("receiver", ["paper", "fast", "best"])
def test_each_further_relay_helps(measure, receiver):
    lost = [measure("gdmtc nt=2 nr=2 info_bits=256", receiver, 0 if receiver == "best" else 3, 300,
                    relays=relays).frame_errors for relays in (1, 2, 3)]
    assert lost[0] > 1.3 * lost[1] > 1.3**2 * lost[2]


def test_joint_detection_separates_two_users_on_one_antenna(measure):
    assert measure("dtc-sp nr=1 labelling=gray info_bits=2000", "best", 4, 10).frame_errors == 0
