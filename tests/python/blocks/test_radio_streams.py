# SPDX-License-Identifier: GPL-3.0-or-later
"""Radio nodes on continuous streams, at other rates than the link's, and with data that pauses."""

import os

import numpy as np
import pmt
import pytest
from flowgraphs import Graph, random_bytes
from gnuradio import blocks, coopdsm, gr
from radios import RATE, AirLink, bursts_of, tags_of, timeline, wait_until

SMALL = coopdsm.Scheme("gdmtc", nt=2, nr=2)
CAPACITY = coopdsm.packet_capacity(SMALL)
DATA = random_bytes(5 * CAPACITY - 1)


def source(**keywords):
    return coopdsm.radio_source(SMALL, real_time=False, session=0, **keywords)


def tag(offset, key, value):
    return gr.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F))


def stamp(seconds, fraction):
    return pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))


@pytest.mark.parametrize("cut", [None, 7000])
def test_a_stream_has_each_burst_at_its_time(cut):
    graph, node = Graph(), source()
    graph.feed(DATA, node)
    stream = graph.join(node, coopdsm.burst_to_stream(2), 2)
    taps = [graph.tap(stream, port, np.complex64) for port in range(2)]
    graph.run(cut)
    expected, got = timeline(bursts_of(source(), [DATA])), np.array([tap() for tap in taps])
    assert np.array_equal(got[:, :expected.shape[1]], expected)
    assert got.shape[1] > expected.shape[1] and not got[:, expected.shape[1]:].any()


def test_bursts_from_elsewhere_start_the_stream_and_a_late_one_is_not_lost():
    tags = [tag(3 * i, "tx_time", stamp(1800000000, at / RATE)) for i, at in enumerate([5, 10, 11])]
    graph, stream = Graph(), coopdsm.burst_to_stream(1)
    graph.top.connect(blocks.vector_source_c(list(range(1, 10)), tags=tags), stream)
    tap = graph.tap(stream, 0, np.complex64)
    graph.run()
    assert tap().tolist() == [1, 2, 3, 0, 0, 4, 5, 6, 7, 8, 9]
    assert stream.counters() == {"bursts": 3, "late": 1}


@pytest.mark.parametrize("direct, enabled, radio_rate", [(0, True, None), (1, False, None),
                                                         (0, True, 1.3e6)])
def test_stock_adders_join_the_nodes(direct, enabled, radio_rate):
    """Every block has its defaults, and a relay that is silent must not hold the sum up."""
    graph = Graph()
    sender = coopdsm.radio_source(SMALL, radio_rate=radio_rate)
    relay = coopdsm.radio_relay(SMALL, enabled=enabled, radio_rate=radio_rate)
    destination = coopdsm.radio_destination(SMALL, radio_rate=radio_rate)
    sent, relayed = (coopdsm.burst_to_stream(2, sample_rate=radio_rate or RATE) for _ in "ab")
    graph.feed(DATA, sender)
    graph.join(graph.join(graph.join(sender, sent, 2), relay, 2), relayed, 2)
    for port in range(2):
        adder = blocks.add_cc()
        graph.top.connect((sent, port), blocks.multiply_const_cc(direct), (adder, 0))
        graph.top.connect((relayed, port), (adder, 1))
        graph.top.connect(adder, (destination, port))
    tap = graph.tap(destination)
    graph.run()
    assert np.array_equal(tap(), DATA)
    assert (relay.counters()["sent"] > 0, relay.counters()["late"]) == (enabled, 0)


@pytest.mark.parametrize("radio_rate", [1.024e6, 2.4e6])
def test_a_faster_radio_gets_the_same_signal_on_its_own_samples(radio_rate):
    graph, node, sink = Graph(), source(radio_rate=radio_rate), blocks.vector_sink_c()
    graph.feed(DATA[:200], node)
    graph.top.connect(node, sink)
    graph.tap(node, 1)
    graph.run()
    (_, _), (start, plain), *_ = bursts_of(source(), [DATA[:200]])
    (offset, when), (_, length) = tags_of(sink, "tx_time")[1], tags_of(sink, "packet_len")[1]
    assert sum(when) * radio_rate == pytest.approx(round(sum(when) * radio_rate), abs=1e-6)
    at = (sum(when) + np.arange(length) / radio_rate)[::37] * RATE - start
    expected = np.sinc(at[:, None] - np.arange(plain.shape[1])) @ plain[0]
    assert abs(np.array(sink.data())[offset:offset + length:37] - expected).max() < 5e-3


