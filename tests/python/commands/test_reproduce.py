# SPDX-License-Identifier: GPL-3.0-or-later
"""The papers' figures and tables from the command line."""

import re

import numpy as np
import pytest
from coopdsm_cli._study.claims import settle, verdict
from coopdsm_cli._study.figures import load_figures
from gnuradio import coopdsm
from gnuradio.coopdsm._settings import decibel_list

PAPERS = load_figures()


def test_every_result_figure_is_described():
    numbers = {paper: [int(name) for name in figures if name.isdigit()]
               for paper, figures in PAPERS.items()}
    assert numbers == {"gdmtc-dsm": [*range(6, 15)], "drmc-sm": [*range(5, 12)],
                       "dttcm": [*range(4, 8)], "dtc-sp": [*range(3, 8)]}


@pytest.mark.parametrize("paper", PAPERS)
def test_every_setting_takes_effect_and_every_claim_has_its_curves(paper):
    for figure in PAPERS[paper].values():
        for entry in figure.entries.values():
            scheme = coopdsm.Scheme(**entry.scheme)
            assert {key.replace("-", "_") for key in entry.scheme} <= {*scheme.settings}, entry
            assert {*entry.link} <= {*scheme.link(**entry.link)}, entry
        for claim in figure.claims:
            levels = decibel_list(figure.entries[claim["of"]].levels, "levels")
            assert claim.get("over", claim["of"]) in figure.entries
            assert "ber" not in claim or float(claim["at"]) in levels


def test_a_gain_is_read_at_the_stated_rate_or_the_lowest_one_reached():
    def line(shift):
        return coopdsm.Curve({}, [
            coopdsm.Point(x + shift, x + 2 * shift, 10**6, 10**7, 9, 10**(6 - x))
            for x in range(5)])
    curves, claim = {"a": line(0), "b": line(1.5)}, {"gain": "2", "of": "a", "over": "b"}
    assert verdict({**claim, "at": "3e-4"}, curves, "snr") == (
        "  Gain of 'a' over 'b' at BER 3e-4\n    published: 2 dB\n"
        "    measured:  1.5 dB (within 0.1 dB)")
    assert verdict({"ber": "1e-3", "of": "b", "at": "2.5"}, curves, "snr").endswith(
        "1.0e-02 (between 1e-02 and 1e-02)\n               reaches 1e-3 at 3.5 dB (within 0.1 dB)")
    assert " 3.0 dB (within 0.5 dB), read at BER 1e-05" in verdict({**claim, "at": "3e-8"}, curves,
                                                                   "ebn0")
    del curves["b"].points[2:]
    assert verdict({**claim, "at": "1e-4"}, curves, "snr").endswith(" more than -0.5 dB")
    curves["b"].points[:] = (coopdsm.Point(5, 5, 100, 10**7, 90, 10**6),
                             coopdsm.Point(5.2, 5.2, 100, 10**7))
    assert verdict({**claim, "at": "1e-4"}, curves, "snr").endswith(" 2.1 dB (within 0.1 dB)")


@pytest.mark.parametrize("rough, deepened", [(2, {2, 3, 4}), (4, {3, 4}), (7, {3, 4, 5, 6, 7})])
def test_the_points_around_a_claim_are_deepened_wherever_a_rough_curve_ends(rough, deepened):
    truth = [coopdsm.Point(x, x, 10**6, 10**9, 9, 10**(8 - x)) for x in range(9)]
    curve = coopdsm.Curve({}, [*[truth[0]] * rough, coopdsm.Point(rough, rough, 1, 1000)])
    asked = set()
    settle({"gain": "1", "at": "3e-5"}, curve, 9, "snr", lambda i: asked.add(i) or truth[i])
    assert asked == deepened


def test_claims_go_deep_only_where_they_are_read(command, tmp_path):
    printed = command("reproduce gdmtc-dsm 14 --claims --max-bits 1.1e6").stdout
    points = coopdsm.read_results(tmp_path / "figures/gdmtc-dsm-14/gdmtc-qpsk.csv").points
    deep = [point for point in points if point.bits > 10**6]
    assert len(deep) <= 3 and deep[0].ber > 1e-3 and deep[-2].ber > 2.7e-4 >= deep[-1].ber
    assert re.search(r"'gdmtc qpsk' at 8 dB\n +published: 2.7e-4\n +measured: +below", printed)


def test_a_figure_is_drawn_with_the_stated_values_and_kept_as_results(command, tmp_path):
    printed = command("reproduce DRMC-SM 11 --max-bits 2e4 --format svg").stdout
    assert re.search(r"'DRMC' at 10 dB\n +published: 9e-6\n +measured", printed)
    assert "stated in the paper" in (tmp_path / "figures/drmc-sm-11.svg").read_text()
    assert coopdsm.read_results(tmp_path / "figures/drmc-sm-11/rmc.csv").settings["nt"] == "8"


def test_an_exit_figure_is_drawn(command, tmp_path):
    command("reproduce dttcm 5 --max-bits 1")
    assert (tmp_path / "figures/dttcm-5.png").stat().st_size > 10000


@pytest.mark.long
def test_all_figures(command, tmp_path):
    command("reproduce", timeout=3600)
    assert len(list(tmp_path.glob("figures/*.png"))) == sum(map(len, PAPERS.values()))


def test_rm_search_prints_the_papers_enumerators(command):
    best = "1 + 12X^8 + 448X^12 + 1126X^16 + 448X^20 + 12X^24 + X^32"
    assert f"4,7,9,10,11  {best}" in command("rm-search").stdout.splitlines()[:2]
    assert command("rm-search --rm-construction cp --rm-selection 6,7,8,10,11").stdout == (
        "6,7,8,10,11  1 + 20X^8 + 416X^12 + 1174X^16 + 416X^20 + 20X^24 + X^32\n")
    [found] = coopdsm.rm_search("maps", count=1, trials=2000)
    assert found.weights.get(8, 0) < 12
    assert coopdsm.Scheme("drmc", rm_selection=found.selection).info_bits == 11


@pytest.mark.parametrize("kind, seed", [("cmi", None), ("random", 3)])
def test_the_printed_interleaver_is_the_one_that_a_scheme_uses(command, tmp_path, kind, seed):
    printed = command(f"interleaver --info-bits 200 --kind {kind}", *["--seed", seed] * bool(seed))
    (tmp_path / "order.txt").write_text(printed.stdout)
    assert sorted(map(int, printed.stdout.splitlines())) == [*range(200)]
    built, read = (coopdsm.Transmitter(coopdsm.Scheme("tc", info_bits=200, interleaver=source,
                                                      interleaver_seed=seed)).encode(np.eye(200))
                   for source in (kind, tmp_path / "order.txt"))
    assert np.array_equal(built, read)
