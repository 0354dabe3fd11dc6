# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive a file, a stream or UDP datagrams, from a radio or from recordings.

Several recordings are added up. On a radio it runs until the data has ended, or Ctrl-C.
Frames count from 0. A lost one is listed and left out of the output, and the exit status is 1.

  coopdsm destination --radio file:sent --output copy.jpg
  coopdsm destination --radio file:sent --radio file:relayed --output copy.jpg
  coopdsm destination --radio uhd:type=b200 --frequency 2.45e9 --nt 2 --nr 2 --output copy.jpg
  coopdsm destination --radio uhd:type=b200 --frequency 2.45e9 --nt 2 --nr 2 --aim

With --protocol arq it needs a USRP, from which it sends acknowledgements.

In rsc-sp and dtc-sp, this is the base station, and --output is given once for each user.
"""

import argparse
import contextlib
import functools
import sys
from typing import Any, TextIO

from gnuradio import coopdsm

from . import DONE, FAILED
from . import _options as options
from ._radio import running, settings, survey, udp
from ._radio.radio import Radio


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", action="append", metavar="FILE|-|udp:[HOST:]PORT",
                        help="where to write what arrives (standard output)")
    parser.add_argument("--fill", type=options.whole_number(0, 255), metavar="BYTE",
                        help="leave a packet of this byte in place of each lost frame")
    settings.add_options(parser, "show levels and SNRs once a second, and write no data",
                         reads_recordings=True, has_timeout=True)


def summarise(radio: Radio, node: Any, size: int, text: TextIO) -> int:
    scheme, counts = radio.scheme, node.counters()
    if counts["unlisted"]:
        print(f"The list leaves {counts['unlisted']} frames of a long outage uncounted.", file=text)
    print(f"Received: {size} bytes", file=text)
    alone = "not from the source alone" if radio.is_acknowledged else "without a relay"
    print(f"Frames lost: {counts['lost']} of {counts['frames']}"
          + f" ({counts['lost_alone']} {alone})" * (scheme.relays > 0), file=text)
    survey.print_troubles(node, radio.arguments.rate, text)
    if not counts["heard"]:
        raise RuntimeError(survey.why_nothing(node))
    if counts["lost"] and radio.is_acknowledged:
        raise RuntimeError("the data has not arrived whole")
    if counts["lost"]:
        return FAILED
    if counts["last_packets"] < scheme.users * (1 + counts["restarts"]):
        raise RuntimeError("the data is incomplete: its end has not arrived")
    return DONE


def transmitters(radio: Radio) -> int:
    return int(radio.scheme.nt * radio.is_acknowledged)


def aim(radio: Radio) -> int:
    from gnuradio import gr

    top, rate = gr.top_block("destination"), radio.arguments.rate
    make = functools.partial(coopdsm.radio_destination, radio.scheme, data="pdu")
    node = radio.connect(top, make, radio.scheme.nr, transmitters(radio))
    line = survey.LiveLine(lambda: survey.aiming_line(node, rate), sys.stdout)
    running.run(top, [radio.error], radio.arguments.duration, line.tick, greeting=radio.greeting())
    line.close()
    if not node.counters()["heard"]:
        raise RuntimeError(survey.why_nothing(node))
    return DONE


def check_outputs(arguments: argparse.Namespace, radio: Radio, names: list[str]) -> None:
    scheme = radio.scheme
    if len(names) != scheme.users:
        raise ValueError(f"output: {scheme.name} needs "
                         + ("one for each of two users" if scheme.users > 1 else "only one"))
    if len(set(map(udp.is_udp, names))) > 1:
        raise ValueError("output: give both users a UDP address, or neither")
    if udp.is_udp(names[0]):
        options.note_unused(options.given(arguments, ["fill"]), (), "datagrams")
        return
    for index, name in enumerate(names):
        options.refuse_same_file("output", name, [*radio.files(), *names[:index]])


def receive(radio: Radio, names: list[str], text: TextIO, stack: contextlib.ExitStack) -> int:
    addresses = [udp.resolve("output", name) for name in names if udp.is_udp(name)]

    from gnuradio import gr

    from ._demo_flowgraph import Tally
    from ._radio import ends

    scheme, top = radio.scheme, gr.top_block("destination")
    data = {"data": "pdu"} if addresses else {"fill": radio.arguments.fill}
    make = functools.partial(coopdsm.radio_destination, scheme, rate_window=1,
                             until_end=radio.is_live, **data)
    node = radio.connect(top, make, scheme.nr, transmitters(radio),
                         first_output=2 + len(names) - len(addresses))
    datagrams = [ends.DatagramOutput(stack.enter_context(address.open()), address.place)
                 for address in addresses]
    files = [ends.Output(sys.stdout.buffer if name == "-"
                         else stack.enter_context(open(name, "wb")))
             for name in names if not addresses]
    outputs: list[Any] = [*files, *datagrams]
    titles = (["Lost frames:", None] if scheme.users == 1
              else [f"Lost frames of user {user}:" for user in range(scheme.users)])
    tallies = [Tally(title, text) for title in titles]
    for port, sink in enumerate([*files, *tallies]):
        top.connect((node, port), sink)
    for user, sink in enumerate(datagrams):
        top.msg_connect(node, f"pdus{user}" if scheme.users > 1 else "pdus", sink, "pdus")
    faults = [radio.error, *(output.lost_reader for output in files),
              lambda: next((block.error for block in [*outputs, *tallies] if block.error), None)]
    running.run(top, faults, radio.arguments.duration, survey.Reminder(node, radio.is_live).tick,
                greeting=radio.greeting())
    for sink in datagrams:
        sink.drain()
    for tally in tallies:
        tally.close(0)
    return summarise(radio, node, sum(output.size for output in outputs), text)


def run(arguments: argparse.Namespace) -> int:
    radio, names = Radio(arguments, listens=True), arguments.output or ["-"]
    radio.check(functools.partial(coopdsm.radio_destination, radio.scheme), radio.scheme.nr,
                transmitters(radio))
    settings.note_unused_without_arq(arguments, ("amplitude", "lead", "tx_gain", "tx_antenna"))
    if arguments.aim and arguments.output:
        raise ValueError("aim: it writes no data, so leave --output out")
    options.end_at_once_on_interrupt()
    if arguments.aim:
        return aim(radio)
    check_outputs(arguments, radio, names)
    text = sys.stderr if {"-", "/dev/stdout"} & set(names) else sys.stdout
    with contextlib.ExitStack() as stack:
        status = receive(radio, names, text, stack)
    return status
