# SPDX-License-Identifier: GPL-3.0-or-later
"""Nodes that take and give PDUs."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pmt
import pytest
from flowgraphs import Graph, Link, pdu, random_bytes
from gnuradio import coopdsm, gr

OUT = pmt.intern("out")


class Poster(gr.sync_block):
    """Posts its messages all at once, and finishes."""

    def __init__(self, link, sender, messages):
        super().__init__("poster", [np.uint8], [])
        self.message_port_register_out(OUT)
        self.messages = messages
        link.feed(np.zeros(1, np.uint8), self)
        link.top.msg_connect(self, "out", sender, "pdus")

    def work(self, inputs, outputs):
        for message in self.messages:
            self.message_port_pub(OUT, message)
        return 1


def carry(link, *messages):
    posters = [Poster(link, *pair) for pair in zip(link.senders, messages)]
    ports = ["pdus"] if len(posters) == 1 else ["pdus0", "pdus1"]
    stores = [link.listen(link.last, port) for port in ports]
    link.run()
    return [[bytes(data) for _, data in store()] for store in stores]


@pytest.mark.parametrize("name, info_bits", [("gdmtc", None), ("drmc", None), ("rsc-sp", 1000),
                                             ("dtc-sp", 1000)])
def test_pdus_of_any_size_arrive_whole_and_the_flowgraph_finishes(name, info_bits):
    scheme = coopdsm.Scheme(name, info_bits=info_bits)
    capacity = coopdsm.packet_capacity(scheme)
    sizes = [1, capacity, 0, capacity + 1, 3 * capacity, 5]
    sent = [[bytes(random_bytes(size, user)) for size in sizes[2 * user:]]
            for user in range(scheme.users)]
    link = Link(scheme, 25, data="pdu")
    assert carry(link, *([pdu(data) for data in own] for own in sent)) == sent


def test_a_reader_of_both_users_gets_their_last_messages():
    link = Link(coopdsm.Scheme("rsc-sp", info_bits=600), 25, data="pdu")
    posters = [Poster(link, user, [pdu(b"word")] * count)
               for user, count in zip(link.senders, (1, 100))]
    reports = link.listen(link.last, "report")
    link.run()
    assert posters and sum(report["size"] for report in reports()) == 404


def test_a_pdu_that_lacks_a_packet_is_not_delivered():
    link = Link(coopdsm.Scheme("tc"), 1, data="pdu")
    reports = link.listen(link.last, "report")
    sent = [bytes(random_bytes(300, seed)) for seed in range(40)]
    received, = carry(link, map(pdu, sent))
    whole = np.reshape([report["intact"] for report in reports()][:120], (40, 3)).all(axis=1)
    assert received == [data for data, arrived in zip(sent, whole) if arrived]
    assert 0 < len(received) < 40 and link.last.counters()["pdus"] == len(received)


def refuse_some():
    wrong = [pmt.intern("text"), pmt.PMT_NIL, pmt.from_long(3), pmt.make_u8vector(4, 0),
             pmt.cons(pmt.PMT_NIL, pmt.make_f32vector(4, 0))]
    too_long = pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(4 * 2**20 + 1, 0))
    link = Link(coopdsm.Scheme("tc"), 25, data="pdu")
    assert carry(link, [pdu(b"a"), too_long, *wrong * 2, pdu(b"b")]) == [[b"a", b"b"]]
    assert link.senders[0].counters() == {"frames": 3, "pdus": 2, "pdus_refused": 11,
                                          "pdus_dropped": 0}


def test_wrong_pdus_are_logged_and_counted_and_the_rest_goes_on():
    # In a process of its own, since GNU Radio's log cannot be captured once it is open.
    log = subprocess.check_output(
        [sys.executable, "-c", "from blocks.test_node_pdus import *; refuse_some()"],
        cwd=Path(__file__).parents[1], stderr=subprocess.STDOUT, text=True)
    assert "refused a PDU of 4194305 bytes" in log
    assert "not a PDU of bytes (10 so far)" in log


def test_a_source_that_outruns_the_link_has_every_pdu_queued_or_counted():
    """The link stands still while 100 MiB are posted. With their overhead, 31 PDUs fit."""

    class Dam(gr.sync_block):
        def work(self, inputs, outputs):
            counts = source.counters()
            return -1 if counts["pdus"] + counts["pdus_dropped"] == 100 else 0

    graph, source = Graph(), coopdsm.source(coopdsm.Scheme("tc", modem="single"), data="pdu")
    poster = Poster(graph, source, [pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(2**20, 0))] * 100)
    dam = graph.join(source, Dam("dam", [np.complex64], []))
    graph.run()
    assert poster and dam
    assert (source.counters()["pdus"], source.counters()["pdus_dropped"]) == (31, 69)
