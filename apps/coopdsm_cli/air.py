# SPDX-License-Identifier: GPL-3.0-or-later
"""Serve emulated USRPs, to rehearse an experiment without radios.

Each node then runs in its own process, through the real UHD, and in real time. Give the air the
scheme options and the rate of the nodes. It runs until Ctrl-C.

  coopdsm air --socket /tmp/air --nt 2 --nr 2 --snr 10
  coopdsm destination --radio uhd:type=coopdsm,air=/tmp/air,node=destination,model=b210 ...

A node is source, relay1 to relay3, user0, user1 or destination. A model is b210, n310, x410, or
ideal if none is given. While no node sets a gain, the links have the SNRs given here.
"""

import argparse
import importlib
import math
import os
import signal
import time

from gnuradio import coopdsm

from . import BUILD, DONE, _demo_air
from . import _options as options
from ._radio import settings

DEFAULT_SNR = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--socket", required=True, metavar="PATH",
                        help="where to make the Unix socket that the nodes name as air=PATH")
    parser.add_argument("--rate", type=settings.number(1e3, 1e8), default=settings.DEFAULT_RATE,
                        metavar="HZ", help="the link's samples a second (1e6)")
    settings.add_duration(parser)
    options.add_scheme_options(parser)
    options.add_link_options(parser)
    _demo_air.add_arguments(parser, "impairments")


def node_numbers(scheme: coopdsm.Scheme) -> dict[str, int]:
    senders = (["user0", "user1"] if scheme.users == 2
               else ["source", *(f"relay{index + 1}" for index in range(scheme.relays))])
    return {**{name: number for number, name in enumerate(senders)}, "destination": -1}


def run(arguments: argparse.Namespace) -> int:
    scheme = options.scheme_from(arguments)
    link = options.link_from(arguments, scheme)
    snr_db, *more = options.snrs_from(arguments, scheme.ebn0_offset) or [DEFAULT_SNR]
    if more:
        raise ValueError("snr: the air takes one value")
    if "," in arguments.socket or "=" in arguments.socket:
        raise ValueError("socket: UHD's arguments cannot hold a path with ',' or '='")
    air = _demo_air.make_air(scheme, link, snr_db, arguments, sample_rate=arguments.rate)
    if not os.path.isdir(BUILD.get("uhd", os.curdir)):
        raise RuntimeError("this build has no emulated USRP; install libuhd-dev and build again")

    deadline = time.monotonic() + arguments.duration

    def interrupt(*_: object) -> None:
        nonlocal deadline
        deadline = -math.inf

    for name in (signal.SIGINT, signal.SIGTERM):
        signal.signal(name, interrupt)
    path = arguments.socket
    server = importlib.import_module("gnuradio.coopdsm._blocks")._air_server(air, path)
    nodes, present = node_numbers(scheme), set[str]()
    print(f"Serving {scheme.name} with {scheme.nt}x{scheme.nr} antennas, at {arguments.rate:.9g} "
          f"samples a second and {snr_db:g} dB. The radios are:",
          *(f"  uhd:type=coopdsm,air={path},node={name}" for name in nodes), sep="\n", flush=True)
    while (left := deadline - time.monotonic()) > 0:
        server.run(min(left, 0.1))
        now = {name for name, number in nodes.items() if server.has(number)}
        for node in sorted(now ^ present):
            print(f"{node} has {'joined' if node in now else 'left'}", flush=True)
        present = now
    return DONE
