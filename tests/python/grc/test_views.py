# SPDX-License-Identifier: GPL-3.0-or-later
"""The views hold what the link did, paint it, and begin each run empty."""

import numpy as np
import pmt
import pytest
import test_grc
from flowgraphs import Graph, WiredLink, random_bytes, wait_for
from gnuradio import blocks, coopdsm
from radios import AirLink

qt = test_grc.qt
pytestmark = pytest.mark.usefixtures("qt")


def pixels_of(view, size=(420, 260)):
    view.widget.resize(*size)
    image = view.widget.grab().toImage()
    image = image.convertToFormat(image.Format_RGB32)
    rows = np.frombuffer(image.constBits().asstring(image.byteCount()), np.uint32)
    return rows.reshape(image.height(), -1) & 0xFFFFFF


def area_of(colour, view):
    return (pixels_of(view) == colour.rgb() & 0xFFFFFF).sum()


def test_frames_and_slots_show_what_the_destination_counted():
    link = WiredLink(coopdsm.Scheme(nt=2, nr=2, relays=2), 2, relays=2)
    link.relays[1].set_enabled(False)
    frames, slots = coopdsm.frame_view(), coopdsm.slot_view()
    for view in (frames, slots):
        link.top.msg_connect(link.last, "report", view, "report")
    link.carry(random_bytes(116 * 200 - 1))
    counts = link.last.counters()
    expected = [200 - counts["lost_alone"], counts["lost_alone"] - counts["lost"], counts["lost"]]
    assert list(frames._counts().values()) == expected and min(expected) > 20
    areas = np.array([area_of(colour, frames) for colour, _ in frames._legend()])
    assert 200 * areas / areas.sum() == pytest.approx(expected, abs=4)
    assert np.mean(slots._slots(), axis=0) == pytest.approx([2, 2, np.nan], abs=2.5, nan_ok=True)
    source, first, second = (area_of(colour, slots) for colour, _ in slots._legend())
    assert min(source, first) > 20 * second
    assert frames.start() and slots.start()
    assert not slots._slots() and not any(frames._counts().values())


def test_frames_of_one_burst_share_a_column_of_the_slot_view():
    link = AirLink(coopdsm.Scheme(nt=2, nr=2), protocol="arq", snr_db=20)
    view = coopdsm.slot_view()
    link.top.msg_connect(link.destination, "report", view, "report")
    link.carry(random_bytes(116 * 30 - 1))
    assert [column.frames for column in view._columns] == [24, 6]
    assert area_of(view._legend()[0][0], view) > 10 * area_of(view._legend()[1][0], view)


def test_a_view_passes_over_other_messages_and_counts_a_radios_run_of_lost_frames():
    view = coopdsm.frame_view()
    for message in (pmt.PMT_NIL, pmt.intern("word"), pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(1, 0)),
                    pmt.to_pmt({"intact": False, "count": 7})):
        view._take(message)
    assert view._counts() == {"direct": 0, "with a relay": 0, "lost": 7}


@pytest.mark.parametrize("settings", [dict(nt=3), dict(modem="sm", nt=16), dict(modem="single")])
def test_the_antenna_view_shows_the_one_antenna_that_sends_each_symbol(settings):
    scheme, graph = coopdsm.Scheme(**settings), Graph()
    source, view = coopdsm.source(scheme, wiring="link"), coopdsm.antenna_view(scheme)
    graph.feed(random_bytes(50), source)
    sent = graph.tap(source, 0, np.complex64)
    graph.join(source, view)
    graph.run()
    assert ((view._symbols != 0).sum(axis=1) == 1).all() and len(view._symbols) >= 15
    assert view._symbols.tobytes() in sent().tobytes()
    assert len(np.unique(pixels_of(view))) > 3


def test_error_rates_lie_on_a_logarithmic_scale():
    graph, rates = Graph(), [0.1, 0.001, 0]
    view = coopdsm.error_rate_view(["a", "b", "c"])
    for port, rate in enumerate(rates):
        graph.top.connect(blocks.vector_source_f([rate], True), blocks.throttle(4, 1e5),
                          (view, port))
    graph.top.start()
    colours = [colour.rgb() & 0xFFFFFF for colour, _ in view._legend()]

    heights = []

    def has_three_lines():
        plot = pixels_of(view, (3000, 260))[45:]
        rows = [np.flatnonzero((plot == colour).any(axis=1)) for colour in colours]
        heights[:] = [found.mean() for found in rows if len(found)]
        return len(heights) == 3
    wait_for(has_three_lines)
    top, middle, bottom = heights
    graph.top.stop()
    graph.top.wait()
    assert view._rates() == pytest.approx(rates)
    assert middle - top == pytest.approx(2 * (bottom - middle), abs=4)


def test_a_picture_arrives_as_drawn_in_every_run():
    graph, head = Graph(), blocks.head(1, 3 * 45 * 30 + 100)
    source, view = coopdsm.picture_source(45, 30.0), coopdsm.picture_view(45, 30)
    graph.top.connect(source, head, view)
    for _ in range(2):
        head.reset()
        graph.run()
        assert np.array_equal(view._picture, source._picture)
    red, green, blue = source._picture[-1, 0].astype(int)
    assert len(np.unique(source._picture.reshape(-1, 3), axis=0)) > 100
    assert (pixels_of(view) == red << 16 | green << 8 | blue).any()
    with pytest.raises(ValueError, match="height: "):
        coopdsm.picture_view(45, 0)
