# SPDX-License-Identifier: GPL-3.0-or-later
"""The example flowgraphs: compiled and run as they are, and after the Scheme block has changed."""

import contextlib
import re
import select
import subprocess
import sys

import numpy as np
import pytest
import test_grc
from flowgraphs import wait_for
from gnuradio import coopdsm
from gnuradio.grc.core import Messages
from test_grc import ROOT, arrived, compiled, helped

grc, qt = test_grc.grc, test_grc.qt


def fewer_errors(better, worse, key):
    return arrived(better, key, 4) and worse.counters()[key] > 2 * better.counters()[key] + 2


def saves_some(destination):
    counts = destination.counters()
    return counts["frames"] >= 50 and counts["lost"] < 0.8 * counts["lost_alone"]


def pictures_differ(top):
    wrong = [(view._picture != top.picture._picture).mean()
             for view in (top.picture_helped, top.picture_alone)]
    return wrong[0] < 0.05 and 0.2 < wrong[1] < 0.6


# What each example shows once it has run for a while.
EXAMPLES = {
    "showpiece": lambda top: helped(top.destination) and pictures_differ(top),
    "relay_loopback": lambda top: helped(top.destination),
    "three_relays": lambda top: helped(top.destination),
    "reed_muller": lambda top: helped(top.destination),
    "trellis_coded": lambda top: helped(top.destination, 3),
    "relay_from_parts": lambda top: fewer_errors(top.errors, top.errors_alone, "frame_errors"),
    "two_users": lambda top: fewer_errors(top.base_station, top.base_station_apart, "lost"),
    "matched_code": lambda top: fewer_errors(top.destination, top.destination_turbo, "lost"),
    "baselines": lambda top: all(map(saves_some, (top.destination, top.destination_repeat,
                                                  top.destination_amplify))),
    "stock_channel_model": lambda top: arrived(top.destination, "lost", 20),
    "sm_with_pilots": lambda top: arrived(top.destination, "lost", 20),
    "gr_fec_code": lambda top: arrived(top.errors, "frame_errors", 50),
    "air_arq": lambda top: (top.destination.counters()["lost_alone"] > 0
                            and top.source.counters()["acknowledged"] > 40
                            and not top.destination.counters()["lost"]),
    "messages": lambda top: top.destination.counters()["pdus"] > 0,
}
# Their ports are a radio's or a stock block's, or they need two users.
BOUND_TO_A_SHAPE = {"air_arq", "air_loopback", "stock_channel_model", "two_users"}
NAMES = sorted(path.stem for path in ROOT.glob("examples/*.grc"))


@contextlib.contextmanager
def running(top):
    if hasattr(top, "rate"):
        top.set_rate(top.rate * 10)
    top.start()
    try:
        yield
    finally:
        top.stop()
        top.wait()


def test_every_example_is_run():
    assert set(NAMES) == {*EXAMPLES, "air_loopback", "chat"}


@pytest.mark.parametrize("file", sorted(ROOT.glob("examples/**/*.grc")), ids=lambda file: file.stem)
def test_an_example_opens_without_a_warning(file, grc, tmp_path, monkeypatch):
    said = []
    monkeypatch.setattr(Messages, "send", said.append)
    graph, path = grc.load_and_generate_flow_graph(str(file), str(tmp_path))
    assert path and not [line for line in said if re.search("(?i)warning|error", line)]
    # Later releases of GNU Radio warn of the first, and earlier ones lack the second.
    assert not {"blocks_throttle", "blocks_throttle2"} & {block.key for block in graph.blocks}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_compiles_and_shows_what_it_is_meant_to(name, grc, qt, tmp_path):
    top = compiled(grc, ROOT / "examples" / f"{name}.grc", tmp_path)
    with running(top):
        for variable in [key[4:] for key in vars(type(top)) if key.startswith("set_")]:
            getattr(top, f"set_{variable}")(getattr(top, variable))
        wait_for(lambda: qt.processEvents() or EXAMPLES[name](top))
        if hasattr(top, "grab"):
            assert not top.grab().isNull()


def test_the_showpieces_controls_move_the_link(grc, qt, tmp_path):
    top = compiled(grc, ROOT / "examples" / "showpiece.grc", tmp_path)

    def relay_snr():
        return np.mean([frame[1] for frame in top.slots._slots()] or [np.nan])
    with running(top):
        top.set_position(0.9)
        wait_for(lambda: relay_snr() > top.snr + 15)
        top.set_snr(-8)
        top.set_relay_on(False)
        wait_for(lambda: top.frames._counts()["lost"] == 400)


def test_the_chat_example_echoes_each_line_at_once(grc, tmp_path):
    _, path = grc.load_and_generate_flow_graph(str(ROOT / "examples" / "chat.grc"), str(tmp_path))
    with subprocess.Popen([sys.executable, path], bufsize=0, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        for line in (b"hello\n", b"is anybody there?\n"):
            process.stdin.write(line)
            assert select.select([process.stdout], [], [], 60)[0]
            assert process.stdout.readline() == line
    assert process.returncode == 0


def edit_scheme(graph, **settings):
    """Returns the flowgraph's errors, once the fields that are not given are at their defaults."""
    for name, field in graph.get_block("scheme").params.items():
        if name != "id":
            field.set_value(settings.get(name, field.default))
    graph.rewrite()
    graph.validate()
    return graph.get_error_messages()


def wires_of(graph):
    return sorted(wire.export_data() for wire in graph.connections)


@pytest.mark.parametrize("name", sorted(set(NAMES) - BOUND_TO_A_SHAPE))
def test_any_change_of_scheme_modem_or_antennas_leaves_an_example_valid(name, grc):
    graph = grc.make_flow_graph(str(ROOT / "examples" / f"{name}.grc"))
    wires, of_parts = wires_of(graph), any(block.key == "coopdsm_link_detector"
                                           for block in graph.blocks)
    edits = [dict(scheme=scheme) for scheme in coopdsm.scheme_names()
             if coopdsm.Scheme(scheme).users == 1 or not of_parts]
    for settings in [*edits, dict(modem="sm", nt=16, nr=8), dict(nt=3, nr=1, relays=3),
                     dict(modem="single", constellation="16qam"),
                     dict(scheme="tc", forward="repeat" if of_parts else "amplify")]:
        assert not edit_scheme(graph, **settings) and wires_of(graph) == wires, settings
    assert edit_scheme(graph, nt=1) and wires_of(graph) == wires


def test_two_users_keep_their_wires_whatever_the_scheme(grc):
    graph = grc.make_flow_graph(str(ROOT / "examples" / "two_users.grc"))
    wires = wires_of(graph)
    assert "takes a destination" in " ".join(edit_scheme(graph, scheme="gdmtc"))
    for settings in (dict(scheme="rsc-sp"), dict(scheme="dtc-sp", nr=4)):
        assert not edit_scheme(graph, **settings) and wires_of(graph) == wires


@pytest.mark.parametrize("settings", [dict(modem="sm", nt=2, nr=3), dict(scheme="tc", nt=3),
                                      dict(scheme="rsc-sp", info_bits=1000)])
def test_the_showpiece_still_carries_its_picture_after_an_edit(settings, grc, qt, tmp_path):
    graph = grc.make_flow_graph(str(ROOT / "examples" / "showpiece.grc"))
    edit_scheme(graph, **settings)
    grc.save_flow_graph(tmp_path / "showpiece.grc", graph)
    top = compiled(grc, tmp_path / "showpiece.grc", tmp_path)
    top.set_snr(20)
    with running(top):
        wait_for(lambda: np.array_equal(top.picture_helped._picture[:30],
                                        top.picture._picture[:30]))
