# SPDX-License-Identifier: GPL-3.0-or-later
"""What makes no sense is refused by name: ValueError in Python, status 2 on the command line."""

import os
import shlex
import signal

import numpy as np
import pytest
from coopdsm_cli import main
from gnuradio import coopdsm
from gnuradio.coopdsm import Channel, Decoder, Modem, Observation, Receiver, Scheme, Transmitter

COMMANDS = [
    ("bre", "not one of the commands"), ("ber", "snr"), ("ber --snr 1 --ebn0 1", "--ebn0"),
    ("ber --snr nan", "snr"), ("ber --snr 1,,2", "snr"), ("ber --snr 4:0:1", "snr"),
    ("ber --snr 0:1:0", "snr"), ("ber --snr 0:100:1e-9", "snr"), ("ber --ebn0 -1e9", "ebn0"),
    ("ber --snr 0:0.5:6", "FIRST:LAST:STEP"), ("ber --snr 0 --frames 0", "--frames"),
    ("ber --snr 0 --frames -5", "--frames"), ("ber --snr 0 --frames inf", "--frames"),
    ("ber --snr 0 --frames 5 --frame-errors 5", "frames"), ("ber --snr 0 --threads 1e6", "threads"),
    ("ber --snr 0 --target-ber 2", "target-ber"), ("ber --snr 0 --scheme ldpc", "scheme"),
    ("ber --snr 0 --nt 9", "nt"), ("ber --snr 0 --info-bits 1e12", "info-bits"),
    ("ber --snr 0 --fading symbol", "fading"), ("ber --snr 0 --interleaver none.txt", "none.txt"),
    ("ber --snr 0 --scheme \udcff", "scheme"), ("ber --snr 0 --interleaver \udcff", "interleaver"),
    ("ber --snr 0 --plot a.jpg", "a.jpg"), ("ber --snr 0 --plot no/a.png", "no such folder"),
    ("ber --snr 0 --csv .", "csv"), ("ber --snr 0 --csv no/a.csv", "no such folder"),
    ("ber --snr 0 --csv a.png --plot a.png", "plot"), ("ber --snr 0 --colour", "--colour"),
    ("plot none.csv", "none.csv"), ("plot /dev/null -o a.png", "not a results file"),
    ("exit --scheme uncoded", "scheme"), ("exit --no-threshold", "--snr"),
    ("ber --snr 0 --csv ''", "csv"), ("plot .", "folder"),
    ("reproduce --output /dev/null", "output"), ("reproduce ldpc", "paper"),
    ("reproduce dttcm 1", "figure"),
    ("ber --snr 0 --vary nt", "vary"), ("ber --snr 0 --vary colour=1,2", "colour"),
    ("ber --snr 0 --vary nt=2,99", "nt=99"), ("ber --snr 0 --vary nt=2,,3", "empty"),
    ("ber --snr 0 --vary nt=2,3 --nt 2", "--nt"),
    ("ber --snr 0 --vary rm-code=1,3;2,4", "no effect"),
    ("ber --snr 0 --vary nt=2,3 --vary nr=1,2", "one setting"), ("ber --vary snr=1,2", "--snr"),
    ("ber --snr 0 --delay-spread 1", "level air"), ("ber --snr 0 --level radio", "level"),
    ("ber --snr 0 --level air --noise known", "noise"), ("ber --snr 0 --level outage", "level"),
    ("ber --snr 0 --level air --spurs a:b", "spurs"), ("ber --snr 0 --outage", "--plot"),
    ("ber --snr 0 --outage --plot a.png --doppler 0.01", "fading"),
    ("ber --snr 0 --forward repeat", "forward"), ("ber --snr 0 --correlation 2", "correlation"),
    ("ber --snr 0 --channel-file none.npy", "none.npy"), ("outage", "snr"),
    ("outage --snr 0 --scheme uncoded", "scheme"), ("outage --snr 0 --target 2", "target"),
    ("outage --snr 0 --modem sm --fading symbol", "fading"),
    ("interleaver", "--info-bits"), ("interleaver --info-bits 8 --kind 0,1", "interleaver"),
    ("rm-search --rm-code 9,3", "rm-code"), ("rm-search --rm-selection 1,1", "rm-selection"),
]


