# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of `coopdsm demo --air`: radio nodes, each behind a virtual radio."""

import argparse
import os
import tempfile
from typing import Any, Sequence

from gnuradio import coopdsm
from gnuradio.coopdsm import _settings

from . import _options as options
from ._radio import settings

# For each of the library's impairments, what its value looks like and what it means.
HELP = {
    "carrier-offset": ("SHARE", "of the symbol rate, for source and relay opposite ways (0.025)"),
    "clock-offset": ("PPM", "likewise (20)"),
    "delay": ("SAMPLES", "from one radio to another (37.3)"),
    "dc-offset": ("RATIO", "over the noise's amplitude (3)"),
    "overflow-rate": ("CHANCE", "that a receiver overflows within 1024 samples (0)"),
    "loss-rate": ("CHANCE", "that a burst misses a receiver (0)"),
    "delay-spread": ("SYMBOLS", "RMS, of echoes with an exponential profile (0)"),
    "taps": ("SYMBOLS:DB,...", "or each echo's delay and power, such as 0:0,2.5:-6"),
    "spurs": ("SHARE:DB,...", "tones: frequency over the symbol rate, and level over the signal"),
    "packets": ("DB:SHARE:SYMBOLS", "another network's: level, share of the time, and length"),
    "neighbour": ("DB", "a steady wide-band sender's level over the signal"),
    "phase-noise": ("SHARE", "each oscillator's linewidth over the symbol rate (0)"),
    "iq-imbalance": ("DB:DEGREES", "of every transmitter and receiver"),
    "swap-iq": ("", "the receivers swap I and Q"),
    "compression": ("DB", "of gain that the amplifiers lose at a burst's RMS level (0)"),
    "antenna-skew": ("SAMPLES", "by which a receiver's last antenna lags its first (0)"),
}
IMPAIRMENTS = [name.replace("_", "-") for name in _settings.IMPAIRMENTS]
PROTOCOL_OPTIONS = ("protocol", "guard", "timeout")


def add_arguments(parser: argparse.ArgumentParser, title: str = "impairments of --air") -> None:
    group = parser.add_argument_group(title)
    for name in IMPAIRMENTS:
        value, text = HELP[name]
        if value:
            group.add_argument(f"--{name}", type=str if ":" in value else float, metavar=value,
                               help=text)
        else:
            group.add_argument(f"--{name}", action="store_const", const=True, help=text)


def add_protocol_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("protocol of --air")
    settings.add_protocol(group)
    group.add_argument("--guard", type=float, metavar="SECONDS",
                       help="for a node to answer in (0.005)")


def make_air(scheme: coopdsm.Scheme, link: dict[str, str], snr_db: float,
             arguments: argparse.Namespace, **keywords: Any) -> Any:
    # Some schemes default to a new H every symbol, for which the air has a default of its own.
    asked = options.given(arguments, ("fading", "sr-fading"))
    link = {name: value for name, value in link.items() if value != "symbol" or name in asked}
    return coopdsm.virtual_air(scheme, snr_db=snr_db, **link, **keywords,
                               **options.given(arguments, IMPAIRMENTS))


def spooled(sender: Any, copies: int) -> list[Any]:
    """Sources that each give the sender's bytes at their own pace, since a user may be left out."""
    import gnuradio.blocks as blocks
    import gnuradio.gr as gr

    with tempfile.NamedTemporaryFile() as file:
        spool = gr.top_block()
        spool.connect(sender, blocks.file_descriptor_sink(1, os.dup(file.fileno())))
        spool.run()
        spool.disconnect_all()
        return [blocks.file_descriptor_source(1, os.open(file.name, os.O_RDONLY))
                for _ in range(copies)]


def connect(top: Any, scheme: coopdsm.Scheme, link: dict[str, str], snr_db: float,
            arguments: argparse.Namespace, senders: Sequence[Any], receivers: Sequence[Any],
            report: Sequence[Any]) -> list[Any]:
    """Returns the nodes that send, the source or first user first."""
    air = make_air(scheme, link, snr_db, arguments)
    live = options.given(arguments, ["idle-time"])

    def listen(name: str, node: Any, count: int, offset: int = 0) -> None:
        radio = coopdsm.virtual_source(air, name)
        for port in range(count):
            top.connect((radio, port), (node, offset + port))

    def send(name: str, node: Any, offset: int = 0) -> None:
        radio = coopdsm.virtual_sink(air, name)
        for port in range(scheme.nt):
            top.connect((node, offset + port), (radio, port))
        nodes.append(node)

    nodes: list[Any] = []
    common: dict[str, Any] = {"real_time": False, **options.given(arguments, ["guard"])}
    protocol = options.given(arguments, ["protocol"])
    ends = {**common, **protocol, **options.given(arguments, ["timeout"])}
    is_acknowledged = arguments.protocol == "arq"
    destination = coopdsm.radio_destination(scheme, rate_window=1, **ends,
                                            **options.given(arguments, ["fill"]))
    if scheme.users == 1:
        source = coopdsm.radio_source(scheme, session=0, **live, **ends)
        top.connect(senders[0], source)
        send("source", source)
        if is_acknowledged:
            listen("source", source, scheme.nr, 1)
    else:
        for index, data in enumerate(spooled(senders[0], scheme.users)):
            user = coopdsm.radio_user(scheme, index=index, session=0, **common)
            top.connect(data, user)
            listen(f"user{index}", user, 1, 1)
            send(f"user{index}", user)
    for index in range(1, scheme.relays + 1):
        relay = coopdsm.radio_relay(scheme, index=index, **common, **protocol)
        listen(f"relay{index}", relay, scheme.nr)
        send(f"relay{index}", relay)
    listen("destination", destination, scheme.nr)
    for port, sink in enumerate([*receivers, *report]):
        top.connect((destination, port), sink)
    if is_acknowledged:
        send("destination", destination, len(receivers) + len(report))
    return nodes
