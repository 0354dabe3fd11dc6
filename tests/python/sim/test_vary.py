# SPDX-License-Identifier: GPL-3.0-or-later
"""Sweeps over a setting, the SNR that a target needs, and their files and figures."""

import csv
import io
import math

import numpy as np
import pytest
from gnuradio import coopdsm
from scipy import optimize

BPSK = coopdsm.Scheme("uncoded", modem="single", constellation="bpsk", info_bits=20)
SMALL = dict(nt=2, nr=2, info_bits=64)


def lines_of(figure):
    return [line for line in figure.axes[0].get_lines() if len(line.get_xdata())
            and not line.get_label().startswith("_")]


@pytest.mark.parametrize("vary, values, scheme, link", [
    ("receiver=PAPER,best", ["paper", "best"], lambda x: dict(receiver=x), None),
    ({"K": np.array([32.0, 48])}, ["32", "48"], lambda x: dict(info_bits=x), None),
    ("antennas=2:3", ["2", "3"], lambda x: dict(nt=x, nr=x), None),
    ("scheme=tc,dscc", ["tc", "dscc"], lambda x: dict(scheme=x), None),
    ("polynomials=7,5;13,15", ["7,5", "13,15"], lambda x: dict(polynomials=x), None),
    ("relay-position=0.1:0.3:0.1", ["0.1", "0.2", "0.3"], None, lambda x: dict(relay_position=x)),
    ({"sr_snr": [0, "ideal"]}, ["0", "ideal"], None, lambda x: dict(sr_snr=x)),
    ("noise=known,estimated", ["known", "estimated"], None, lambda x: dict(noise=x))])
def test_each_value_gives_the_curve_of_a_sweep_of_its_own(vary, values, scheme, link, tmp_path):
    family = coopdsm.sweep(coopdsm.Scheme("gdmtc", **SMALL), [0, 3], frames=40, vary=vary,
                           csv=tmp_path / "a.csv")
    assert family.values == values and coopdsm.read_results(tmp_path / "a.csv") == family
    for value, curve in zip(values, family):
        own = coopdsm.Scheme(**{**SMALL, **(scheme(value) if scheme else {})})
        assert curve == coopdsm.sweep(own, [0, 3], frames=40, **link(value) if link else {})


def test_a_file_takes_more_values_and_frames_but_no_other_settings(tmp_path):
    def run(vary, frames, **link):
        return coopdsm.sweep(BPSK, 0, frames=frames, vary=vary, csv=tmp_path / "a.csv", **link)

    run("nr=1,2", 50)
    assert run("nr=2,3", 90) == coopdsm.sweep(BPSK, 0, frames=90, vary="nr=2,3")
    stored = coopdsm.read_results(tmp_path / "a.csv")
    assert stored.values == ["1", "2", "3"] and [c["frames"][0] for c in stored] == [50, 90, 90]
    for vary, link in (("nr=4,5", dict(seed=2)), ("seed=1,2", {}), (None, {})):
        with pytest.raises(ValueError, match="other settings"):
            run(vary, 50, **link)
    assert coopdsm.read_results(tmp_path / "a.csv") == stored


def test_a_spreadsheet_may_save_it_with_decimal_commas_and_sorted_rows(tmp_path):
    family = coopdsm.sweep(BPSK, 0.5, frames=30, vary="rice-k=0.5,1.25", csv=tmp_path / "a.csv")
    *head, first, second = (tmp_path / "a.csv").read_text().splitlines()
    out = io.StringIO()
    csv.writer(out, delimiter=";").writerows(
        [line.split(",") for line in head]
        + [[cell.replace(".", ",") for cell in row.split(",")] for row in (second, first)])
    (tmp_path / "a.csv").write_text(out.getvalue(), "utf-8-sig")
    assert coopdsm.read_results(tmp_path / "a.csv") == family


