# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio nodes in flowgraphs, and the rules that the virtual radio blocks enforce."""

import time

import numpy as np
import pmt
import pytest
from flowgraphs import Graph, messages, pdu, random_bytes
from gnuradio import blocks, coopdsm, gr
from radios import RATE, AirLink, bursts_of, tags_of, timeline, wait_until

SMALL = coopdsm.Scheme("gdmtc", nt=2, nr=2)
SINGLE = coopdsm.Scheme("gdmtc", modem="single", nr=1)
CAPACITY = coopdsm.packet_capacity(SMALL)


def test_each_frame_reports_and_meters_what_happened_to_it():
    link = AirLink(SMALL, receiving=dict(meters=True), snr_db=6, rd_gain=10, carrier_offset=0.02)
    reports = link.listen(link.destination, "report")
    at_relay = link.listen(link.relays[0], "report")
    meters = [link.tap(link.destination, 1 + port, np.float32) for port in range(4)]
    link.carry(random_bytes(40 * CAPACITY - 1))
    snr, carrier, iterations, helped = (meter() for meter in meters)
    assert [report["frame"] for report in reports()] == list(range(40))
    for name, meter in dict(snr_db=snr, carrier_offset=carrier, iterations=iterations,
                            relay_helped=helped).items():
        np.testing.assert_allclose([report[name] for report in reports()], meter, rtol=1e-6)
    assert 10 * np.log10(np.mean(10**(snr / 10))) == pytest.approx(6, abs=1)
    assert carrier == pytest.approx(1e4, abs=100)
    assert reports()[0]["relay_carrier_offset"] == pytest.approx([-1e4], abs=100)
    assert 0 < helped.sum() < 40 and snr[helped == 1].mean() < snr[helped == 0].mean()
    assert len(at_relay()) == 40
    assert at_relay()[0]["carrier_offset"] == pytest.approx(2e4, abs=100)
    assert at_relay()[0]["forwarded"] and at_relay()[0]["latency"] > 0


def test_three_relays_carry_what_the_source_alone_cannot():
    link = AirLink(coopdsm.Scheme("gdmtc", nt=2, nr=2, relays=3), snr_db=2, rd_gain=6)
    reports, data = link.listen(link.destination, "report"), random_bytes(20 * CAPACITY - 1)
    assert np.array_equal(link.carry(data), data)
    assert link.destination.counters()["lost_alone"] > 10
    assert reports()[-1]["relay_carrier_offset"] == pytest.approx([-12500, 6250, -6250], abs=100)


def test_the_same_seed_gives_the_same_faults_and_every_frame_is_reported():
    def run(seed):
        link = AirLink(SMALL, snr_db=12, seed=seed, overflow_rate=0.03, loss_rate=0.2)
        reports, data = link.listen(link.destination, "report"), random_bytes(50 * CAPACITY - 1)
        got = link.carry(data)
        intact = [report["intact"] for report in reports()]
        assert [report["frame"] for report in reports()] == list(range(50)) and 0 < sum(intact) < 50
        assert np.array_equal(got, data[np.repeat(intact, CAPACITY)[:-1]])
        assert link.destination.counters()["gaps"] > 0
        return intact
    assert run(1) == run(1) != run(2)


def test_a_host_slower_than_the_guard_time_is_told_that_its_bursts_are_late():
    link, data = AirLink(SMALL, snr_db=25, latency=0.006), random_bytes(20 * CAPACITY)
    assert np.array_equal(link.carry(data), data)
    assert link.sinks["relay1"].counters()["late"] >= 21
    assert link.relays[0].counters()["time_errors"] >= 19


def test_a_relay_in_real_time_drops_what_it_can_no_longer_send():
    """The last sample shows that the radio's time is past the slot, less the lead."""
    sent = bursts_of(coopdsm.radio_source(SMALL, real_time=False, guard=7e-4), [random_bytes(5)])
    graph, relay = Graph(), coopdsm.radio_relay(SMALL, guard=7e-4, lead=1e-4)
    for port, samples in enumerate(timeline(sent)[:, :sent[0][1].shape[1] + 650]):
        graph.top.connect(blocks.vector_source_c(samples.tolist()), (relay, port))
        graph.tap(relay, port)
    graph.run()
    assert (relay.counters()["late"], relay.counters()["sent"]) == (1, 0)


def test_a_source_in_real_time_stamps_bursts_ahead_of_the_computers_clock():
    before = time.time()
    bursts = bursts_of(coopdsm.radio_source(SMALL), [random_bytes(300)])
    assert before + 0.1 < bursts[0][0] / RATE < bursts[-1][0] / RATE < time.time()


