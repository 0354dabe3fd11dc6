# SPDX-License-Identifier: GPL-3.0-or-later
"""The on-air format: against a second implementation of docs/air-format.md, and golden vectors."""

import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from flowgraphs import random_bytes, through
from gnuradio import coopdsm
from radios import bursts_of, timeline

GOLDEN = json.loads((Path(__file__).parents[2] / "data" / "air-format-1.json").read_text())
GUARD = 5000


def draws(seed, count):
    for step in range(1, count + 1):
        z = (seed + step * 0x9e3779b97f4a7c15) % 2**64
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9 % 2**64
        z = (z ^ z >> 27) * 0x94d049bb133111eb % 2**64
        yield z ^ z >> 31


def word(fields, check_bits, start):
    value = 0
    for field, bits in fields:
        value = value << bits | field % 2**bits
    return value << check_bits | zlib.crc32(value.to_bytes(8, "little"), start) % 2**check_bits


def coded(value):
    bits = [int(bit) for bit in f"{value:058b}"]
    outputs = [np.convolve(bits, [int(tap) for tap in f"{generator:07b}"]) % 2
               for generator in (0o175, 0o131, 0o135, 0o135, 0o147)]
    return np.ravel(outputs, "F") ^ [draw >> 63 for draw in draws(0, 320)]


