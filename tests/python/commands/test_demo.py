# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopdsm demo`, symbol by symbol."""

import os
import re
import select
import subprocess
import time

import coopdsm_cli
import numpy as np
import pytest
from flowgraphs import random_bytes
from gnuradio import coopdsm


def losses(text):
    return {name: int(count) for name, count in re.findall(r"Frames lost (.*): +(\d+) of", text)}


@pytest.fixture
def demo(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, which saves loading GNU Radio each time."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(line, status=0):
        assert coopdsm_cli.main(["demo", *line.split()]) == status
        return "".join(capsys.readouterr())
    return run


def test_by_default_the_relay_makes_the_difference(command):
    printed = command("demo", env={**os.environ, "DISPLAY": ""}).stdout
    assert losses(printed)["without the relay"] > 20 and losses(printed)["with the relay"] == 0
    assert "Mbit/s" in printed and "byte for byte" in printed


@pytest.mark.parametrize("name", coopdsm.scheme_names())
def test_every_scheme_delivers_a_file_at_its_own_snr(name, demo, tmp_path):
    random_bytes(10000).tofile("in")
    lost = losses(demo(f"--scheme {name} --input in --output out"))
    assert (tmp_path / "out").read_bytes() == (tmp_path / "in").read_bytes()
    assert not coopdsm.Scheme(name).relays or lost["without the relay"] > 0


@pytest.mark.parametrize("options", [
    "--relays 3 --receiver best", "--modem single --nr 1 --sr-snr ideal", "--relay-position 0.3",
    "--modem sm --doppler 1e-4 --rice-k 3 --sr-fading symbol", "--ebn0 15 --relay crc",
    "--scheme dtc-sp --info-bits 1000 --sr-fading awgn --sr-gain 5",
    "--scheme dtc-sp --info-bits 1000 --fading frame --doppler 1e-3 --sr-rice-k 10"])
def test_scheme_and_link_options(options, demo):
    random_bytes(1000).tofile("in")
    assert "byte for byte" in demo(f"--input in {options}")


@pytest.mark.parametrize("options", [
    "--nt 2 --nr 1", "--constellation 16qam", "--modem single --nr 2", "--info-bits 256 --relays 2",
    "--scheme drmc --modem dsm", "--scheme dttcm --info-bits 1000 --nr 2", "--rice-k 10",
    "--air --nt 2 --nr 2", "--scheme tc --forward amplify --nr 2", "--correlation 0.7",
    "--scheme uncoded --forward repeat"])
def test_with_any_setting_changed_it_finds_an_snr_at_which_the_relay_matters(options, demo):
    random_bytes(5000).tofile("in")
    printed = demo(f"--input in {options}")
    frames = int(re.search(r"in (\d+) frames", printed)[1])
    assert "byte for byte" in printed
    assert sum(losses(printed).values()) > frames / 10


def test_a_file_longer_than_the_rehearsal_arrives_too(demo, monkeypatch):
    monkeypatch.setattr("coopdsm_cli._demo_snr.MOST_BYTES", 3000)
    random_bytes(60000).tofile("in")
    for options in ("--modem single --nr 1", "--scheme tc --nt 2 --nr 1", "--nt 2 --nr 2"):
        assert "byte for byte" in demo(f"--input in {options}")


def test_filled_gaps_keep_the_output_aligned(demo):
    sent = random_bytes(116 * 60 + 1)
    sent.tofile("in")
    lost = losses(demo("--input in --output out --snr 0 --rd-gain 0 --fill 7", status=1))
    received, sent = (data[:116 * 60].reshape(60, -1) for data in (np.fromfile("out", "u1"), sent))
    gaps = (received != sent).any(axis=1)
    assert (received[gaps] == 7).all() and 0 < gaps.sum() >= lost["with the relay"] - 1


@pytest.fixture
def piped(build, tmp_path):
    processes = []

    def start(options):
        processes.append(subprocess.Popen(
            [build / "bin" / "coopdsm", *f"demo --input - --snr 30 {options}".split()], bufsize=0,
            cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        return processes[-1]
    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.mark.parametrize("options", ["", "--scheme dtc-sp --info-bits 1000"])
def test_each_line_in_a_pipe_arrives_before_the_next_is_typed(options, piped):
    process = piped(f"--output - {options}")
    for line in (b"hello\n", b"x" * 115 + b"\n", b"again\n"):
        process.stdin.write(line)
        assert select.select([process.stdout], [], [], 60)[0] and process.stdout.readline() == line
    assert b"byte for byte" in process.communicate(timeout=60)[1]


def test_it_stops_when_its_output_breaks_though_its_input_goes_on(piped):
    full, closed = piped("--output /dev/full"), piped("--output -")
    closed.stdout.close()
    for process in (full, closed):
        process.stdin.write(b"more will come\n")
    assert (full.wait(60), closed.wait(60)) == (1, 141) and b"No space" in full.stderr.read()


def test_the_window_opens_with_the_settings_given(build, tmp_path):
    process = subprocess.Popen(
        [build / "bin" / "coopdsm", *"demo --gui --scheme drmc --nr 2 --doppler 1e-4".split()],
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path)},
        stderr=subprocess.PIPE)

    def is_running():
        """GNU Radio names each thread after its block."""
        return subprocess.run(f"grep -qs picture_view /proc/{process.pid}/task/*/comm",
                              shell=True).returncode == 0
    try:
        deadline = time.monotonic() + 120
        while not is_running():
            assert process.poll() is None, process.stderr.read()
            assert time.monotonic() < deadline
            time.sleep(0.1)
    finally:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("size", [0, 1, 116])
def test_the_shortest_files(size, demo, tmp_path):
    random_bytes(size).tofile("in")
    demo("--input in --output out")
    assert (tmp_path / "out").read_bytes() == (tmp_path / "in").read_bytes()


def test_lost_frames_are_named_and_left_out(demo):
    sent = random_bytes(116 * 150 - 1)
    sent.tofile("in")
    printed = demo("--input in --output out --snr 0 --rd-gain 0", status=1)
    kept = np.ones(150, bool)
    for first, last in re.findall(r"(\d+)-?(\d*)", " ".join(re.findall("Lost frames:.*", printed))):
        kept[int(first):int(last or first) + 1] = False
    assert 10 < (~kept).sum() == losses(printed)["with the relay"] < 150
    assert np.array_equal(np.fromfile("out", np.uint8), sent[np.repeat(kept, 116)[:-1]])


def test_each_users_losses_are_named(demo):
    printed = demo("--scheme dtc-sp --snr -20", status=1)
    assert "user 0: 0-26" in printed and "user 1: 0-26" in printed


def test_it_works_in_a_pipe(command):
    sent = bytes(random_bytes(5000))
    result = command("demo --input - --output -", input=sent, text=False)
    assert result.stdout == sent and b"byte for byte" in result.stderr


@pytest.mark.parametrize("options, status, words", [
    ("--input absent", 2, "absent: there is no such file"), ("--snr 1,2", 2, "snr: .*one value"),
    ("--input in --output in", 2, "destroy"), ("--input in --output link", 2, "destroy"),
    ("--nt 9 --output in", 2, "nt: "), ("--fading symbol --output in", 2, "fading: dsm"),
    ("--gui --output in", 2, "gui: .*--output"), ("--gui --scheme tc", 2, "tc has no relay"),
    ("--idle-time -1 --output in", 2, "idle.time: "), ("--fill 256", 2, "0 to 255"),
    ("--output absent/out", 1, "absent/out: No such"), ("--output /dev/full", 1, "No space")])
def test_failures_name_their_cause_and_destroy_nothing(options, status, words, demo, tmp_path):
    (tmp_path / "in").write_text("precious")
    os.link("in", "link")
    assert re.search(words, demo(options, status))
    assert (tmp_path / "in").read_text() == "precious"


@pytest.mark.parametrize("size", [2**23, pytest.param(2**27, marks=pytest.mark.long)])
def test_memory_does_not_grow_with_the_file(size, build, tmp_path):
    def peak(size):
        with open(tmp_path / "in", "wb") as file:
            file.truncate(size)
        process = subprocess.Popen(
            [build / "bin" / "coopdsm", *"demo --input in --output /dev/null --snr 40".split(),
             *"--scheme uncoded --modem single --nr 1 --constellation 16qam --fading awgn".split()],
            cwd=tmp_path, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss * 1024
    assert peak(size) < peak(2**18) + 2**22