@pytest.mark.parametrize("protocol", ["slots", "pipelined", "arq"])
def test_a_pdu_arrives_without_waiting_for_the_next(protocol):
    link, store = AirLink(SMALL, data="pdu", protocol=protocol, snr_db=25), blocks.message_debug()
    sender = gr.basic_block("sender", None, None)
    sender.message_port_register_out(pmt.intern("out"))
    link.top.msg_connect(sender, "out", link.source, "pdus")
    link.top.msg_connect(link.destination, "pdus", store, "store")
    sent = [random_bytes(size) for size in (3, 500, 116)]
    link.top.start()
    try:
        for count, data in enumerate(sent, 1):
            sender.message_port_pub(pmt.intern("out"), pdu(data))
            wait_until(lambda: store.num_messages() == count)
    finally:
        link.top.stop()
        link.top.wait()
    assert [bytes(data) for _, data in messages(store)] == list(map(bytes, sent))


def tag(offset, key, value):
    return gr.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F))


def stamp(seconds):
    return pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))


def burst(offset, length, when=None):
    return [tag(offset, "packet_len", pmt.from_long(length)),
            *([] if when is None else [tag(offset, "tx_time", when)])]


class Events(gr.sync_block):
    """Reads async_msgs. Its stream keeps it alive until it has as many as are due."""

    def __init__(self, due):
        super().__init__("events", [np.uint8], [])
        self.due, self.codes = due, []
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.note)

    def note(self, message):
        codes = pmt.dict_ref(pmt.cdr(message), pmt.intern("event_code"), pmt.PMT_NIL)
        self.codes.append(str(pmt.car(codes)))

    def work(self, inputs, _):
        return len(inputs[0]) if len(self.codes) < self.due else -1


@pytest.mark.parametrize("tags, level, counts, events", [
    (burst(0, 100, stamp(1)) + burst(100, 100, stamp(1.001)), 1, dict(sent=2), ["burst_ack"] * 2),
    (burst(0, 200, stamp(1)), 1.01j, dict(sent=1, clipped=1), ["burst_ack"]),
    (burst(0, 100, stamp(1)) + burst(100, 100, stamp(0.5)), 1, dict(sent=1, late=1),
     ["burst_ack", "time_error"]),
    (burst(0, 100, stamp(1)) + burst(100, 100), 1, dict(sent=1, late=1),
     ["burst_ack", "time_error"]),
    (burst(0, 200, pmt.from_double(1)), 1, dict(late=1), ["time_error"]),
    (burst(0, 150, stamp(1)) + burst(100, 100, stamp(2)), 1, dict(sent=1, underflows=1),
     ["underflow", "burst_ack"]),
    (burst(30, 100, stamp(1)), 1, dict(sent=1, stray_samples=100), ["burst_ack"]),
    ([tag(0, "tx_sob", pmt.PMT_T), tag(199, "tx_eob", pmt.PMT_T)], 1, dict(stray_samples=200), []),
], ids=["good", "loud", "late", "unstamped", "float time", "short", "stray", "sob and eob"])
def test_a_virtual_sink_enforces_the_rules_of_a_usrp_sink(tags, level, counts, events):
    graph, reader = Graph(), Events(len(events))
    sink = coopdsm.virtual_sink(coopdsm.virtual_air(SINGLE, snr_db=20), "source")
    graph.top.connect(blocks.vector_source_c([level] * 200, tags=tags), sink)
    graph.top.connect(blocks.null_source(1), reader)
    graph.top.msg_connect(sink, "async_msgs", reader, "in")
    graph.run()
    assert {name: count for name, count in sink.counters().items() if count} == counts
    assert reader.codes == events


def test_a_virtual_source_tags_every_port_at_the_start_and_after_each_overflow():
    air = coopdsm.virtual_air(SMALL, snr_db=20, overflow_rate=0.05, frequency=915e6)
    graph, source = Graph(), coopdsm.radio_source(SMALL, real_time=False)
    graph.feed(random_bytes(1000), source)
    graph.join(source, coopdsm.virtual_sink(air, "source"), 2)
    radio = coopdsm.virtual_source(air, "destination")
    sinks = [blocks.vector_sink_c() for _ in range(2)]
    for port, sink in enumerate(sinks):
        graph.top.connect((radio, port), sink)
    graph.run()
    times = tags_of(sinks[0], "rx_time")
    assert times[0][0] == 0 and len(times) == 1 + radio.counters()["overflows"] > 2
    assert tags_of(sinks[1], "rx_time") == times
    assert tags_of(sinks[1], "rx_rate") == [(at, RATE) for at, _ in times]
    assert tags_of(sinks[1], "rx_freq") == [(at, 915e6) for at, _ in times]
    assert min(np.diff([sum(when) * RATE - at for at, when in times])) > 1000


