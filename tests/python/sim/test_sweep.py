# SPDX-License-Identifier: GPL-3.0-or-later
"""Sweeps from Python: stopping rules, sameness of counts, and confidence intervals."""

import math
import random

import numpy as np
import pytest
from gnuradio import coopdsm
from gnuradio.coopdsm._study.schedule import Rule, Schedule
from scipy import stats

BPSK = coopdsm.Scheme("uncoded", modem="single", nr=1, constellation="bpsk", info_bits=100)
RELAYED = coopdsm.Scheme("gdmtc", info_bits=64, nt=2, nr=2)


def test_bpsk_matches_the_closed_forms():
    gaussian = coopdsm.sweep(BPSK, "0:6:3", frames=20000, fading="awgn")
    rayleigh = coopdsm.sweep(BPSK, ebn0=[0, 10], frames=20000, fading="frame")
    for point in gaussian.points:
        assert point.ber == pytest.approx(math.erfc(10**(point.snr_db / 20)) / 2, rel=0.06)
    for point in rayleigh.points:
        snr = 10**(point.ebn0_db / 10)
        assert point.ber == pytest.approx((1 - math.sqrt(snr / (1 + snr))) / 2, rel=0.06)
    assert list(gaussian["frames"]) == [20000] * 3
    assert gaussian.snr_at(1e-2) == pytest.approx(4.3, abs=0.3)
    assert gaussian.snr_at(1e-9) is None


def test_counts_depend_on_the_seed_and_not_on_threads():
    one, three, other = (coopdsm.sweep(RELAYED, [2, 8], frame_errors=60, sr_gain=3, threads=threads,
                                       seed=seed) for threads, seed in ((1, 5), (3, 5), (1, 6)))
    assert one.points == three.points != other.points
    assert all(point.frame_errors >= 60 and point.relay_ber > 0 and 1 <= point.mean_iterations <= 8
               and point.mbit_per_s > 0 for point in one.points)


def test_a_point_stops_soon_after_its_errors_or_at_its_most_frames():
    lossy, clean = coopdsm.sweep(BPSK, [8, 20], frame_errors=1000, max_frames=100001,
                                 fading="awgn").points
    assert 1000 <= lossy.frame_errors < 1120
    assert (clean.frames, clean.frame_errors, clean.ber_low) == (100001, 0, 0)
    assert clean.fer_high == pytest.approx(-math.log(0.025) / 100001, rel=1e-3)


@pytest.mark.parametrize("target, last", [({"target_ber": 1e-3}, 8), ({"target_fer": 0.5}, 6)])
def test_a_sweep_ends_at_its_target(target, last):
    assert coopdsm.sweep(BPSK, "0:20:2", fading="awgn", **target)["snr_db"][-1] == last


def made_up_counts(job):
    lost = sum(frame * 2654435761 % 2**32 % (10 + 200 * job.point) == 0
               for frame in range(job.first, job.first + job.frames))
    return job.frames, 8 * job.frames, lost, lost, lost


def run_schedule(points, draw, interrupt_after=math.inf):
    schedule = Schedule(points, Rule.checked(8, None, 20, 7001, None, 3e-3), 4)
    running = []
    while not schedule.finished and (interrupt_after := interrupt_after - 1) > 0:
        while len(running) < draw.randint(1, 9) and (job := schedule.next_job()):
            running.append(job)
        job = running.pop(draw.randrange(len(running)))
        schedule.record(job, made_up_counts(job), draw.choice([1e-5, 0.01, 1]))
    return schedule.points


def test_no_order_timing_or_interruption_changes_the_counts():
    fresh = [coopdsm.Point(snr, snr) for snr in range(6)]
    expected = run_schedule(fresh, random.Random(0))
    assert 2 < len(expected) < 6
    for seed in range(1, 25):
        draw = random.Random(seed)
        assert run_schedule(run_schedule(fresh, draw, draw.randint(1, 200)), draw) == expected


def point_of(errors_by_frame, bits):
    errors = [int(count) for count in errors_by_frame if count]
    frames = len(errors_by_frame)
    return coopdsm.Point(0, 0, frames, frames * bits, len(errors), sum(errors),
                         sum(count**2 for count in errors))


@pytest.mark.parametrize("fer", [0.003, 0.03, 0.6])
def test_the_ber_interval_covers_errors_that_come_in_bursts(fer):
    draw, ber = np.random.default_rng(1), fer * 100.5 / 1000
    points = [point_of((draw.random(1000) < fer) * draw.integers(1, 201, 1000), 1000)
              for _ in range(400)]
    assert np.mean([point.ber_low <= ber <= point.ber_high for point in points]) >= 0.93
    assert np.mean([point.fer_low <= fer <= point.fer_high for point in points]) >= 0.93


def test_the_intervals_are_the_binomial_ones_for_independent_bits():
    point = point_of(np.random.default_rng(2).binomial(1000, 1e-3, 4000), 1000)
    bits = stats.binomtest(point.bit_errors, point.bits).proportion_ci()
    frames = stats.binomtest(point.frame_errors, point.frames).proportion_ci()
    assert point.ber_high - point.ber_low == pytest.approx(bits.high - bits.low, rel=0.05)
    assert (point.fer_low, point.fer_high) == pytest.approx((frames.low, frames.high))


@pytest.mark.parametrize("errors", [[3], [10], [10, 10], [5, 5, 5], [0], [1, 0]])
def test_the_interval_of_a_few_frames_holds_the_estimate(errors):
    point = point_of(errors, 10)
    assert 0 <= point.ber_low <= point.ber <= point.ber_high <= 1
    assert point.ber_high - point.ber_low > 0.3


def test_a_results_file_grows_by_points_and_frames(tmp_path):
    path, seen = tmp_path / "a.csv", []
    coopdsm.sweep(RELAYED, [4, 0], frames=301, csv=path)
    coopdsm.sweep(RELAYED, [2, 4], frames=700, csv=path, progress=lambda *news: seen.append(news))
    saved = coopdsm.read_results(path)
    assert list(saved["frames"]) == [301, 700, 700]
    assert saved.points[1:] == coopdsm.sweep(RELAYED, [2, 4], frames=700).points
    assert [point for point, is_final in seen if is_final] == saved.points[1:]


@pytest.mark.parametrize("text, values", [
    ("3", [3]), ("0, 2,4", [0, 2, 4]), ("-1:0:0.5", [-1, -0.5, 0]), ("0:0.3:0.1", [0, .1, .2, .3]),
    ("2:0:-1", [2, 1, 0]), ("0:2", [0, 1, 2]), ("1,0:2:1", [1, 0, 2]), ("0:3:2", [0, 2]),
    ("\u22122", [-2]), (np.arange(2), [0, 1]), (np.float32(0.5), [0.5])])
def test_lists_of_snrs(text, values):
    assert list(coopdsm.sweep(BPSK, text, frames=1)["snr_db"]) == values
