# SPDX-License-Identifier: GPL-3.0-or-later
"""help() on a block names the arguments that it takes and the ports that it has."""

import inspect
import pydoc
import re

import pytest
from gnuradio import coopdsm

NOT_BLOCKS = {"packet_capacity", "packet_symbols", "piloted_symbols", "radio_survey"}
BLOCKS = sorted(set(dir(coopdsm)) - set(coopdsm.__all__) - NOT_BLOCKS)


def section(block, title):
    body = re.search(rf"(?m)^{title}.*:\n((?: .*\n?)+)", block.__doc__)[1]
    return dict(re.findall(r"(?m)^    (\S[^:]*): (.*)", body.replace("\n        ", " ")))


@pytest.mark.parametrize("name", BLOCKS)
def test_help_explains_every_argument(name):
    block = getattr(coopdsm, name)
    taken = inspect.signature(block.__init__ if inspect.isclass(block) else block).parameters
    named, explained = set(taken) - {"self", "kwargs"}, set(section(block, "Arguments"))
    assert named <= explained if "kwargs" in taken else named == explained
    text = pydoc.render_doc(block)
    assert name == "virtual_air" or ("Inputs" in text and "Outputs" in text)
    assert not re.search(r"\$\{|__import__|known\(|slots\(|gr::coopdsm", block.__doc__)


def streams(block, title, names):
    """The fewest and the most stream ports that the help promises for these arguments."""
    fewest = most = 0
    for facts in section(block, title).values():
        shown = re.search(r", (if|unless) ([^,]+)", facts)
        if facts.startswith("messages") or (shown and bool(eval(shown[2], names))
                                            != (shown[1] == "if")):
            continue
        count = re.search(r", ([^,]+) of them", facts)
        count = eval(count[1], names) if count else 1
        fewest, most = fewest + count * ("unconnected" not in facts), most + count
    return fewest, most


@pytest.mark.parametrize("scheme", [dict(), dict(modem="sm", nt=2, nr=3, relays=2)], ids=str)
@pytest.mark.parametrize("name, arguments", [
    ("source", dict(data="pdu")), ("relay", {}), ("iterative_receiver", {}), ("joint_decoder", {}),
    ("destination", dict(data="stream", relays=1, rate_window=10)),
    ("link_to_streams", dict(end="received")), ("streams_to_link", dict(end="sent")),
    ("radio_relay", {})], ids=str)
def test_the_ports_in_the_help_are_the_blocks(name, arguments, scheme):
    make, scheme = getattr(coopdsm, name), coopdsm.Scheme("gdmtc", **scheme)
    block = make(scheme, **arguments)
    for title, ports in ("Inputs", block.input_signature()), ("Outputs", block.output_signature()):
        fewest, most = streams(make, title, dict(arguments, scheme=scheme))
        assert fewest <= ports.max_streams() == most
