# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes through the node blocks: every scheme and modem, every size, and damaged samples."""

import gc
import math
from pathlib import Path

import numpy as np
import pmt
import pytest
from flowgraphs import Graph, Link, random_bytes, through
from gnuradio import blocks, channels, coopdsm
from numpy.testing import assert_array_equal

BINARY = ["dsm", "sm", "single"]
MODEMS_OF = {"uncoded": BINARY, "tc": BINARY, "gdmtc": BINARY, "dtc": BINARY, "rmc": BINARY,
             "drmc": BINARY, "tcm": ["single"], "ttcm": ["single"], "dttcm": ["single"],
             "rsc-sp": ["sp"], "dtc-sp": ["sp"], "scc": BINARY, "dscc": BINARY, "mlpcc": BINARY}


def small(name, **settings):
    long_frames = name in ("tcm", "ttcm", "dttcm", "rsc-sp", "dtc-sp")
    return coopdsm.Scheme(name, **{"info_bits": 1000 if long_frames else None, **settings})


def frames_for(scheme, frames):
    size = int(frames * coopdsm.packet_capacity(scheme))
    return [random_bytes(size, user) for user in range(scheme.users)]


def check_arrival(link, data, cut=None):
    for received, sent in zip(link.carry(*data, cut=cut), data):
        assert_array_equal(received, sent)
    assert link.last.counters()["lost"] == 0


@pytest.mark.parametrize("modem", [*BINARY, "sp"])
@pytest.mark.parametrize("name", coopdsm.scheme_names())
def test_every_pair_of_scheme_and_modem_carries_data_or_is_refused(name, modem):
    if modem in MODEMS_OF[name]:
        scheme = coopdsm.Scheme(name, modem=modem)
        check_arrival(Link(scheme, 45, 45), frames_for(scheme, 2.5))
        return
    with pytest.raises(ValueError, match="^modem: ") as refusal:
        coopdsm.Scheme(name, modem=modem)
    assert all(word in str(refusal.value) for word in [name, *MODEMS_OF[name]])


@pytest.mark.parametrize("receiver", ["paper", "best"])
@pytest.mark.parametrize("name", coopdsm.scheme_names())
def test_every_receiver_works_without_any_noise(name, receiver):
    scheme = small(name, receiver=receiver)
    check_arrival(Link(scheme, np.inf, np.inf), frames_for(scheme, 1.5))


