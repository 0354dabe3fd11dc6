# SPDX-License-Identifier: GPL-3.0-or-later
"""The descriptors, through GRC's own machinery, and flowgraphs as a person edits them."""

import ctypes
import inspect
import os
import runpy
from pathlib import Path

import numpy as np
import pytest
import yaml
from flowgraphs import random_bits, slot_inputs, through
from gnuradio import coopdsm, gr
from gnuradio.coopdsm._settings import SCHEME_SETTINGS
from gnuradio.grc.core.platform import Platform

ROOT = Path(__file__).resolve().parents[3]
SCHEMES = [*(dict(scheme=name) for name in coopdsm.scheme_names()),
           dict(relays=3, nt=2, nr=1), dict(modem="sm", relays=3, nr=3)]
RADIO_BLOCKS = ("coopdsm_radio", "coopdsm_virtual", "coopdsm_sigmf", "coopdsm_burst")
BLOCKS = sorted(path.name.split(".")[0] for path in ROOT.glob("grc/coopdsm_*")
                if not path.name.startswith(RADIO_BLOCKS))


def arrived(block, lost, frames):
    counts = block.counters()
    return counts["frames"] >= frames and counts[lost] < counts["frames"] / 4


def helped(destination, frames=30):
    counts = destination.counters()
    return arrived(destination, "lost", frames) and counts["lost_alone"] > 2 * counts["lost"]


@pytest.fixture(scope="module")
def grc():
    is_later = "install_prefix" in inspect.signature(Platform.Config).parameters
    platform = Platform(name="tests", prefs=gr.prefs(), version=gr.version(),
                        **({"install_prefix": gr.prefix()} if is_later else {}),
                        version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()))
    platform.build_library()
    return platform


def place(graph, key, **fields):
    block = graph.new_block(key)
    for name, value in fields.items():
        block.params[name].set_value(str(value))
    return block


def edited(grc, scheme, key=None, **fields):
    """A Scheme variable and one block, as GRC has them after an edit."""
    graph = grc.make_flow_graph()
    variable = place(graph, "variable_coopdsm_scheme", id="scheme", **scheme)
    block = place(graph, key, id="block", **fields) if key else variable
    graph.rewrite()
    graph.validate()
    return block


def red_fields(block):
    """GRC evaluates `hide` when it draws a field."""
    return {name: " ".join(param.get_error_messages()) for name, param in block.params.items()
            if param.hide and not param.is_valid()}


def is_refused(block):
    return any(element is block for element, _ in block.iter_error_messages())


def compiled(grc, file, folder):
    graph, path = grc.load_and_generate_flow_graph(str(file), str(folder))
    assert path and not any(map(red_fields, graph.blocks))
    top = runpy.run_path(path)[file.stem]()
    # Never freed: GNU Radio's Qt sinks crash if the collector takes their window before them.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(top))
    return top


def made_by(block):
    """A view's template goes on to place its widget."""
    return eval(block.templates.render("make").partition("\nself.")[0],
                {"gr": gr, **block.parent.namespace})


def check_ports(block):
    made = made_by(block)
    for ports, signature in ((block.active_sinks, made.input_signature()),
                             (block.active_sources, made.output_signature())):
        streams = [port for port in ports if port.domain == "stream"]
        assert signature.min_streams() <= len(streams) <= signature.max_streams()
        assert [(port.key, port.item_size) for port in streams] == [
            (str(i), signature.sizeof_stream_item(i)) for i in range(len(streams))]


def variations(descriptor):
    """Each choice of each drop-down by itself, and those that change the ports together."""
    fields = {field["id"]: field.get("options", ()) for field in descriptor["parameters"]}
    yield {}
    yield from ({name: option} for name, options in fields.items() for option in options)
    if "rate_window" in fields:
        yield from (dict(rate_window=5, data=data) for data in fields["data"])


@pytest.mark.parametrize("key", BLOCKS)
def test_a_descriptor_has_help_and_the_ports_of_the_block_that_it_makes(key, grc, qt):
    descriptor = yaml.safe_load((ROOT / "grc" / f"{key}.block.yml").read_text())
    assert len(descriptor["documentation"]) > 40
    follows_scheme = any(field["id"] == "scheme" for field in descriptor["parameters"])
    modems = [dict(modem=name, info_bits=64) for name in ("dsm", "sm", "single")]
    built = 0
    for scheme in SCHEMES if follows_scheme else [*modems, dict(scheme="rsc-sp", info_bits=64)]:
        if is_refused(block := edited(grc, scheme, key)):
            assert red_fields(block)
            continue
        for fields in variations(descriptor):
            for name, param in block.params.items():
                if name != "id":
                    param.set_value(str(fields.get(name, param.default)))
            block.rewrite()
            block.validate()
            assert is_refused(block) == bool(red_fields(block)), (scheme, fields)
            if not is_refused(block):
                if fields.get("_senders") != "2" or block.parent.namespace["scheme"].users == 2:
                    check_ports(block)
                built += 1
    assert built


