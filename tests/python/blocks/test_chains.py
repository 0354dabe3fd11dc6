# SPDX-License-Identifier: GPL-3.0-or-later
"""Parts in a chain: mismatches, tagged streams, and numbers as people write them."""

import re
import subprocess
import sys

import numpy as np
import pmt
import pytest
from flowgraphs import Graph, random_bits, through
from gnuradio import blocks, coopdsm, gr
from numpy.testing import assert_array_equal


def single(name="tc", **settings):
    return coopdsm.Scheme(name, **{"modem": "single", "nr": 1, "info_bits": 512, **settings})


def wired(block, scheme, **keywords):
    return getattr(coopdsm, block)(scheme, wiring="link", **keywords)


def chains():
    """Each with the words of the one line that it should log, or None."""
    scheme, qpsk, trellis = single(), single(constellation="qpsk"), single("ttcm")
    dsm, relayed = coopdsm.Scheme("tc"), coopdsm.Scheme()
    bits = scheme.coded_bits()

    def dsm_over(frame):
        return [coopdsm.link_mapper(dsm), coopdsm.link_to_streams(dsm, "sent"),
                coopdsm.mimo_channel(4, 1, frame_symbols=frame, snr_db=40)]

    def air(chosen, path="direct"):
        return wired("link_channel", chosen, path=path, snr_db=40, frame="sender")
    yield None, [coopdsm.turbo_encoder(scheme), coopdsm.channel_interleaver(scheme),
                 coopdsm.single_mapper(bits), blocks.throttle(8, 1e9), air(scheme),
                 coopdsm.link_detector(scheme), coopdsm.link_decoder(scheme)]
    yield None, [wired("source", dsm), air(dsm), wired("destination", dsm)]
    yield None, dsm_over(None)
    yield None, dsm_over(2 * dsm.symbols())
    yield "every 1024 symbols, within the sender's frames of 1544", dsm_over(1024)
    yield "sends single with bpsk, but the scheme .* has single with qpsk", [
        coopdsm.link_encoder(qpsk), coopdsm.single_mapper(bits)]
    yield "carries single with qpsk.* expects single with bpsk", [
        coopdsm.link_mapper(qpsk), blocks.multiply_const_cc(1), air(qpsk),
        coopdsm.link_detector(scheme)]
    yield "frames of 100 bits, but .* frames of 99 bits", [
        coopdsm.link_mapper(dsm, frame_bits=100), air(dsm),
        coopdsm.link_detector(dsm, frame_bits=99)]
    yield "carries the order of interleaver .* expects the source's code of tc", [
        coopdsm.link_encoder(scheme), coopdsm.link_mapper(scheme), air(scheme),
        coopdsm.link_detector(scheme), coopdsm.turbo_decoder(scheme)]
    yield "interleaver .* expects the order of interleaver", [
        coopdsm.interleaver(64, seed=1), coopdsm.deinterleaver(64, seed=2)]
    yield "expects a detector's metrics", [
        coopdsm.link_encoder(trellis), coopdsm.link_mapper(trellis), air(trellis),
        coopdsm.link_detector(trellis, frame_bits=trellis.coded_bits()),
        coopdsm.ttcm_decoder(trellis)]
    yield "take the Receiver", [coopdsm.link_encoder(single("scc")), blocks.char_to_float(),
                                coopdsm.link_decoder(single("scc"))]
    yield "carries pilots", [wired("source", scheme), coopdsm.link_pilot_inserter(scheme),
                             air(scheme), wired("destination", scheme)]
    yield "over the path direct in place of to-relay 1", [
        wired("source", relayed), air(relayed), wired("relay", relayed)]
    yield "input 0 carries", [wired("source", relayed), air(relayed, "to-relay"),
                              wired("relay", relayed), air(relayed),
                              wired("destination", relayed, relays=0)]


def run_chains():
    for words, chain in chains():
        print(f"CHAIN {words}", flush=True)
        graph = Graph()
        graph.feed(random_bits(10), chain[0])
        for first, second in zip(chain, chain[1:]):
            graph.join(first, second, second.input_signature().min_streams())
        graph.tap(chain[-1])
        graph.run()


def test_a_mismatch_is_logged_once_and_a_sound_chain_logs_nothing(root):
    # In a process of its own, since GNU Radio's log cannot be captured once it is open.
    log = subprocess.check_output(
        [sys.executable, "-c", "from blocks.test_chains import run_chains; run_chains()"],
        cwd=root / "tests" / "python", stderr=subprocess.STDOUT, text=True)
    before, *parts = log.split("CHAIN ")
    assert len(parts) == 15
    for words, *lines in map(str.splitlines, parts):
        assert len(lines) == (words != "None") and all(re.search(words, line) for line in lines), (
            words, lines)


