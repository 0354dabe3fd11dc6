# SPDX-License-Identifier: GPL-3.0-or-later
"""Data that trickles, gaps that are filled, and settings that move while a flowgraph runs."""

import contextlib
import os
import subprocess
import sys

import numpy as np
import pmt
import pytest
from flowgraphs import Graph, Link, WiredLink, pdu, random_bytes, through, wait_for
from gnuradio import blocks, coopdsm, gr
from numpy.testing import assert_allclose, assert_array_equal

COMPLEX = np.complex64


@contextlib.contextmanager
def typing_into(graph, *inputs):
    """Runs the flowgraph, and gives a file to write to for each input."""
    files = []
    for block in inputs:
        reading, writing = os.pipe()
        size = block.input_signature().sizeof_stream_item(0)
        graph.top.connect(blocks.file_descriptor_source(size, reading), block)
        files.append(open(writing, "wb", buffering=0))
    graph.top.start()
    try:
        yield files
    finally:
        for file in files:
            file.close()
        graph.wait()


class Poster(gr.sync_block):
    """Posts the bytes that it gets as PDUs."""

    def __init__(self, graph, sender):
        super().__init__("poster", [np.uint8], [])
        self.message_port_register_out(pmt.intern("out"))
        graph.top.msg_connect(self, "out", sender, "pdus")

    def work(self, inputs, outputs):
        self.message_port_pub(pmt.intern("out"), pdu(inputs[0]))
        return len(inputs[0])


def sink_on(graph, block, port=0, make=blocks.vector_sink_b):
    sink = make()
    graph.top.connect((block, port), sink)
    return sink


def test_each_line_arrives_without_the_next():
    link = WiredLink(coopdsm.Scheme(), 30, sending=dict(idle_time=0.01))
    sink, reports, typed = sink_on(link, link.last), link.listen(link.last, "report"), b""
    with typing_into(link, link.source) as (keyboard,):
        for line in (b"hello", b"x" * 116, b"y" * 117):
            keyboard.write(line)
            typed += line
            wait_for(lambda: bytes(sink.data()) == typed)
    assert [(report["size"], report["last"]) for report in reports()] == [
        (5, False), (116, False), (116, False), (1, False), (0, True)]


@pytest.mark.parametrize("data", ["stream", "pdu"])
@pytest.mark.parametrize("name", ["rsc-sp", "dtc-sp"])
def test_a_user_that_has_nothing_to_say_does_not_hold_the_other_up(name, data, monkeypatch):
    user = coopdsm.user
    monkeypatch.setattr(coopdsm, "user", lambda *a, **k: user(*a, idle_time=0.01, **k), False)
    link = Link(coopdsm.Scheme(name, info_bits=1000), 30, data=data)
    lines = [(0, b"hello"), (0, b"anybody?" * 40), (1, b"yes"), (0, b"good")]
    if data == "stream":
        sinks, typed = [sink_on(link, link.last, port) for port in (0, 1)], [b"", b""]
        with typing_into(link, *link.senders) as keyboards:
            for index, line in lines:
                keyboards[index].write(line)
                typed[index] += line
                wait_for(lambda: [bytes(sink.data()) for sink in sinks] == typed)
    else:
        stores = [link.listen(link.last, f"pdus{index}") for index in (0, 1)]
        posters = [Poster(link, sender) for sender in link.senders]
        with typing_into(link, *posters) as keyboards:
            for index, line in lines:
                keyboards[index].write(line)
                wait_for(lambda: b"".join(bytes(got) for _, got in stores[index]()).endswith(line))
    assert link.last.counters()["lost"] == 0


def test_a_lost_frame_leaves_a_gap_of_its_own_size():
    link = WiredLink(coopdsm.Scheme(nt=2, nr=2), 3, relays=0, receiving=dict(fill=9, rate_window=1))
    lost, data = link.tap(link.last, 1, np.float32), random_bytes(116 * 80).reshape(80, -1)
    received = link.carry(data, cut=50)
    data[lost()[:80] > 0] = 9
    assert len(lost()) == 81 and 10 < lost().sum() < 70
    assert_array_equal(received[:data.size], data.ravel())
    assert len(received) == data.size + 116 * lost()[80]


def test_two_users_gaps_keep_their_streams_aligned():
    link = Link(coopdsm.Scheme("rsc-sp", info_bits=1024), 12, fading="frame", fill=9)
    data = [random_bytes(116 * 60 - 1, user) for user in (0, 1)]
    for received, sent in zip(link.carry(*data), data):
        gaps = received[:len(sent)] != sent
        assert gaps.any() and not gaps.all() and (received[:len(sent)][gaps] == 9).all()


