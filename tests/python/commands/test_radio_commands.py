# SPDX-License-Identifier: GPL-3.0-or-later
"""source, relay and destination on recordings, and demo --air."""

import filecmp
import os
import re
import subprocess
import sys
import types
from pathlib import Path

import coopdsm_cli
import gnuradio
import numpy as np
import pytest
from flowgraphs import random_bytes
from gnuradio import coopdsm
from radios import write_recording

CAPACITY = 116
DATA = bytes(random_bytes(6 * CAPACITY - 1))


@pytest.fixture(autouse=True)
def no_radios(monkeypatch):
    """This process has a network, so it must never load a driver that might search it."""
    for name in ("uhd", "soapy"):
        monkeypatch.setitem(sys.modules, f"gnuradio.{name}", None)
        monkeypatch.delattr(gnuradio, name, raising=False)


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Runs a command in this process, in a folder with the file `in`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("sys.stdin", types.SimpleNamespace(buffer=None))
    Path("in").write_bytes(DATA)

    def main(line, status=0):
        try:
            result = coopdsm_cli.main(line.split())
        except SystemExit as stop:
            result = stop.code
        printed = "".join(capfd.readouterr())
        assert result == status, printed
        return printed
    return main


def samples_of(name, channels=4):
    return np.fromfile(f"{name}.sigmf-data", np.complex64).reshape(-1, channels)


def noise(shape, level):
    return level * np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j]


def lost_frames(printed):
    lists = " ".join(re.findall("Lost frames:.*", printed))
    return [frame for first, last in re.findall(r"(\d+)-?(\d*)", lists)
            for frame in range(int(first), int(last or first) + 1)]


def test_a_file_goes_through_pipes_and_a_recording_of_the_source_alone(command):
    command("source --radio file:sent", input=DATA, text=False)
    assert command("destination --radio file:sent", text=False).stdout == DATA


@pytest.mark.parametrize("options", ["--scheme drmc", "--scheme dttcm --info-bits 2000", "--nt 2",
                                     "--scheme dscc --nt 2", "--scheme tc --forward repeat",
                                     "--relays 2 --link 9 --rate 2e6 --guard 0.001"])
def test_all_three_commands_work_on_recordings(options, run):
    assert f"Sent: {len(DATA)} bytes" in run(f"source --radio file:sent --input in {options}")
    relayed = run(f"relay --radio file:sent --output relayed {options}")
    assert re.search(r"Frames: (\d+) heard, \1 decoded", relayed)
    run(f"destination --radio file:sent --radio file:relayed --output out {options}")
    assert Path("out").read_bytes() == DATA


def test_the_relays_recording_saves_what_noise_took_from_the_sources(run):
    run("source --radio file:sent --input in --session 1")
    run("relay --radio file:sent --output relayed")
    sent = samples_of("sent")
    write_recording("weak", (sent / 4 + noise(sent.shape, 0.043)).astype("<c8"), "cf32_le", 4)
    assert lost_frames(run("destination --radio file:weak --output out", 1))
    run("destination --radio file:weak --radio file:relayed --output out")
    assert Path("out").read_bytes() == DATA


@pytest.mark.parametrize("options", ["--scheme tc --forward repeat", "--scheme dscc",
                                     "--scheme uncoded --modem sm --forward repeat"])
def test_the_relays_recording_carries_the_file_alone(options, run):
    run(f"source --radio file:sent --input in {options}")
    run(f"relay --radio file:sent --output relayed {options}")
    run(f"destination --radio file:relayed --output out {options}")
    assert Path("out").read_bytes() == DATA


def test_another_tools_ci16_recording_with_offsets_and_other_antennas(run):
    run("source --radio file:sent --input in --nt 2 --session 1")
    heard = np.pad(samples_of("sent", 2), ((777, 0), (0, 0))) @ noise((2, 3), 0.1)
    heard = heard * np.exp(-0.07j * np.arange(len(heard)))[:, None] + noise(heard.shape, 0.003)
    write_recording("other", np.round(32768 * (heard + 0.02).view(float)).astype("<i2"),
                    "ci16_le", 3)
    run("destination --radio file:other.sigmf-meta --nt 2 --output out")
    assert Path("out").read_bytes() == DATA


@pytest.mark.parametrize("value", [np.nan, np.inf, 0, 1 + 1j])
def test_bad_samples_cost_their_frames_which_are_named(value, run):
    run("source --radio file:sent --input in --rate 1e5")
    samples = samples_of("sent")
    period = (len(samples) - 1504) // 9
    samples[2 * period:4 * period - 300] = samples[5 * period + 1500:6 * period - 300] = value
    samples.tofile("sent.sigmf-data")
    assert lost_frames(run("destination --radio file:sent --output out", 1)) == [2, 3, 5]
    assert Path("out").read_bytes() == DATA[:2 * CAPACITY] + DATA[4 * CAPACITY:5 * CAPACITY]


@pytest.mark.parametrize("size, words", [(0, "no burst was heard"), (640003, "incomplete")])
def test_a_recording_that_is_cut_short_is_a_failure(size, words, run):
    run("source --radio file:sent --input in")
    os.truncate("sent.sigmf-data", size)
    assert words in run("destination --radio file:sent --output out", 1)
    assert DATA.startswith(Path("out").read_bytes())


def test_duration_stops_a_destination_whose_samples_never_end(run):
    run("source --radio file:sent --input /dev/null")
    os.remove("sent.sigmf-data")
    os.symlink("/dev/zero", "sent.sigmf-data")
    assert "no burst" in run("destination --radio file:sent --output out --duration 0.1", 1)


