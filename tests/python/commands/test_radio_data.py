# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio commands' ends, UDP and broken outputs, and what they say of a recording."""

import os
import signal
import socket
import subprocess

import numpy as np
import pytest
from flowgraphs import random_bytes
from radios import write_recording

DATA = bytes(random_bytes(3000))


def local_socket():
    made = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    made.bind(("127.0.0.1", 0))
    made.settimeout(60)
    return made


def test_datagrams_arrive_whole_and_in_order(build, command, tmp_path):
    datagrams = [DATA[:1], DATA[:116], DATA[:1400], DATA[5:50]]
    with local_socket() as free:
        address = free.getsockname()
    words = f"source --radio file:sent --nt 2 --input udp:{address[1]}".split()
    with subprocess.Popen([build / "bin" / "coopdsm", *words], cwd=tmp_path, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as source:
        assert "taking datagrams" in source.stderr.readline()
        with local_socket() as sender:
            for datagram in datagrams:
                sender.sendto(datagram, address)
        source.send_signal(signal.SIGINT)
        assert "Sent: 1562 bytes" in source.communicate(timeout=60)[0] and source.returncode == 0
    with local_socket() as receiver:
        command("destination --radio file:sent --nt 2 --output udp:127.0.0.1:%d"
                % receiver.getsockname()[1])
        assert [receiver.recv(9999) for _ in datagrams] == datagrams


def test_a_full_disk_stops_commands_whose_input_never_ends(command, tmp_path):
    os.symlink("/dev/full", tmp_path / "full.sigmf-data")
    assert "No space" in command("source --radio file:full --input /dev/zero", status=1).stderr
    command("source --radio file:sent --nt 2", input=DATA, text=False)
    os.truncate(tmp_path / "sent.sigmf-data", 1 << 40)
    for node, output in (("destination", "/dev/full"), ("relay", "full")):
        result = command(f"{node} --radio file:sent --nt 2 --output {output}", status=1, timeout=60)
        assert "No space" in result.stderr


def test_a_lost_frame_can_leave_a_filled_gap(command, tmp_path):
    command("source --radio file:sent --nt 2 --scheme tc --idle-time 0", input=DATA, text=False)
    samples = np.fromfile(tmp_path / "sent.sigmf-data", np.complex64)
    samples[:9000] = 0
    samples.tofile(tmp_path / "sent.sigmf-data")
    got = command("destination --radio file:sent --nt 2 --scheme tc --fill 7", status=1, text=False)
    assert got.stdout == bytes([7] * 116) + DATA[116:]


@pytest.mark.parametrize("level, pattern, words", [
    (0, 1, "silence"), (0.003, 1, "silence, with only noise at -47 dBFS"), (3, 1, "clipping"),
    (0.2, 1, "energy without a preamble, steady"),
    (0.003, np.repeat([1, 30, 1, 1], 5000)[:, None], "energy without a preamble, in bursts")])
def test_a_node_that_hears_no_burst_says_what_it_saw(level, pattern, words, command, tmp_path):
    noise = np.random.default_rng(1).normal(size=(20000, 4)) * level * pattern
    write_recording(tmp_path / "noise", np.clip(noise + 0.1, -1, 1).astype("<f4"), "cf32_le", 2)
    assert words in command("destination --radio file:noise", status=1).stderr


@pytest.mark.parametrize("columns, alike", [([[1, 1], [1, -1]], 0), ([[1, 1], [1, 0.5]], 0.95)])
def test_aiming_and_the_summary_say_how_alike_the_antennas_look(columns, alike, command, tmp_path):
    command("source --radio file:sent --nt 2 --session 1", input=DATA[:500], text=False)
    sent = np.fromfile(tmp_path / "sent.sigmf-data", np.complex64).reshape(-1, 2)
    noise = np.random.default_rng(1).normal(size=(len(sent), 2, 2)) @ [0.002, 0.002j]
    write_recording(tmp_path / "heard", (sent @ np.divide(columns, 3) + noise).astype("<c8"),
                    "cf32_le", 2)
    lines = command("destination --radio file:heard --nt 2 --aim").stdout
    assert float(lines.split("| alike ")[-1].split()[0]) == pytest.approx(alike, abs=0.02)
    summary = command("destination --radio file:heard --nt 2 --output out").stdout
    assert ("Transmit antennas alike: 0.9" in summary) == (alike > 0.9)