def test_a_relay_answers_in_the_radios_time_even_after_an_overflow():
    sent = bursts_of(coopdsm.radio_source(SMALL, real_time=False), [random_bytes(200)])
    samples, period = timeline(sent), sent[1][0]
    samples = np.delete(samples, np.s_[period - 1777:period - 1000], axis=1)
    tags = [tag(0, "rx_time", stamp(1.8e9 + 0.25)),
            tag(period - 1777, "rx_time", pmt.make_tuple(
                pmt.from_uint64(1800000000), pmt.from_double(0.25 + (period - 1000) / RATE)))]
    graph, sink = Graph(), blocks.vector_sink_c()
    relay = coopdsm.radio_relay(SMALL, real_time=False)
    for port in range(2):
        graph.top.connect(blocks.vector_source_c(samples[port].tolist(), tags=tags), (relay, port))
    graph.top.connect(relay, sink)
    graph.tap(relay, 1)
    graph.run()
    slot = 0.25 + (sent[0][1].shape[1] + 5000) / RATE
    assert [when for _, when in tags_of(sink, "tx_time")[:2]] == [
        (1800000000, pytest.approx(slot + frame * period / RATE, abs=1e-9)) for frame in (0, 1)]


def test_until_end_finishes_although_the_radio_goes_on():
    data = random_bytes(300)
    samples = timeline(bursts_of(coopdsm.radio_source(SMALL, real_time=False), [data]))
    graph, destination = Graph(), coopdsm.radio_destination(SMALL, until_end=True)
    for port in range(2):
        graph.top.connect(blocks.vector_source_c(samples[port].tolist(), repeat=True),
                          (destination, port))
    tap = graph.tap(destination)
    graph.run()
    assert np.array_equal(tap(), data)


def test_a_frequency_command_retunes_a_virtual_radio():
    link = AirLink(SMALL, snr_db=25, carrier_offset=0, frequency=915e6)
    reports, tuner = link.listen(link.destination, "report"), gr.basic_block("tuner", None, None)
    tuner.message_port_register_out(pmt.intern("out"))
    link.top.msg_connect(tuner, "out", link.sinks["source"], "command")
    link.top.connect(blocks.null_source(1), link.source)
    link.tap(link.destination)
    link.top.start()
    try:
        tuner.message_port_pub(pmt.intern("out"), pmt.to_pmt({"freq": 915.003e6}))
        wait_until(lambda: any(abs(each["carrier_offset"] - 3000) < 30 for each in reports()[-3:]))
    finally:
        link.top.stop()
        link.top.wait()


@pytest.mark.parametrize("make, name", [
    (lambda: coopdsm.radio_source(SMALL, sample_rate=0), "sample_rate"),
    (lambda: coopdsm.radio_source(SMALL, amplitude=1.5), "amplitude"),
    (lambda: coopdsm.radio_source(SMALL, session=4096), "session"),
    (lambda: coopdsm.radio_source(coopdsm.Scheme("rsc-sp")), "scheme"),
    (lambda: coopdsm.radio_relay(SMALL, guard=float("nan")), "guard"),
    (lambda: coopdsm.radio_relay(SMALL, guard=0.001, lead=0.002), "guard"),
    (lambda: coopdsm.radio_relay(SMALL, index=2), "index"),
    (lambda: coopdsm.radio_relay(coopdsm.Scheme("tc")), "scheme"),
    (lambda: coopdsm.radio_user(SMALL, index=0), "scheme"),
    (lambda: coopdsm.radio_destination(SMALL, link=256), "link"),
    (lambda: coopdsm.virtual_air(SMALL, snr_db=float("nan")), "snr_db"),
    (lambda: coopdsm.virtual_air(SMALL, snr_db=0, latency=-1), "latency"),
    (lambda: coopdsm.virtual_sink(coopdsm.virtual_air(coopdsm.Scheme("rsc-sp"), snr_db=0),
                                  "destination"), "node"),
    (lambda: coopdsm.radio_relay(SMALL, protocol="aloha"), "protocol"),
    (lambda: coopdsm.radio_destination(coopdsm.Scheme("rsc-sp"), protocol="arq"), "protocol"),
    (lambda: coopdsm.radio_source(SMALL, protocol="arq", timeout=0), "timeout"),
    (lambda: coopdsm.virtual_source(coopdsm.virtual_air(SMALL, snr_db=0), "relay2"), "node"),
    (lambda: coopdsm.sigmf_sink("x", channels=17), "channels"),
    (lambda: coopdsm.sigmf_source([]), "path")])
def test_a_wrong_argument_is_named(make, name):
    with pytest.raises(ValueError, match=f"^{name}: "):
        make()


@pytest.mark.parametrize("samples", [10**6, pytest.param(10**8, marks=pytest.mark.long)])
@pytest.mark.parametrize("antennas", [1, 4])
def test_noise_alone_delivers_nothing(antennas, samples):
    scheme = coopdsm.Scheme("gdmtc", nr=antennas)
    graph, destination = Graph(), coopdsm.radio_destination(scheme)
    noise = coopdsm.mimo_channel(1, antennas, frame_symbols=10000, snr_db=20, seed=1)
    graph.top.connect(blocks.null_source(8), blocks.head(8, samples), noise)
    tap = graph.tap(graph.join(noise, destination, antennas))
    graph.run()
    assert tap().size == 0 and not any(destination.counters().values())