@pytest.mark.parametrize("line, named", COMMANDS, ids=[ascii(line) for line, _ in COMMANDS])
def test_commands(line, named, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *handler: None)
    assert main(shlex.split(line)) == 2
    output, message = capsys.readouterr()
    assert named in message and message.count("\n") == 1
    assert not output and not os.listdir()


def test_a_picture_that_cannot_be_written_is_found_before_the_run(capsys, tmp_path, monkeypatch):
    # The tests may run as root, who can write anywhere.
    monkeypatch.setattr(os, "access", lambda path, mode: path != tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *handler: None)
    assert main(["ber", "--snr", "0", "--plot", str(tmp_path / "a.png")]) == 1
    assert capsys.readouterr() == ("", f"coopdsm: {tmp_path / 'a.png'}: Permission denied\n")


def test_a_closed_pipe_or_full_device_gives_no_traceback(build):
    line = f"{shlex.quote(str(build))}/bin/coopdsm interleaver --info-bits 65536 --kind random"
    assert os.popen(f"({line} | head -n 1 >/dev/null) 2>&1").read() == ""
    assert os.popen(f"{line} 2>&1 >/dev/full; echo $?").read().splitlines() == [
        "coopdsm: No space left on device", "1"]


def test_an_instruction_set_that_cannot_run_is_refused(command):
    result = command("ber --snr 0", status=2, env={**os.environ, "COOPDSM_ISA": "z80"})
    assert "COOPDSM_ISA" in result.stderr


def coherent():
    return Modem("sm", 8, nt=2, nr=1, constellation="bpsk")


CALLS = [
    (lambda: Scheme("tc", colour=1), "colour"), (lambda: Scheme("tc", nt=2.5), "nt"),
    (lambda: Scheme("tc", fading="awgn"), "fading"), (lambda: Scheme("tc\0"), "scheme"),
    (lambda: Scheme("tc").link(nt=2), "nt"), (lambda: coopdsm.sweep(None, 0), "scheme"),
    (lambda: coopdsm.sweep("tc", []), "snr"),
    (lambda: coopdsm.sweep("tc", 0, frames="9"), "frames"),
    (lambda: coopdsm.sweep("tc", 0, threads=0), "threads"),
    (lambda: Transmitter("tc", 1), "sender"), (lambda: Transmitter("tc").send([0, 1]), "bits"),
    (lambda: Transmitter("tc").encode(np.full(1024, 255)), "bits"),
    (lambda: Transmitter("tc").encode("text"), "bits"), (lambda: Decoder("tc", "source"), "role"),
    (lambda: Decoder("tc", batch=-1), "batch"), (lambda: Decoder("tc").decode(), "soft"),
    (lambda: Decoder("tc").decode(np.zeros(5)), "soft"),
    (lambda: Receiver("tc").receive(0), "samples"),
    (lambda: Receiver("tc").receive(None, None), "slots"), (lambda: Modem("dsm", 0), "frame_bits"),
    (lambda: Modem("dsm", 8, fading="awgn"), "fading"), (lambda: Channel(0, 1), "nt"),
    (lambda: Channel(1, 1).apply([[1]], np.nan), "snr"),
    (lambda: Channel(2, 1).apply([1], 0), "symbols"),
    (lambda: coherent().detect(np.ones((1, 4))), "channel"),
    (lambda: coherent().detect(Observation(np.ones((1, 4)), np.ones((3, 1, 2)))), "channel"),
    (lambda: coherent().detect(Observation(np.ones((1, 4)), np.ones((1, 2)), -1)), "noise"),
    (lambda: coherent().detect(Observation(np.ones((1, 4)), np.ones((1, 2))), [1, 2]), "priors"),
    (lambda: coopdsm.zero_force(Observation(np.ones((1, 4)))), "samples"),
    (lambda: coopdsm.Exchange("tc"), "scheme"), (lambda: coopdsm.permutation("cmi", -1), "length"),
    (lambda: coopdsm.rm_search("all"), "space"), (lambda: coopdsm.capacity("dsm", 0), "modem"),
    (lambda: coopdsm.capacity_limit("drmc"), "fading"), (lambda: coopdsm.plot([]), "curve"),
]


@pytest.mark.parametrize("call, named", CALLS)
def test_python(call, named):
    with pytest.raises(ValueError, match=named):
        call()
