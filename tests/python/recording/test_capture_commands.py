# SPDX-License-Identifier: GPL-3.0-or-later
"""Relay and destination on captures as other recorders make them."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.signal

DATA = bytes(range(250))


@pytest.fixture
def heard(command, tmp_path, monkeypatch):
    """Two antennas in opposite phase, so that their sum holds nothing."""
    monkeypatch.chdir(tmp_path)
    command("source --radio file:sent --nt 2", input=DATA, text=False)
    sent = np.fromfile("sent.sigmf-data", "<c8").reshape(-1, 2)
    clean = sent @ np.array([[0.5, -0.5], [0.3j, -0.3j]])
    return clean + 0.003 * np.random.default_rng(1).normal(size=(len(clean), 4)).view(complex)


def test_one_file_an_antenna_needs_nr_and_says_so(command, heard):
    for antenna in range(2):
        heard[:, antenna].astype("<c8").tofile(f"{antenna}.cfile")
    line = "destination --nt 2 --radio file:0.cfile --radio file:1.cfile --output "
    assert "give --nr 2" in command(line + "out", status=1).stderr
    assert "nr: 1.cfile" in command(line + "out --nr 3", status=2).stderr
    assert "destroy" in command(line + "1.cfile --nr 2", status=2).stderr
    assert not command(line + "out --nr 2").stderr
    assert Path("out").read_bytes() == DATA


def test_a_relay_answers_a_fast_capture_beside_the_link_at_the_right_time(command, heard):
    fast = scipy.signal.resample_poly(heard[:, 0], 12, 5)
    fast *= np.exp(2j * np.pi * 0.6e6 / 2.4e6 * np.arange(len(fast)))
    np.round(fast.view(float) * 300 + 127.5).astype("u1").tofile("stick.dat")
    options = ("--nt 2 --radio file:stick.dat --format cu8 --capture-rate 2.4e6 --rate 1e6 "
               "--capture-frequency 914.4e6 --frequency 915e6")
    command(f"relay {options} --output late")
    noted = command("relay --nt 2 --radio file:sent --output plain --capture-rate 2e6").stderr
    assert "--capture-rate: no effect, since sent says 1000000" in noted
    late, plain = (json.loads(Path(f"{name}.sigmf-meta").read_text()) for name in ("late", "plain"))
    assert late["global"] == plain["global"] and late["annotations"] == plain["annotations"]
    assert late["captures"][0]["core:frequency"] == 915e6
    command(f"destination {options} --output out")
    assert Path("out").read_bytes() == DATA