def test_a_channel_takes_its_frame_from_the_mapper_before_it():
    scheme, graph, bits = coopdsm.Scheme(), Graph(), random_bits(20, 2056)
    mapper, detector = coopdsm.dsm_mapper(2056), coopdsm.dsm_detector(2056, output="bits")
    assert scheme.symbols() == 1032
    graph.feed(bits, mapper)
    graph.join(graph.join(mapper, coopdsm.mimo_channel(4, 4, snr_db=40), 4), detector, 4)
    received = graph.tap(detector)
    graph.run()
    assert_array_equal(received(), bits.ravel())


def tag(offset, key, value):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": pmt.to_pmt(value)})


def tags_of(sink, key):
    return [(found.offset, pmt.to_python(found.value)) for found in sink.tags()
            if str(found.key) == key]


@pytest.mark.parametrize("cut", [None, 7])
@pytest.mark.parametrize("modem", ["dsm", "sm"])
def test_tagged_packets_of_any_length_come_back_as_they_went_in(modem, cut):
    scheme, graph = coopdsm.Scheme("tc", modem=modem, info_bits=64), Graph()
    lengths, tagged = [64, 1, 200, 63, 128], dict(length_tag="packet_len")
    starts, bits = np.cumsum([0, *lengths])[:-1].tolist(), random_bits(sum(lengths))
    tags = [tag(start, key, value) for start, length in zip(starts, lengths)
            for key, value in (("packet_len", length), ("name", f"at {start}"))]
    mapper, sink = coopdsm.link_mapper(scheme, frame_bits=150, **tagged), blocks.vector_sink_b()
    symbols = blocks.vector_sink_c(4)
    graph.top.connect(
        blocks.vector_source_b(bits.tolist(), tags=tags), coopdsm.link_encoder(scheme, **tagged),
        coopdsm.interleaver(70, **tagged), mapper, coopdsm.link_pilot_inserter(scheme, **tagged),
        coopdsm.link_channel(scheme, snr_db=40, frame="sender", wiring="link"),
        coopdsm.link_channel_estimator(scheme, **tagged),
        coopdsm.link_detector(scheme, frame_bits=150, **tagged),
        coopdsm.deinterleaver(70, item_size=4, **tagged),
        coopdsm.link_decoder(scheme, **tagged), sink)
    graph.top.connect(mapper, symbols)
    graph.run(cut)
    assert_array_equal(sink.data(), bits)
    assert tags_of(sink, "packet_len") == list(zip(starts, lengths))
    assert tags_of(sink, "name") == [(start, f"at {start}") for start in starts]
    assert not tags_of(sink, "padding")
    offsets, sizes = zip(*tags_of(symbols, "packet_len"))
    assert [*offsets, len(symbols.data()) // 4] == np.cumsum([0, *sizes]).tolist()


def test_a_part_tags_each_frame_of_a_plain_stream_on_every_antenna():
    graph, mapper = Graph(), coopdsm.dsm_mapper(30, nt=2, length_tag="packet_len")
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    graph.feed(random_bits(90), mapper)
    for port, sink in enumerate(sinks):
        graph.top.connect((mapper, port), sink)
    graph.run()
    assert [tags_of(sink, "packet_len") for sink in sinks] == [[(0, 22), (22, 22), (44, 22)]] * 2


def test_whole_numbers_may_be_floats():
    scheme, items = coopdsm.Scheme(), np.arange(3, dtype=np.uint8)
    for order in ([2.0, 0.0, 1.0], np.array([2, 0, 1], np.float32)):
        block = coopdsm.interleaver(6 / 2, kind=order, seed=1e3, item_size=np.float64(1))
        assert_array_equal(through(block, [items], [np.uint8])[0], [2, 0, 1])
    assert coopdsm.destination(scheme, relays=1.0, rate_window=1e3, fill=0.0)
    assert coopdsm.mimo_channel(2.0, 2.0, frame_symbols=1e3, snr_db=3, seed=1e3)
    assert coopdsm.radio_relay(scheme, index=1.0, link=2.0)
    assert coopdsm.packet_symbols(scheme, 1.0) == coopdsm.packet_symbols(scheme, 1)


@pytest.mark.parametrize("call, words", [
    (lambda: coopdsm.dsm_mapper(10.5), "frame_bits: must be a whole number, not 10.5"),
    (lambda: coopdsm.error_counter(8, window=float("nan")), "window: must be a whole"),
    (lambda: coopdsm.error_counter(8, window=1e12), "window: .* out of range"),
    (lambda: coopdsm.mimo_channel(2, 2.5, snr_db=0), "nr: must be a whole"),
    (lambda: coopdsm.destination(single(), relays=0.5), "relays: must be a whole"),
    (lambda: coopdsm.destination(single(), fill=256), "fill: "),
    (lambda: coopdsm.destination(single(), fill=0, data="pdu"), "fill: "),
    (lambda: coopdsm.source(single(), idle_time=-1), "idle_time: "),
    (lambda: coopdsm.source(single(), wiring="bus"), "wiring: "),
    (lambda: coopdsm.link_channel(single(), snr_db=0, sr_gain=3), "sr_gain: "),
    (lambda: coopdsm.link_mapper(single(), sender=4), "sender: ")])
def test_refusals_name_the_argument(call, words):
    with pytest.raises(ValueError, match=words):
        call()
