# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block starts cleanly each time, whether its last run finished or was cut off."""

import numpy as np
import pytest
from flowgraphs import Graph, Link, WiredLink, wait_for
from gnuradio import analog, blocks, channels, coopdsm, filter, gr


def scheme(name="gdmtc", **settings):
    return coopdsm.Scheme(name, **{"info_bits": 512, "interleaver": "random", **settings})


DSM, SM = scheme(nt=2, nr=2), scheme(modem="sm", nt=2, nr=3)
USERS, TRELLIS, SHORT = scheme("dtc-sp"), scheme("dttcm"), coopdsm.Scheme("drmc")
TAGGED = dict(length_tag="packet_len")
# Each block's arguments, and a third of the items that each input gets.
BLOCKS = {
    "source": ([DSM], {}, 50), "relay": ([SM], {}, 300), "user": ([USERS], dict(index=0), 300),
    "destination": ([DSM], dict(rate_window=9, fill=7), 800),
    "base_station": ([USERS], dict(rate_window=9, fill=7), 1000),
    "turbo_encoder": ([DSM], TAGGED, 400), "turbo_decoder": ([DSM], {}, 900),
    "reed_muller_encoder": ([SHORT], {}, 10), "reed_muller_decoder": ([SHORT], {}, 10),
    "ttcm_encoder": ([TRELLIS], {}, 400), "ttcm_decoder": ([TRELLIS], {}, 1500),
    "relay_parity_encoder": ([DSM], {}, 400), "joint_decoder": ([DSM], {}, 900),
    "iterative_receiver": ([SM], {}, 400), "interleaver": ([64], {}, 50),
    "deinterleaver": ([64], TAGGED, 50), "channel_interleaver": ([DSM], {}, 900),
    "channel_deinterleaver": ([DSM], {}, 900), "two_user_encoder": ([USERS], dict(index=1), 400),
    "two_user_decoder": ([USERS], {}, 1500), "exchange_mapper": ([USERS], {}, 400),
    "exchange_detector": ([USERS], {}, 200), "zero_forcer": ([], {}, 50),
    **{f"{modem}_{part}": ([64], {}, 50) for modem in ("dsm", "sm", "single", "sphere")
       for part in ("mapper", "detector")},
    "pilot_inserter": ([64], {}, 50), "channel_estimator": ([64], {}, 70),
    "error_counter": ([64], dict(window=9), 50),
    "mimo_channel": ([2, 3], dict(frame_symbols=64, snr_db=3, seed=1, doppler=0.01), 50),
    "link_channel": ([SM], dict(snr_db=3, wiring="link"), 400),
    "link_encoder": ([DSM], {}, 400), "link_decoder": ([DSM], {}, 900),
    "link_mapper": ([SM], {}, 900), "link_detector": ([SM], {}, 300),
    "link_receiver": ([DSM], {}, 600), "link_pilot_inserter": ([SM], {}, 300),
    "link_channel_estimator": ([SM], {}, 300), "link_to_streams": ([SM, "received"], {}, 50),
    "streams_to_link": ([SM, "received"], {}, 50),
}
# The radios are restarted as whole links below and in test_radio_streams.py, the views in theirs.
ELSEWHERE = ("radio_", "virtual_", "sigmf_", "burst_", "picture_")


def test_the_table_has_every_block(root):
    described = {path.name[len("coopdsm_"):].split(".")[0] for path in root.glob("grc/coopdsm_*")}
    made = {name for name in described & set(dir(coopdsm))
            if not name.startswith(ELSEWHERE) and not name.endswith("_view")}
    assert made <= set(BLOCKS)


