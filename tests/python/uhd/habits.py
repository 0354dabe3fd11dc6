# SPDX-License-Identifier: GPL-3.0-or-later
"""Tries the emulated USRPs through gr-uhd, and prints what they did. Only `lab` may run it."""

import json
import time

import numpy as np
import pmt
from gnuradio import blocks, coopdsm, gr, uhd
from gnuradio.coopdsm import usrp

RATE = 250e3


def open_block(model, side, channels=2, rate=RATE, args="", node=None):
    node = node or ("relay1" if side == "rx" else "source")
    address = f"type=coopdsm,air=air,node={node},{model}"
    streams = uhd.stream_args(cpu_format="fc32", channels=list(range(channels)), args=args)
    block = (uhd.usrp_source(address, streams) if side == "rx"
             else uhd.usrp_sink(address, streams, "packet_len"))
    block.set_samp_rate(rate)
    return block


def refusal(action):
    try:
        action()
    except (RuntimeError, ValueError) as error:
        return str(error)
    return ""


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)


def tag(key, value):
    return gr.python_to_tag((0, pmt.intern(key), value, pmt.PMT_F))


class Pausing(gr.sync_block):
    def __init__(self, pause):
        super().__init__("pausing", [np.complex64], [np.complex64])
        self.pause = pause

    def work(self, inputs, outputs):
        if self.pause and self.nitems_read(0) == 0:
            inputs = [inputs[0][:1000]]
        elif self.pause:
            time.sleep(self.pause)
            self.pause = 0
        outputs[0][:len(inputs[0])] = inputs[0]
        return len(inputs[0])


def burst(top, sink, samples, seconds, pause):
    stamp = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(round(seconds % 1, 1)))
    tags = [tag("tx_time", stamp), tag("packet_len", pmt.from_long(len(samples)))]
    stream = top.kept_alive = Pausing(pause)
    top.connect(blocks.vector_source_c(samples, tags=tags), stream)
    for port in range(2):
        top.connect(stream, (sink, port))


def events(sink, ahead, count, pause=0):
    """What the device says of a burst of 5000 samples, once it has said `count` things.

    The burst is `ahead` seconds in the future, or else stamped 0. The host pauses for so many
    seconds after its first 1000 samples.
    """
    store = blocks.message_debug()
    sink.start()
    sink.stop()
    top = gr.top_block()
    if ahead is None:
        sink.set_time_now(uhd.time_spec(100))
    when = 0 if ahead is None else round(sink.get_time_now().get_real_secs() + ahead, 1)
    burst(top, sink, np.zeros(5000), when, pause)
    top.msg_connect(sink, "async_msgs", store, "store")
    top.run()
    wait_for(lambda: store.nmsgs(pmt.intern("store")) + store.num_messages() >= count)
    time.sleep(0.15)
    found = [store.get_message(i) for i in range(store.num_messages())]
    while (message := store.delete_head_nowait(pmt.intern("store"))) is not None:
        found.append(message)
    return [str(pmt.car(pmt.dict_ref(pmt.cdr(message), pmt.intern("event_code"), pmt.PMT_NIL)))
            for message in found]


def time_factor(model, prepared):
    sink = open_block(model, "tx", rate=1e6)
    sink.set_time_now(uhd.time_spec(time.time()))
    if prepared:
        usrp.prepare(sink=sink)
    sink.start()
    return sink.get_time_now().get_real_secs() / time.time()


def x410_events(ticks, prepared):
    sink = open_block("model=x410", "tx", rate=240e3)
    sink.set_time_now(uhd.time_spec(100, ticks / sink.get_clock_rate()))
    if prepared:
        usrp.prepare(sink=sink)
    return sorted(set(events(sink, 0.7, 2)))


def unprepared_source(model, rate, seconds):
    """A Radio Source's counters, behind a radio whose time was set carelessly."""
    sink, top = open_block(model, "tx", rate=rate), gr.top_block()
    sink.set_time_now(uhd.time_spec(seconds, 1 / sink.get_clock_rate()))
    source = coopdsm.radio_source(coopdsm.Scheme("tc", nt=2), sample_rate=rate, lead=0.3)
    top.connect(blocks.vector_source_b([1]), source)
    for port in range(2):
        top.connect((source, port), (sink, port))
    top.msg_connect(sink, "async_msgs", source, "async_msgs")
    top.run()
    return [source.counters()[name] for name in ("sent", "time_errors")]


def unequal_channels():
    source, sink = open_block("model=b210", "rx", 1), open_block("model=b210", "tx", node="relay1")
    return refusal(lambda: usrp.prepare(source, sink))


def with_reference(device, clock="internal", pulses="internal"):
    sink = open_block(device, "tx")
    sink.set_clock_source(clock, 0)
    sink.set_time_source(pulses, 0)
    return (refusal(lambda: usrp.prepare(sink=sink))
            or round(sink.get_time_now().get_real_secs() - time.time()))


def rate_refusal(model, rate):
    return refusal(lambda: usrp.prepare(sink=open_block(model, "tx", rate=rate), sample_rate=rate))


usrp._PATIENCE = 1.3
print("RESULT", json.dumps({
    "time": [time_factor("model=b210", False),
             time_factor("model=b210,master_clock_rate=16e6", False),
             time_factor("model=b210", True), time_factor("model=ideal", False)],
    "odd tick": [x410_events(0, False), x410_events(1, False), x410_events(1, True)],
    "late": [events(open_block("model=b210", "tx", args=args), None, 2)
             for args in ("", usrp.TX_STREAM_ARGS)],
    "source": [unprepared_source("model=b210", RATE, 2 * 10**9),
               unprepared_source("model=x410", 240e3, 5)],
    "underflow": events(open_block("model=b210", "tx", args=usrp.TX_STREAM_ARGS), 0.5, 2, 0.7),
    "x410 rate": open_block("model=x410", "tx", rate=1e6).get_samp_rate(),
    "rate refusals": [rate_refusal("model=x410", 1e6), rate_refusal("model=n310", 1e6),
                      rate_refusal("model=n310", 1.25e6)],
    "channels": unequal_channels(),
    "port": refusal(lambda: open_block("model=b210", "tx").set_antenna("RX2", 0)),
    "reference": [with_reference("", clock="external"), with_reference("", pulses="external"),
                  with_reference("reference=yes", "external", "external")],
}))
