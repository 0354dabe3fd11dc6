# SPDX-License-Identifier: GPL-3.0-or-later
"""The outage limit, against a closed form and a brute-force mutual information."""

import csv
import itertools
import math

import numpy as np
import pytest
from gnuradio import coopdsm
from scipy import optimize, stats

SINGLE = dict(modem="single", nr=1)


def bpsk_information(snr):
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    llrs = 4 * snr + math.sqrt(8 * snr) * nodes
    return 1 - weights @ np.logaddexp(0, -llrs) / weights.sum() / math.log(2)


def bpsk_outage(scheme, snr_db, antennas=1):
    rate = scheme.info_bits / scheme.symbols(0)
    threshold = optimize.brentq(lambda snr: bpsk_information(snr) - rate, 1e-3, 10)
    return stats.gamma.cdf(threshold / 10**(snr_db / 10), antennas)


def outage(scheme, snr, frames=40000, **link):
    return coopdsm.outage(scheme, snr, frames=frames, **link)["outage"][0]


@pytest.mark.parametrize("nr, snr", [(1, 5), (3, -6)])
def test_bpsk_has_its_closed_form(nr, snr):
    scheme = coopdsm.Scheme("tc", modem="single", nr=nr)
    assert outage(scheme, snr) == pytest.approx(bpsk_outage(scheme, snr, nr), rel=0.05)


def test_a_repeating_relay_that_is_in_outage_stays_silent():
    scheme = coopdsm.Scheme("tc", forward="repeat", **SINGLE)
    silent = bpsk_outage(scheme, -2)
    expected = silent * bpsk_outage(scheme, 0) + (1 - silent) * bpsk_outage(scheme, 0, 2)
    curve = coopdsm.outage(scheme, 0, frames=40000, sr_snr=-2)
    assert curve["outage"][0] == pytest.approx(expected, rel=0.05)
    assert curve["relay_fer"][0] == pytest.approx(silent, rel=0.05)


@pytest.mark.parametrize("modem, nt", [("dsm", 2), ("dsm", 3), ("sm", 4)])
def test_on_one_known_channel_it_falls_where_brute_force_says(modem, nt, tmp_path):
    rng = np.random.default_rng(nt)
    gains = rng.normal(size=(2, nt, 2)).view(complex)[..., 0]
    gains /= np.sqrt(np.mean(abs(gains)**2))
    np.save(tmp_path / "h.npy", gains)
    uses = nt if modem == "dsm" else 1
    blocks = np.array([(gains[:, order] * signs).ravel()
                       for order in itertools.permutations(range(nt), uses)
                       for signs in itertools.product((1, -1), repeat=uses)])
    sent = blocks[rng.integers(len(blocks), size=20000)]
    noise = rng.normal(size=(*sent.shape, 2)).view(complex)[..., 0] / math.sqrt(2)

    def bits_a_symbol(snr_db):
        scale = 10**(snr_db / 20)
        heard, points = scale * sent + noise, scale * blocks
        distances = ((abs(heard)**2).sum(axis=1)[:, None] - 2 * (heard @ points.conj().T).real
                     + (abs(points)**2).sum(axis=1))
        ratios = np.exp((abs(noise)**2).sum(axis=1)[:, None] - distances)
        return -np.log2(ratios.mean(axis=1)).mean() / uses

    scheme = coopdsm.Scheme("tc", modem=modem, nt=nt, nr=2, constellation="bpsk")
    edge = optimize.brentq(lambda x: bits_a_symbol(x) - 1024 / scheme.symbols(0), -15, 15,
                           xtol=0.03)
    below, above = (outage(scheme, edge + step, 50, channel_file=tmp_path / "h.npy")
                    for step in (-0.4, 0.4))
    assert below > 0.9 and above < 0.1


@pytest.mark.parametrize("name", sorted(set(coopdsm.scheme_names()) - {"uncoded"}))
def test_no_scheme_beats_its_limit(name):
    scheme = coopdsm.Scheme(name, **{} if "rmc" in name else dict(info_bits=200))
    snr = coopdsm.outage(scheme, target=0.2, outages=50).snr_at(0.2)
    assert coopdsm.sweep(scheme, snr, frames=100, fading="frame").points[0].fer > 0.2


def test_the_command_writes_a_file_that_is_continued_and_drawn(command, tmp_path):
    link = "--nt 2 --nr 2 --snr -3"
    command(f"outage {link} --frames 1000 --csv limit.csv")
    assert "continuing" in command(f"outage {link} --frames 12000 --csv limit.csv").stderr
    lines = command(f"outage {link} --frames 12000 --csv - --threads 1").stdout.splitlines()
    [row] = csv.DictReader(line for line in lines if not line.startswith("#"))
    # An independent simulator gave 0.043.
    assert float(row["outage"]) == pytest.approx(0.043, rel=0.15)
    assert list(coopdsm.read_results(tmp_path / "limit.csv")["outages"]) == [int(row["outages"])]

    command(f"ber {link} --frames 10 --csv limit.csv", status=2)
    command(f"ber {link} --frames 50 --csv a.csv --plot a.svg --outage")
    command("plot a.csv limit.csv -o b.svg")
    for picture in ("a.svg", "b.svg"):
        text = (tmp_path / picture).read_text()
        assert "outage limit" in text and "Frame error rate" in text
    assert "says nothing of the BER" in command("plot a.csv limit.csv --metric ber",
                                                status=2).stderr


def test_curves_with_the_same_air_time_share_a_limit():
    curves = [coopdsm.sweep(coopdsm.Scheme(name, nt=2, nr=nr), -3, frames=20)
              for name, nr in (("gdmtc", 2), ("dscc", 2), ("gdmtc", 1))]
    labels = coopdsm.plot(curves, outage=True).axes[0].get_legend_handles_labels()[1]
    assert sum(label.startswith("outage limit") for label in labels) == 2