def test_every_block_has_a_descriptor():
    helpers = {"packet_capacity", "packet_symbols", "piloted_symbols", *coopdsm.__all__}
    described = {path.name.split(".")[0].partition("coopdsm_")[2] for path in ROOT.glob("grc/*")}
    radio = tuple(prefix.partition("_")[2] for prefix in RADIO_BLOCKS)
    assert {name for name in dir(coopdsm) if not name.startswith(radio)} - helpers <= described


def test_the_scheme_variable_has_every_setting_and_every_choice(grc):
    params = edited(grc, {}).params
    assert set(params["scheme"].options) == set(coopdsm.scheme_names())
    for name, _, values, _ in coopdsm._core.setting_table():
        if name in SCHEME_SETTINGS:
            words = {word for word in values.split("|") if word.islower()}
            assert words <= set(params[name.replace("-", "_")].options), name


@pytest.mark.parametrize("settings", [
    dict(scheme="gdmtc", nt=2, info_bits=100, interleaver="s-random", polynomials="13,15",
         puncture="off", relays=2, receiver="paper", iterations=3, early_stop="off", relay="crc"),
    dict(scheme="drmc", rm_code="2,5", rm_selection="1,2,3,4,5", rm_construction="cp"),
    dict(scheme="dtc-sp", labelling="gray", inner_iterations=2)])
def test_the_scheme_variable_generates_what_it_shows(settings, grc):
    variable, scope = edited(grc, settings), {"coopdsm": coopdsm, "self": lambda: None}
    exec(variable.templates.render("var_make"), scope)
    assert (scope["scheme"].settings == variable.parent.namespace["scheme"].settings
            == coopdsm.Scheme(**settings).settings)


@pytest.mark.parametrize("scheme, key, fields, red, words", [
    (dict(modem="sm", nt=3), None, {}, "nt", "2, 4, 8 or 16"),
    (dict(scheme="ttcm", modem="dsm"), None, {}, "modem", "single"),
    (dict(info_bits=7), None, {}, "info_bits", "8"),
    (dict(polynomials="9,9"), None, {}, "polynomials", "octal"),
    (dict(interleaver="absent.txt"), None, {}, "interleaver", "absent.txt"),
    (dict(scheme="tc"), "coopdsm_relay", {}, "scheme", "no relay"),
    ({}, "coopdsm_link_channel", dict(fading="symbol"), "fading", "dsm"),
    ({}, "coopdsm_link_channel", dict(doppler=2), "doppler", "0.5"),
    ({}, "coopdsm_dsm_mapper", dict(frame_bits=0), "frame_bits", "1"),
    ({}, "coopdsm_pilot_inserter", dict(frame_symbols=0), "frame_symbols", "1"),
    ({}, "coopdsm_destination", dict(rate_window=-1), "rate_window", "0")])
def test_a_wrong_field_turns_red_alone_and_says_why(scheme, key, fields, red, words, grc):
    block = edited(grc, scheme, key, **fields)
    assert is_refused(block) and list(red_fields(block)) == [red]
    assert words in red_fields(block)[red]


def errors_of(graph):
    graph.rewrite()
    graph.validate()
    return [message for element, message in graph.iter_error_messages()
            if "not connected" not in message and element.parent_block.key != "options"]


def dragged(graph, key):
    """As GRC's canvas adds a block."""
    block = place(graph, key, id=f"{key}_{sum(other.key == key for other in graph.blocks)}")
    graph.rewrite()
    return block


@pytest.mark.parametrize("key", ["coopdsm_destination", "coopdsm_destination_node",
                                 "coopdsm_dsm_detector", "coopdsm_mimo_channel"])
def test_blocks_work_as_dragged_and_say_in_one_sentence_what_is_missing(key, grc):
    expected = [port.item_size for port in edited(grc, {}, key).active_sinks]
    graph = grc.make_flow_graph()
    block = dragged(graph, key)
    assert [port.item_size for port in block.active_sinks] == expected
    assert errors_of(graph) == ["Add a Scheme block to the flowgraph."]
    variable = dragged(graph, "variable_coopdsm_scheme")
    assert not errors_of(graph) and variable.name == "scheme"
    variable.params["id"].set_value("mine")
    assert errors_of(graph) == ["Change the ID of the Scheme block from mine to scheme."]
    assert [port.item_size for port in block.active_sinks] == expected


