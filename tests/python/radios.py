# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts, recordings and virtual links for the tests, all at 1e6 samples a second."""

import json
import time
from pathlib import Path

import numpy as np
import pmt
from flowgraphs import Graph
from gnuradio import blocks, coopdsm

RATE = 1e6


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def tags_of(sink, key):
    return [(tag.offset, pmt.to_python(tag.value)) for tag in sink.tags()
            if pmt.symbol_to_string(tag.key) == key]


def bursts_of(node, inputs):
    """What a node sends, as (time in samples, [antenna, sample])."""
    graph, first = Graph(), blocks.vector_sink_c()
    for port, array in enumerate(inputs):
        graph.feed(array, node, port)
    graph.top.connect(node, first)
    taps = [graph.tap(node, port, np.complex64)
            for port in range(node.output_signature().max_streams())]
    graph.run()
    samples = np.array([tap() for tap in taps])
    times, lengths = dict(tags_of(first, "tx_time")), tags_of(first, "packet_len")
    assert sum(length for _, length in lengths) == samples.shape[1]
    return [(round(sum(times[at]) * RATE), samples[:, at:at + length].copy())
            for at, length in lengths]


def timeline(bursts):
    """The bursts at their times, with silence between them."""
    start, last = bursts[-1]
    samples = np.zeros((len(last), start + last.shape[1]), np.complex64)
    for start, burst in bursts:
        samples[:, start:start + burst.shape[1]] = burst
    return samples


def write_recording(path, values, datatype, channels, **sections):
    """As another tool would: only what SigMF demands, and no annotations."""
    values.tofile(f"{path}.sigmf-data")
    fields = {"core:datatype": datatype, "core:num_channels": channels, "core:sample_rate": RATE}
    Path(f"{path}.sigmf-meta").write_text(json.dumps({"global": fields, **sections}))


class AirLink(Graph):
    """A source, its relays and a destination, each behind a virtual radio."""

    def __init__(self, scheme, data="stream", receiving={}, sending={}, **air):
        super().__init__()
        self.air = coopdsm.virtual_air(scheme, **air)
        self.source = coopdsm.radio_source(scheme, data=data, real_time=False, session=0, **sending)
        self.relays = [coopdsm.radio_relay(scheme, index=1 + i, real_time=False)
                       for i in range(scheme.relays)]
        self.destination = coopdsm.radio_destination(scheme, data=data, **receiving)
        relays = {f"relay{index}": relay for index, relay in enumerate(self.relays, 1)}
        self.sinks = {}
        for name, node in {"source": self.source, **relays}.items():
            self.sinks[name] = self.join(node, coopdsm.virtual_sink(self.air, name), scheme.nt)
            self.top.msg_connect(self.sinks[name], "async_msgs", node, "async_msgs")
        for name, node in {**relays, "destination": self.destination}.items():
            self.join(coopdsm.virtual_source(self.air, name), node, scheme.nr)

    def carry(self, data):
        self.feed(data, self.source)
        tap = self.tap(self.destination)
        self.run()
        return tap()
