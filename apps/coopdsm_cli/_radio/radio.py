# SPDX-License-Identifier: GPL-3.0-or-later
"""A node's radio: a USRP, a SoapySDR device or recordings."""

import argparse
import importlib
from typing import Any, Callable, Optional

from gnuradio import coopdsm

from .. import _options as options
from . import captures
from .settings import DEFAULT_RATE, Device, note_unused_on_recordings, per_channel


def recording_files(path: str) -> list[str]:
    stem = path[:-len(".sigmf-meta")] if path.endswith((".sigmf-meta", ".sigmf-data")) else path
    return [f"{stem}.sigmf-meta", f"{stem}.sigmf-data"]


class Radio:
    """Everything that can be refused is, before a file or a device is touched."""

    def __init__(self, arguments: argparse.Namespace, listens: bool) -> None:
        self.arguments = arguments
        parts = [word.partition(":") for word in arguments.radio]
        self.kind, *other_kinds = {kind.lower() for kind, _, _ in parts}
        self.names = [name for _, _, name in parts]
        self.is_live = self.kind in ("uhd", "soapy")
        if other_kinds or not (self.is_live or self.kind == "file" and all(self.names)):
            raise ValueError("radio: give uhd:ARGS, soapy:ARGS or file:PATH, "
                             f"not {' '.join(arguments.radio)}")
        if len(parts) > 1 and (self.is_live or not listens):
            raise ValueError("radio: only recordings that are read can be more than one")
        if self.is_live and arguments.frequency is None:
            raise ValueError("frequency: a radio needs one that you are allowed to use")
        self.is_acknowledged = arguments.protocol == "arq"
        if self.is_acknowledged and not self.is_live:
            raise ValueError("protocol: with arq the nodes answer each other, which a recording "
                             "cannot do; use pipelined, or try `coopdsm demo --air --protocol arq`")
        if self.is_acknowledged:
            self.require_time_stamps("with arq, every node")
        self.device = Device()
        defaults = {}
        if not self.is_live:
            note_unused_on_recordings(arguments)
        if listens and not self.is_live:
            self.open_recordings()
            if arguments.nr is None:
                defaults["nr"] = self.device.source.channels()
        else:
            options.note_unused(options.given(arguments, captures.OPTIONS), (), "a radio")
        arguments.rate = arguments.rate or DEFAULT_RATE
        self.scheme = options.scheme_from(arguments, **defaults)
        if self.device.source and self.device.source.channels() != self.scheme.nr:
            raise ValueError(f"nr: the recording has {self.device.source.channels()} channels, "
                             f"not {self.scheme.nr}")

    def open_recordings(self) -> None:
        arguments = self.arguments
        if arguments.radio_rate:
            raise ValueError("radio-rate: for a recording that is read, give --capture-rate")
        self.device.source = captures.open_captures(self.names, arguments)

    def files(self) -> list[str]:
        if self.is_live:
            return []
        if self.device.source:
            return list(self.device.source.files())
        return [file for name in self.names for file in recording_files(name)]

    def require_time_stamps(self, who: str) -> None:
        if self.kind == "soapy":
            raise ValueError(f"radio: {who} must send at a given time, which GNU Radio cannot do "
                             "through SoapySDR; use a USRP")

    def keywords(self, sends: bool) -> dict[str, Any]:
        """Those of the node's block."""
        names = ["guard", "link", *["amplitude", "lead", "session"] * sends,
                 *["timeout"] * self.is_acknowledged, *["protocol"] * (self.scheme.users == 1)]
        return {"sample_rate": self.arguments.rate, **options.given(self.arguments, names),
                "radio_rate": self.device.rate or self.arguments.radio_rate,
                "real_time": self.is_live}

    def check(self, make: Callable[..., Any], inputs: int, outputs: int) -> None:
        """Refuses what the node's block would. `make` takes its keywords."""
        if self.scheme.users > 1 and self.arguments.protocol not in (None, "slots"):
            raise ValueError(f"protocol: {self.arguments.protocol} needs a scheme with one source; "
                             "two users keep to slots")
        make(**self.keywords(outputs > 0))
        for side, channels in (("rx", inputs), ("tx", outputs)):
            for name in ("gain", "antenna"):
                per_channel(self.arguments, f"{side}-{name}", channels)
        if self.is_live and not outputs and self.scheme.users == 1:
            # Better now than by waiting for a source that refuses this guard time.
            coopdsm.radio_source(self.scheme, **self.keywords(False))

    def connect(self, top: Any, make: Callable[..., Any], inputs: int, outputs: int,
                first_input: int = 0, first_output: int = 0,
                recording: Optional[str] = None) -> Any:
        """Opens the radio, and returns the node. `recording` takes the bursts if there is none."""
        arguments = self.arguments
        if self.is_live:
            driver = importlib.import_module(".usrp" if self.kind == "uhd" else ".soapy",
                                             __package__)
            self.device = driver.open_device(arguments, self.names[0], inputs, outputs)
            if self.device.rate != arguments.rate and not arguments.radio_rate:
                options.note(f"the radio runs at {self.device.rate:.9g} samples a second, and this "
                             f"node converts; the link's rate stays {arguments.rate:.9g}")
        elif outputs:
            self.device.sink = coopdsm.sigmf_sink(
                recording, channels=outputs, from_zero=True, frequency=arguments.frequency or 0,
                sample_rate=arguments.radio_rate or arguments.rate)
        node = make(**self.keywords(outputs > 0))
        chain = [self.device.sink]
        if outputs and self.kind == "soapy":
            chain.insert(0, coopdsm.burst_to_stream(outputs, sample_rate=self.device.rate))
        elif outputs and self.kind == "uhd":
            top.msg_connect(self.device.sink, "async_msgs", node, "async_msgs")
        for port in range(inputs):
            top.connect((self.device.source, port), (node, first_input + port))
        for port in range(outputs):
            top.connect((node, first_output + port), *((block, port) for block in chain))
        return node

    def greeting(self) -> str:
        """Tells the operator when to start the source."""
        return f"listening at {self.arguments.frequency / 1e6:.9g} MHz" if self.is_live else ""

    def error(self) -> Optional[Exception]:
        """What went wrong with a recording."""
        for block in (self.device.source, self.device.sink):
            if block is not None and not self.is_live and block.error():
                return RuntimeError(block.error())
        return None