def test_a_relay_can_be_switched_off_and_on_while_it_runs():
    link = WiredLink(coopdsm.Scheme(modem="sm"), 20)
    link.channels[0].set_snr_db(-30)
    reports = link.listen(link.last, "report")
    sink_on(link, link.last)
    with typing_into(link, link.source) as (keyboard,):
        for frames, enabled in enumerate([True, False, True], 1):
            link.relays[0].set_enabled(enabled)
            keyboard.write(bytes(116))
            wait_for(lambda: link.last.counters()["frames"] == frames)
    assert [report["intact"] for report in reports()[:3]] == [True, False, True]
    assert np.isnan(reports()[1]["relay_snr_db"][0])
    assert link.relays[0].counters() == {"frames": 4, "lost": 0, "forwarded": 3}
    with pytest.raises(ValueError, match="enabled: only a relay"):
        link.source.set_enabled(False)


def test_doppler_and_rice_factor_change_at_the_next_frame():
    graph, channel = Graph(), coopdsm.mimo_channel(1, 1, frame_symbols=100, snr_db=np.inf, seed=4)
    sink = sink_on(graph, channel, make=blocks.vector_sink_c)
    with typing_into(graph, channel) as (keyboard,):
        for sent, (doppler, rice_k) in enumerate([(None, None), (0.01, None), (0, 6), (0, 6)], 1):
            channel.set_doppler(doppler)
            channel.set_rice_k(rice_k)
            keyboard.write(np.ones(75, COMPLEX).tobytes())
            wait_for(lambda: len(sink.data()) == 75 * sent)
    expected = [coopdsm.Channel(1, 1, fading="frame", seed=4, **fading).apply(
        np.ones((3, 1, 100), COMPLEX), np.inf).samples[frame, 0]
        for frame, fading in enumerate([{}, dict(doppler=0.01), dict(rice_k=6)])]
    assert_allclose(sink.data(), np.ravel(expected), atol=1e-5)
    with pytest.raises(ValueError, match="doppler: "):
        channel.set_doppler(2)


@pytest.mark.parametrize("path, gain", [("direct", 1), ("to-relay", 1 / 0.2**2),
                                        ("from-relay", 1 / 0.8**2)])
def test_the_relays_position_sets_the_gains_of_its_paths(path, gain):
    channel = coopdsm.link_channel(coopdsm.Scheme(modem="single", nr=1), path, snr_db=0,
                                   relay_position=0.5)
    channel.set_relay_position(0.2)
    noise, = through(channel, [np.zeros(20000, COMPLEX)], [COMPLEX])
    assert np.var(noise) == pytest.approx(1 / gain, rel=0.05)


def first_noise(channel):
    return through(channel, [np.zeros(1, COMPLEX)], [COMPLEX])[0][0]


def draw():
    scheme = coopdsm.Scheme("uncoded", modem="single", nr=1)
    return [str(first_noise(channel)) for channel in (
        coopdsm.mimo_channel(1, 1, frame_symbols=9, snr_db=0),
        coopdsm.link_channel(scheme, snr_db=0, seed="random"),
        coopdsm.link_channel(scheme, snr_db=0))]


def test_only_a_seeded_channel_repeats_in_another_process(root):
    draws = [subprocess.check_output(
        [sys.executable, "-c", "from blocks.test_live_links import draw; print(*draw())"],
        cwd=root / "tests" / "python", text=True).split() for _ in range(2)]
    assert [first == second for first, second in zip(*draws, strict=True)] == [False, False, True]


def test_h_stays_true_when_one_of_two_senders_has_finished():
    sent = [np.ones(40, COMPLEX), np.ones(10, COMPLEX)]
    channel = coopdsm.mimo_channel(2, 2, frame_symbols=10, snr_db=10, seed=1)
    truth = coopdsm.Channel(2, 2, fading="frame", seed=1).apply(np.ones((4, 2, 10), COMPLEX), 10)
    matrices = through(channel, sent, [COMPLEX] * 3)[2]
    assert_array_equal(matrices.reshape(4, 10, 2, 2)[:, :1], truth.channel)


def test_correlation_and_measured_channels_reach_the_blocks(tmp_path):
    def matrices(channel):
        return through(channel, [np.zeros(4000, COMPLEX)] * 2, [COMPLEX] * 3)[2].reshape(-1, 4)
    channel = coopdsm.mimo_channel(2, 2, frame_symbols=1, snr_db=0, seed=1, correlation=0.2)
    channel.set_correlation(0.9)
    channel.set_rx_correlation(0.5)
    assert_allclose(np.cov(matrices(channel).T)[0], [1, 0.9, 0.5, 0.45], atol=0.06)
    np.save(tmp_path / "h.npy", np.array([[[1, 1j], [-1, 1]]], COMPLEX))
    channel = coopdsm.link_channel(coopdsm.Scheme(nt=2, nr=2), snr_db=0,
                                   channel_file=tmp_path / "h.npy")
    assert_allclose(abs(matrices(channel) @ [1, -1j, -1, 1]), 4, rtol=1e-5)
