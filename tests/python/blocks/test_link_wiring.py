# SPDX-License-Identifier: GPL-3.0-or-later
"""One wire a link: it carries what separate antennas do, whatever the scheme."""

import numpy as np
import pytest
from flowgraphs import Graph, Link, WiredLink, random_bits, random_bytes, through
from gnuradio import coopdsm
from numpy.testing import assert_array_equal


def small(name, **settings):
    scheme = coopdsm.Scheme(name, **settings)
    return coopdsm.Scheme(name, info_bits=1000, **settings) if scheme.info_bits > 5000 else scheme


@pytest.mark.parametrize("cut", [None, 61])
@pytest.mark.parametrize("name, settings, snr", [
    ("gdmtc", dict(nt=3, nr=2, relays=2), 0), ("drmc", {}, 3), ("dttcm", {}, 5.5)])
def test_it_loses_the_very_frames_that_separate_antennas_lose(name, settings, snr, cut):
    scheme = small(name, **settings)
    data = random_bytes(20 * coopdsm.packet_capacity(scheme) - 1)
    separate, wired = Link(scheme, snr, side=snr), WiredLink(scheme, snr, scheme.relays)
    assert_array_equal(wired.carry(data, cut), separate.carry(data)[0])
    assert wired.last.counters() == separate.last.counters()
    assert wired.last.counters()["lost_alone"] > 0


@pytest.mark.parametrize("relays", [0, 2])
@pytest.mark.parametrize("name", coopdsm.scheme_names())
def test_the_same_nodes_carry_data_with_any_scheme(name, relays):
    scheme, data = small(name), random_bytes(300)
    link = WiredLink(scheme, 45, relays)
    assert_array_equal(link.carry(data), data)
    assert [relay.counters()["forwarded"] > 0 for relay in link.relays] == [
        index < scheme.relays for index in range(relays)]


@pytest.mark.parametrize("name", ["rsc-sp", "dtc-sp"])
def test_the_same_two_users_carry_data_with_and_without_an_exchange(name):
    scheme, graph = small(name), Graph()
    users = [coopdsm.user(scheme, index=index, wiring="link") for index in (0, 1)]
    uplink = coopdsm.link_channel(scheme, snr_db=20, wiring="link")
    last = graph.join(uplink, coopdsm.base_station(scheme, wiring="link"))
    data = [random_bytes(700), random_bytes(200, seed=2)]
    for index, user in enumerate(users):
        graph.feed(data[index], user)
        graph.join(user, uplink, 1, index)
        graph.top.connect((user, 1), coopdsm.link_channel(
            scheme, "exchange", index=index, snr_db=30, fading="awgn", wiring="link"),
            (users[1 - index], 1))
    taps = [graph.tap(last, user) for user in (0, 1)]
    graph.run()
    assert [bytes(tap()) for tap in taps] == list(map(bytes, data))


@pytest.mark.parametrize("whole_receiver", [False, True])
@pytest.mark.parametrize("name", [name for name in coopdsm.scheme_names()
                                  if coopdsm.Scheme(name).users == 1])
def test_the_same_parts_make_a_relay_link_with_any_scheme(name, whole_receiver):
    scheme, graph = small(name), Graph()
    bits = random_bits(3, scheme.info_bits)
    last = (coopdsm.link_receiver if whole_receiver else coopdsm.link_decoder)(scheme, relays=1)

    def hop(path, sender, detected):
        return [coopdsm.link_channel(scheme, path, snr_db=45, frame="sender", wiring="link"),
                *[coopdsm.link_detector(scheme, sender=sender)] * detected]
    encoder, mapper = coopdsm.link_encoder(scheme), coopdsm.link_mapper(scheme)
    graph.feed(bits, encoder)
    graph.top.connect(encoder, mapper, *hop("direct", 0, not whole_receiver), last)
    graph.top.connect(mapper, *hop("to-relay", 0, True), coopdsm.link_decoder(scheme, relays=0),
                      coopdsm.link_encoder(scheme, sender=1), coopdsm.link_mapper(scheme, sender=1),
                      *hop("from-relay", 1, not whole_receiver), (last, 1))
    received = graph.tap(last)
    graph.run()
    assert_array_equal(received(), bits.ravel())


@pytest.mark.parametrize("name, settings", [("gdmtc", dict(constellation="qpsk", nt=3)),
                                            ("dttcm", {}), ("drmc", {})])
