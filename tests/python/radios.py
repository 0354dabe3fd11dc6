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


def bursts_of(node, inputs, first_antenna=0):
    """What a node sends, as (time in samples, [antenna, sample])."""
    graph, first = Graph(), blocks.vector_sink_c()
    for port, array in enumerate(inputs):
        graph.feed(array, node, port)
    graph.top.connect((node, first_antenna), first)
    for port in range(first_antenna):
        graph.tap(node, port)
    taps = [graph.tap(node, port, np.complex64)
            for port in range(first_antenna, node.output_signature().max_streams())]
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

    def __init__(self, scheme, data="stream", receiving={}, sending={}, protocol="slots", **air):
        super().__init__()
        self.air = coopdsm.virtual_air(scheme, **air)
        common = dict(real_time=False, protocol=protocol)
        self.source = coopdsm.radio_source(scheme, data=data, session=0, **common, **sending)
        self.relays = [coopdsm.radio_relay(scheme, index=1 + i, **common)
                       for i in range(scheme.relays)]
        self.destination = coopdsm.radio_destination(scheme, data=data, **common, **receiving)
        relays = {f"relay{index}": relay for index, relay in enumerate(self.relays, 1)}
        nodes = {"source": self.source, **relays, "destination": self.destination}
        self.sinks = {}
        for name, node in nodes.items():
            if protocol == "arq" or name != "destination":
                self.sinks[name] = coopdsm.virtual_sink(self.air, name)
                first = node.output_signature().max_streams() - scheme.nt
                for port in range(scheme.nt):
                    self.top.connect((node, first + port), (self.sinks[name], port))
                self.top.msg_connect(self.sinks[name], "async_msgs", node, "async_msgs")
            if protocol == "arq" or name != "source":
                radio = coopdsm.virtual_source(self.air, name)
                first = node.input_signature().max_streams() - scheme.nr
                for port in range(scheme.nr):
                    self.top.connect((radio, port), (node, first + port))

    def carry(self, data):
        self.feed(data, self.source)
        tap = self.tap(self.destination)
        self.run()
        return tap()
