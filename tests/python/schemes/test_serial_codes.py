# SPDX-License-Identifier: GPL-3.0-or-later
"""What scc and dscc promise beyond the reference points."""

import math

import pytest
from gnuradio import coopdsm


def lost(name, snr, frames, link=None, **settings):
    scheme = coopdsm.Scheme(name, **{"receiver": "best", "info_bits": 512, **settings})
    return coopdsm.sweep(scheme, snr, frames=frames, threads=1, **link or {}).points[0].frame_errors


@pytest.mark.parametrize("settings", [{}, dict(nt=2, nr=2, constellation="qpsk"), dict(relays=3),
                                      dict(modem="sm"), dict(nt=8)], ids=str)
def test_dscc_takes_the_air_time_of_gdmtc(settings):
    ours, theirs = (coopdsm.Scheme(name, **settings) for name in ("dscc", "gdmtc"))
    for sender in range(1 + ours.relays):
        assert ours.symbols(sender) == pytest.approx(theirs.symbols(sender), abs=ours.nt)


@pytest.mark.parametrize("settings, snr, frames", [
    (dict(nt=2, nr=2), 0, 200), (dict(nt=2, nr=2, constellation="qpsk"), 2, 100),
    (dict(nt=2, nr=2, constellation="8psk"), 4, 60), (dict(nt=3, nr=3), -2, 80),
    (dict(nt=4, nr=4), -3, 40), (dict(nt=6, nr=4), -2, 10)], ids=str)
def test_dscc_loses_far_fewer_frames_than_gdmtc(settings, snr, frames):
    theirs = lost("gdmtc", snr, frames, **settings)
    assert theirs >= 4 and lost("dscc", snr, frames, **settings) <= theirs / 3


def test_fast_is_within_half_a_db_of_best():
    best = lost("dscc", -2.5, 300, nt=2, nr=2)
    assert 10 < best and lost("dscc", -2, 300, nt=2, nr=2, receiver="fast") <= best


@pytest.mark.parametrize("receiver", ["paper", "fast", "best"])
def test_an_easy_frame_takes_few_passes(receiver):
    point, = coopdsm.sweep(coopdsm.Scheme("dscc", receiver=receiver), 6, frames=50).points
    assert point.frame_errors == 0 and point.mean_iterations < 3


@pytest.mark.parametrize("settings", [dict(nt=2, nr=2), dict(modem="sm", nt=2, nr=2)], ids=str)
def test_a_relay_that_errs_does_no_harm(settings):
    settings = dict(settings, info_bits=256, receiver="fast")
    unheard = lost("dscc", 2, 200, dict(rd_gain=-100), **settings)
    assert unheard >= 5
    for relay_snr in (-15, -2, 2):
        heard = lost("dscc", 2, 200, dict(rd_gain=6, sr_snr=relay_snr), **settings)
        assert heard <= unheard + math.sqrt(unheard)


def test_each_further_relay_helps():
    one, two, three = (lost("dscc", -3, 200, nt=2, nr=2, info_bits=256, relays=relays,
                            receiver="fast") for relays in (1, 2, 3))
    assert one > 1.5 * two > 1.5**2 * three


def test_the_tunnel_opens_where_long_frames_begin_to_decode():
    scheme = coopdsm.Scheme("scc", modem="single", info_bits=8192)
    threshold = coopdsm.exit_threshold(scheme, frames=3, points=11, fading="awgn")
    assert coopdsm.capacity_limit(scheme, fading="awgn") < threshold
    below, above = coopdsm.sweep(scheme, [threshold - 0.3, threshold + 0.4], frames=4,
                                 fading="awgn")["ber"]
    assert below > 0.02 and above < 1e-4


@pytest.mark.long
@pytest.mark.parametrize("settings, snr", [(dict(nt=2, nr=2), 9), (dict(nt=4, nr=4), 2)], ids=str)
def test_no_floor(settings, snr):
    assert lost("dscc", snr, 300_000, info_bits=1024, **settings) <= 3


@pytest.mark.long
@pytest.mark.parametrize("name, settings, snr, frames", [
    ("scc", dict(nt=2, nr=2), 13, 200_000), ("scc", dict(constellation="16psk"), 9, 100_000),
    ("dscc", dict(constellation="8psk"), 3, 100_000)], ids=str)
def test_no_floor_where_a_simpler_outer_code_has_one(name, settings, snr, frames):
    assert lost(name, snr, frames, info_bits=1024, receiver="fast", **settings) <= 2


@pytest.mark.parametrize("modem", ["dsm", "sm"])
@pytest.mark.parametrize("info_bits", [8, 300])
def test_the_strong_outer_code_corrects_errors(modem, info_bits):
    settings = dict(modem=modem, nt=2, nr=2, info_bits=info_bits)
    coded = lost("scc", 8, 300, outer_code="strong", **settings)
    assert 3 * coded < lost("uncoded", 8, 300, **settings)