class Bench(Graph):
    """One block between sources that can be rewound, and sinks that can be emptied."""

    def __init__(self, name):
        super().__init__()
        arguments, keywords, self.third = BLOCKS[name]
        block = getattr(coopdsm, name)(*arguments, **keywords)
        sizes = [[side.sizeof_stream_item(port) for port in range(side.max_streams())]
                 for side in (block.input_signature(), block.output_signature())]
        self.sources = [blocks.vector_source_b([], vlen=size) for size in sizes[0]]
        self.sinks = [blocks.vector_sink_b(size) for size in sizes[1]]
        self.sizes = sizes[0]
        self.gates = [blocks.throttle(size, 1e9) for size in self.sizes]
        for port, source in enumerate(self.sources):
            self.top.connect(source, self.gates[port], (block, port))
        for port, sink in enumerate(self.sinks):
            self.top.connect((block, port), sink)

    def load(self, items, seed, repeat=False):
        generator = np.random.default_rng(seed)
        for source, size in zip(self.sources, self.sizes):
            data = (generator.integers(0, 2, items, np.uint8) if size == 1
                    else generator.normal(size=items * size // 4).astype(np.float32))
            source.set_data(data.view(np.uint8).tolist())
            source.set_repeat(repeat)
            source.rewind()
        for sink in self.sinks:
            sink.reset()

    def outputs(self):
        self.load(3 * self.third, seed=1)
        self.run()
        return [(bytes(sink.data()), [(tag.offset, str(tag.key)) for tag in sink.tags()])
                for sink in self.sinks]


@pytest.mark.parametrize("name", BLOCKS)
def test_a_block_does_the_same_after_a_finished_run_and_after_a_stopped_one(name):
    bench = Bench(name)
    first = bench.outputs()
    assert any(data for data, _ in first)
    assert bench.outputs() == first
    bench.load(3 * bench.third + 1, seed=2, repeat=True)
    bench.top.start(97)
    wait_for(lambda: bench.gates[0].nitems_written(0) > 4 * bench.third)
    bench.top.stop()
    bench.top.wait()
    assert bench.outputs() == first


def lock_and_unlock(top):
    top.lock()
    top.unlock()


def stop_and_start(top):
    top.stop()
    top.wait()
    top.start()


def endless(graph, senders, last):
    for port, sender in enumerate(senders):
        graph.top.connect(blocks.vector_source_b([0xAA] * 1000, True), sender)
        graph.top.connect((last, port), blocks.null_sink(1))
    return graph.top, last, "lost"


def nodes(link):
    return endless(link, link.senders, link.last)


def one_wire(link):
    return endless(link, [link.source], link.last)


def parts(chosen):
    top, bits = gr.top_block(), analog.random_uniform_source_b(0, 2, 1)
    counter = coopdsm.error_counter(chosen.info_bits)
    top.connect(bits, coopdsm.link_encoder(chosen), coopdsm.link_mapper(chosen),
                coopdsm.link_pilot_inserter(chosen, frame="codeword"),
                coopdsm.link_channel(chosen, snr_db=40, frame="sender", wiring="link"),
                coopdsm.link_channel_estimator(chosen, frame="codeword"),
                coopdsm.link_detector(chosen), coopdsm.link_decoder(chosen, relays=0), (counter, 1))
    top.connect(bits, counter)
    return top, counter, "frame_errors"


def radios(chosen):
    graph, air = Graph(), coopdsm.virtual_air(chosen, snr_db=35)
    timing = dict(real_time=False, guard=0.002)
    last = coopdsm.radio_destination(chosen, guard=0.002)
    graph.join(coopdsm.virtual_source(air, "destination"), last, chosen.nr)
    if chosen.users == 1:
        senders = [coopdsm.radio_source(chosen, **timing)]
        relay = coopdsm.radio_relay(chosen, **timing)
        graph.join(senders[0], coopdsm.virtual_sink(air, "source"), chosen.nt)
        graph.join(coopdsm.virtual_source(air, "relay1"), relay, chosen.nr)
        graph.join(relay, coopdsm.virtual_sink(air, "relay1"), chosen.nt)
    else:
        senders = [coopdsm.radio_user(chosen, index=index, **timing) for index in (0, 1)]
        for index, user in enumerate(senders):
            graph.join(coopdsm.virtual_source(air, f"user{index}"), user, 1, 1)
            graph.join(user, coopdsm.virtual_sink(air, f"user{index}"))
    return endless(graph, senders, last)


def through_stock_blocks(stages):
    graph, source, last = Graph(), coopdsm.source(DSM), coopdsm.destination(DSM, relays=0)
    for antenna in (0, 1):
        graph.top.connect((source, antenna), *stages(), (last, antenna))
    return endless(graph, [source], last)


def channel_model():
    return [blocks.delay(8, 3), channels.channel_model(0.01, 0.002, 1, [0.6 + 0.8j])]


def pulse_shaping():
    """The two filters delay by 16 symbols, and the Delay makes that a whole frame."""
    taps = filter.firdes.root_raised_cosine(2, 2, 1, 0.35, 33)
    return [filter.interp_fir_filter_ccf(2, taps), filter.fir_filter_ccf(2, taps),
            blocks.delay(8, coopdsm.packet_symbols(DSM) - 16)]


LINKS = {
    "channel model": lambda: through_stock_blocks(channel_model),
    "pulse shaping": lambda: through_stock_blocks(pulse_shaping),
    "radios": lambda: radios(DSM), "two users' radios": lambda: radios(USERS),
    "nodes": lambda: nodes(Link(SM, 35)), "two users": lambda: nodes(Link(USERS, 35)),
    "one wire": lambda: one_wire(WiredLink(DSM, 35)), "parts": lambda: parts(SM),
    "long parts": lambda: parts(scheme("uncoded", modem="sm", info_bits=2**18)),
}


@pytest.mark.parametrize("restart", [lock_and_unlock, stop_and_start])
@pytest.mark.parametrize("kind", LINKS)
def test_a_running_link_recovers_at_once(kind, restart):
    top, last, lost = LINKS[kind]()
    top.start()
    try:
        for _ in range(3):
            frames = last.counters()["frames"]
            wait_for(lambda: last.counters()["frames"] >= frames + 5)
            restart(top)
        frames = last.counters()["frames"]
        wait_for(lambda: last.counters()["frames"] >= frames + 5)
    finally:
        top.stop()
        top.wait()
    # Stock filters spoil the first frame of each of the four runs.
    assert last.counters()[lost] <= (4 if kind in ("channel model", "pulse shaping") else 0)
