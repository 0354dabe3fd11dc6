# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and sets up a USRP for the radio commands."""

import argparse
import time
from typing import Any

import gnuradio.uhd as uhd

from . import _options as options

PPS_PATIENCE = 2.5


def set_time(device: Any, on_pps: bool) -> None:
    """Gives every motherboard the computer's time, which a source stamps its bursts by."""
    if not on_pps:
        device.set_time_now(uhd.time_spec(time.time()), uhd.ALL_MBOARDS)
        return
    last, deadline = device.get_time_last_pps().get_real_secs(), time.monotonic() + PPS_PATIENCE
    while device.get_time_last_pps().get_real_secs() == last:
        if time.monotonic() > deadline:
            raise RuntimeError("time-source: the radio sees no pulse per second")
        time.sleep(0.002)
    device.set_time_next_pps(uhd.time_spec(time.time() + 1))
    time.sleep(1.2)


def per_channel(arguments: argparse.Namespace, name: str, channels: int) -> list[Any]:
    values: list[Any] = getattr(arguments, name.replace("-", "_")) if channels else []
    if len(values) not in (0, 1, channels):
        raise ValueError(f"{name}: give one value, or one for each of {channels} antennas")
    return values * channels if len(values) == 1 else values


def open_side(arguments: argparse.Namespace, address: str, side: str, channels: int,
              first: bool) -> Any:
    """A USRP Source for `side` rx, or a USRP Sink for tx. The first side sets clock and time."""
    streams = uhd.stream_args(cpu_format="fc32", channels=list(range(channels)))
    device = (uhd.usrp_source(address, streams) if side == "rx"
              else uhd.usrp_sink(address, streams, "packet_len"))
    if first and arguments.clock_source:
        device.set_clock_source(arguments.clock_source, uhd.ALL_MBOARDS)
    if first and arguments.time_source:
        device.set_time_source(arguments.time_source, uhd.ALL_MBOARDS)
    if arguments.subdev:
        device.set_subdev_spec(arguments.subdev, uhd.ALL_MBOARDS)
    device.set_samp_rate(arguments.rate)
    if abs(device.get_samp_rate() / arguments.rate - 1) > 1e-6:
        options.note(f"the radio runs at {device.get_samp_rate():.9g} samples a second; "
                     "every node needs this same rate")
    # Idle antennas leak carrier, so keep it out of the band.
    offset = arguments.rate if arguments.lo_offset is None else arguments.lo_offset
    for channel in range(channels):
        device.set_center_freq(uhd.tune_request(arguments.frequency, offset), channel)
    for channel, gain in enumerate(per_channel(arguments, f"{side}-gain", channels)):
        device.set_gain(gain, channel)
    for channel, antenna in enumerate(per_channel(arguments, f"{side}-antenna", channels)):
        device.set_antenna(antenna, channel)
    return device


def open_radio(arguments: argparse.Namespace, address: str, inputs: int,
               outputs: int) -> tuple[Any, Any]:
    """The USRP Source and the USRP Sink, or None for a side with no antennas."""
    for side, channels in (("rx", inputs), ("tx", outputs)):
        for name in ("gain", "antenna"):
            per_channel(arguments, f"{side}-{name}", channels)
    source = open_side(arguments, address, "rx", inputs, True) if inputs else None
    sink = open_side(arguments, address, "tx", outputs, not inputs) if outputs else None
    first = source if inputs else sink
    set_time(first, arguments.time_source not in (None, "internal") or first.get_num_mboards() > 1)
    return source, sink
