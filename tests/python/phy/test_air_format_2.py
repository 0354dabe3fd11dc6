# SPDX-License-Identifier: GPL-3.0-or-later
"""Version 2 of the on-air format: against docs/air-format.md, and golden vectors."""

import itertools
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from air_format import control_of, digest, head_of, identity_of, payload, shaped
from flowgraphs import random_bytes, through
from gnuradio import coopdsm
from radios import bursts_of, timeline

GOLDEN = Path(__file__).parents[2] / "data" / "air-format-2.json"
GUARD, SESSION, LINK = 5000, 3001, 201
OTHER, CARRIED, REQUESTED, HELD, RECEIVED = 0, 1, 2, 2, 3


def bits(*fields):
    return "".join(f"{value:0{width}b}" for value, width in fields)


def runs(states, with_states=True):
    lengths = [(state, len(list(run))) for state, run in itertools.groupby(states)]
    return "".join(bits((state, 2)) * with_states + bits((length, 2 * length.bit_length() - 1))
                   for state, length in lengths)


class Page:
    """The times and bursts of one link, as the page gives them."""

    def __init__(self, scheme, protocol, guard=GUARD):
        self.scheme, self.protocol, self.guard = scheme, protocol, guard
        codewords = -(-512 // scheme.info_bits)
        self.symbols = [codewords * scheme.symbols(part) for part in range(scheme.relays + 1)]
        (self.time_arq if protocol == "arq" else self.time_pipelined)()
        self.check = (16 * (scheme.fingerprint + 512 * self.period) + 2 * (self.period % 7)
                      + (protocol == "arq")) % 2**32
        self.identity = identity_of(scheme, 2, LINK, self.check)

    def length(self, words, part, frames):
        data = frames * self.symbols[part]
        pilots = 16 * (-(-data // 112) + 1) if frames and self.scheme.is_coherent else 0
        return 2 * (752 + 512 * words + data + pilots)

    def fill(self, symbols, most):
        return max(min(-(-symbols // self.symbols[0]), 65536 // self.symbols[0], most), 1)

    def time_pipelined(self):
        least = 2 * self.guard * (self.scheme.relays > 0)
        self.frames = self.fill(max(8192, least // 2), 32)
        lengths = [self.length(-(-(4 * self.frames + 16) // 58) * (part > 0), part, self.frames)
                   for part in range(len(self.symbols))]
        gap = 256 + max(sum(lengths), least) // 4096
        *self.slots, end = itertools.accumulate((each + gap for each in lengths), initial=0)
        self.period = max(end, least)

    def time_arq(self):
        relays = self.scheme.relays
        self.frames = self.fill(max(32768, 3 * self.guard // 2), 127)
        full = max(self.length(1, 0, self.frames), 2 * self.guard)
        self.gap = 512 + full // 4096
        self.report = self.length(3, 0, 0) + self.gap
        self.ack = self.gap + max(full, *(
            self.length(3, part, 1) + relays * self.report + self.guard * (relays > 0)
            for part in range(relays + 1)))
        self.period = self.ack + self.report

    def burst(self, sender, sequence, frames=(), map_bits="", kind=0):
        count = -(-(len(map_bits) + 16) // 58) if map_bits else 0
        fields = ([(kind, 2), (sender, 3), (count, 2), (len(frames), 7), (SESSION, 12),
                   (sequence, 16)] if self.protocol == "arq" else
                  [(sender, 2), (count, 2), (len(frames), 6), (SESSION, 12), (sequence, 20)])
        control = control_of(self.identity, self.check, fields)
        padded = map_bits.ljust(max(58 * count - 16, 0), "0")
        words = [int(padded[at:at + 58], 2) for at in range(0, len(padded), 58)]
        if words:
            crc = zlib.crc32(b"".join(word.to_bytes(8, "little") for word in [control, *words]))
            words[-1] = words[-1] << 16 | crc % 2**16
        parts = [head_of(self.scheme, self.identity, control),
                 *(head_of(self.scheme, self.identity, word)[:, 208:] for word in words)]
        if len(frames):
            parts += [payload(self.scheme, np.hstack(frames), self.check ^ LINK, SESSION, sequence)]
        return shaped(parts, 0.7).astype(np.complex64)

    def node(self, make, **keywords):
        return make(self.scheme, protocol=self.protocol, real_time=False, link=LINK,
                    guard=self.guard / 1e6, **keywords)

    def data(self, count):
        """The bytes of so many frames, and the symbols of each."""
        scheme, data = self.scheme, random_bytes(count * coopdsm.packet_capacity(self.scheme) - 1)
        symbols = through(coopdsm.source(scheme), [data], [np.complex64] * scheme.nt)
        return data, np.split(np.array(symbols), count, axis=1)

    def parity(self, frames, index=1):
        relay = coopdsm.relay(self.scheme, index=index)
        symbols = through(relay, np.hstack(frames), [np.complex64] * self.scheme.nt)
        return np.split(np.array(symbols), len(frames), axis=1)


def expect(bursts, expected):
    assert [time for time, _ in bursts] == [time for time, _ in expected]
    for (_, samples), (_, wanted) in zip(bursts, expected):
        np.testing.assert_allclose(samples, wanted, atol=1e-4)


def heard(bursts, length):
    samples = timeline(bursts)
    return np.pad(samples, ((0, 0), (0, length - samples.shape[1])))


@pytest.mark.parametrize("settings, guard", [
    (dict(), GUARD), (dict(modem="sm", nt=8, relays=2), 30000), (dict(scheme="drmc"), GUARD),
    (dict(scheme="tc", nt=3), 10**6), (dict(scheme="dttcm"), 10**5)], ids=str)
def test_a_pipelined_source_sends_what_the_page_says(settings, guard):
    page = Page(coopdsm.Scheme(**settings), "pipelined", guard)
    count = page.frames + 1
    data, frames = page.data(count)
    expected = [page.burst(0, 0, frames[:-1]), page.burst(0, count - 1, frames[-1:]),
                *[page.burst(0, count)] * 4]
    expect(bursts_of(page.node(coopdsm.radio_source, session=SESSION), [data]),
           [(number * page.period, burst) for number, burst in enumerate(expected)])


def test_a_pipelined_relay_answers_a_round_later_and_says_which_frames_it_leaves_out():
    page = Page(coopdsm.Scheme(nt=2, nr=2, relays=2, relay="crc"), "pipelined")
    _, frames = page.data(5)
    parity, spoilt = page.parity(frames, 2), frames[3][::-1, ::-1]
    sent = [page.burst(0, 0, frames[:2]), page.burst(0, 2, [frames[2], spoilt, frames[4]]),
            page.burst(0, 5)]
    answers = [page.burst(2, 0, parity[:2]),
               page.burst(2, 2, parity[2::2], bits((15, 4), (0, 4), (15, 4))), page.burst(2, 5)]
    samples = timeline([(number * page.period, burst) for number, burst in enumerate(sent)])
    expect(bursts_of(page.node(coopdsm.radio_relay, index=2), samples),
           [((number + 1) * page.period + page.slots[2], burst)
            for number, burst in enumerate(answers)])


def source_map(states, server=0, copy=0, polled=0, wants_ack=0):
    return bits((1, 1), (server, 2), (copy, 1), (polled >> 1, 3), (wants_ack, 1)) + runs(states)


@pytest.mark.parametrize("settings", [dict(nt=2, nr=2), dict(scheme="rmc", nr=1)], ids=str)
def test_an_arq_source_that_hears_nothing_sends_what_the_page_says(settings):
    page = Page(coopdsm.Scheme(**settings), "arq")
    data, frames = page.data(page.frames + 2)
    silence = np.zeros((page.scheme.nr, 2 * page.period + 4 * GUARD), np.complex64)
    bursts = bursts_of(page.node(coopdsm.radio_source, session=SESSION), [data, *silence])
    expected = [page.burst(0, 0, frames[:-2], source_map([CARRIED] * page.frames)),
                page.burst(0, 0, frames[-2:], source_map([OTHER] * page.frames + [CARRIED] * 2)),
                page.burst(0, 0, [], source_map([], polled=2 * page.scheme.relays, wants_ack=1))]
    expect(bursts[:3], [(bursts[0][0] + number * page.period, burst)
                        for number, burst in enumerate(expected)])


def test_an_arq_destination_acknowledges_as_the_page_says():
    page = Page(coopdsm.Scheme(nt=2, nr=2), "arq")
    _, frames = page.data(6)
    states = [CARRIED, OTHER, OTHER, CARRIED, CARRIED]
    sent = page.burst(0, 0, [frames[0], *frames[3:5]], source_map(states))
    bursts = bursts_of(page.node(coopdsm.radio_destination), heard([(0, sent)], page.period), 1)
    report = bits((1, 1), (1, 5), (0, 1)) + runs([OTHER] * 2 + [RECEIVED] * 2, False)
    expect(bursts, [(page.ack, page.burst(4, 1, [], report))])


@pytest.mark.parametrize("copy", [0, 1])
def test_an_arq_relay_sends_what_it_is_asked_for_and_has_and_is_still_missing(copy):
    page = Page(coopdsm.Scheme(nt=2, nr=2, relays=2), "arq")
    _, frames = page.data(6)
    ack = bits((1, 1), (1, 5), (0, 1)) + runs([OTHER, RECEIVED], False)
    request = source_map([OTHER, *[REQUESTED] * 3, OTHER, REQUESTED], 1, copy, polled=4)
    sent = [(0, page.burst(0, 0, frames[:5], source_map([CARRIED] * 5))),
            (page.ack, page.burst(4, 1, [], ack)), (page.period, page.burst(0, 0, [], request))]
    states = [CARRIED, RECEIVED, CARRIED, HELD]
    answer = page.burst(1, 1, (frames if copy else page.parity(frames))[1:4:2],
                        bits((1, 1), (1, 2), (1, 1), (3, 5), (0, 1)) + runs(states), 3 * copy)
    end = page.period + page.ack - page.report - page.gap
    expect(bursts_of(page.node(coopdsm.radio_relay), heard(sent, page.period + 8000)),
           [(end - answer.shape[1], answer)])


def golden_bursts(line):
    """The first burst of the source, and a relay's or the destination's answer to it."""
    settings = dict(pair.split("=") for pair in line.split())
    common = dict(protocol=settings.pop("protocol"), real_time=False)
    scheme = coopdsm.Scheme(**settings)
    is_arq, data = common["protocol"] == "arq", np.arange(300).astype(np.uint8)
    silence = np.zeros((scheme.nr * is_arq, 20000), np.complex64)
    _, sent = bursts_of(coopdsm.radio_source(scheme, session=1, **common), [data, *silence])[0]
    samples = np.resize(heard([(0, sent)], 90000), (scheme.nr, 90000))
    make = coopdsm.radio_destination if is_arq else coopdsm.radio_relay
    time, answer = bursts_of(make(scheme, **common), samples, is_arq)[0]
    return [digest(0, sent), [time, *digest(0, answer)]]


@pytest.mark.parametrize("line, bursts", json.loads(GOLDEN.read_text()).items())
def test_golden_bursts(line, bursts):
    """Radios in the field depend on these. A change needs a new version of the format."""
    for got, kept in zip(golden_bursts(line), bursts):
        np.testing.assert_allclose(got, kept, atol=0.15)
