# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands on emulated USRPs, each in its own process, through the real gr-uhd and UHD."""

import re
import signal
import subprocess
import time

import pytest
from flowgraphs import random_bytes
from lab import SMALL
from radios import wait_until

DATA = bytes(random_bytes(4 * 116 - 1))


@pytest.fixture(autouse=True)
def file_to_send(tmp_path):
    (tmp_path / "in").write_bytes(DATA)


@pytest.mark.parametrize("scheme, devices", [
    (SMALL, ["model=b210"] * 3),
    ("--nt 4 --nr 4 --rate 200e3", ["model=x410", "model=n310", "model=x410"])])
def test_a_relay_carries_a_file_that_the_destination_cannot_hear(scheme, devices, lab):
    """At 200e3 an N310 has an odd ratio, and an X410 none."""
    lab.air(f"{scheme} --snr -25 --sr-snr 30 --rd-gain 55")
    destination = lab.listener("destination", f"{scheme} --output out", devices[2])
    relay = lab.listener("relay1", scheme, devices[1])
    lab.node("source", f"{scheme} --input in --lead 0.5", devices[0]).finish()
    assert "0 of 4 (4 without a relay)" in destination.finish()
    assert (lab.folder / "out").read_bytes() == DATA
    assert "4 heard, 4 decoded" in relay.interrupt()
    assert "packets of 256" in relay.printed and "dropped whole" in relay.printed


@pytest.mark.parametrize("protocol", ["pipelined", "arq"])
def test_so_it_does_with_the_protocols_that_work_in_rounds(protocol, lab):
    """With arq, the acknowledgements take the same way back."""
    options = f"{SMALL} --protocol {protocol}"
    lab.air(f"{SMALL} --snr -25 --sr-snr 30 --rd-gain 55")
    destination = lab.listener("destination", f"{options} --output out")
    relay = lab.listener("relay1", options)
    lead = "--lead 0.5" if protocol == "pipelined" else "--timeout 60"
    printed = lab.node("source", f"{options} --input in {lead}").finish()
    assert ("Acknowledged: 4 frames" in printed) == (protocol == "arq")
    assert "0 of 4 (4 " in destination.finish() and (lab.folder / "out").read_bytes() == DATA
    assert "4 heard, 4 decoded" in relay.interrupt()


@pytest.mark.long
@pytest.mark.parametrize("victim", ["source", "destination"])
def test_with_arq_the_end_that_is_left_gives_up(victim, lab):
    lab.air()
    options = f"{SMALL} --protocol arq --timeout 1 --guard 0.03"
    nodes = {"destination": lab.listener("destination", f"{options} --output out"),
             "source": lab.node("source", f"{options} --input /dev/zero")}
    wait_until(lambda: (lab.folder / "out").stat().st_size > 0)
    nodes.pop(victim).kill()
    assert re.search("not arrived whole|incomplete", nodes.popitem()[1].finish(1))


def test_two_users_send_in_step(lab):
    scheme = "--scheme dtc-sp --info-bits 512 --nr 2 --rate 250e3"
    for user in "01":
        (lab.folder / user).write_bytes(DATA[int(user):][:70])
    lab.air(f"{scheme} --snr 35")
    base = lab.listener("destination", f"{scheme} --output out0 --output out1")
    users = [lab.node(f"user{user}", f"{scheme} --input {user}") for user in "10"]
    for process in (base, *users):
        process.finish()
    for user in "01":
        assert (lab.folder / f"out{user}").read_bytes() == (lab.folder / user).read_bytes()


def aimed(lab, air, source, destination, device="model=b210", lines=2):
    """The numbers in the last line of --aim that has bursts."""
    lab.air(air)
    meter = lab.listener("destination", f"{air.partition(' --snr')[0]} --aim {destination}", device)
    sender = lab.node("source", f"{air.partition(' --snr')[0]} --aim --guard 0.01 {source}")
    line = re.findall(".*SNR.*", meter.expect("SNR", lines).interrupt())[-1]
    assert "bursts sent" in sender.interrupt(0, 1)
    return {name: [float(word) for word in values.split()] for name, values
            in re.findall(r"(\w+)((?: [-+]?[\d.]+)+)", line)}


