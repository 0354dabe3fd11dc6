# SPDX-License-Identifier: GPL-3.0-or-later
"""The virtual air's keywords, and moving them while a flowgraph runs."""

import numpy as np
import pytest
from coopdsm_cli._radio import survey
from flowgraphs import Graph, random_bytes
from gnuradio import blocks, coopdsm
from radios import AirLink, wait_until

SMALL = coopdsm.Scheme("gdmtc", nt=2, nr=2)


def received(change=lambda air: None, **keywords):
    """What the destination's second antenna gets of one frame."""
    graph, air = Graph(), coopdsm.virtual_air(SMALL, snr_db=15, **keywords)
    change(air)
    source = coopdsm.radio_source(SMALL, real_time=False, session=0)
    graph.feed(np.arange(100, dtype=np.uint8), source)
    graph.join(source, coopdsm.virtual_sink(air, "source"), 2)
    radio = coopdsm.virtual_source(air, "destination")
    taps = [graph.tap(radio, port, np.complex64) for port in range(2)]
    graph.run()
    return taps[1]()


def test_a_seed_gives_the_fading_and_noise_of_the_first_release():
    samples = received(seed=5, doppler=1e-4, rice_k=3)[[10, 2000, 7000]]
    assert samples == pytest.approx(
        [-0.0573+0.0251j, -0.0677-0.0102j, -0.0237+0.0446j], abs=1e-4)


@pytest.mark.parametrize("name, spellings", [
    ("taps", [[(0, 0), (2.5, -6)], "0:0,2.5:-6", np.array([[0, 0], [2.5, -6]])]),
    ("spurs", [[(-0.1, 20)], (-0.1, 20), "-0.1:20"]), ("packets", [(20, 0.5, 50), "20:0.5:50"]),
    ("neighbour", [0, "0"]), ("delay_spread", [1]), ("phase_noise", [1e-4]), ("compression", [1]),
    ("iq_imbalance", [(1, 5), "1:5"]), ("swap_iq", [True, 1]), ("antenna_skew", [2])])
def test_an_impairment_acts_the_same_however_it_is_spelled(name, spellings):
    first, *others = (received(**{name: value}) for value in spellings)
    assert abs(first - received(**{name: None})).max() > 1e-3
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize("keywords, words", [
    (dict(spurs="a"), "spurs: 'a' is not a number"), (dict(packets=20), "packets: give a level"),
    (dict(delay_spread=1, taps=[(0, 0)]), "not both"), (dict(antenna_skew=17), "antenna-skew: ")])
def test_a_wrong_impairment_is_named(keywords, words):
    with pytest.raises(ValueError, match=words):
        coopdsm.virtual_air(SMALL, snr_db=0, **keywords)


def test_offsets_move_while_the_link_runs_and_cost_no_frame():
    link = AirLink(SMALL, snr_db=30, carrier_offset=0)
    reports = link.listen(link.destination, "report")
    link.top.connect(blocks.vector_source_b(random_bytes(999).tolist(), True), link.source)
    link.tap(link.destination)
    link.top.start()
    try:
        for offset in (0.01, -0.02):
            link.air.set(carrier_offset=offset, clock_offset=1000 * offset, delay=50 + 1e3 * offset)
            wait_until(lambda: any(abs(each["carrier_offset"] - 5e5 * offset) < 100
                                   for each in reports()[-1:]))
    finally:
        link.top.stop()
        link.top.wait()
    assert all(each["intact"] for each in reports())


def test_link_settings_that_were_moved_act_as_those_given_at_the_start():
    def move(air):
        air.set(rice_k=9, doppler=1e-3, spurs=None)
        air.set(rice_k=None, seed=3)
        with pytest.raises(ValueError, match="doppler"):
            air.set(doppler=-1)
    assert np.array_equal(received(move, spurs=(0, 0)), received(doppler=1e-3, seed=3))


@pytest.mark.parametrize("is_rough", [False, True])
def test_reports_meters_and_the_summary_say_what_the_air_holds(is_rough):
    rough = dict(delay_spread=1, spurs=(0.2, 15), packets=(20, 0.05, 50), swap_iq=True)
    link = AirLink(SMALL, receiving=dict(findings=True), snr_db=20, **(rough if is_rough else {}))
    reports = link.listen(link.destination, "report")
    at_relay = link.listen(link.relays[0], "report")
    taps = [link.tap(link.destination, 1 + port, np.float32) for port in range(4)]
    link.carry(random_bytes(4000))
    spread, spurs, blanked, inverted = (np.median(tap()) for tap in taps)
    assert (spurs, inverted) == (is_rough, is_rough)
    assert spread == pytest.approx(float(is_rough), abs=0.25)
    assert blanked == pytest.approx(0.05 * is_rough, abs=0.03)
    for last in (reports()[-1], at_relay()[-1]):
        # Swapping I and Q mirrors the spur.
        assert list(last["spurs"]) == pytest.approx([-1e5] * is_rough, abs=500)
        assert last["inverted"] == is_rough and (last["delay_spread"] > 0.3) == is_rough
    lines = survey.findings(coopdsm.radio_survey(link.destination), 1e6)
    assert [line.partition(":")[0] for line in lines] == [
        "Delay spread", "Spurs", "Samples blanked", "Inverted"] * is_rough


def test_correlated_antennas_and_measured_channels_reach_every_link(tmp_path):
    def alike(**keywords):
        link = AirLink(SMALL, snr_db=25, **keywords)
        link.carry(random_bytes(4000))
        return [coopdsm.radio_survey(node)["transmit_correlation"]
                for node in (link.destination, link.relays[0])]

    assert max(alike()) < survey.ALIKE < min(alike(correlation=0.9))
    assert alike(correlation=0.9, delay_spread=1) == pytest.approx([0.9, 0.9], abs=0.06)
    np.save(tmp_path / "h.npy", np.array([[[1, 1], [1, 0]]], complex))
    assert alike(channel_file=tmp_path / "h.npy", sr_snr=25) == pytest.approx([0.7] * 2, abs=0.05)