@pytest.mark.parametrize("size", [0, 1, 115, 116, 117, 232])
def test_input_of_any_size_arrives_and_the_last_frame_says_so(size):
    link = Link(coopdsm.Scheme(), 20)
    reports = link.listen(link.last, "report")
    check_arrival(link, [random_bytes(size)])
    assert [(report["sequence"], report["last"]) for report in reports()] == [
        (frame, frame == size // 116) for frame in range(size // 116 + 1)]


@pytest.mark.parametrize("name, snr, side", [("gdmtc", 0, 2), ("drmc", 3, 5), ("dtc-sp", 1, 11)])
def test_the_same_frames_are_lost_however_the_streams_are_cut(name, snr, side):
    scheme = small(name)
    data = frames_for(scheme, 12)
    whole, *others = (Link(scheme, snr, side, fading="frame").carry(*data, cut=cut)
                      for cut in (None, 13, 509))
    assert 0 < len(whole[0]) < len(data[0])
    for other in others:
        assert_array_equal(np.concatenate(other), np.concatenate(whole))


@pytest.mark.parametrize("name, settings", [
    ("gdmtc", dict(info_bits=65536, interleaver="random", relays=3)),
    ("uncoded", dict(info_bits=2**20, modem="single")),
    ("tc", dict(info_bits=8, modem="sm", nt=16, nr=8))])
def test_the_largest_and_smallest_codewords_run_with_default_buffers(name, settings):
    scheme = coopdsm.Scheme(name, **settings)
    check_arrival(Link(scheme, 50), frames_for(scheme, 1.5))


@pytest.mark.parametrize("receiver", ["paper", "fast", "best"])
@pytest.mark.parametrize("name", ["rsc-sp", "dtc-sp"])
@pytest.mark.parametrize("sizes", [(0, 500), (700, 130)])
def test_one_user_may_finish_before_the_other(name, receiver, sizes):
    link = Link(small(name, receiver=receiver), 15)
    check_arrival(link, [random_bytes(size) for size in sizes])


def test_each_further_relay_saves_frames():
    lost = []
    for relays in (1, 2, 3):
        scheme = coopdsm.Scheme(nt=2, nr=2, relays=relays)
        link = Link(scheme, 1)
        link.carry(*frames_for(scheme, 100))
        lost.append(link.last.counters())
    assert len({counts["lost_alone"] for counts in lost}) == 1
    assert lost[0]["lost_alone"] > lost[0]["lost"] > lost[1]["lost"] > lost[2]["lost"]


def test_reports_rates_and_counters_agree():
    scheme = coopdsm.Scheme()
    link = Link(scheme, 1, rate_window=1)
    reports = link.listen(link.last, "report")
    rates = [link.tap(link.last, port, np.float32) for port in (1, 2)]
    sent = random_bytes(116 * 200 - 1)
    received, = link.carry(sent)
    reports, counts = reports(), link.last.counters()
    intact = np.array([report["intact"] for report in reports])
    assert_array_equal(received, sent[np.repeat(intact, 116)[:-1]])
    assert_array_equal(rates[0](), ~intact)
    assert_array_equal(rates[1](), [not report["source_alone"] for report in reports])
    assert (counts["frames"], counts["lost"]) == (200, (~intact).sum())
    assert counts["lost_alone"] - counts["lost"] == sum(r["relay_helped"] for r in reports) > 20
    for key in ("snr_db", "relay_snr_db"):
        assert np.mean([report[key] for report in reports]) == pytest.approx(1, abs=1)


@pytest.mark.parametrize("policy", ["always", "crc"])
@pytest.mark.parametrize("name, snr", [("gdmtc", 2), ("drmc", 6)])
def test_a_relay_that_cannot_decode_costs_no_frame(name, snr, policy):
    scheme = coopdsm.Scheme(name, relay=policy)
    link = Link(scheme, snr, side=-8, onward=20)
    link.carry(*frames_for(scheme, 39.5))
    assert link.relays[0].counters() == {"frames": 40, "lost": 40,
                                         "forwarded": 40 * (policy == "always")}
    assert 0 < link.last.counters()["lost"] <= link.last.counters()["lost_alone"] < 40


def test_the_report_of_a_user_that_mishears_reaches_the_base_station():
    scheme = coopdsm.Scheme("dtc-sp", info_bits=2000, receiver="best")
    link, tagged = Link(scheme, 1, side=5), blocks.vector_sink_c()
    link.join(link.senders[0], tagged)
    check_arrival(link, frames_for(scheme, 4.5))
    assert link.senders[0].counters()["misheard"] == 5
    qpsk_error_rate = math.erfc(math.sqrt(10**0.5 / 2)) / 2
    assert [(tag.offset, str(tag.key), pmt.to_double(tag.value)) for tag in tagged.tags()] == [
        (frame * scheme.symbols(), "error_rate", pytest.approx(qpsk_error_rate, rel=0.2))
        for frame in range(5)]


def test_a_flowgraph_that_is_dropped_gives_its_buffers_back():
    def mappings_after_a_run():
        Link(coopdsm.Scheme(), 10).carry(random_bytes(100))
        gc.collect()
        return Path("/proc/self/maps").read_text().count("(deleted)")
    assert mappings_after_a_run() >= mappings_after_a_run()


def sent_symbols(scheme, data):
    """[nt, frames, symbols] from a Source block."""
    outputs = through(coopdsm.source(scheme), [data], [np.complex64] * scheme.nt)
    return np.reshape(outputs, (scheme.nt, -1, coopdsm.packet_symbols(scheme)))


@pytest.mark.parametrize("receiver", ["paper", "fast", "best"])
@pytest.mark.parametrize("name, modem", [("gdmtc", "dsm"), ("gdmtc", "sm"), ("dtc", "dsm"),
                                         ("drmc", "sm"), ("dttcm", "single")])
def test_damaged_samples_cost_only_the_frames_that_they_touch(name, modem, receiver):
    scheme = small(name, modem=modem, receiver=receiver)
    capacity = coopdsm.packet_capacity(scheme)
    data = random_bytes(15 * capacity - 1)
    heard = coopdsm.Channel(scheme.nt, scheme.nr, fading="frame").apply(
        sent_symbols(scheme, data).swapaxes(0, 1), 40)
    samples = heard.samples.copy()
    channel = np.repeat(heard.channel, samples.shape[2], axis=1)
    samples[1], samples[3], samples[5] = np.nan, np.inf, 0
    samples[7] = np.clip(samples[7].real, -0.01, 0.01)
    samples[9] *= 1e30
    samples[11, 0, 20] = np.nan
    channel[13] = np.nan
    inputs = [*samples.swapaxes(0, 1), *[channel] * scheme.is_coherent]

    graph, relay, last = Graph(), coopdsm.relay(scheme), coopdsm.destination(scheme)
    for port, array in enumerate(inputs):
        graph.feed(array, relay, port)
        graph.feed(array, last, port)
    onward = graph.join(relay, coopdsm.link_channel(scheme, "from-relay", snr_db=40), scheme.nt)
    graph.join(onward, last, len(inputs), len(inputs))
    relayed, received = graph.tap(relay, 0, np.complex64), graph.tap(last)
    reports = graph.listen(last, "report")
    graph.run()
    intact = np.array([report["intact"] for report in reports()])
    assert intact[::2].all() and not intact[[1, 3, 5]].any()
    assert_array_equal(received(), data[np.repeat(intact, capacity)[:-1]])
    assert np.isfinite(relayed()).all()


@pytest.mark.parametrize("relay_symbols", [0, 1000])
def test_the_destination_goes_on_when_the_relays_stream_ends(relay_symbols):
    scheme, data = coopdsm.Scheme(nt=2, nr=2), random_bytes(1000)
    source = sent_symbols(scheme, data)
    inputs = [*source, *[np.ones(relay_symbols, np.complex64)] * 2]
    assert_array_equal(through(coopdsm.destination(scheme), inputs, [np.uint8])[0], data)
    assert_array_equal(through(coopdsm.destination(scheme, relays=0), source, [np.uint8])[0], data)


def test_the_stock_channel_model_carries_a_file_to_its_last_frame():
    scheme, data, graph = coopdsm.Scheme("tc", nt=2, nr=2), random_bytes(2000), Graph()
    source, last = coopdsm.source(scheme), coopdsm.destination(scheme)
    graph.feed(data, source)
    for antenna in (0, 1):
        model = channels.channel_model(0.2, 0.002, 1, [0.6 + 0.8j], 1 + antenna)
        graph.top.connect((source, antenna), blocks.delay(8, 3), model, (last, antenna))
    received = graph.tap(last)
    graph.run()
    assert_array_equal(received(), data)


@pytest.mark.parametrize("name, settings, snr", [("tc", dict(modem="sm"), 12), ("ttcm", {}, 35),
                                                 ("rsc-sp", {}, 30)])
def test_coherent_nodes_take_the_channel_from_pilots(name, settings, snr):
    scheme, graph = small(name, **settings), Graph()
    nt, symbols = scheme.nt * scheme.users, coopdsm.packet_symbols(scheme)
    inserter = coopdsm.pilot_inserter(symbols, nt=nt)
    data = [sent[:len(sent) // (1 + user)] for user, sent in enumerate(frames_for(scheme, 6))]
    for index, sent in enumerate(data):
        sender = coopdsm.source(scheme) if scheme.users == 1 else coopdsm.user(scheme, index=index)
        graph.feed(sent, sender)
        graph.join(sender, inserter, scheme.nt, index)
    channel = coopdsm.mimo_channel(nt, scheme.nr, snr_db=snr, doppler=1e-4, seed=1,
                                   frame_symbols=coopdsm.piloted_symbols(symbols))
    estimator = coopdsm.channel_estimator(symbols, nt=nt, nr=scheme.nr)
    last = (coopdsm.destination if scheme.users == 1 else coopdsm.base_station)(scheme)
    graph.join(graph.join(graph.join(inserter, channel, nt), estimator, scheme.nr), last,
               scheme.nr + 1)
    taps = [graph.tap(last, user) for user in range(scheme.users)]
    graph.run()
    for tap, sent in zip(taps, data):
        assert_array_equal(tap(), sent)


@pytest.mark.parametrize("node, name, keywords, words", [
    ("source", "dtc-sp", {}, "scheme: .*two users"), ("source", "tc", dict(data="bits"), "data"),
    ("relay", "tc", {}, "scheme: .*no relay"), ("relay", "gdmtc", dict(index=2), "index"),
    ("destination", "rsc-sp", {}, "base station"), ("destination", "tc", dict(relays=1), "relays"),
    ("destination", "tc", dict(rate_window=-1), "rate_window"),
    ("user", "tc", dict(index=0), "scheme"), ("user", "rsc-sp", dict(index=2), "index"),
    ("base_station", "tc", {}, "destination")])
def test_refusals_name_the_argument(node, name, keywords, words):
    with pytest.raises(ValueError, match=words):
        getattr(coopdsm, node)(small(name), **keywords)