def test_a_source_that_restarts_midway_is_reported(run):
    for session in (1, 2):
        run(f"source --radio file:sent{session} --input in --session {session}")
    write_recording("both", np.vstack([samples_of("sent1")[:20000], samples_of("sent2")]),
                    "cf32_le", 4)
    printed = run("destination --radio file:both --output out", 1)
    assert "Restarts of the sender: 1" in printed and "incomplete" in printed
    assert Path("out").read_bytes() == DATA[:2 * CAPACITY] + DATA


def test_an_empty_file_arrives(run):
    run("source --radio file:sent --input /dev/null")
    assert "Received: 0 bytes" in run("destination --radio file:sent --output out")


@pytest.mark.parametrize("options, words", [
    ("--interleaver-seed 5", "different settings"), ("--scheme drmc", "different settings"),
    ("--nt 2", "different settings"), ("--link 3", "only other links")])
@pytest.mark.parametrize("node", ["relay", "destination"])
def test_a_node_with_other_settings_says_so(node, options, words, run):
    run("source --radio file:sent --input in")
    assert words in run(f"{node} --radio file:sent --output out {options}", 1)


USRP = "--radio uhd:stand-in --frequency 915e6"


@pytest.mark.parametrize("line, words", [
    ("source --input in", "--radio"), ("source --radio sent", "radio: give"),
    ("source --radio file:", "radio: give"), ("source --radio uhd:stand-in", "frequency: "),
    ("source --radio file:sent --input absent", "absent: there is no"),
    ("source --radio file:sent --input sent.sigmf-data", "destroy"),
    ("source --radio file:sent --input in --amplitude 2", "amplitude: "),
    ("source --radio file:sent --input in --guard -1", "guard: "),
    ("source --radio file:sent --input in --rate nan", "--rate"),
    ("source --radio file:sent --input in --nt 9", "nt: "),
    ("source --radio file:sent --input in --user 1", "user: "),
    ("source --radio file:sent --input in --scheme dtc-sp --user 0", "answer each other"),
    ("relay --radio file:sent", "output: "), ("relay --radio file:sent --output sent", "destroy"),
    ("relay --radio file:sent --output in --scheme tc", "no relay"),
    ("relay --radio file:sent --output in --index 2", "index: "),
    (f"relay {USRP} --tx-gain 1,2,3", "tx-gain: "), (f"relay {USRP} --guard 0.0005", "guard: "),
    (f"source {USRP} --input in --rate 32e3", "guard: 0.005 s is too short at 32000"),
    (f"destination {USRP} --rate 32e3", "guard: "), (f"source {USRP} --lead 1e-5", "lead: "),
    (f"relay {USRP} --lead 0.0045", "guard: "), (f"relay {USRP} --radio-rate 5e5", "radio_rate: "),
    ("relay --radio soapy:stand-in --frequency 1e9", "at a given time"),
    ("source --radio soapy:stand-in --frequency 1e9 --scheme rsc-sp --user 0", "at a given time"),
    ("source --radio file:sent --aim", "aim: "), (f"destination {USRP} --aim --output in", "aim: "),
    (f"source {USRP} --input udp:99999", "input: give udp"),
    (f"destination {USRP} --output udp:", "output: give udp"),
    ("source --radio file:sent --input in --scheme tc --forward amplify", "cannot amplify"),
    ("demo --air --output in --scheme tc --forward amplify", "cannot amplify"),
    ("air --socket in", "not a socket"), ("air --socket air --snr 1,2", "snr: "),
    ("destination --radio file:absent --output in", "absent.sigmf-meta"),
    ("destination --radio file:sent --output in --nr 2", "nr: "),
    ("destination --radio file:sent --output sent.sigmf-data", "destroy"),
    ("destination --radio file:sent --output in --scheme rsc-sp", "output: "),
    ("demo --air --output in --fading symbol --scheme drmc", "fading: "),
    ("demo --air --output in --carrier-offset 1", "carrier-offset: ")])
def test_bad_usage_is_named_and_touches_no_file_and_no_radio(line, words, run):
    write_recording("sent", np.ones(400, "<c8"), "cf32_le", 4)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert words in run(line, 2)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("options", [*(f"--scheme {name}" for name in coopdsm.scheme_names()),
                                     "--relays 3 --receiver best"])
def test_a_file_crosses_the_virtual_air_whole(options, run):
    random_bytes(3000).tofile("in")
    assert "over virtual radios" in run(f"demo --air --input in --output out {options}")
    assert filecmp.cmp("in", "out", shallow=False)


@pytest.mark.parametrize("frames", [300, pytest.param(10**5, marks=pytest.mark.long)])
def test_under_faults_memory_is_flat_and_every_frame_is_accounted_for(frames, tmp_path):
    def peak_memory(frames):
        data = random_bytes(frames * CAPACITY - 1)
        data.tofile(tmp_path / "in")
        line = ("demo --air --input in --output out --nt 2 --nr 2 --snr 8 --overflow-rate 0.003 "
                "--loss-rate 0.05")
        # A child's own peak would count the memory of the process that it was forked from.
        script = ("import sys, coopdsm_cli; status = coopdsm_cli.main(sys.argv[1:]); "
                  "print(status, open('/proc/self/status').read())")
        printed = subprocess.check_output([sys.executable, "-c", script, *line.split()], text=True,
                                          cwd=tmp_path, env={**os.environ, "PYTHONPATH": paths})
        kept = np.ones(frames, bool)
        kept[lost_frames(printed)] = False
        assert 0.8 < kept.mean() < 1 and "\n1 Name:" in printed
        assert np.array_equal(np.fromfile(tmp_path / "out", np.uint8),
                              data[np.repeat(kept, CAPACITY)[:-1]])
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", printed)[1])

    paths = os.pathsep.join(sys.path)
    assert peak_memory(frames) < peak_memory(max(frames // 50, 100)) + 2**21
