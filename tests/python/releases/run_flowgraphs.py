# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the saved flowgraphs that it is given as GRC does, and runs those that need no radio.

The example chat waits for a keyboard, so it is only opened.
"""

import inspect
import os
import runpy
import sys
import time
from pathlib import Path

import yaml
from gnuradio import gr
from gnuradio.grc.core.platform import Platform
from PyQt5 import QtWidgets

# What the last block of a flowgraph calls all its frames, and the lost ones.
COUNTERS = (("frames", "lost"), ("frames", "frame_errors"))


def carries_data(top):
    counts = [block.counters() for name, block in vars(top).items()
              if name in ("destination", "base_station", "errors")]
    return any(count[all_frames] >= 2 and 2 * count[lost] < count[all_frames]
               for count in counts for all_frames, lost in COUNTERS if lost in count)


def run(top, qt):
    if hasattr(top, "rate"):
        top.set_rate(top.rate * 10)
    top.start()
    deadline = time.monotonic() + 90
    while not carries_data(top):
        assert time.monotonic() < deadline
        qt.processEvents()
        time.sleep(0.01)
    top.stop()
    top.wait()


def main():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    qt, kept = QtWidgets.QApplication([]), []
    newer = {"install_prefix": gr.prefix()} if "install_prefix" in inspect.getsource(
        Platform.Config) else {}
    grc = Platform(name="tests", prefs=gr.prefs(), version=gr.version(), **newer,
                   version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()))
    grc.build_library()
    for file in map(Path, sys.argv[1:]):
        graph, script = grc.load_and_generate_flow_graph(str(file), os.getcwd())
        wires = {(wire.source_block.name, wire.source_port.key, wire.sink_block.name,
                  wire.sink_port.key) for wire in graph.connections}
        assert script and wires == set(map(tuple, yaml.safe_load(file.read_text())["connections"]))
        if file.parent.name != "usrp" and file.stem != "chat":
            kept.append(runpy.run_path(script)[file.stem]())
            run(kept[-1], qt)
        print("works:", file, flush=True)
    # GNU Radio's Qt sinks crash if the collector takes their window before them.
    os._exit(0)


if __name__ == "__main__":
    main()
