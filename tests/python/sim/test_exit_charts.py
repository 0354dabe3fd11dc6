# SPDX-License-Identifier: GPL-3.0-or-later
"""Thresholds and capacity limits against the papers' values and closed forms."""

import csv

import numpy as np
import pytest
from gnuradio import coopdsm


def paper(name, **settings):
    return coopdsm.Scheme(name, receiver="paper", **settings)


@pytest.mark.parametrize("name, closed, opened", [
    ("ttcm", 8.6, 9.4), ("dttcm", 3.5, 4.5), ("dtc-sp", 2.5 - 3.01, 3 - 3.01)])
def test_the_tunnel_opens_where_the_paper_has_it(name, closed, opened):
    scheme = paper(name)
    below, above = (coopdsm.exit_chart(scheme, snr, frames=3, trajectories=0)
                    for snr in (closed, opened))
    assert not below.is_open and above.is_open


def test_the_turbo_threshold_lies_between_capacity_and_the_waterfall():
    scheme = paper("tc", modem="single", nr=1, constellation="bpsk", info_bits=8192, iterations=20)
    threshold = coopdsm.exit_threshold(scheme, frames=8, points=11, fading="awgn")
    limit = coopdsm.capacity_limit(scheme, fading="awgn")
    assert limit + scheme.ebn0_offset == pytest.approx(-0.495, abs=0.05)
    assert limit < threshold
    below, above = coopdsm.sweep(scheme, [threshold - 0.3, threshold + 0.5], frames=16,
                                 fading="awgn").points
    assert below.ber > 0.03 and above.ber < 1e-3


def test_decoding_follows_the_curves():
    scheme = paper("tc", modem="single", nr=1, constellation="bpsk", info_bits=32768)
    chart = coopdsm.exit_chart(scheme, -4, frames=2, fading="awgn")
    walk = chart.trajectories[0]
    for step in range(6):
        predicted = np.interp([0, *walk][step], chart.prior, chart.extrinsic[step % 2])
        assert walk[step] == pytest.approx(predicted, abs=0.04)


def test_capacity_limits():
    assert coopdsm.capacity_limit("ttcm") == pytest.approx(8.38, abs=0.04)
    assert coopdsm.capacity_limit("dttcm") == pytest.approx(2.70, abs=0.04)
    # Far from the source, the relay's own decoding sets the limit.
    assert coopdsm.capacity_limit("dttcm", sr_gain=1, rd_gain=20) == pytest.approx(7.38, abs=0.04)
    assert abs(coopdsm.capacity("single", 8.38, nr=1, constellation="8psk") - 2) < 0.01


def test_the_command_prints_writes_and_draws(command, tmp_path):
    line = "exit --scheme rsc-sp --info-bits 4000 --frames 2 --points 11 --csv a.csv --ebn0 -3,8"
    lines = command(line, "--plot", "a.png").stdout.splitlines()
    assert lines[0].startswith("threshold: Es/N0") and lines[1].startswith("capacity limit: Es/N0")
    assert "tunnel closed" in lines[2] and "tunnel open" in lines[3]
    rows = list(csv.DictReader(line for line in open(tmp_path / "a.csv") if line[0] != "#"))
    assert sum(row["trajectory"] == "" for row in rows) == 2 * 2 * 11 < len(rows)
    assert (tmp_path / "a.png").stat().st_size > 10000
    assert "--overwrite" in command(line, "--labelling", "gray", status=2).stderr


def test_without_options_it_takes_a_steady_channel_and_says_what_it_does(command):
    result = command("exit --nt 2 --nr 2 --frames 5 --points 11")
    assert "--rice-k 100" in result.stderr and "searching for the threshold" in result.stderr
    assert result.stdout.startswith("threshold: Es/N0")


def test_no_tunnel_is_called_open_beside_frames_that_stall(command):
    fading = command("exit --nt 2 --nr 2 --snr 3 --frames 5")
    assert "tunnel" not in fading.stdout and "predict no waterfall" in fading.stderr
    short = command("exit --scheme tc --modem single --fading awgn --info-bits 200 --ebn0 0.5 "
                    "--no-threshold --trajectories 20 --frames 100").stdout
    assert "tunnel open" not in short and "with 200 bits stalled" in short
