# SPDX-License-Identifier: GPL-3.0-or-later
"""What was written against a release, or stored by it, works with today's code."""

import gzip
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import record
from gnuradio import coopdsm

RELEASES = sorted((Path(__file__).parents[2] / "data" / "releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def each_stored(*names):
    paths = [release / name for release in RELEASES for name in names if (release / name).exists()]
    return pytest.mark.parametrize("path", paths, ids=[f"{p.parent.name}-{p.name}" for p in paths])


@each_stored("draws.json")
def test_a_seed_gives_the_same_fading_and_noise(path):
    today = record.draws()
    for settings, samples in json.loads(path.read_text()).items():
        np.testing.assert_allclose(today[settings], samples, atol=1e-4)


@each_stored("signals.json")
def test_a_scheme_sends_the_same(path):
    assert json.loads(path.read_text()).items() <= record.signals().items()


def test_a_receiver_counts_as_before_unless_its_revision_has_risen():
    today = json.loads(subprocess.check_output([sys.executable, record.__file__]))
    for release in RELEASES:
        before = json.loads((release / "counts.json").read_text())
        assert {run: today[run] for run in before if today[run][0] <= before[run][0]} == {
            run: before[run] for run in before if today[run][0] <= before[run][0]}, release.name


def curves_in(path):
    results = coopdsm.read_results(path)
    return results.curves if isinstance(results, coopdsm.Family) else [results]


@each_stored(*record.TABLES)
def test_a_file_of_counts_is_continued_to_what_one_run_gives(path, command, tmp_path, monkeypatch):
    monkeypatch.setenv("COOPDSM_ISA", "plain")
    line = f"{record.TABLES[path.name]} --frames 128 --csv"
    assert all(list(curve["frames"]) == [64, 64] for curve in curves_in(path))
    shutil.copy(path, tmp_path / "old.csv")
    assert "continuing" in command(line, "old.csv").stderr
    command(line, "whole.csv")
    continued, whole = curves_in(tmp_path / "old.csv"), curves_in(tmp_path / "whole.csv")
    assert continued == whole and all(curve.points[0].frame_errors for curve in continued)


@each_release
def test_only_another_receiver_revision_is_not_continued(release, command, tmp_path):
    path, text = tmp_path / "results.csv", (release / "results.csv").read_text()
    path.write_text(text.replace("# release: ", "# release: 0."))
    command(f"{record.RESULTS} --frames 65 --csv results.csv")
    path.write_text(other := text.replace("snr_db,", "# receiver-revision: 99\nsnr_db,"))
    refusal = command(f"{record.RESULTS} --frames 65 --csv results.csv", status=2)
    assert "decides some frames differently" in refusal.stderr and path.read_text() == other
    assert len(coopdsm.read_results(path).points) == 2


@each_release
def test_an_exit_file_is_known_as_ours_and_comes_out_the_same(release, command, tmp_path):
    shutil.copy(release / "exit.csv", tmp_path)
    command(f"{record.EXIT} --csv exit.csv")
    before, today = (np.genfromtxt(folder / "exit.csv", delimiter=",")
                     for folder in (release, tmp_path))
    np.testing.assert_allclose(today, before, atol=2e-3)


@each_stored(*(f"{name}.sigmf-meta" for name in record.RECORDINGS))
def test_recordings_pass_in_both_directions(path, command, tmp_path):
    signal, sending = record.RECORDINGS[path.stem]
    data = gzip.decompress(path.with_suffix(".sigmf-data.gz").read_bytes())
    (tmp_path / "old.sigmf-data").write_bytes(data)
    shutil.copy(path, tmp_path / "old.sigmf-meta")
    heard = command(f"destination {signal} --nr 2 --radio file:old", text=False)
    assert heard.stdout == record.MESSAGE

    # The release reads today's recording, because it is the one that it would have made itself.
    command(f"source {signal} {sending} --radio file:new", input=record.MESSAGE, text=False)
    np.testing.assert_allclose(np.fromfile(tmp_path / "new.sigmf-data", np.complex64),
                               np.frombuffer(data, np.complex64), atol=1e-5)
    old, new = (json.loads((tmp_path / f"{n}.sigmf-meta").read_text()) for n in ("old", "new"))
    for meta in (old, new):
        meta["global"].pop("core:recorder", None)
    assert new == old


@each_release
def test_its_c_example_builds_and_shows_the_relays_gain(release, root, build, tmp_path):
    subprocess.run(["cc", "-Wall", "-Werror", release / "examples/c/relay_link.c", "-o", "link",
                    f"-I{root / 'include'}", f"-L{build / 'lib'}", f"-Wl,-rpath,{build / 'lib'}",
                    "-lcoopdsm"], cwd=tmp_path, check=True)
    report = subprocess.check_output(tmp_path / "link", text=True)
    frames, alone, helped = map(int, re.findall(r"\d+", report))
    assert 3 * helped < alone < frames


@each_release
def test_its_flowgraphs_keep_every_wire_and_carry_data(release, root, tmp_path):
    # Those that are still today's examples have tests of their own.
    today = {path.read_bytes() for path in root.glob("examples/**/*.grc")}
    files = sorted(path for path in release.rglob("*.grc") if path.read_bytes() not in today)
    done = subprocess.run([sys.executable, Path(__file__).with_name("run_flowgraphs.py"), *files],
                          cwd=tmp_path, capture_output=True, text=True, timeout=500)
    assert done.returncode == 0 and done.stdout.count("works:") == len(files), done
