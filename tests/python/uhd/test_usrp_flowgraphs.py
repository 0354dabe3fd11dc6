# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs of examples/usrp on emulated USRPs, with only their variables changed."""

import shutil

import pytest
import yaml

WATCH = """
import faulthandler, os, runpy, time
faulthandler.enable()
from PyQt5 import Qt
application = Qt.QApplication([])
top = runpy.run_path("{0}.py")["{0}"]()
top.start()
while top.destination.counters()["frames"] - top.destination.counters()["lost"] < 3:
    application.processEvents()
    time.sleep(0.02)
print(top.destination.counters(), flush=True)
top.stop()
top.wait()
os._exit(0)
"""


def compile_flowgraphs(lab, root, antennas, model, nodes, prefix="", **variables):
    names = [f"{prefix}{node.rstrip('1')}_{antennas}x{antennas}" for node in nodes]
    for name, node in zip(names, nodes):
        graph = yaml.safe_load((root / "examples" / "usrp" / f"{name}.grc").read_text())
        values = {"device": f"'type=coopdsm,air=air,node={node},model={model}'", **variables}
        for block in graph["blocks"]:
            if block["name"] in values:
                block["parameters"]["value"] = values[block["name"]]
        (lab.folder / f"{name}.grc").write_text(yaml.safe_dump(graph, sort_keys=False))
    lab.python(shutil.which("grcc"), "-o", ".", *(f"{name}.grc" for name in names)).finish()
    return names


@pytest.mark.parametrize("prefix, antennas, model, rate", [
    ("", 2, "b210", "250e3"), pytest.param("", 4, "x410", "240e3", marks=pytest.mark.long),
    ("", 4, "n310", "250e3"), pytest.param("arq_", 2, "b210", "250e3", marks=pytest.mark.long),
    pytest.param("pipelined_", 4, "n310", "250e3", marks=pytest.mark.long)])
def test_the_three_flowgraphs_carry_frames_through_the_relay(prefix, antennas, model, rate, lab,
                                                             root):
    lab.air(f"--nt {antennas} --nr {antennas} --rate {rate} --snr -25 --sr-snr 30 --rd-gain 55")
    *senders, destination = compile_flowgraphs(
        lab, root, antennas, model, ["source", "relay1", "destination"], prefix, samp_rate=rate,
        guard="0.15")
    watcher = lab.python("-c", WATCH.format(destination))
    senders = [lab.python(f"{name}.py") for name in senders]
    counts = eval(watcher.finish().splitlines()[-1])
    assert counts["lost_alone"] == counts["frames"]
    assert "dropped whole" in senders[0].interrupt()
    assert "dropped whole" in senders[1].interrupt() and "packets of 256" in senders[1].printed


@pytest.mark.long
def test_a_flowgraph_stops_with_a_message_at_a_rate_that_its_radio_filters_badly(lab, root):
    lab.air("--rate 1e6")
    name, = compile_flowgraphs(lab, root, 4, "n310", ["relay1"], samp_rate="1e6")
    assert "781250 and 1250000" in lab.python(f"{name}.py").finish(1)
