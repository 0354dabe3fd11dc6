# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio blocks in GRC. The USRP flowgraphs run in tests/python/uhd."""

import pytest
import test_grc
import yaml
from radios import wait_until
from test_grc import ROOT, check_ports, edited, is_refused, place, red_fields, variations

grc, qt = test_grc.grc, test_grc.qt
NODES = {"coopdsm_radio_source": {}, "coopdsm_radio_relay": dict(relays=3, nr=2),
         "coopdsm_radio_destination": dict(nr=3), "coopdsm_radio_user": dict(scheme="rsc-sp")}


def with_radio(grc, scheme, key, **fields):
    graph = edited(grc, scheme).parent
    place(graph, "variable", id="samp_rate", value=1e6)
    place(graph, "variable_coopdsm_virtual_air", id="air")
    block = place(graph, key, id="block", **fields)
    graph.rewrite()
    graph.validate()
    return block


@pytest.mark.parametrize("key, scheme", [
    *NODES.items(), ("coopdsm_radio_destination", dict(scheme="rsc-sp")),
    ("coopdsm_virtual_sink", dict(nt=3)), ("coopdsm_virtual_source", dict(nr=1)),
    ("coopdsm_virtual_source", dict(scheme="rsc-sp")), ("coopdsm_burst_to_stream", dict(nt=3))])
def test_a_descriptor_has_the_ports_of_its_block(key, scheme, grc):
    descriptor = yaml.safe_load((ROOT / "grc" / f"{key}.block.yml").read_text())
    blocks = [with_radio(grc, scheme, key, **fields) for fields in variations(descriptor)]
    assert not all(map(is_refused, blocks)) and len(descriptor["documentation"]) > 40
    for block in blocks:
        assert is_refused(block) == bool(red_fields(block))
        if not is_refused(block):
            check_ports(block)


def test_the_sigmf_descriptors_have_the_ports_of_their_blocks(grc, tmp_path):
    (tmp_path / "a.sigmf-data").touch()
    (tmp_path / "a.sigmf-meta").write_text(
        '{"global": {"core:datatype": "ci8", "core:num_channels": 3}}')
    for key in ("coopdsm_sigmf_source", "coopdsm_sigmf_sink"):
        block = with_radio(grc, {}, key, path=tmp_path / "a", channels=3)
        assert not is_refused(block)
        check_ports(block)
    assert "ci8" in (tmp_path / "a.sigmf-meta").read_text()


@pytest.mark.parametrize("key, fields", [
    ("coopdsm_radio_source", dict(amplitude=2)), ("coopdsm_radio_relay", dict(guard=0)),
    ("coopdsm_radio_destination", dict(link=256)), ("coopdsm_virtual_sink", dict(node="relay3"))])
def test_a_wrong_field_turns_red_alone(key, fields, grc):
    block = with_radio(grc, {}, key, **fields)
    assert is_refused(block) and list(red_fields(block)) == list(fields)


@pytest.mark.parametrize("key", [key for key in NODES if key != "coopdsm_radio_destination"])
def test_the_guard_time_turns_red_at_grcs_default_rate(key, grc):
    block = with_radio(grc, NODES[key], key, sample_rate=32e3)
    assert list(red_fields(block)) == ["guard"]
    assert "too short at 32000" in red_fields(block)["guard"]


def test_the_air_example_runs_and_the_relay_helps(grc, qt, tmp_path):
    top = test_grc.compiled(grc, ROOT / "examples" / "air_loopback.grc", tmp_path)
    top.set_snr(top.snr)
    top.set_rate(top.rate * 10)
    top.start()
    try:
        wait_until(lambda: qt.processEvents() or test_grc.helped(top.destination))
    finally:
        top.stop()
        top.wait()