def head(scheme, link, kind, sender, session, sequence):
    bits = scheme.info_bits // scheme.users
    identity = word([(1, 4), (link, 8), (-(-512 // bits) * bits, 21), (scheme.fingerprint, 13)],
                    12, 0)
    control = word([(kind, 2), (sender, 2), (63, 6), (session, 12), (sequence, 20)], 16,
                   zlib.crc32(identity.to_bytes(8, "little"), scheme.fingerprint))
    phasors = {(0, 0): 1, (0, 1): 1j, (1, 1): -1, (1, 0): -1j}
    steps = [1j**(draw >> 62) for draw in draws(0, 352)][320:]
    steps += [phasors[tuple(pair)] for pair in coded(identity).reshape(-1, 2)]
    rows = np.vstack([np.cumprod(np.reshape(steps, (6, 32)), axis=0),
                      2 * coded(control).reshape(10, 32) - 1]).T
    antenna = [port % scheme.nt if scheme.nt <= 4 else port * scheme.nt // 4 for port in range(4)]
    symbols = np.zeros((scheme.nt, 720), complex)
    for port, start in enumerate((0, 48, 100, 156)):
        symbols[antenna[port], start:][:48] = np.exp(2j * np.pi * (np.arange(48) - 23.5)**2 / 128)
    for row in range(32):
        symbols[antenna[(row ^ row // 4) % 4], 208 + 16 * row:][:16] = rows[row]
    return symbols


def payload(scheme, data, link, session, sequence):
    if scheme.is_coherent:
        pilots = np.arange(16) % scheme.nt == np.arange(scheme.nt)[:, None]
        runs = [part for start in range(0, data.shape[1], 112)
                for part in (pilots, data[:, start:start + 112])]
        data = np.hstack([*runs, pilots])
    seed = (scheme.fingerprint ^ link) << 32 | session << 20 | sequence
    signs = [1 - 2 * (draw >> bit & 1) for draw in draws(seed, data.shape[1] // 64 + 1)
             for bit in range(64)]
    return data * signs[:data.shape[1]]


def shaped(parts, amplitude):
    """The pulse comes from its spectrum here, not from its formula."""
    frequency = np.abs(np.fft.fftfreq(4096, 0.5))
    pulse = np.fft.ifft(np.cos(np.pi / 2 * np.clip((frequency - 0.325) / 0.35, 0, 1))).real
    pulse = np.roll(pulse / np.linalg.norm(pulse), 12)[:25]
    symbols = np.pad(np.hstack(parts), ((0, 0), (16, 16))) * amplitude / (1.125 * 2**0.5)
    return np.array([np.convolve(np.kron(row, [1, 0]), pulse, "same") for row in symbols])


@pytest.mark.parametrize("settings", [
    dict(scheme="gdmtc"), dict(scheme="gdmtc", nt=3, constellation="16qam"),
    dict(scheme="gdmtc", modem="sm", nt=16), dict(scheme="drmc"),
    dict(scheme="dttcm", info_bits=1000)], ids=str)
def test_a_source_sends_what_the_page_says(settings):
    scheme = coopdsm.Scheme(**settings)
    data = random_bytes(coopdsm.packet_capacity(scheme) + 5)
    frames = np.split(np.array(through(coopdsm.source(scheme), [data], [np.complex64] * scheme.nt)),
                      2, axis=1)
    bursts = bursts_of(coopdsm.radio_source(scheme, real_time=False, link=201, session=3001,
                                            amplitude=0.5), [data])
    assert len(bursts) == 2 + 4
    for number, (_, samples) in enumerate(bursts):
        parts = [head(scheme, 201, int(number >= 2), 0, 3001, min(number, 2))]
        parts += [payload(scheme, frames[number], 201, 3001, number)] if number < 2 else []
        np.testing.assert_allclose(samples, shaped(parts, 0.5), atol=1e-4)
        assert np.abs(samples.view(np.float32)).max() <= 0.5


def gap(samples):
    return samples + 256 + samples // 16384


def test_relays_answer_when_and_as_the_page_says():
    scheme = coopdsm.Scheme("gdmtc", nt=2, nr=2, relays=3)
    sent = bursts_of(coopdsm.radio_source(scheme, real_time=False, session=9), [random_bytes(5)])
    start = sent[0][1].shape[1] + GUARD
    for index in (1, 2, 3):
        relay = coopdsm.radio_relay(scheme, index=index, real_time=False)
        (time, samples), (_, end), *_ = bursts_of(relay, timeline(sent))
        assert time == start
        np.testing.assert_allclose(samples[:, :1400],
                                   shaped([head(scheme, 0, 0, index, 9, 0)], 0.7)[:, :1400],
                                   atol=1e-4)
        np.testing.assert_allclose(end, shaped([head(scheme, 0, 1, index, 9, 1)], 0.7), atol=1e-4)
        start = gap(start + samples.shape[1])
    assert [time for time, _ in sent] == [start * frame for frame in range(5)]


def every_senders_bursts(scheme):
    data = np.arange(40, dtype=np.uint8)
    if scheme.users == 1:
        sent = bursts_of(coopdsm.radio_source(scheme, real_time=False, session=1), [data])
        heard = np.resize(timeline(sent), (scheme.nr, timeline(sent).shape[1]))
        return [sent[0], *(bursts_of(coopdsm.radio_relay(scheme, index=index, real_time=False),
                                     heard)[0] for index in range(1, scheme.relays + 1))]

    def user(index, heard):
        node = coopdsm.radio_user(scheme, index=index, real_time=False, session=1, guard=0.002)
        return bursts_of(node, [data + index, heard])

    # The first calls in vain and then sends alone. The second answers a recording of its calls.
    first = user(0, np.zeros(400000, np.complex64))
    alone = max(first, key=lambda burst: burst[1].size)
    return [first[0], alone, *user(1, timeline(first[:4])[0, :first[3][0]])[:2]]


def digest(time, samples):
    """Its symbols, and four projections that a change to any one of them moves by about 1."""
    # The second user may stamp a burst a sample early, and delay it by as much.
    symbols = samples.shape[1] // 2
    pairs = samples[:, time % 2:][:, :2 * symbols].reshape(-1, 2).sum(axis=1)
    weights = np.exp(1j * np.outer([0.1, 0.23], np.arange(pairs.size)**2))
    return [symbols, *np.round((weights @ pairs).view(float), 2)]


@pytest.mark.parametrize("line", GOLDEN)
def test_golden_bursts(line):
    """Radios in the field depend on these. A change needs a new version of the format."""
    scheme = coopdsm.Scheme(**dict(pair.split("=") for pair in line.split()))
    assert f"{scheme.fingerprint:08x}" == GOLDEN[line]["fingerprint"]
    np.testing.assert_allclose([digest(*burst) for burst in every_senders_bursts(scheme)],
                               GOLDEN[line]["bursts"], atol=0.15)


def test_every_scheme_has_golden_bursts():
    assert {line.split()[0] for line in GOLDEN} == {f"scheme={name}"
                                                    for name in coopdsm.scheme_names()}
