# SPDX-License-Identifier: GPL-3.0-or-later
"""--protocol pipelined and arq, on recordings and in the demo."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import test_radio_commands
from flowgraphs import random_bytes
from test_radio_commands import CAPACITY, DATA, lost_frames, samples_of

run, no_radios = test_radio_commands.run, test_radio_commands.no_radios
SMALL = "--nt 2 --nr 2"


def goodput(printed):
    return float(re.search(r"^Goodput: ([\d.]+) kbit/s", printed, re.M)[1])


def test_a_pipelined_relay_makes_up_for_a_recording_of_the_source_that_is_missing(run):
    options = f"--protocol pipelined {SMALL}"
    Path("in").write_bytes(3 * DATA)
    run(f"source --radio file:sent --input in {options}")
    assert "18 heard, 18 decoded" in run(f"relay --radio file:sent --output relayed {options}")
    for recordings, alone in (("sent", 0), ("relayed", 18), ("sent --radio file:relayed", 0)):
        printed = run(f"destination --radio file:{recordings} --output out {options}")
        assert f"0 of 18 ({alone} without a relay)" in printed and "epeated" not in printed
        assert Path("out").read_bytes() == 3 * DATA


def test_a_pipelined_frame_that_is_spoilt_costs_none_of_its_neighbours(run):
    run("source --radio file:sent --input in --protocol pipelined")
    samples = samples_of("sent")
    samples[1500 + 2 * 2064 + 20:][:2000] = samples[1500:][:2000][::-1]
    samples.tofile("sent.sigmf-data")
    printed = run("destination --radio file:sent --output out --protocol pipelined", 1)
    assert lost_frames(printed) == [2]
    assert Path("out").read_bytes() == DATA[:2 * CAPACITY] + DATA[3 * CAPACITY:]


def test_a_node_on_the_wrong_protocol_is_told_so(run):
    run("source --radio file:sent --input in --protocol pipelined")
    for line in ("destination --output out", "relay --output relayed"):
        assert "the protocol pipelined, and this node slots" in run(f"{line} --radio file:sent", 1)


@pytest.mark.parametrize("line, words", [
    ("source --radio file:sent --input in --protocol arq", "which a recording cannot do"),
    ("destination --radio soapy:driver=x --frequency 1e9 --protocol arq", "use a USRP"),
    ("source --radio uhd:type=x --frequency 1e9 --scheme rsc-sp --user 0 --protocol arq",
     "needs a scheme with one source"),
    ("demo --air --scheme rsc-sp --protocol pipelined", "needs a scheme with one source"),
    ("demo --air --protocol arq --timeout 0", "--timeout"), ("demo --protocol aloha", "pipelined")])
def test_what_cannot_work_is_refused(line, words, run):
    assert words in run(line, 2)


@pytest.mark.parametrize("protocol, least, most", [("slots", 80, 82), ("pipelined", 230, 300),
                                                   ("arq", 330, 450)])
def test_the_demo_gives_the_goodput(protocol, least, most, run):
    """The upper limits are what the payload alone would allow."""
    Path("in").write_bytes(random_bytes(32 * CAPACITY - 1))
    assert least < goodput(run(f"demo --air --input in --snr 15 --protocol {protocol}")) < most


def test_arq_loses_nothing_where_a_third_of_the_frames_are_lost_without_it(run):
    line = "demo --air --input in --output out --snr 1 --sr-gain 4 --rd-gain 2 --loss-rate 0.15"
    Path("in").write_bytes(data := bytes(random_bytes(150 * CAPACITY)))
    assert len(lost_frames(run(f"{line} --protocol pipelined", 1))) > 25
    assert "by a relay" in run(f"{line} --protocol arq") and Path("out").read_bytes() == data


def test_arq_gives_up_on_a_hopeless_link(run):
    printed = run("demo --air --input in --protocol arq --snr -40 --timeout 0.1 --scheme uncoded "
                  "--modem single --nr 1 --constellation 16qam --info-bits 512", 1)
    assert "gave up" in printed and "incomplete; 0 of" in printed


@pytest.mark.long
@pytest.mark.parametrize("protocol", ["pipelined", "arq"])
def test_under_faults_memory_stays_flat_for_many_frames(protocol, tmp_path):
    def peak_memory(frames):
        data = random_bytes(frames * CAPACITY - 1)
        data.tofile(tmp_path / "in")
        line = (f"demo --air --protocol {protocol} --input in --output out {SMALL} --snr 6 "
                "--sr-gain 4 --rd-gain 2 --overflow-rate 0.003 --loss-rate 0.1")
        script = (f"import sys; sys.path[:] = {sys.path}; import coopdsm_cli; "
                  "print(coopdsm_cli.main(sys.argv[1:]), open('/proc/self/status').read())")
        printed = subprocess.check_output([sys.executable, "-c", script, *line.split()], text=True,
                                          cwd=tmp_path)
        kept = np.ones(frames, bool)
        kept[lost_frames(printed)] = False
        assert kept.all() if protocol == "arq" else 0.7 < kept.mean() < 1
        assert f"\n{int(not kept.all())} Name:" in printed
        assert np.array_equal(np.fromfile(tmp_path / "out", np.uint8),
                              data[np.repeat(kept, CAPACITY)[:-1]])
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", printed)[1])

    assert peak_memory(10**5) < peak_memory(3000) + 2**22
