# SPDX-License-Identifier: GPL-3.0-or-later
"""The three levels of simulation, and receivers that estimate the noise."""

import pytest
from gnuradio import coopdsm

SMALL = coopdsm.Scheme("gdmtc", nt=2, nr=2, info_bits=512)
SHORT_WORDS = coopdsm.Scheme("dtc", modem="dsm", nt=2, nr=2)


def point(scheme, snr, frames, **keywords):
    return coopdsm.sweep(scheme, snr, frames=frames, **keywords).points[0]


def test_nodes_sort_out_a_bad_relay_and_bare_codewords_do_not():
    lost = [point("gdmtc", 6, 64, sr_snr=0, level=level).frame_errors
            for level in ("codeword", "packet", "air")]
    assert lost[0] > 45 and lost[1:] == [0, 0]


@pytest.mark.parametrize("scheme, snr", [
    (SMALL, 2), (coopdsm.Scheme("dscc", nt=2, nr=2, info_bits=512), -3),
    (coopdsm.Scheme("tc", modem="sm", nt=2, nr=2, forward="repeat", info_bits=512), -3),
    (coopdsm.Scheme("rsc-sp", info_bits=1200), 8)], ids=lambda value: getattr(value, "name", ""))
def test_the_levels_agree_where_the_links_are_alike(scheme, snr):
    codeword, packet, air = (point(scheme, snr, frames, fading="frame", level=level).fer for
                             level, frames in (("codeword", 400), ("packet", 400), ("air", 192)))
    assert 0.05 < codeword < 0.7
    assert packet == pytest.approx(codeword, abs=0.06) and air == pytest.approx(codeword, abs=0.15)


@pytest.mark.parametrize("scheme, keywords", [
    (SMALL, dict(level="packet")), (SMALL, dict(level="air", delay_spread=0.5)),
    (SHORT_WORDS, dict(noise="estimated")), (SHORT_WORDS, dict(level="packet", noise="estimated"))],
    ids=lambda value: "" if isinstance(value, coopdsm.Scheme) else str(value))
def test_counts_depend_on_the_seed_but_not_on_threads_or_interruptions(scheme, keywords, tmp_path):
    keywords = dict(keywords, sr_gain=5)
    snr = 8 if scheme is SHORT_WORDS and "level" in keywords else 2
    whole = point(scheme, snr, 70, threads=1, **keywords)
    point(scheme, snr, 19, csv=tmp_path / "a.csv", **keywords)
    assert point(scheme, snr, 70, threads=3, csv=tmp_path / "a.csv", **keywords) == whole
    assert point(scheme, snr, 70, seed=2, **keywords) != whole
    with pytest.raises(ValueError, match="level|noise"):
        point(scheme, snr, 70, csv=tmp_path / "a.csv", sr_gain=5)


def test_an_impairment_reaches_the_air():
    half = point(coopdsm.Scheme("tc", nt=2, nr=2), 30, 128, level="air", loss_rate=0.5)
    assert half.fer == pytest.approx(0.5, abs=0.15)


def test_short_words_lose_little_to_an_estimate_that_spans_frames():
    known, estimated = (point(SHORT_WORDS, 8, 20000, noise=n) for n in ("known", "estimated"))
    assert known.frame_errors > 100 and estimated.frame_errors < 1.1 * known.frame_errors
    assert estimated.bit_errors_squared != known.bit_errors_squared


def test_the_table_the_file_and_the_title_say_what_is_assumed(command, tmp_path):
    table = command("ber --snr 0 --frames 2 --csv a.csv --plot a.svg").stdout
    assert "level codeword" in table and "noise known" in table
    for text in (table, (tmp_path / "a.csv").read_text(), (tmp_path / "a.svg").read_text()):
        assert "ideal relay link" in text
    table = command("ber --snr 0 --frames 2 --sr-snr 3 --level packet",
                    *"--csv b.csv --plot b.svg".split()).stdout
    for text in (table, (tmp_path / "b.csv").read_text(), (tmp_path / "b.svg").read_text()):
        assert "ideal" not in text and "packet" in text
    labels = coopdsm.plot([tmp_path / "a.csv",
                           tmp_path / "b.csv"]).axes[0].get_legend_handles_labels()
    assert ["ideal" in label for label in labels[1][:2]] == [True, False]
