# SPDX-License-Identifier: GPL-3.0-or-later
"""Encoders, modems, channels and receivers on NumPy arrays."""

import itertools
import math
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import coopdsm
from scipy.special import logsumexp


def random_bits(*shape):
    return np.random.default_rng(7).integers(0, 2, shape)


def small(name):
    return coopdsm.Scheme(name, info_bits=None if "rm" in name else 64)


def on_air(scheme, bits, snr):
    sent = [coopdsm.Transmitter(scheme, s).send(bits) for s in range(scheme.users + scheme.relays)]
    slots = [np.concatenate(sent, axis=-2)] if scheme.users > 1 else sent
    return [coopdsm.Channel(slot.shape[-2], scheme.nr, link=i, fading=scheme.link()["fading"])
            .apply(slot, snr) for i, slot in enumerate(slots)]


@pytest.mark.parametrize("name", coopdsm.scheme_names())
def test_every_scheme_carries_frames_in_any_leading_shape(name):
    scheme = small(name)
    bits = random_bits(3, 25, scheme.info_bits)
    receiver = coopdsm.Receiver(scheme)
    decoded = receiver.receive(*on_air(scheme, bits, 45))
    assert np.array_equal(decoded.bits, bits) and decoded.iterations.shape == (3, 25)
    assert np.array_equal(receiver.receive(*on_air(scheme, bits[0, 0], 45)).bits, bits[0, 0])
    assert receiver.receive(*on_air(scheme, bits[:0], 45)).bits.shape == (0, 25, scheme.info_bits)
    assert np.mean(receiver.receive(*on_air(scheme, bits, -25)).bits != bits) > 0.3


def test_parts_put_together_by_hand_decode_with_the_relay_or_without():
    scheme = coopdsm.Scheme("gdmtc", info_bits=256)
    bits, llrs = random_bits(200, 256), []
    for sender in (0, 1):
        order = scheme.channel_interleaver(sender)
        modem, transmitter = coopdsm.Modem("dsm", len(order)), coopdsm.Transmitter(scheme, sender)
        symbols = modem.map(transmitter.encode(bits)[:, order])
        assert np.array_equal(symbols, transmitter.send(bits))
        heard = coopdsm.Channel(4, 4, link=sender, fading="frame").apply(symbols, 2.5)
        llrs.append(modem.detect(heard)[:, np.argsort(order)])
    decoder, relay = coopdsm.Decoder(scheme), coopdsm.Decoder(scheme, "relay")
    both, alone, overheard = ((result.bits != bits).any(axis=1).sum() for result in (
        decoder.decode(*llrs), decoder.decode(llrs[0], None), relay.decode(llrs[0])))
    assert both < alone / 3 and abs(alone - overheard) < 15 and alone < 120


def test_the_sm_detector_equals_brute_force():
    modem = coopdsm.Modem("sm", 3, nt=2, nr=2, constellation="qpsk", algorithm="log-map")
    labels = np.array(list(itertools.product((0, 1), repeat=3)))
    heard = coopdsm.Channel(2, 2, fading="frame").apply(modem.map(labels[5]), 3)
    distance = abs(heard.samples - heard.channel[0] @ modem.map(labels))**2
    likelihood, priors = -distance.sum(axis=(1, 2)) / heard.noise, np.array([1, -2, 0.5])
    total = likelihood + labels @ priors
    expected = [logsumexp(total[bit == 1]) - logsumexp(total[bit == 0]) for bit in labels.T]
    assert modem.detect(heard, priors) == pytest.approx(expected - priors, abs=0.01)
    assert np.ptp(modem.metrics(heard)[0] - likelihood) < 1e-3
    assert list(modem.decide(heard)) == list(labels[likelihood.argmax()])


