# SPDX-License-Identifier: GPL-3.0-or-later
"""The on-air format: against a second implementation of docs/air-format.md, and golden vectors."""

import json
from pathlib import Path

import numpy as np
import pytest
from air_format import digest, head, payload, shaped
from flowgraphs import random_bytes, through
from gnuradio import coopdsm
from radios import bursts_of, timeline

GOLDEN = json.loads((Path(__file__).parents[2] / "data" / "air-format-1.json").read_text())
GUARD = 5000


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
        if number < 2:
            parts += [payload(scheme, frames[number], scheme.fingerprint ^ 201, 3001, number)]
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


@pytest.mark.parametrize("line", GOLDEN)
def test_golden_bursts(line):
    """Radios in the field depend on these. A change needs a new version of the format."""
    scheme = coopdsm.Scheme(**dict(pair.split("=") for pair in line.split()))
    assert f"{scheme.fingerprint:08x}" == GOLDEN[line]["fingerprint"]
    for index, (burst, golden) in enumerate(zip(every_senders_bursts(scheme),
                                                GOLDEN[line]["bursts"], strict=True)):
        # The second user sends on its estimate of the first's carrier, which belongs to no format.
        is_estimated = scheme.users == 2 and index >= 2
        np.testing.assert_allclose(digest(*burst), golden, atol=0.3 if is_estimated else 0.15)


def test_the_second_user_calls_as_the_page_says():
    scheme = coopdsm.Scheme("rsc-sp", info_bits=600)
    time, call = every_senders_bursts(scheme)[2]
    # Its data fits one packet, so the call is of the kind that says that there is no more.
    np.testing.assert_allclose(call[:, time % 2:][:, :1400],
                               shaped([head(scheme, 0, 3, 1, 1, 0)], 0.7)[:, :1400], atol=1e-3)


def test_every_scheme_has_golden_bursts():
    assert {line.split()[0] for line in GOLDEN} == {f"scheme={name}"
                                                    for name in coopdsm.scheme_names()}
