# SPDX-License-Identifier: GPL-3.0-or-later
"""mlpcc's code and its successive-cancellation decoder, against those of gr-fec."""

import numpy as np
import pytest
from gnuradio import blocks, coopdsm, fec, gr


def through(block, values, source, sink):
    top, store = gr.top_block(), sink()
    top.connect(source(np.ravel(values).tolist()), block, store)
    top.run()
    return np.reshape(store.data(), (len(values), -1))


def frozen_positions(length, bits):
    """All but the most reliable, by polarisation weight."""
    weights = [sum(2**(j / 4) for j in range(16) if i >> j & 1) for i in range(length)]
    return sorted(np.argsort(weights)[:length - bits].tolist())


def their_order(length):
    """gr-fec numbers the word from the other end, and with the bits of each index reversed."""
    width = length.bit_length() - 1
    return [length - 1 - int(f"{i:0{width}b}"[::-1], 2) for i in range(length)]


def their_code(length, bits):
    frozen = frozen_positions(length, bits)
    return length, bits, frozen, [0] * len(frozen)


def encode(code, bits):
    return through(fec.encoder(fec.polar_encoder.make(*code), 1, 1), bits, blocks.vector_source_b,
                   blocks.vector_sink_b)


def decode(decoder, llrs):
    return through(fec.decoder(decoder, 4, 1), llrs, blocks.vector_source_f, blocks.vector_sink_b)


def their_errors(code, words, noise, list_size):
    decoder = (fec.polar_decoder_sc.make(*code) if list_size == 1
               else fec.polar_decoder_sc_list.make(list_size, *code))
    return (encode(code, decode(decoder, llrs_of(words, noise))) != words).any(axis=1)


def llrs_of(words, noise):
    return (2 * (2.0 * words - 1 + noise) / noise.var()).astype(np.float32)


@pytest.mark.parametrize("bits", [20, 85, 340])
def test_the_source_sends_the_words_of_gr_fec_s_encoder(bits):
    words = coopdsm.Transmitter(coopdsm.Scheme("mlpcc", info_bits=bits)).encode(np.eye(bits))
    length = words.shape[1]
    theirs = encode(their_code(length, bits), np.eye(bits, dtype=np.uint8))
    assert {*map(bytes, words[:, their_order(length)])} == {*map(bytes, theirs.astype(np.uint8))}


@pytest.mark.parametrize("receiver, list_size", [("paper", 1), ("best", 16)])
def test_from_the_source_alone_the_same_frames_are_lost(receiver, list_size):
    scheme, rng = coopdsm.Scheme("mlpcc", info_bits=85, receiver=receiver), np.random.default_rng(1)
    bits, order = rng.integers(0, 2, (300, 85)), their_order(128)
    words, noise = coopdsm.Transmitter(scheme).encode(bits), rng.normal(0, 0.7, (300, 128))
    ours = (coopdsm.Decoder(scheme).decode(llrs_of(words, noise)).bits != bits).any(axis=1)
    theirs = their_errors(their_code(128, 85), words[:, order], noise[:, order], list_size)
    assert 20 < theirs.sum() < 150
    assert (ours & ~theirs).sum() <= theirs.sum() / 5 and ours.sum() <= theirs.sum() + 3


def test_both_halves_together_do_as_well_as_a_code_of_twice_the_length():
    scheme, rng = coopdsm.Scheme("mlpcc", info_bits=85, receiver="paper"), np.random.default_rng(1)
    bits, noise = rng.integers(0, 2, (1000, 85)), rng.normal(0, 1.05, (1000, 256))
    words = np.hstack([coopdsm.Transmitter(scheme, sender).encode(bits) for sender in (0, 1)])
    ours = coopdsm.Decoder(scheme).decode(*np.split(llrs_of(words, noise), 2, axis=1)).bits != bits
    code = their_code(256, 85)
    theirs = their_errors(code, encode(code, bits), noise, 1)
    assert 0.1 < theirs.mean() < 0.5
    assert ours.any(axis=1).mean() == pytest.approx(theirs.mean(), rel=0.25)


@pytest.mark.parametrize("modem", ["sm", "dsm", "single"])
def test_the_relay_helps_over_every_modem(modem):
    scheme = coopdsm.Scheme("mlpcc", modem=modem, nr=2, info_bits=85)
    snr = 8 if modem == "dsm" else 5
    alone, helped = coopdsm.sweep(scheme, snr, frames=600, vary="rd-gain=-100,0")
    assert 2 * helped["fer"] < alone["fer"] < 1


@pytest.mark.parametrize("link", [dict(snr=-1, sr_gain=6), dict(snr=4, sr_snr=0)], ids=str)
def test_best_beats_paper_whether_a_relay_that_is_unsure_is_right_or_wrong(link):
    scheme = coopdsm.Scheme("mlpcc", info_bits=256)
    paper, best = coopdsm.sweep(scheme, frames=150, vary="receiver=paper,best", **link)
    assert 2 * best["fer"] < paper["fer"]
