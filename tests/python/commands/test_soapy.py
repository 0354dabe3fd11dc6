# SPDX-License-Identifier: GPL-3.0-or-later
"""source and destination through the real gr-soapy, on the device of tests/soapy."""

import signal
import subprocess
import time

import numpy as np
import pytest
from flowgraphs import random_bytes

RADIO = "--radio soapy:driver=coopdsm_file,path=tape"
LINK = "--frequency 433e6 --nt 2 --nr 2 --rate 250e3"


@pytest.fixture(scope="module")
def module_folder(root, tmp_path_factory):
    flags = subprocess.run("pkg-config --cflags --libs SoapySDR".split(), capture_output=True,
                           text=True)
    if flags.returncode:
        pytest.skip("SoapySDR's headers (libsoapysdr-dev) are missing")
    folder = tmp_path_factory.mktemp("soapy")
    subprocess.run(["c++", "-std=c++17", "-shared", "-fPIC", root / "tests/soapy/file_radio.cc",
                    "-o", folder / "libfile_radio.so", *flags.stdout.split()], check=True)
    return folder


@pytest.fixture
def soapy(lab, module_folder):
    lab.environment["SOAPY_SDR_PLUGIN_PATH"] = str(module_folder)
    return lab


def test_a_stream_with_a_pause_crosses_radios_that_are_faster_than_the_link(soapy):
    data, tape = bytes(random_bytes(400)), soapy.folder / "tape"
    source = soapy.command(f"source {RADIO} {LINK} --tx-antenna 'antenna a'", stdin=subprocess.PIPE)
    source.child.stdin.write(data[:10])
    source.child.stdin.flush()
    # The radio is fed while the source has nothing to send.
    while not tape.exists() or tape.stat().st_size < 16 * 200000:
        assert source.child.poll() is None, source.printed
        time.sleep(0.01)
    source.child.stdin.write(data[10:])
    source.child.stdin.close()
    assert "runs at 320000" in source.finish()
    samples = np.fromfile(tape, np.complex64)
    assert 0.05 < np.mean(samples != 0) < 0.5 and not samples[-50000:].any()
    soapy.command(f"destination {RADIO} {LINK} --output out").finish()
    assert (soapy.folder / "out").read_bytes() == data


def test_a_driver_that_fails_to_start_gives_a_message_and_an_exit(soapy):
    assert "come loose" in soapy.command(f"destination {RADIO},broken=stream {LINK}").finish(1)


def test_ctrl_c_ends_a_flowgraph_that_hangs_in_its_start(soapy):
    destination = soapy.command(f"destination {RADIO},broken=restart {LINK}").expect("come loose")
    destination.interrupt(-signal.SIGINT)


@pytest.mark.long
def test_a_flowgraph_that_hangs_in_its_start_is_given_up(soapy):
    assert "does not start" in soapy.command(f"destination {RADIO},broken=restart {LINK}").finish(1)
