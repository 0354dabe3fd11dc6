# SPDX-License-Identifier: GPL-3.0-or-later
"""Correlated antennas, and channels that were measured."""

import numpy as np
import pytest
from gnuradio import coopdsm

GAINS = np.random.default_rng(1).normal(size=(5, 4, 3, 2, 2)).view(complex)[..., 0]


def drawn(nt, nr, frames, **settings):
    heard = coopdsm.Channel(nt, nr, **settings).apply(np.zeros((frames, nt, 1)), np.inf)
    return heard.channel[:, 0]


def exponential(size, correlation):
    return correlation**abs(np.subtract.outer(range(size), range(size)))


@pytest.mark.parametrize("more, receiving", [
    ({}, 0.8), (dict(rx_correlation=0.3), 0.3), (dict(fading="symbol"), 0.8),
    (dict(doppler=0.01), 0.8)], ids=str)
def test_the_covariance_is_a_kronecker_product(more, receiving):
    gains = drawn(3, 2, 20000, correlation=0.8, **more).reshape(-1, 6)
    np.testing.assert_allclose(gains.T @ gains.conj() / len(gains),
                               np.kron(exponential(2, receiving), exponential(3, 0.8)), atol=0.04)


@pytest.mark.parametrize("stored", [
    GAINS, GAINS.astype(np.complex64), GAINS.astype(">c16"), np.asfortranarray(GAINS), GAINS.real,
    GAINS[0, 0]], ids=lambda array: f"{array.dtype}{array.shape}{array.flags.fortran}")
def test_each_frame_draws_one_of_a_file_s_matrices_at_unit_power(stored, tmp_path):
    np.save(tmp_path / "h.npy", stored)
    expected = stored[..., :2, :].reshape(-1, 2, 2)
    expected = expected / np.sqrt(np.mean(abs(expected)**2))
    gains = drawn(2, 2, 500, channel_file=tmp_path / "h.npy")
    distances = abs(gains[:, None] - expected).max(axis=(2, 3))
    assert distances.min(axis=1).max() < 1e-5
    assert len(set(distances.argmin(axis=1))) == len(expected)


@pytest.mark.parametrize("stored, message", [
    (GAINS[..., :1], "1 transmit"), (np.ones(4), "axes"), (0 * GAINS, "are 0"),
    (GAINS * np.nan, "not finite"), (np.ones((2, 2), int), "h.npy"), (GAINS[:0], "h.npy")])
def test_a_file_that_cannot_be_a_channel_is_refused(stored, message, tmp_path):
    np.save(tmp_path / "h.npy", stored)
    with pytest.raises(ValueError, match=f"^channel-file: .*{message}"):
        drawn(2, 2, 1, channel_file=tmp_path / "h.npy")


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    np.save(tmp_path / "whole.npy", GAINS)
    for size in (0, 7, 40, 200):
        (tmp_path / "h.npy").write_bytes((tmp_path / "whole.npy").read_bytes()[:size])
        with pytest.raises(ValueError, match="^channel-file: .*h.npy"):
            drawn(2, 2, 1, channel_file=tmp_path / "h.npy")


def test_results_are_not_continued_after_the_file_has_changed(tmp_path):
    def run():
        coopdsm.sweep(coopdsm.Scheme("uncoded", nt=2, nr=2), 0, frames=5, csv=tmp_path / "a.csv",
                      channel_file=tmp_path / "h.npy")

    np.save(tmp_path / "h.npy", GAINS)
    run()
    run()
    np.save(tmp_path / "h.npy", GAINS[1:])
    with pytest.raises(ValueError, match="fingerprint"):
        run()
