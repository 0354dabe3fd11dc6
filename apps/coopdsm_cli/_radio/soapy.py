# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and sets up a SoapySDR device, for a source or a destination."""

import argparse
import math
from typing import Any

import gnuradio.soapy as soapy

from .. import _options as options
from .settings import Device, per_channel


def choose_rate(block: Any, link_rate: float) -> float:
    """The lowest rate that the radio has from the link's up."""
    rates = []
    for span in block.get_sample_rate_range(0):
        rate = max(span.minimum(), link_rate)
        if span.step() > 0:
            rate = span.minimum() + span.step() * math.ceil((rate - span.minimum()) / span.step())
        rates += [rate] * (rate <= span.maximum())
    if not rates:
        raise ValueError(f"rate: this radio cannot reach {link_rate:.9g} samples a second")
    return float(min(rates))


def set_up(block: Any, arguments: argparse.Namespace, side: str, channels: int,
           device: Device) -> None:
    if arguments.clock_source:
        block.set_clock_source(arguments.clock_source)
    if arguments.subdev:
        block.set_frontend_mapping(arguments.subdev)
    asked = arguments.radio_rate or choose_rate(block, arguments.rate)
    for channel in range(channels):
        block.set_sample_rate(channel, asked)
        block.set_frequency(channel, arguments.frequency)
    actual = block.get_sample_rate(0)
    device.rate = arguments.rate if abs(actual / arguments.rate - 1) < 1e-6 else actual
    if device.rate < arguments.rate:
        raise ValueError(f"rate: this radio makes {actual:.9g} samples a second when asked for "
                         f"{asked:.9g}; give it a higher --radio-rate")
    for channel, gain in enumerate(per_channel(arguments, f"{side}-gain", channels)):
        block.set_gain(channel, gain)
        device.note_gain(side, gain, block.get_gain(channel))
    for channel, antenna in enumerate(per_channel(arguments, f"{side}-antenna", channels)):
        ports = {port.upper(): port for port in block.list_antennas(channel)}
        if antenna not in ports:
            raise ValueError(f"{side}-antenna: this radio has {', '.join(ports.values())}")
        block.set_antenna(channel, ports[antenna])


def open_device(arguments: argparse.Namespace, address: str, inputs: int, outputs: int) -> Device:
    options.note_unused(options.given(arguments, ("lo-offset", "time-source")), (),
                        "a SoapySDR device")
    device = Device()
    try:
        block = (soapy.source if inputs else soapy.sink)(address, "fc32", inputs or outputs, "", "",
                                                         [""], [""])
        set_up(block, arguments, "rx" if inputs else "tx", inputs or outputs, device)
        # gr-soapy makes its stream in start(), where an exception would hang the flowgraph.
        block.start()
        block.stop()
    except RuntimeError as error:
        raise RuntimeError(f"radio: {error}") from None
    device.source, device.sink = (block, None) if inputs else (None, block)
    return device
