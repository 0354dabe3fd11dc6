# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file through a flowgraph of emulated links, and check what arrives.

Unless an option sets one of them, the relay's two links are 12 dB better than the direct one.
Without --snr or --ebn0, the SNR is one at which the file arrives: with a scheme's own modem and
links it needs the relay there, and with others the SNR is 60 dB. With two users, both send the
file, and the output is the first one's.

Frames count from 0. A lost one is listed and left out of the output, and the exit status is 1.

  coopdsm demo --input photo.jpg --output copy.jpg
  coopdsm demo --scheme drmc --snr 2
"""

import argparse
import contextlib
import io
import math
import sys
import time
from typing import Any, BinaryIO, Optional, TextIO

from gnuradio import coopdsm

from . import DONE, FAILED, _demo_air
from . import _options as options

# Es/N0 in dB at which each scheme, as it comes, loses no frame, though the source alone would.
USUAL_SNR = {"uncoded": 30, "tc": 12, "gdmtc": 3, "dtc": 5, "rmc": 18, "drmc": 8, "tcm": 50,
             "ttcm": 16, "dttcm": 7, "rsc-sp": 9, "dtc-sp": 3}
SAFE_SNR = 60
AIR_ALLOWANCE = 1
# These count on a new H every symbol. Over the air a fade lasts for a whole burst.
AIR_SNR = {"ttcm": 40, "dttcm": 20, "rsc-sp": 30, "dtc-sp": 20}
# These move a scheme's curve little, or only to the left.
HARMLESS = {"receiver", "algorithm", "schedule", "early_stop", "relay", "relays", "interleaver",
            "interleaver_seed", "rm_construction", "rm_selection", "seed"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--input", metavar="FILE|-", help="what to send (a sample of 64 KiB)")
    parser.add_argument("--output", metavar="FILE|-", help="where to write what arrives")
    parser.add_argument("--air", action="store_true",
                        help="go through bursts and virtual radios, with their impairments")
    options.add_scheme_options(parser)
    options.add_link_options(parser)
    _demo_air.add_arguments(parser)


def sample() -> BinaryIO:
    lines = (f"{number:04} Source and relay each send a part of the same codeword.".ljust(63) + "\n"
             for number in range(1024))
    return io.BytesIO("".join(lines).encode())


def usual_placement(scheme: coopdsm.Scheme) -> dict[str, float]:
    return {"sr_gain": 12, "rd_gain": 12} if scheme.relays else {}


def usual_snr(scheme: coopdsm.Scheme, link: dict[str, str], air: bool) -> float:
    plain = coopdsm.Scheme(scheme.name)
    usual = {**plain.settings, **plain.link(**usual_placement(plain))}
    ours = {**scheme.settings, **link}
    changed = {name for name in {*usual, *ours} if usual.get(name) != ours.get(name)}
    if changed - HARMLESS or ours.get("algorithm") == "hard" or scheme.name not in USUAL_SNR:
        return SAFE_SNR
    snr_db = USUAL_SNR[scheme.name]
    return AIR_SNR.get(scheme.name, snr_db + AIR_ALLOWANCE) if air else snr_db


def side_snr(scheme: coopdsm.Scheme, link: dict[str, str], snr_db: float) -> float:
    """Es/N0 at a relay, or between the users, whose gain counts from the power of both."""
    if "sr_gain" in link:
        return snr_db + 10 * math.log10(scheme.users) + float(link["sr_gain"])
    return math.inf if link.get("sr_snr", "ideal") == "ideal" else float(link["sr_snr"])


def describe(scheme: coopdsm.Scheme, levels: dict[str, float], air: bool) -> str:
    settings = scheme.settings
    signal = " ".join(str(settings[name]) for name in ("modem", "constellation")
                      if name in settings)
    links = ", ".join(f"{name} {'ideal' if math.isinf(level) else f'{level:.1f} dB'}"
                      for name, level in levels.items())
    return (f"Scheme:      {scheme.name}, {signal}, {scheme.nt}x{scheme.nr} antennas, receiver "
            f"{settings.get('receiver', 'fast')}{', over virtual radios' * air}\n"
            f"SNR:         {links}")


def open_output(name: Optional[str], stack: contextlib.ExitStack) -> Optional[BinaryIO]:
    if name is None:
        return None
    return sys.stdout.buffer if name == "-" else stack.enter_context(open(name, "wb"))


def summarise(scheme: coopdsm.Scheme, ends: Any, seconds: float, text: TextIO) -> int:
    size, capacity = ends.reader.size, coopdsm.packet_capacity(scheme)
    frames = size // capacity + 1
    lost = [tally.close(frames) for tally in ends.tallies]
    print(f"Sent:        {size} bytes{' from each user' * (scheme.users > 1)}, in {frames} "
          f"frame{'s' * (frames > 1)} of up to {capacity}", file=text)
    relays = "relays" if scheme.relays > 1 else "relay"
    if scheme.users > 1:
        rows = {"from user 0": lost[0], "from user 1": lost[1]}
    elif scheme.relays:
        rows = {f"without the {relays}": lost[1], f"with the {relays}": lost[0]}
    else:
        rows = {"on the direct link": lost[0]}
    for name, count in rows.items():
        print(f"Frames lost {name + ':':20}{count:6} of {frames} ({count / frames:.1%})", file=text)
    received = sum(writer.size for writer in ends.writers)
    print(f"Throughput:  {8e-6 * received / seconds:.3g} Mbit/s ({seconds:.2f} s)", file=text)
    if any(lost[:scheme.users]):
        print(f"Result:      incomplete; {received} of {size * scheme.users} bytes arrived",
              file=text)
        return FAILED
    if any(writer.hash.digest() != ends.reader.hash.digest() for writer in ends.writers):
        raise RuntimeError("no frame was lost, but what arrived is not what was sent")
    print("Result:      the file arrived byte for byte", file=text)
    return DONE


def run(arguments: argparse.Namespace) -> int:
    if not arguments.air:
        options.note_unused(options.given(arguments, _demo_air.IMPAIRMENTS), (),
                            "a demo without --air")
    scheme = options.scheme_from(arguments)
    placed = options.given(arguments, ("sr-snr", "sr-gain", "rd-gain", "relay-position"))
    link = options.link_from(arguments, scheme, **({} if placed else usual_placement(scheme)))
    snr_db, *more = (options.snrs_from(arguments, scheme.ebn0_offset)
                     or [usual_snr(scheme, link, arguments.air)])
    if more:
        raise ValueError("snr: demo takes one value; `coopdsm ber` takes a list")
    if arguments.input not in (None, "-"):
        options.require_files([arguments.input])
    if arguments.output not in (None, "-"):
        source = "/dev/stdin" if arguments.input == "-" else arguments.input
        options.refuse_same_file("output", arguments.output, [source])
    levels = {"direct": snr_db}
    if "sr_snr" in link or "sr_gain" in link:
        levels["to relay" if scheme.relays else "between users"] = side_snr(scheme, link, snr_db)
    if scheme.relays:
        levels["from relay"] = snr_db + float(link["rd_gain"])

    # Only here, so that --help and a refusal need not wait for GNU Radio.
    from ._demo_flowgraph import Ends, connect

    options.end_at_once_on_interrupt()
    text = sys.stderr if arguments.output in ("-", "/dev/stdout") else sys.stdout
    with contextlib.ExitStack() as stack:
        data = (sample() if arguments.input is None else sys.stdin.buffer if arguments.input == "-"
                else stack.enter_context(open(arguments.input, "rb")))
        ends = Ends(data, scheme.users, text)
        senders = [ends.reader] * scheme.users
        if arguments.air:
            _demo_air.connect(ends.top, scheme, link, snr_db, arguments, senders, ends.writers,
                              ends.tallies)
        else:
            connect(ends, scheme, link, levels)
        ends.writers[0].file = open_output(arguments.output, stack)
        print(describe(scheme, levels, arguments.air), file=text, flush=True)
        start = time.monotonic()
        ends.run()
        seconds = time.monotonic() - start
    return summarise(scheme, ends, seconds, text)
