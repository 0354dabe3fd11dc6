# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and sets up a USRP for the radio commands."""

import argparse
import os
from typing import Any

from gnuradio.coopdsm import usrp

from .. import BUILD
from .. import _options as options
from .settings import Device, per_channel

# The B200 and E300 series fit their clock to the rate, up to this.
FASTEST_MOVABLE_CLOCK = 61.44e6


def load_uhd() -> Any:
    """UHD reads its modules, and so finds the emulated USRP, when it is loaded."""
    folders = [*filter(None, os.environ.get("UHD_MODULE_PATH", "").split(":"))]
    if "uhd" in BUILD and BUILD["uhd"] not in folders:
        os.environ["UHD_MODULE_PATH"] = ":".join([*folders, BUILD["uhd"]])
    import gnuradio.uhd as uhd
    return uhd


def choose_rate(block: Any, link_rate: float) -> float:
    """The link's rate if the radio is good at it, and else the next good one above."""
    lowest = link_rate
    # UHD warns of every rate that it coerces, so a fixed clock is not asked for what it cannot do.
    clock = block.get_clock_rate()
    if clock <= FASTEST_MOVABLE_CLOCK or usrp._is_good(clock / link_rate):
        block.set_samp_rate(link_rate)
        if usrp._runs_well(block, link_rate):
            return link_rate
        lowest = max(link_rate, block.get_samp_rate() * 0.99)
    for rate in usrp._good_rates(block.get_clock_rate()):
        if rate >= lowest:
            block.set_samp_rate(rate)
            if usrp._runs_well(block, rate):
                return rate
    raise ValueError(f"rate: this radio cannot reach {link_rate:.9g} samples a second")


def open_side(arguments: argparse.Namespace, address: str, side: str, channels: int,
              device: Device) -> Any:
    """A USRP Source for `side` rx, or a USRP Sink for tx. The first side sets clock and rate."""
    uhd, is_first = load_uhd(), device.source is None
    streams = uhd.stream_args(cpu_format="fc32", channels=list(range(channels)),
                              args=usrp.RX_STREAM_ARGS if side == "rx" else usrp.TX_STREAM_ARGS)
    block = (uhd.usrp_source(address, streams) if side == "rx"
             else uhd.usrp_sink(address, streams, "packet_len"))
    if is_first and arguments.clock_source:
        block.set_clock_source(arguments.clock_source, uhd.ALL_MBOARDS)
    if is_first and arguments.time_source:
        block.set_time_source(arguments.time_source, uhd.ALL_MBOARDS)
    if arguments.subdev:
        block.set_subdev_spec(arguments.subdev, uhd.ALL_MBOARDS)
    if is_first:
        device.rate = arguments.radio_rate or choose_rate(block, arguments.rate)
    block.set_samp_rate(device.rate)
    # Idle antennas leak carrier, so keep it out of the band.
    offset = arguments.rate if arguments.lo_offset is None else arguments.lo_offset
    for channel in range(channels):
        block.set_center_freq(uhd.tune_request(arguments.frequency, offset), channel)
        if abs(block.get_center_freq(channel) - arguments.frequency) > arguments.rate / 100:
            raise ValueError(f"frequency: the radio tunes to {block.get_center_freq(channel):.9g} "
                             f"Hz when asked for {arguments.frequency:.9g}")
    for channel, gain in enumerate(per_channel(arguments, f"{side}-gain", channels)):
        block.set_gain(gain, channel)
        device.note_gain(side, gain, block.get_gain(channel))
    if not getattr(arguments, f"{side}_gain") and block.get_gain(0) == 0:
        options.note(f"the radio's gain is 0 dB, which is rarely enough; give --{side}-gain")
    for channel, antenna in enumerate(per_channel(arguments, f"{side}-antenna", channels)):
        block.set_antenna(antenna, channel)
    return block


def explain(error: Exception, address: str, channels: int) -> str:
    reason = usrp._reason(error)
    if "No devices found" in reason and "type=coopdsm" in address:
        return "UHD has not loaded the emulated USRP; `coopdsm doctor` looks for the cause"
    if "No devices found" in reason:
        return f"UHD finds no device for '{address}'"
    if "channel" in reason and "out of range" in reason:
        return f"it has fewer than the {channels} channels that --nt and --nr ask for"
    return reason


def open_device(arguments: argparse.Namespace, address: str, inputs: int, outputs: int) -> Device:
    device = Device()
    try:
        if inputs:
            device.source = open_side(arguments, address, "rx", inputs, device)
        if outputs:
            device.sink = open_side(arguments, address, "tx", outputs, device)
    except (RuntimeError, IndexError) as error:
        raise RuntimeError(f"radio: {explain(error, address, max(inputs, outputs))}") from None
    usrp.prepare(device.source, device.sink, sample_rate=device.rate)
    return device
