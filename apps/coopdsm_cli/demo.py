# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file through a flowgraph of emulated links, and check what arrives.

Unless an option sets one of them, the relay's two links are 12 dB better than the direct one.
Without --snr or --ebn0, short rehearsals find an SNR at which the file arrives, though the source
alone would lose a good part of it. With two users, both send the file, and the output is the
first one's.

Frames count from 0. A lost one is listed and left out of the output, and the exit status is 1.

--gui opens a window in which a picture arrives without and with the relay, as sliders move.

  coopdsm demo --gui
  coopdsm demo --input photo.jpg --output copy.jpg
  coopdsm demo --scheme drmc --snr 2
  coopdsm demo --air --protocol arq --snr 1 --sr-gain 4 --rd-gain 2 --loss-rate 0.15
"""

import argparse
import contextlib
import functools
import io
import math
import os
import stat
import sys
import time
from typing import Any, BinaryIO, Optional, TextIO

from gnuradio import coopdsm
from gnuradio.coopdsm._settings import LINK_SETTINGS, SCHEME_SETTINGS

from . import DONE, FAILED, _demo_air, _demo_snr, _demo_window
from . import _options as options
from ._radio import settings

PIPE_IDLE_SECONDS = 0.05


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--input", metavar="FILE|-", help="what to send (a sample of 64 KiB)")
    parser.add_argument("--output", metavar="FILE|-", help="where to write what arrives")
    parser.add_argument("--idle-time", type=float, metavar="SECONDS",
                        help="after which waiting bytes leave in a short packet; 0 is never "
                             f"({PIPE_IDLE_SECONDS} for a pipe without --fill, else 0)")
    parser.add_argument("--fill", type=options.whole_number(0, 255), metavar="BYTE",
                        help="a lost frame leaves a packet of this byte in the output")
    parser.add_argument("--gui", action="store_true", help="show a live link in a window")
    parser.add_argument("--air", action="store_true",
                        help="go through bursts and virtual radios, with their impairments")
    options.add_scheme_options(parser)
    options.add_link_options(parser)
    _demo_air.add_protocol_arguments(parser)
    _demo_air.add_arguments(parser)


def sample() -> BinaryIO:
    lines = (f"{number:04} Source and relay each send a part of the same codeword.".ljust(63) + "\n"
             for number in range(1024))
    return io.BytesIO("".join(lines).encode())


def usual_placement(scheme: coopdsm.Scheme) -> dict[str, float]:
    return {"sr_gain": 12, "rd_gain": 12} if scheme.relays else {}


def side_snr(scheme: coopdsm.Scheme, link: dict[str, str], snr_db: float) -> float:
    """Es/N0 at a relay, or between the users, whose gain counts from the power of both."""
    if "sr_gain" in link:
        return snr_db + 10 * math.log10(scheme.users) + float(link["sr_gain"])
    return math.inf if link.get("sr_snr", "ideal") == "ideal" else float(link["sr_snr"])


def levels_of(scheme: coopdsm.Scheme, link: dict[str, str], snr_db: float) -> dict[str, float]:
    levels = {"direct": snr_db}
    if "sr_snr" in link or "sr_gain" in link:
        levels["to relay" if scheme.relays else "between users"] = side_snr(scheme, link, snr_db)
    if scheme.relays:
        levels["from relay"] = snr_db + float(link["rd_gain"])
    return levels


def wire(ends: Any, scheme: coopdsm.Scheme, link: dict[str, str], snr_db: float,
         arguments: argparse.Namespace) -> list[Any]:
    """Returns the radio nodes that send, if there are any."""
    from ._demo_flowgraph import connect

    if arguments.air:
        return _demo_air.connect(ends.top, scheme, link, snr_db, arguments,
                                 [ends.reader] * scheme.users, ends.writers, ends.tallies)
    connect(ends, scheme, link, levels_of(scheme, link, snr_db), arguments.idle_time,
            arguments.fill)
    return []


def count_losses(scheme: coopdsm.Scheme, ends: Any) -> tuple[int, list[int]]:
    """The frames sent, and those that each tally has lost. Short packets make more frames."""
    fewest = ends.reader.size // coopdsm.packet_capacity(scheme) + 1
    return (max(fewest, *(tally.frames for tally in ends.tallies)),
            [tally.close(fewest) for tally in ends.tallies])


def size_of(data: BinaryIO) -> Optional[int]:
    """The bytes that are left to read. None for a pipe or a device, which cannot be read twice."""
    if isinstance(data, io.BytesIO):
        return len(data.getvalue())
    status = os.fstat(data.fileno())
    return status.st_size - data.tell() if stat.S_ISREG(status.st_mode) else None


def rehearsal(scheme: coopdsm.Scheme, link: dict[str, str],
              arguments: argparse.Namespace) -> _demo_snr.Rehearsal:
    from ._demo_flowgraph import Ends

    steady = argparse.Namespace(**{**vars(arguments), "idle_time": 0, "fill": None})
    if arguments.protocol == "arq":
        # It loses nothing at any SNR, so the one is chosen at which a relay matters without it.
        steady.protocol, steady.timeout = "slots", None

    def rehearse(snr_db: float, sent: bytes) -> _demo_snr.Losses:
        ends = Ends(io.BytesIO(sent), scheme.users, io.StringIO())
        wire(ends, scheme, link, snr_db, steady)
        ends.run()
        ends.top.disconnect_all()
        frames, lost = count_losses(scheme, ends)
        return _demo_snr.Losses(max(lost[:scheme.users]) / frames, lost[1] / frames)
    return functools.lru_cache(maxsize=None)(rehearse)


def rehearsed_snr(scheme: coopdsm.Scheme, link: dict[str, str], data: BinaryIO,
                  arguments: argparse.Namespace) -> float:
    size = size_of(data)
    if size is None:
        # Somebody may be waiting to type.
        first = sample().read(_demo_snr.BRIEF_BYTES)
    elif isinstance(data, io.BytesIO):
        first = data.getvalue()
    else:
        first = os.pread(data.fileno(), _demo_snr.MOST_BYTES, data.tell())
    # A pipe is taken to hold a megabyte.
    times_longer = (2**20 if size is None else size) / max(len(first), 1)
    repeats = size is not None and size <= len(first) and not arguments.idle_time
    fast_fading = link["fading"] == "symbol" and not arguments.air
    margin = 0 if repeats else _demo_snr.margin_db(scheme, times_longer, fast_fading)
    return _demo_snr.find(scheme, rehearsal(scheme, link, arguments), first, margin)


def describe(scheme: coopdsm.Scheme, levels: dict[str, float], air: bool) -> str:
    chosen = scheme.settings
    signal = " ".join(str(chosen[name]) for name in ("modem", "constellation") if name in chosen)
    links = ", ".join(f"{name} {'ideal' if math.isinf(level) else f'{level:.1f} dB'}"
                      for name, level in levels.items())
    return (f"Scheme:      {scheme.name}, {signal}, {scheme.nt}x{scheme.nr} antennas, receiver "
            f"{chosen.get('receiver', 'fast')}{', over virtual radios' * air}\n"
            f"SNR:         {links}")


def open_output(name: Optional[str], stack: contextlib.ExitStack) -> Optional[BinaryIO]:
    if name is None:
        return None
    return sys.stdout.buffer if name == "-" else stack.enter_context(open(name, "wb"))


def print_air_time(counts: list[dict[str, int]], received: int, text: TextIO) -> None:
    """`counts` are those of the nodes that send. With acknowledgements the destination is last."""
    if "resent" in counts[0]:
        relayed = f", {sum(node['resent'] for node in counts[1:-1])} by a relay"
        print(f"Sent again:  {counts[0]['resent']} frames by the source"
              + relayed * (len(counts) > 2), file=text)
    seconds = counts[0]["air_samples"] / settings.DEFAULT_RATE
    print(f"Goodput: {8e-3 * received / seconds if seconds else 0:.1f} kbit/s "
          f"(in {seconds:.2f} s of air time at 1 MS/s)", file=text)


def summarise(scheme: coopdsm.Scheme, ends: Any, senders: list[Any], seconds: float,
              arguments: argparse.Namespace, text: TextIO) -> int:
    size, capacity = ends.reader.size, coopdsm.packet_capacity(scheme)
    frames, lost = count_losses(scheme, ends)
    print(f"Sent:        {size} bytes{' from each user' * (scheme.users > 1)}, in {frames} "
          f"frame{'s' * (frames > 1)} of up to {capacity}", file=text)
    relays = "relays" if scheme.relays > 1 else "relay"
    if scheme.users > 1:
        rows = {"from user 0": lost[0], "from user 1": lost[1]}
    elif arguments.protocol == "arq" and senders:
        rows = {"with arq": lost[0]}
    elif scheme.relays:
        rows = {f"without the {relays}": lost[1], f"with the {relays}": lost[0]}
    else:
        rows = {"on the direct link": lost[0]}
    for name, count in rows.items():
        print(f"Frames lost {name + ':':20}{count:6} of {frames} ({count / frames:.1%})", file=text)
    received = sum(writer.size for writer in ends.writers)
    print(f"Throughput:  {8e-6 * received / seconds:.3g} Mbit/s ({seconds:.2f} s)", file=text)
    if senders:
        print_air_time([node.counters() for node in senders], received, text)
    if all(writer.hash.digest() == ends.reader.hash.digest() for writer in ends.writers) and (
            size > 0 or not any(lost[:scheme.users])):
        is_unsure = bool(senders) and senders[0].counters().get("failures", 0) > 0
        print("Result:      the file arrived byte for byte"
              + ", but the source has not learnt it" * is_unsure, file=text)
        return FAILED if is_unsure else DONE
    if not any(lost[:scheme.users]) and received >= size * scheme.users:
        raise RuntimeError("no frame was lost, but what arrived is not what was sent")
    how = "were written, with the gaps filled" if arguments.fill is not None else "arrived"
    print(f"Result:      incomplete; {received} of {size * scheme.users} bytes {how}", file=text)
    return FAILED


def one_snr(arguments: argparse.Namespace, scheme: coopdsm.Scheme) -> Optional[float]:
    snrs = options.snrs_from(arguments, scheme.ebn0_offset)
    if snrs and len(snrs) > 1:
        raise ValueError("snr: demo takes one value; `coopdsm ber` takes a list")
    return snrs[0] if snrs else None


def run_window(arguments: argparse.Namespace, scheme: coopdsm.Scheme) -> int:
    if arguments.air or options.given(arguments, ("input", "output", "idle-time", "fill")):
        raise ValueError("gui: it sends a picture of its own, symbol by symbol, so it takes none "
                         "of --air, --input, --output, --idle-time and --fill")
    if not scheme.relays:
        raise ValueError(f"scheme: {scheme.name} has no relay, and --gui shows what a relay does")
    asked = options.given(arguments, LINK_SETTINGS)
    options.note_unused(asked, _demo_window.LINK_SETTINGS, "--gui")
    asked = {name: value for name, value in asked.items() if name in _demo_window.LINK_SETTINGS}
    link, snr_db = scheme.link(**{"relay_position": "0.5", **asked}), one_snr(arguments, scheme)
    _demo_window.require_screen()
    if snr_db is None:
        snr_db = _demo_snr.where_relay_matters(scheme, rehearsal(scheme, link, arguments),
                                               sample().read())
    _demo_window.show({name: scheme.settings[name] for name in options.given(
        arguments, SCHEME_SETTINGS) if name in scheme.settings},
        {name: link.get(name, value) for name, value in asked.items()}, snr_db)
    return DONE


def run(arguments: argparse.Namespace) -> int:
    if not arguments.air:
        options.note_unused(options.given(arguments, [*_demo_air.IMPAIRMENTS,
                                                      *_demo_air.PROTOCOL_OPTIONS]), (),
                            "a demo without --air")
    else:
        settings.note_unused_without_arq(arguments)
    scheme = options.scheme_from(arguments)
    if arguments.gui:
        return run_window(arguments, scheme)
    placed = options.given(arguments, ("sr-snr", "sr-gain", "rd-gain", "relay-position"))
    link = options.link_from(arguments, scheme, **({} if placed else usual_placement(scheme)))
    snr_db = one_snr(arguments, scheme)
    if arguments.input not in (None, "-"):
        options.require_files([arguments.input])
    if arguments.output not in (None, "-"):
        source = "/dev/stdin" if arguments.input == "-" else arguments.input
        options.refuse_same_file("output", arguments.output, [source])

    # Only here, so that --help and a refusal need not wait for GNU Radio.
    from ._demo_flowgraph import Ends

    options.end_at_once_on_interrupt()
    text = sys.stderr if arguments.output in ("-", "/dev/stdout") else sys.stdout
    with contextlib.ExitStack() as stack:
        data = (sample() if arguments.input is None else sys.stdin.buffer if arguments.input == "-"
                else stack.enter_context(open(arguments.input, "rb")))
        if arguments.idle_time is None:
            live = size_of(data) is None and arguments.fill is None
            arguments.idle_time = PIPE_IDLE_SECONDS if live else 0
        # The blocks refuse what they cannot do before the output is opened, which empties it.
        wire(Ends(io.BytesIO(), scheme.users, text), scheme, link, snr_db or 0, arguments)
        output = open_output(arguments.output, stack)
        if snr_db is None:
            print("Rehearsing to choose an SNR; --snr skips this.", file=text, flush=True)
            snr_db = rehearsed_snr(scheme, link, data, arguments)
        ends = Ends(data, scheme.users, text)
        senders = wire(ends, scheme, link, snr_db, arguments)
        ends.writers[0].file = output
        print(describe(scheme, levels_of(scheme, link, snr_db), arguments.air), file=text,
              flush=True)
        start = time.monotonic()
        ends.run()
        seconds = time.monotonic() - start
    return summarise(scheme, ends, senders, seconds, arguments, text)
