# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading results files as spreadsheets save them, and drawing them."""

import csv
import io
import re

import pytest
from gnuradio import coopdsm

SCHEME = coopdsm.Scheme("tc", info_bits=40, nt=2, nr=2)


@pytest.fixture
def results(tmp_path):
    coopdsm.sweep(SCHEME, [-1.5, 6.25, 40], frames=300, csv=tmp_path / "a.csv")
    return tmp_path / "a.csv"


def saved_again(text, delimiter=",", comma=False, whole_comments=False, pad=True, **options):
    rows = [[line] if whole_comments and line[0] == "#" else line.split(",")
            for line in text.splitlines()]
    out = io.StringIO()
    for row in rows:
        cells = [cell.replace(".", ",") for cell in row] if comma and row[0][0] != "#" else row
        csv.writer(out, delimiter=delimiter, **options).writerow(
            cells + [""] * pad * (len(rows[-1]) - len(row)))
    return out.getvalue()


@pytest.mark.parametrize("encoding, options", [
    ("utf-8-sig", {}), ("utf-8-sig", {"delimiter": ";", "comma": True}),
    ("cp1252", {"delimiter": ";", "comma": True, "whole_comments": True}),
    ("utf-8", {"whole_comments": True, "quoting": csv.QUOTE_ALL}),
    ("utf-8", {"comma": True, "pad": False, "lineterminator": "\r"}),
    ("utf-16", {"delimiter": "\t"})])
def test_a_file_from_a_spreadsheet_reads_and_continues_the_same(results, encoding, options):
    expected = coopdsm.read_results(results)
    results.write_bytes(saved_again(results.read_text(), **options).encode(encoding))
    assert coopdsm.read_results(results) == expected
    assert coopdsm.sweep(SCHEME, 40, frames=300, csv=results).points == expected.points[2:]


def test_the_seven_basic_columns_are_enough(tmp_path):
    (tmp_path / "a.csv").write_text("snr_db,ebn0_db,frames,bit_errors,frame_errors,ber,fer\n"
                                    "1,2,100,50,10,0.005,0.1\n2,3,100,0,0,0,0\n")
    assert list(coopdsm.read_results(tmp_path / "a.csv")["ber"]) == [0.005, 0]


def test_a_rounded_count_can_be_drawn_but_not_continued(results):
    results.write_text(results.read_text().replace(",12000,", ",1.2E+04,"))
    assert coopdsm.read_results(results).points[0].bits == 12000
    with pytest.raises(ValueError, match="bits has been rounded"):
        coopdsm.sweep(SCHEME, 0, frames=1, csv=results)


@pytest.mark.parametrize("old, new, message", [
    ("results: 1", "results: 3", "format version 3"), ("snr_db", "x", "not a results file"),
    (",300,", ",many,", r"line \d+: frames is 'many'"), (",300,", ",3,", "contradict"),
    (r"(?<=\n6.25,).*", "3,300", "ends after 3 of"), ("6.25,", "6,25,", "values for"),
    ("6.25,", "#REF!,", "snr_db is '#REF!'")])
def test_a_damaged_file_is_refused_with_its_name_and_the_cause(results, old, new, message):
    results.write_text(re.sub(old, new, results.read_text()))
    with pytest.raises(ValueError, match=f"a.csv: .*{message}"):
        coopdsm.read_results(results)


def legend_of(*curves, **options):
    axes = coopdsm.plot(curves, **options).axes[0]
    return [text.get_text() for text in axes.get_legend().get_texts()], axes


def test_the_legend_names_what_differs_and_the_title_what_does_not():
    curves = [coopdsm.sweep(coopdsm.Scheme(name, info_bits=40, nr=nr), -5, frames=20)
              for name, nr in (("tc", 2), ("gdmtc", 2), ("gdmtc", 3))]
    labels, axes = legend_of(*curves)
    assert labels == ["TC, $N_r$ = 2", "GDMTC, $N_r$ = 2", "GDMTC, $N_r$ = 3"]
    assert "$K$ = 40" in axes.get_title() and "N_r" not in axes.get_title()


def test_a_point_without_errors_is_drawn_apart_as_its_bound(results):
    curve = coopdsm.read_results(results)
    labels, axes = legend_of(results, metric="fer", x="ebn0", labels=["mine"])
    line, bound = (line.get_xydata().tolist() for line in axes.lines[:2])
    assert line == [[point.ebn0_db, point.fer] for point in curve.points[:2]]
    assert bound == [[curve.points[2].ebn0_db, curve.points[2].fer_high]]
    assert labels == ["mine", "no errors: upper bound"]


@pytest.mark.parametrize("name, start", [("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_formats(results, tmp_path, name, start):
    coopdsm.plot(results, tmp_path / name)
    picture = (tmp_path / name).read_bytes()
    assert picture.startswith(start) and b"/Type3" not in picture


def test_the_command_draws_beside_the_first_file(command, results):
    assert command("plot a.csv").stdout == "a.png\n"
    assert results.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_a_long_title_stays_inside_the_picture(tmp_path):
    title = "A title of many words, with $E_b / N_0$ among them. " * 3
    figure = coopdsm.plot(coopdsm.sweep("uncoded", 0, frames=5), tmp_path / "a.png", title=title)
    figure.draw_without_rendering()
    box = figure.axes[0].title.get_window_extent()
    assert figure.bbox.contains(box.x0, box.y0) and figure.bbox.contains(box.x1, box.y1)
    assert figure.axes[0].get_title().split() == title.split()
