# SPDX-License-Identifier: GPL-3.0-or-later
"""All that decides a simulation's counts, but for the SNR."""

import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import _core
from .._settings import IMPAIRMENTS, SIMULATION_SETTINGS, keyword

# Results files leave these out, so that those of the first release can be continued.
DEFAULTS = {"level": "codeword", "noise": "known"}


def impairment_text(name: str, value: Any) -> str:
    """A number, numbers, or text such as 0:0,2.5:-6, as numbers with colons between them."""
    try:
        parts: Any = re.split("[:,]", value) if isinstance(value, str) else np.ravel(value)
        return ":".join(f"{float(part):.10g}" for part in parts)
    except (TypeError, ValueError):
        raise ValueError(f"{name.replace('_', '-')}: {value!r} is not a number, nor a list of "
                         "numbers") from None


@dataclass(frozen=True)
class Experiment:
    scheme: _core.Scheme
    link: dict[str, str]
    method: dict[str, str]
    impairments: dict[str, str]

    @classmethod
    def checked(cls, scheme: _core.Scheme, keywords: dict[str, Any],
                outage: bool = False) -> "Experiment":
        """The keywords are link settings, level, noise and the air's impairments."""
        link = {keyword(name): value for name, value in keywords.items() if value is not None}
        method = {name: str(link.pop(name)).strip().lower()
                  for name in SIMULATION_SETTINGS if name in link}
        impairments = {name: impairment_text(name, link.pop(name))
                       for name in IMPAIRMENTS if name in link}
        if outage and (method or impairments):
            raise ValueError(f"{next(iter(method or impairments)).replace('_', '-')}: an outage "
                             "limit has no receiver, so this has no effect on it")
        if method.get("level") == "outage":
            raise ValueError("level: 'outage' is not one of codeword, packet, air; that limit has "
                             "a command of its own")
        if method.get("level") == "air":
            method.setdefault("noise", "estimated")
        if outage or method.get("level") == "air":
            # Some schemes default to a new H every symbol, which neither of these can have.
            if scheme.link(**link)["fading"] == "symbol":
                link.setdefault("fading", "frame")
        experiment = cls(scheme, scheme.link(**link), {"level": "outage"} if outage else method,
                         impairments)
        experiment.simulation()
        return experiment

    def simulation(self) -> Any:
        outage = self.method.get("level") == "outage"
        simulation = _core.Simulation(self.scheme, {**self.link, **({} if outage else self.method)},
                                      outage)
        for name, text in self.impairments.items():
            simulation.impair(name.replace("_", "-"), [float(x) for x in text.split(":") if x])
        return simulation

    @property
    def fingerprint(self) -> int:
        """The scheme's, and with it the contents of a channel file."""
        file = self.link.get("channel_file")
        return zlib.crc32(Path(file).read_bytes() if file else b"", self.scheme.fingerprint)

    @property
    def settings(self) -> dict[str, str]:
        method = {name: value for name, value in self.method.items() if DEFAULTS[name] != value}
        return {"release": _core.__version__, **self.scheme.settings, **self.link, **method,
                **self.impairments, "fingerprint": f"0x{self.fingerprint:08x}",
                "receiver_revision": str(self.scheme.receiver_revision)}