def test_a_relay_behind_a_faster_radio_keeps_time_across_an_overflow():
    graph, node = Graph(), source(radio_rate=2.4e6)
    graph.feed(DATA[:200], node)
    stream = graph.join(node, coopdsm.burst_to_stream(2, sample_rate=2.4e6), 2)
    taps = [graph.tap(stream, port, np.complex64) for port in range(2)]
    graph.run()
    sent = [tap() for tap in taps]
    (_, first), (period, _), *_ = bursts_of(source(), [DATA[:200]])
    gap = round(2.4 * period) - 5000
    tags = [tag(0, "rx_time", stamp(7, 0.25)),
            tag(gap, "rx_time", stamp(7, 0.25 + (gap + 1001) / 2.4e6))]
    graph, sink = Graph(), blocks.vector_sink_c()
    relay = coopdsm.radio_relay(SMALL, real_time=False, radio_rate=2.4e6)
    for port, antenna in enumerate(sent):
        samples = np.delete(antenna, np.s_[gap:gap + 1001])
        graph.top.connect(blocks.vector_source_c(samples.tolist(), tags=tags), (relay, port))
    graph.top.connect(relay, sink)
    graph.tap(relay, 1)
    graph.run()
    slot = 7.25 + (first.shape[1] + 5000) / RATE
    assert [sum(when) for _, when in tags_of(sink, "tx_time")[:2]] == pytest.approx(
        [slot, slot + period / RATE], abs=1 / 2.4e6)
    assert relay.counters()["gaps"] == 1


@pytest.mark.parametrize("idle_time, sizes", [(0.01, [5, CAPACITY + 3]), (0, [CAPACITY] * 2)])
@pytest.mark.parametrize("protocol", ["slots", "pipelined", "arq"])
def test_nothing_that_was_sent_waits_for_later_data(idle_time, sizes, protocol):
    link = AirLink(SMALL, protocol=protocol, sending=dict(idle_time=idle_time), snr_db=25)
    store = blocks.vector_sink_b()
    reading, writing = os.pipe()
    link.top.connect(blocks.file_descriptor_source(1, reading), link.source)
    link.top.connect(link.destination, store)
    link.top.start()
    try:
        for end, size in zip(np.cumsum(sizes), sizes):
            os.write(writing, bytes(DATA[end - size:end]))
            wait_until(lambda: len(store.data()) == end)
    finally:
        os.close(writing)
        link.wait()
    assert store.data() == DATA[:sum(sizes)].tolist()


def test_a_user_without_data_does_not_hold_up_the_other():
    scheme = coopdsm.Scheme("rsc-sp", info_bits=512)
    graph, air, store = Graph(), coopdsm.virtual_air(scheme, snr_db=45), blocks.vector_sink_b()
    base = coopdsm.radio_destination(scheme)
    graph.join(coopdsm.virtual_source(air, "destination"), base, scheme.nr)
    graph.tap(base, 0)
    graph.top.connect((base, 1), store)
    pipes = [os.pipe() for _ in range(2)]
    for index, (reading, _) in enumerate(pipes):
        user = coopdsm.radio_user(scheme, index=index, real_time=False, idle_time=0.01)
        graph.top.connect(blocks.file_descriptor_source(1, reading), user,
                          coopdsm.virtual_sink(air, f"user{index}"))
        graph.top.connect(coopdsm.virtual_source(air, f"user{index}"), (user, 1))
    graph.top.start()
    try:
        os.write(pipes[1][1], b"hello")
        wait_until(lambda: bytes(store.data()) == b"hello")
    finally:
        for _, writing in pipes:
            os.close(writing)
        graph.wait()


@pytest.mark.parametrize("restart", ["lock", "stop"])
def test_a_running_link_recovers_from_a_restart_and_its_relay_can_be_switched(restart):
    link = AirLink(SMALL, snr_db=30)
    link.top.connect(blocks.vector_source_b([0xAA] * 1000, True), link.source)
    store, counters = blocks.vector_sink_b(), link.destination.counters
    reports = link.listen(link.destination, "report")
    link.top.connect(link.destination, store)
    link.top.start()
    try:
        for _ in range(3):
            frames = counters()["frames"]
            wait_until(lambda: counters()["frames"] > frames + 10)
            if restart == "lock":
                link.top.lock()
                link.top.unlock()
            else:
                link.top.stop()
                link.top.wait()
                link.top.start()
        for is_on in (False, True):
            link.relays[0].set_enabled(is_on)
            wait_until(lambda: is_on != np.isnan(reports()[-1]["relay_carrier_offset"][0]))
    finally:
        link.top.stop()
        link.top.wait()
    assert counters()["lost"] == 0 and set(store.data()) == {0xAA}


