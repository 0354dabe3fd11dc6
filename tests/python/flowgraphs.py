# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds and runs small flowgraphs for the tests. Data enters and leaves as NumPy arrays."""

import tempfile
import threading
import time

import numpy as np
import pmt
from gnuradio import blocks, coopdsm, gr


def random_bytes(count, seed=1):
    return np.random.default_rng(seed).integers(0, 256, count, np.uint8)


def random_bits(*shape, seed=1):
    return np.random.default_rng(seed).integers(0, 2, shape, np.uint8)


def pdu(data):
    return pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data)))


def messages(store):
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


class Graph:
    def __init__(self):
        self.top = gr.top_block()
        self.files = []

    def file(self):
        self.files.append(tempfile.NamedTemporaryFile())
        return self.files[-1].name

    def feed(self, array, block, port=0):
        size = block.input_signature().sizeof_stream_item(port)
        if np.size(array) == 0:
            source = blocks.vector_source_b([], vlen=size)
        else:
            name = self.file()
            np.ascontiguousarray(array).tofile(name)
            source = blocks.file_source(size, name)
        self.top.connect(source, (block, port))

    def tap(self, block, port=0, dtype=np.uint8):
        """Returns a function that gives the output, once the flowgraph has run."""
        name = self.file()
        sink = blocks.file_sink(block.output_signature().sizeof_stream_item(port), name)
        self.top.connect((block, port), sink)
        return lambda: np.fromfile(name, dtype)

    def listen(self, block, port):
        store = blocks.message_debug()
        self.top.msg_connect(block, port, store, "store")
        return lambda: messages(store)

    def join(self, first, second, count=1, offset=0):
        for port in range(count):
            self.top.connect((first, port), (second, offset + port))
        return second

    def wait(self):
        """Fails, rather than hangs, if the flowgraph does not end by itself."""
        waiter = threading.Thread(target=self.top.wait, daemon=True)
        waiter.start()
        waiter.join(120)
        hung = waiter.is_alive()
        self.top.stop()
        assert not hung, "the flowgraph did not finish"

    def run(self, cut=None):
        """`cut` is the most items that the scheduler asks of any block at once."""
        self.top.start(*([cut] if cut else []))
        self.wait()


def through(block, inputs, dtypes, cut=None):
    """The outputs of one block, as flat arrays."""
    graph = Graph()
    for port, array in enumerate(inputs):
        graph.feed(array, block, port)
    taps = [graph.tap(block, port, dtype) for port, dtype in enumerate(dtypes)]
    graph.run(cut)
    return [tap() for tap in taps]


def slot_inputs(heard, coherent=True):
    """An Observation of [frames, nr, symbols] as a block takes it."""
    frames, nr, symbols = heard.samples.shape
    shape = (frames, symbols, *heard.channel.shape[-2:])
    matrices = [np.broadcast_to(heard.channel, shape)] if coherent else []
    return [heard.samples[:, antenna] for antenna in range(nr)] + matrices


class Link(Graph):
    """All nodes of a scheme, joined by channels. `side` is the SNR at the relays or the users."""

    def __init__(self, scheme, snr, side=40, onward=None, data="stream", fading=None,
                 **receiving):
        super().__init__()
        slot = scheme.nr + scheme.is_coherent
        direct = coopdsm.link_channel(scheme, snr_db=snr, fading=fading)
        if scheme.users == 1:
            self.senders = [coopdsm.source(scheme, data=data)]
            self.last = coopdsm.destination(scheme, data=data, **receiving)
            self.join(self.senders[0], direct, scheme.nt)
        else:
            self.senders = [coopdsm.user(scheme, index=index, data=data) for index in (0, 1)]
            self.last = coopdsm.base_station(scheme, data=data, **receiving)
            for index, user in enumerate(self.senders):
                self.join(user, direct, 1, index)
                if scheme.name == "dtc-sp":
                    exchange = coopdsm.link_channel(scheme, "exchange", index=index, snr_db=side,
                                                    fading="awgn")
                    self.top.connect((user, 1), exchange)
                    self.join(exchange, self.senders[1 - index], 2, int(data == "stream"))
        self.join(direct, self.last, slot)
        self.relays = [coopdsm.relay(scheme, index=1 + i) for i in range(scheme.relays)]
        for index, relay in enumerate(self.relays, 1):
            before = coopdsm.link_channel(scheme, "to-relay", index=index, snr_db=side)
            after = coopdsm.link_channel(scheme, "from-relay", index=index,
                                         snr_db=snr if onward is None else onward)
            self.join(self.join(self.senders[0], before, scheme.nt), relay, slot)
            self.join(self.join(relay, after, scheme.nt), self.last, slot, index * slot)

    def carry(self, *data, cut=None):
        """Sends each user's bytes, and returns what arrives of them."""
        for sender, sent in zip(self.senders, data, strict=True):
            self.feed(sent, sender)
        taps = [self.tap(self.last, user) for user in range(len(data))]
        self.run(cut)
        return [tap() for tap in taps]


class WiredLink(Graph):
    """A source, so many relays and a destination, with one wire a link."""

    def __init__(self, scheme, snr, relays=1, sending=(), receiving=(), **channel):
        super().__init__()
        self.source = coopdsm.source(scheme, wiring="link", **dict(sending))
        self.last = coopdsm.destination(scheme, wiring="link", relays=relays, **dict(receiving))
        self.channels = [coopdsm.link_channel(scheme, snr_db=snr, wiring="link", **channel)]
        self.top.connect(self.source, self.channels[0], self.last)
        self.relays = []
        for index in range(1, relays + 1):
            before, after = (coopdsm.link_channel(scheme, path, index=index, snr_db=snr,
                                                  wiring="link", **channel)
                             for path in ("to-relay", "from-relay"))
            self.relays.append(coopdsm.relay(scheme, index=index, wiring="link"))
            self.channels += [before, after]
            self.top.connect(self.source, before, self.relays[-1], after, (self.last, index))

    def carry(self, data, cut=None):
        self.feed(data, self.source)
        received = self.tap(self.last)
        self.run(cut)
        return received()


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not come to pass"
        time.sleep(0.002)
