# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file, a stream or UDP datagrams in bursts, from a radio or into a SigMF recording.

  coopdsm source --radio file:sent --input photo.jpg
  coopdsm source --radio uhd:type=b200 --frequency 2.45e9 --tx-gain 50 --nt 2 --input photo.jpg
  coopdsm source --radio uhd:type=b200 --frequency 2.45e9 --tx-gain 50 --nt 2 --aim

With --protocol arq it needs a USRP, and exits with 0 only when all was acknowledged.

In rsc-sp and dtc-sp, this is each of the two users. They listen to each other, so they need USRPs.
"""

import argparse
import contextlib
import functools
import os
import stat
import sys
from typing import Any

from gnuradio import coopdsm

from . import DONE, FAILED
from . import _options as options
from ._radio import running, settings, survey, udp
from ._radio.radio import Radio

IDLE_TIME = 0.05
LOSSES = ("time_errors", "underflows", "sequence_errors", "pdus_dropped")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--input", metavar="FILE|-|udp:[HOST:]PORT",
                        help="what to send (standard input)")
    parser.add_argument("--idle-time", type=settings.number(0, 3600), metavar="SECONDS",
                        help="after which the waiting bytes of a pipe or terminal leave in a short "
                             f"packet; 0 is never ({IDLE_TIME})")
    parser.add_argument("--user", type=options.whole_number(0, 1), metavar="0|1",
                        help="which of two users this is")
    group = settings.add_options(parser, "send test frames until Ctrl-C, for `destination --aim`",
                                 reads_recordings=True, has_timeout=True)
    group.add_argument("--session", type=options.whole_number(0, 4095), metavar="0..4095",
                       help="tells this run from the one before (from the clock)")


def check_usage(arguments: argparse.Namespace, radio: Radio, name: str) -> None:
    scheme, listens = radio.scheme, radio.scheme.users > 1
    if listens and not radio.is_live:
        raise ValueError(f"radio: the users of {scheme.name} answer each other, which a recording "
                         "cannot do; `coopdsm demo --air` runs them on virtual radios")
    if listens:
        radio.require_time_stamps("a user")
    if listens != (arguments.user is not None):
        raise ValueError(f"user: {scheme.name} has "
                         + ("two users, so give --user 0 or 1" if listens else "one source"))
    if arguments.aim and (arguments.input or not radio.is_live):
        raise ValueError("aim: it sends test frames from a radio, with no --input and no recording")
    if name != "-" and not udp.is_udp(name):
        options.require_files([name])
    for file in radio.files():
        options.refuse_same_file("radio", file, ["/dev/stdin" if name == "-" else name])


def open_input(name: str, stack: contextlib.ExitStack) -> Any:
    from ._radio import ends

    if not udp.is_udp(name):
        return ends.Input(sys.stdin if name == "-" else stack.enter_context(open(name, "rb")))
    address = udp.resolve("input", name)
    receiver = stack.enter_context(address.open())
    try:
        receiver.bind(address.place)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    return ends.DatagramInput(receiver)


def progress(node: Any, arguments: argparse.Namespace) -> str:
    counts = node.counters()
    line = f"bursts sent {counts['sent']} | late {counts['time_errors'] + counts['late']}"
    if arguments.protocol == "arq":
        return f"{line} | acknowledged {counts['acknowledged']} | sent again {counts['resent']}"
    if arguments.user is None:
        return f"{line} | underflows {counts['underflows']}"
    return f"{line} | {survey.aiming_line(node, arguments.rate)}"


def summarise_acknowledgements(counts: dict[str, int]) -> int:
    """A burst that was late or torn has been sent again, so it is no loss here."""
    print(f"Acknowledged: {counts['acknowledged']} frames; {counts['resent']} were sent again")
    if not counts["heard"]:
        raise RuntimeError("no acknowledgement has come; is the destination running, with "
                           "--protocol arq and a --tx-gain, and has this node an --rx-gain?")
    if counts["failures"] or not counts["ends"]:
        raise RuntimeError("the data has not arrived whole")
    return FAILED if counts.get("pdus_dropped") else DONE


def run(arguments: argparse.Namespace) -> int:
    radio = Radio(arguments, listens=False)
    scheme = radio.scheme
    inputs = 1 if scheme.users > 1 else scheme.nr * radio.is_acknowledged
    settings.note_unused_without_arq(arguments)
    name = "/dev/zero" if arguments.aim else arguments.input or "-"
    check_usage(arguments, radio, name)
    make = functools.partial(coopdsm.radio_user, scheme, index=arguments.user) \
        if scheme.users > 1 else functools.partial(coopdsm.radio_source, scheme)
    radio.check(make, inputs, scheme.nt)

    from gnuradio import gr

    options.end_at_once_on_interrupt()
    with contextlib.ExitStack() as stack:
        data, top = open_input(name, stack), gr.top_block("source")
        is_stream = not (udp.is_udp(name) or stat.S_ISREG(os.fstat(data.file.fileno()).st_mode))
        if not is_stream:
            options.note_unused(options.given(arguments, ["idle-time"]), (), name)
        idle_time = IDLE_TIME if arguments.idle_time is None else arguments.idle_time
        make = functools.partial(make, data="pdu" if udp.is_udp(name) else "stream",
                                 idle_time=idle_time * is_stream)
        node = radio.connect(top, make, inputs, scheme.nt, first_input=int(not udp.is_udp(name)),
                             recording=radio.names[0])
        data.feed(top, node)
        if arguments.aim:
            line = survey.LiveLine(lambda: progress(node, arguments), sys.stdout)
            stack.callback(line.close)
            running.run(top, [], arguments.duration, line.tick)
        else:
            # Datagrams have no end of their own, so there Ctrl-C ends the data in good order.
            # A file that is cut short must not look whole.
            is_udp = udp.is_udp(name)
            is_whole = running.run(top, [radio.error, lambda: data.error], arguments.duration,
                                   finish=data.end if is_stream or is_udp else None,
                                   catches_interrupt=is_udp,
                                   greeting=f"taking datagrams at {name}" * is_udp)
            if not is_whole:
                raise RuntimeError(f"stopped after {node.counters()['sent']} bursts, before all of "
                                   "the data had left")
    counts = node.counters()
    if radio.is_acknowledged and arguments.aim and not counts["failures"]:
        return DONE
    if not arguments.aim:
        print(f"Sent: {data.size} bytes in {counts['frames']} frames")
    survey.print_troubles(node, arguments.rate, sys.stdout)
    if radio.is_acknowledged:
        return summarise_acknowledgements(counts)
    return FAILED if any(counts.get(loss) for loss in LOSSES) else DONE