@pytest.mark.parametrize("protocol", ["pipelined", "arq"])
def test_so_does_one_that_works_in_rounds(protocol):
    link = AirLink(SMALL, protocol=protocol, snr_db=30)
    link.top.connect(blocks.vector_source_b([0xAA] * 1000, True), link.source)
    store, counters = blocks.vector_sink_b(), link.destination.counters
    link.top.connect(link.destination, store)
    link.top.start()
    try:
        for _ in range(3):
            frames = counters()["frames"]
            wait_until(lambda: counters()["frames"] > frames + 40)
            link.top.lock()
            link.top.unlock()
    finally:
        link.top.stop()
        link.top.wait()
    assert counters()["lost"] == 0 and set(store.data()) == {0xAA}


@pytest.mark.parametrize("protocol", ["slots", "pipelined", "arq"])
def test_a_link_that_has_finished_runs_again(protocol):
    link = AirLink(SMALL, protocol=protocol, snr_db=30)
    data, store = blocks.vector_source_b(DATA), blocks.vector_sink_b()
    link.top.connect(data, link.source)
    link.top.connect(link.destination, store)
    for _ in range(3):
        data.rewind()
        link.run()
    assert store.data() == DATA.tolist() * 3 and link.relays[0].counters()["frames"] == 15


def test_a_destination_that_restarts_alone_loses_only_what_it_has_missed():
    bursts = bursts_of(source(), [DATA])
    samples, cuts = timeline(bursts), [bursts[2][0], bursts[3][0] - 500]
    graph, destination = Graph(), coopdsm.radio_destination(SMALL, fill=0)
    radios, store = [blocks.vector_source_c([]) for _ in range(2)], blocks.vector_sink_b()
    for port, radio in enumerate(radios):
        graph.top.connect(radio, (destination, port))
    graph.top.connect(destination, store)
    for part in np.split(samples, cuts, axis=1)[::2]:
        for radio, antenna in zip(radios, part):
            radio.set_data(antenna.tolist())
        graph.run()
    assert store.data() == np.where(np.arange(len(DATA)) // CAPACITY == 2, 0, DATA).tolist()


def radio_report(code, seconds, channel):
    fields = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), pmt.list1(pmt.intern(code)))
    fields = pmt.dict_add(fields, pmt.intern("channel"), pmt.from_uint64(channel))
    when = pmt.cons(pmt.from_long(0), pmt.from_double(seconds))
    fields = pmt.dict_add(fields, pmt.intern("time_spec"), when)
    return pmt.cons(pmt.intern("uhd_async_msg"), fields)


def test_a_late_burst_counts_once_however_often_the_radio_reports_it():
    """Burst 1 is late by itself. Then the host stalls, and bursts 3 to 5 are late together."""
    starts = [start / RATE for start, _ in bursts_of(source(), [np.resize(DATA, 1000)])]
    events = [("burst_ack", starts[0] + 0.005), *[("time_error", starts[1] + 0.001)] * 3,
              ("burst_ack", starts[2] + 0.005), *[("time_error", starts[5] + 0.001)] * 9,
              ("burst_ack", starts[6] + 0.005), ("seq_error", starts[7])]
    graph, node, radio = Graph(), source(), gr.basic_block("radio", None, None)
    radio.message_port_register_out(pmt.intern("out"))
    graph.top.msg_connect(radio, "out", node, "async_msgs")
    reading, writing = os.pipe()
    graph.top.connect(blocks.file_descriptor_source(1, reading), node)
    graph.tap(node, 0), graph.tap(node, 1)
    os.write(writing, bytes(1000))
    graph.top.start()
    try:
        wait_until(lambda: node.counters()["sent"] == 8)
        for event in events:
            for channel in range(2):
                radio.message_port_pub(pmt.intern("out"), radio_report(*event, channel))
        wait_until(lambda: node.counters()["sequence_errors"] == 2)
    finally:
        os.close(writing)
        graph.top.stop()
        graph.top.wait()
    assert node.counters()["time_errors"] == 4
