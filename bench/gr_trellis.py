# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-trellis on the unit's code: (7,5), K = 1024, 6 iterations of min-sum. It sends no tails."""

import time

import numpy as np
from gnuradio import blocks, digital, gr, trellis  # type: ignore[attr-defined]

INFO_BITS = 1024
ITERATIONS = 6


def component(systematic: bool) -> trellis.fsm:
    """The RSC code, with or without its input bit in front of the parity bit."""
    next_states, outputs = [], []
    for state in range(4):
        for bit in range(2):
            fed_back = bit ^ (state >> 1) ^ (state & 1)
            next_states.append(fed_back << 1 | state >> 1)
            outputs.append(2 * bit * systematic + (fed_back ^ (state & 1)))
    return trellis.fsm(2, 4, 4 if systematic else 2, next_states, outputs)


def through(source: gr.basic_block, block: gr.basic_block) -> np.ndarray:
    top = gr.top_block()
    sink = blocks.vector_sink_b()
    top.connect(source, block, sink)
    top.run()
    return np.array(sink.data())


def measure(snr_db: float, frames: int, seed: int) -> tuple[float, float, float]:
    """Returns information bits a CPU second, FER and BER."""
    random = np.random.default_rng(seed)
    first, second = component(True), component(False)
    interleaver = trellis.interleaver(INFO_BITS, random.permutation(INFO_BITS).tolist())
    sent = random.integers(2, size=frames * INFO_BITS)
    labels = through(blocks.vector_source_b(sent.tolist()),
                     trellis.pccc_encoder_bb(first, 0, second, 0, interleaver, INFO_BITS))
    points = 1.0 - 2.0 * (np.arange(8)[:, None] >> np.array([2, 1, 0]) & 1)
    noise = random.normal(0, np.sqrt(10 ** (-snr_db / 10) / 2), (len(labels), 3))
    source = blocks.vector_source_f((points[labels] + noise).ravel().tolist())
    decoder = trellis.pccc_decoder_combined_fb(
        first, 0, -1, second, 0, -1, interleaver, INFO_BITS, ITERATIONS, trellis.TRELLIS_MIN_SUM,
        3, points.ravel().tolist(), digital.TRELLIS_EUCLIDEAN, 1.0)
    start = time.process_time()
    decoded = through(source, decoder)
    seconds = time.process_time() - start
    wrong = (decoded != sent).reshape(frames, INFO_BITS)
    return len(sent) / seconds, float(wrong.any(axis=1).mean()), float(wrong.mean())