def test_aiming_shows_the_airs_snr_and_what_gains_and_ports_do_to_it(lab):
    link = "--modem single --nr 2 --rate 250e3"
    shown = aimed(lab, f"{link} --snr 32 --fading awgn --dc-offset 0 --carrier-offset 0.016",
                  "--tx-gain 45", "--rx-gain 46,40 --rx-antenna rx2,tx/rx",
                  "model=b210,rx_port=RX2")
    assert shown["SNR"][0] == pytest.approx(32 - 5, abs=1) and shown["SNR"][1] < -5
    # The air's usual level is -20 dBFS.
    assert shown["level"][0] == pytest.approx(-20 - 5 + 6, abs=1.5) and shown["clipped"] == [0, 0]
    assert shown["carrier"] == pytest.approx([2], abs=0.05)


@pytest.mark.long
def test_a_relay_that_stalls_is_late_and_a_source_that_stalls_goes_on(lab):
    lab.air()
    relay = lab.listener("relay1", f"{SMALL} --aim")
    source = lab.node("source", f"{SMALL} --aim")
    relay.expect("SNR")
    for node, seconds in ((relay, 0.6), (source, 2.5)):
        node.child.send_signal(signal.SIGSTOP)
        time.sleep(seconds)
        node.child.send_signal(signal.SIGCONT)
    relay.expect("late").expect("SNR", relay.printed.count("SNR") + 1)
    late = re.findall(r"reached the radio late: (\d+)", source.interrupt(0, 1))
    assert int(*late or [0]) <= 4


def test_a_node_and_the_air_may_be_killed_and_started_again(lab):
    air = lab.air()
    destination = lab.listener("destination", f"{SMALL} --aim")
    source = lab.node("source", f"{SMALL} --aim --guard 0.01")
    destination.expect("SNR")
    assert "another process" in lab.node("source", f"{SMALL} --aim").finish(1)
    air.kill()
    source.expect("packets were lost")
    destination.expect("no samples have come")
    heard = destination.printed.count("SNR")
    air = lab.air()
    destination.expect("SNR", heard + 1)
    assert "Sequence errors" in source.interrupt(1)
    destination.kill()
    air.expect("destination has left")
    destination = lab.listener("destination", f"{SMALL} --output out")
    lab.node("source", f"{SMALL} --input in --guard 0.01 --lead 0.5").finish()
    destination.finish()
    assert (lab.folder / "out").read_bytes() == DATA
    air.interrupt()
    assert not (lab.folder / "air").exists()


@pytest.mark.parametrize("node, line, device, status, words", [
    ("relay1", "--nt 2 --nr 1", "model=b210", 1, "B210 needs as many of each"),
    ("source", "--nt 4", "model=b210", 1, "fewer than the 4 channels"),
    ("source", "--radio-rate 1e6", "model=n310", 2, "781250 and 1250000"),
    pytest.param("source", "--clock-source external", "model=n310", 1, "10 MHz",
                 marks=pytest.mark.long),
    ("source", "", "model=b100", 1, "not one of ideal"),
    ("source", "", "node=relay2", 1, "source, relay1, destination")])
def test_a_radio_that_cannot_work_ends_with_a_message(node, line, device, status, words, lab):
    lab.air()
    printed = lab.node(node, line, device).finish(status)
    assert words in printed and "Traceback" not in printed and "Sent" not in printed


def test_a_line_arrives_at_once_and_a_closed_output_stops_the_destination(lab):
    lab.air()
    destination = lab.listener("destination", SMALL, stdout=subprocess.PIPE)
    source = lab.node("source", f"{SMALL} --lead 0.5", stdin=subprocess.PIPE)
    source.child.stdin.write(b"hello\n")
    source.child.stdin.flush()
    reader = lab.start("head", "-n1", stdin=destination.child.stdout)
    destination.child.stdout.close()
    assert reader.finish() == "hello\n"
    destination.finish(128 + signal.SIGPIPE)
    source.interrupt(-signal.SIGINT)
