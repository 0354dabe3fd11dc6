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
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def test_a_seed_gives_the_same_fading_and_noise(release):
    today = record.draws()
    for settings, samples in json.loads((release / "draws.json").read_text()).items():
        np.testing.assert_allclose(today[settings], samples, atol=1e-4)


def test_a_receiver_counts_as_before_unless_its_revision_has_risen(release):
    today = json.loads(subprocess.check_output([sys.executable, record.__file__]))
    before = json.loads((release / "counts.json").read_text())
    assert {run: today[run] for run in before if today[run][0] <= before[run][0]} == {
        run: before[run] for run in before if today[run][0] <= before[run][0]}


def test_a_results_file_is_continued_to_what_one_run_gives(release, command, tmp_path):
    shutil.copy(release / "results.csv", tmp_path)
    assert list(coopdsm.read_results(tmp_path / "results.csv")["frames"]) == [64, 64]
    assert "continuing" in command(f"{record.RESULTS} --frames 128 --csv results.csv").stderr
    command(f"{record.RESULTS} --frames 128 --csv whole.csv")
    continued, whole = (coopdsm.read_results(tmp_path / f"{n}.csv") for n in ("results", "whole"))
    assert continued == whole and continued.points[0].frame_errors > 0


def test_only_another_receiver_revision_is_not_continued(release, command, tmp_path):
    path, text = tmp_path / "results.csv", (release / "results.csv").read_text()
    path.write_text(text.replace("# release: ", "# release: 0."))
    command(f"{record.RESULTS} --frames 65 --csv results.csv")
    path.write_text(other := text.replace("snr_db,", "# receiver-revision: 99\nsnr_db,"))
    refusal = command(f"{record.RESULTS} --frames 65 --csv results.csv", status=2)
    assert "decides some frames differently" in refusal.stderr and path.read_text() == other
    assert len(coopdsm.read_results(path).points) == 2


def test_an_exit_file_is_known_as_ours_and_comes_out_the_same(release, command, tmp_path):
    shutil.copy(release / "exit.csv", tmp_path)
    command(f"{record.EXIT} --csv exit.csv")
    before, today = (np.genfromtxt(folder / "exit.csv", delimiter=",")
                     for folder in (release, tmp_path))
    np.testing.assert_allclose(today, before, atol=2e-3)


def test_recordings_pass_in_both_directions(release, command, tmp_path):
    data = gzip.decompress((release / "source.sigmf-data.gz").read_bytes())
    (tmp_path / "old.sigmf-data").write_bytes(data)
    shutil.copy(release / "source.sigmf-meta", tmp_path / "old.sigmf-meta")
    heard = command(f"destination {record.SIGNAL} --nr 2 --guard 0.002 --radio file:old",
                    text=False)
    assert heard.stdout == record.MESSAGE

    # The release reads today's recording, because it is the one that it would have made itself.
    command(f"{record.SOURCE} --radio file:new", input=record.MESSAGE, text=False)
    np.testing.assert_allclose(np.fromfile(tmp_path / "new.sigmf-data", np.complex64),
                               np.frombuffer(data, np.complex64), atol=1e-5)
    old, new = (json.loads((tmp_path / f"{n}.sigmf-meta").read_text()) for n in ("old", "new"))
    for meta in (old, new):
        meta["global"].pop("core:recorder", None)
    assert new == old


def test_its_c_example_builds_and_shows_the_relays_gain(release, root, build, tmp_path):
    subprocess.run(["cc", "-Wall", "-Werror", release / "examples/c/relay_link.c", "-o", "link",
                    f"-I{root / 'include'}", f"-L{build / 'lib'}", f"-Wl,-rpath,{build / 'lib'}",
                    "-lcoopdsm"], cwd=tmp_path, check=True)
    report = subprocess.check_output(tmp_path / "link", text=True)
    frames, alone, helped = map(int, re.findall(r"\d+", report))
    assert 3 * helped < alone < frames


def test_its_flowgraphs_keep_every_wire_and_carry_data(release, tmp_path):
    files = sorted(release.rglob("*.grc"))
    done = subprocess.run([sys.executable, Path(__file__).with_name("run_flowgraphs.py"), *files],
                          cwd=tmp_path, capture_output=True, text=True, timeout=500)
    assert done.returncode == 0 and done.stdout.count("works:") == len(files), done