def test_the_needed_snr_is_that_of_the_closed_form():
    def ber(snr_db, nr):
        mu = math.sqrt(1 / (1 + 10**(-snr_db / 10)))
        return ((1 - mu) / 2)**nr * sum(math.comb(nr - 1 + k, k) * ((1 + mu) / 2)**k
                                        for k in range(nr))

    expected = [optimize.brentq(lambda x: ber(x, nr) - 2e-3, -10, 40) for nr in (1, 2, 4)]
    for snr in (None, "0:30:2"):
        family = coopdsm.sweep(BPSK, snr, vary="nr=1,2,4", target_ber=2e-3, frame_errors=1000)
        np.testing.assert_allclose(family.snr_at(2e-3), expected, atol=0.4)
    figure = coopdsm.plot(family, target=2e-3)
    np.testing.assert_allclose(lines_of(figure)[0].get_xydata().T, [[1, 2, 4], family.snr_at(2e-3)])
    assert "needed for BER 0.002" in figure.axes[0].get_ylabel()


def test_a_code_that_falls_off_a_cliff_needs_the_snr_of_its_first_clean_point():
    points = [coopdsm.Point(4, 4, 10, 10**5, 10, 5000), coopdsm.Point(4.2, 4.2, 10, 10**5)]
    family = coopdsm.Family("nt", ["1"], [coopdsm.Curve({}, points)])
    assert family.snr_at(1e-4) == pytest.approx([4.2]) and np.isnan(family.snr_at(1e-6))


def test_one_snr_puts_the_setting_on_the_x_axis_and_several_give_curves():
    one, several = (coopdsm.sweep(BPSK, snr, frames=300, vary="nr=2,1") for snr in (0, [0, 1, 2]))
    [line] = lines_of(coopdsm.plot(one))
    assert list(line.get_xdata()) == [1, 2] and line.get_ydata()[0] == one[1].points[0].ber
    assert line.axes.get_xlabel() == "Receive antennas" and "= 0 dB" in line.axes.get_title()
    assert [line.get_label() for line in lines_of(coopdsm.plot(several))] == ["$N_r$ = 2",
                                                                              "$N_r$ = 1"]
    assert len(lines_of(coopdsm.plot(several, x="setting"))) == 3
    named = coopdsm.plot(coopdsm.sweep(BPSK, 0, frames=300, vary="fading=frame,awgn"))
    assert list(lines_of(named)[0].get_xdata()) == ["frame", "awgn"]


def test_the_command_adds_a_column_and_prints_what_each_value_needs(command, tmp_path):
    line = "ber --nt 2 --nr 2 --info-bits 64 --vary iterations=1,4"
    lines = command(f"{line} --snr 2 --frames 50 --csv -").stdout.splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert [row["varied-iterations"] for row in rows] == ["1", "4"]
    assert rows[0]["iterations"] == rows[0]["frames"] == "50"
    printed = command(f"{line} --target-fer 0.1 --csv a.csv --plot a.svg").stdout
    assert "iterations 4: FER 0.1 needs Es/N0" in printed and printed.count("(the least)") == 1
    assert coopdsm.read_results(tmp_path / "a.csv")[1].points[0].mean_iterations > 1
    command("plot a.csv --target-fer 0.1 --outage -o b.svg")
    for picture in ("a.svg", "b.svg"):
        assert "needed for FER 0.1" in (tmp_path / picture).read_text()


@pytest.mark.parametrize("option",
                         ["--snr -10:2:10", "--ebn0 -4:0.5:2", "--snr 0 --vary rice-k=0:2:2e1"])
def test_a_range_in_matlab_s_order_gets_a_note_or_a_hint(command, option):
    result = command(f"ber --scheme uncoded --frames 1 {option}", status=2 * ("vary" in option))
    assert "FIRST:LAST:STEP" in result.stderr and "write " in result.stderr
    assert not command("ber --scheme uncoded --frames 1 --snr -4:6:2").stderr


def test_an_upper_bound_never_stands_above_the_curve_before_it():
    points = [coopdsm.Point(0, 0, 1000, 1000, 100, 100, 100), coopdsm.Point(1, 1, 1000, 1000, 2, 2,
                                                                            2),
              coopdsm.Point(2, 2, 1000, 1000), coopdsm.Point(3, 3, 10**5, 10**5)]
    axes = coopdsm.plot(coopdsm.Curve({}, points), metric="fer").axes[0]
    assert [x for line in axes.get_lines() if line.get_marker() == "v"
            for x in line.get_xdata()] == [3]