def test_a_channel_applies_the_matrices_that_it_reports_and_moves_on():
    symbols = np.exp(1j * np.arange(2 * 3 * 500)).reshape(2, 3, 500)
    channel = coopdsm.Channel(3, 2, fading="symbol", seed=4)
    clean, later = channel.apply(symbols, math.inf), channel.apply(symbols, math.inf)
    noisy = channel.apply(symbols, 10, frame=0)
    assert np.allclose(clean.samples, np.einsum("fsrt,fts->frs", clean.channel, symbols), atol=1e-4)
    assert np.var(noisy.samples - clean.samples) == pytest.approx(noisy.noise, rel=0.1)
    assert not np.allclose(later.channel, clean.channel)


def test_dsm_needs_neither_the_channel_nor_the_noise_level():
    modem, bits = coopdsm.Modem("dsm", 4000, nt=4, nr=4, constellation="bpsk"), random_bits(4000)
    heard = coopdsm.Channel(4, 4, fading="frame").apply(modem.map(bits), 20)
    assert np.array_equal(modem.detect(heard.samples) > 0, bits)
    assert modem.estimate(heard.samples)[0] == pytest.approx(0.01, rel=0.2)


def test_a_noise_level_of_nan_is_estimated_too():
    modem = coopdsm.Modem("dsm", 400, nt=2, nr=2, constellation="bpsk")
    samples = coopdsm.Channel(2, 2, fading="frame").apply(modem.map(random_bits(400)), 20).samples
    assert np.array_equal(modem.detect(coopdsm.Observation(samples, noise=np.nan)),
                          modem.detect(samples))


def test_two_users_exchange_bits_and_are_separated():
    scheme = small("dtc-sp")
    bits, exchange = random_bits(2, 128), coopdsm.Exchange(scheme)
    told = coopdsm.Channel(1, 1, fading="awgn").apply(exchange.send(bits[:, :64]), 20)
    assert np.array_equal(exchange.receive(told).bits, bits[:, :64])
    for user, heard in enumerate(coopdsm.zero_force(*on_air(scheme, bits, 80))):
        sent = coopdsm.Transmitter(scheme, user).send(bits)
        assert heard.samples == pytest.approx(heard.channel[:, None, :, 0, 0] * sent, abs=2e-3)


def test_other_threads_run_while_a_decoder_works():
    scheme = coopdsm.Scheme("tc", receiver="paper")
    soft = np.random.default_rng(1).normal(size=(200, scheme.soft_values())).astype(np.float32)
    decoder, go, order = coopdsm.Decoder(scheme), threading.Event(), []
    other = threading.Thread(target=lambda: (go.wait(), order.append("other")))
    other.start()
    interval = sys.getswitchinterval()
    # Now the other thread can run only where this one gives up the GIL of its own accord.
    sys.setswitchinterval(1000)
    try:
        go.set()
        for _ in range(100):
            if not order:
                decoder.decode(soft)
        order.append("decoder")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert order == ["other", "decoder"]


def test_threads_may_share_a_receiver():
    scheme = small("gdmtc")
    bits, receiver = random_bits(8, 100, 64), coopdsm.Receiver(scheme)
    with ThreadPoolExecutor(4) as pool:
        decoded = pool.map(lambda part: receiver.receive(*on_air(scheme, part, 40)).bits, bits)
        assert np.array_equal(list(decoded), bits)


def test_a_scheme_survives_pickling_and_its_own_repr():
    scheme = coopdsm.Scheme("TC", Info_Bits=np.int64(8), interleaver=np.arange(8)[::-1],
                            polynomials=(13, 15), early_stop=False)
    assert (scheme.settings["polynomials"], scheme.settings["early_stop"]) == ("13,15", "off")
    for copy in (pickle.loads(pickle.dumps(scheme)), eval(repr(scheme), vars(coopdsm))):
        assert (copy.settings, copy.fingerprint) == (scheme.settings, scheme.fingerprint)


def test_python_can_exit_while_a_thread_is_in_the_library():
    script = """
import threading, time, numpy as np
from gnuradio import coopdsm
send, bits = coopdsm.Transmitter(coopdsm.Scheme("tc", info_bits=64)).send, np.zeros((50, 64), "u1")
threading.Thread(target=lambda: [send(bits) is None for _ in iter(int, 1)], daemon=True).start()
time.sleep(0.05)
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0