def test_encoder_and_mapper_send_what_the_numpy_transmitter_does(name, settings):
    scheme = small(name, **settings)
    bits = random_bits(2, scheme.info_bits)
    for sender in (0, 1):
        coded, = through(coopdsm.link_encoder(scheme, sender=sender), [bits], [np.uint8])
        wire, = through(coopdsm.link_mapper(scheme, sender=sender), [coded], [np.complex64])
        sent = coopdsm.Transmitter(scheme, sender).send(bits)
        assert_array_equal(wire, sent.swapaxes(1, 2).ravel())


@pytest.mark.parametrize("modem, end, widths", [
    ("dsm", "sent", [1, 1]), ("dsm", "received", [1, 1, 1]), ("sm", "received", [1, 1, 1, 6])])
def test_a_wire_holds_the_antennas_and_then_h(modem, end, widths):
    scheme = coopdsm.Scheme(modem=modem, nt=2, nr=3)
    wire = np.arange(50 * sum(widths)).astype(np.complex64).reshape(50, -1)
    streams = np.split(wire, np.cumsum(widths)[:-1], axis=1)
    apart = through(coopdsm.link_to_streams(scheme, end), [wire], [np.complex64] * len(widths))
    assert [list(stream) for stream in apart] == [list(stream.ravel()) for stream in streams]
    assert_array_equal(through(coopdsm.streams_to_link(scheme, end), streams, [np.complex64])[0],
                       wire.ravel())


@pytest.mark.parametrize("name, settings", [("tc", dict(modem="sm")), ("tc", dict(nt=3)),
                                            ("ttcm", {}), ("rsc-sp", {})])
def test_pilots_on_one_wire_serve_any_modem(name, settings):
    scheme, graph, data = small(name, **settings), Graph(), random_bytes(400)
    source, last = coopdsm.source(scheme, wiring="link"), coopdsm.destination(scheme, wiring="link")
    graph.feed(data, source)
    graph.top.connect(source, coopdsm.link_pilot_inserter(scheme), coopdsm.link_channel(
        scheme, snr_db=35, doppler=1e-4, frame="sender", wiring="link"),
        coopdsm.link_channel_estimator(scheme), last)
    received = graph.tap(last)
    graph.run()
    assert_array_equal(received(), data)


@pytest.mark.parametrize("forward, modem, fading, snr", [
    ("amplify", "sm", "frame", -1), ("amplify", "dsm", "frame", 2),
    ("amplify", "single", "symbol", -7.5), ("repeat", "sm", "frame", -1)])
def test_a_baseline_relay_loses_what_it_does_in_the_simulator(forward, modem, fading, snr):
    frames = 1000
    scheme = coopdsm.Scheme("tc", forward=forward, modem=modem, info_bits=512, nr=2,
                            nt=1 if modem == "single" else 2, interleaver="random")
    link = WiredLink(scheme, snr, fading=fading)
    link.carry(random_bytes(frames * coopdsm.packet_capacity(scheme) - 1))
    point, = coopdsm.sweep(scheme, [snr], frames=frames, threads=1, level="packet", sr_gain=0,
                           fading=fading).points
    counts = link.last.counters()
    assert counts["lost"] < 0.8 * counts["lost_alone"]
    assert counts["lost"] == pytest.approx(point.frame_errors, abs=4 * np.sqrt(2 * counts["lost"]))
    assert (link.relays[0].counters()["lost"] == 0) == (forward == "amplify")


def test_what_an_amplifying_relay_reports_crosses_the_pilot_blocks():
    scheme = coopdsm.Scheme("tc", forward="amplify", modem="sm")
    graph, data = Graph(), random_bytes(900)
    source, last = coopdsm.source(scheme, wiring="link"), coopdsm.destination(scheme, wiring="link")
    direct, before, after = (
        coopdsm.link_channel(scheme, path, snr_db=snr, frame="sender", wiring="link")
        for path, snr in (("direct", -30), ("to-relay", 30), ("from-relay", 30)))
    graph.feed(data, source)
    graph.top.connect(source, direct, last)
    graph.top.connect(source, before, coopdsm.relay(scheme, wiring="link"),
                      coopdsm.link_pilot_inserter(scheme, sender=1), after,
                      coopdsm.link_channel_estimator(scheme, sender=1), (last, 1))
    received = graph.tap(last)
    graph.run()
    assert_array_equal(received(), data)
    with pytest.raises(ValueError, match="scheme: its relay amplifies"):
        coopdsm.link_encoder(scheme, sender=1)