def test_a_scheme_keeps_its_id_if_that_is_in_use_or_another_has_the_usual_one(grc):
    graph = edited(grc, {}).parent
    assert dragged(graph, "variable_coopdsm_scheme").name == "variable_coopdsm_scheme_1"
    graph = grc.make_flow_graph()
    place(graph, "coopdsm_source", id="source", scheme="variable_coopdsm_scheme_0")
    assert dragged(graph, "variable_coopdsm_scheme").name == "variable_coopdsm_scheme_0"
    assert not errors_of(graph)


def test_the_scheme_shows_the_settings_in_force_and_what_each_default_means(grc):
    params = edited(grc, dict(scheme="drmc", nr=2)).params
    face = {name: field.options.get(field.value, field.value) for name, field in params.items()
            if field.hide == "none"}
    assert face == {"id": "scheme", "scheme": "drmc: Reed-Muller code with a relay",
                    "modem": "SM (default)", "nt": "4 (default)", "nr": "2",
                    "constellation": "QPSK (default)", "rm_code": "2,5 (default)",
                    "info_bits": "11 (default)", "receiver": "Fast (default)"}
    assert params["nr"].options["default"] == "4 (default)"
    assert all(text.startswith(f"{name}: ") for name, text in params["scheme"].options.items())


@pytest.mark.parametrize("prefix, settings", [
    ("dsm", dict(constellation="qpsk", nt=3, nr=2)), ("sm", dict(modem="sm", constellation="8psk")),
    ("single", dict(scheme="ttcm", info_bits=200)), ("link", dict(modem="sm", nt=8)),
    ("sphere", dict(scheme="rsc-sp", info_bits=200, labelling="gray"))])
def test_a_mapper_and_a_detector_follow_the_scheme_as_dragged(prefix, settings, grc):
    mapper, detector = (made_by(edited(grc, settings, f"coopdsm_{prefix}_{part}", **fields))
                        for part, fields in (("mapper", {}), ("detector", dict(output="bits"))))
    scheme = coopdsm.Scheme(**settings)
    modem = coopdsm.Modem(frame_bits=scheme.coded_bits(), **scheme.modem())
    bits = random_bits(1, scheme.coded_bits())
    sent = through(mapper, [bits], [np.complex64] * mapper.output_signature().max_streams())
    assert np.array_equal(np.transpose(sent).ravel(), modem.map(bits)[0].T.ravel())
    heard = slot_inputs(coopdsm.Channel(scheme.nt, scheme.nr).apply(modem.map(bits), 40),
                        scheme.is_coherent)
    if prefix == "link":
        heard = [np.hstack([stream.reshape(scheme.symbols(), -1) for stream in heard])]
    assert np.array_equal(through(detector, heard, [np.uint8])[0], bits[0])


def test_a_file_that_is_mended_is_read_again(grc, tmp_path):
    path = tmp_path / "order.txt"
    assert is_refused(edited(grc, {}, "coopdsm_interleaver", length=3, kind=path))
    path.write_text("3,1,2")
    assert not is_refused(edited(grc, {}, "coopdsm_interleaver", length=3, kind=path))


def test_a_scheme_may_depend_on_a_variable_and_ports_keep_their_numbers_in_a_file(grc, tmp_path):
    graph = grc.make_flow_graph()
    for name, value in dict(id="saved", generate_options="no_gui").items():
        graph.options_block.params[name].set_value(value)
    place(graph, "variable_coopdsm_scheme", id="scheme", scheme="tc", info_bits="word", nr=1)
    place(graph, "variable", id="word", value=600)
    chain = [place(graph, "blocks_null_source", id="silence"),
             place(graph, "coopdsm_destination", id="last", data="pdu", rate_window=1),
             place(graph, "blocks_null_sink", id="rates", type="float")]
    graph.rewrite()
    for first, second in zip(chain, chain[1:]):
        graph.connect(first.active_sources[0], second.active_sinks[0])
    grc.save_flow_graph(tmp_path / "saved.grc", graph)
    top = compiled(grc, tmp_path / "saved.grc", tmp_path)
    assert top.scheme.info_bits == 600
    assert "(self.last, 0), (self.rates, 0)" in (tmp_path / "saved.py").read_text()


@pytest.fixture(scope="module")
def qt():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from PyQt5 import QtWidgets
    yield QtWidgets.QApplication([])
