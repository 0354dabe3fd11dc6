# SPDX-License-Identifier: GPL-3.0-or-later
"""The papers' figures, as figures/PAPER.yml describes them. docs/papers.md has the keys."""

import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import yaml  # type: ignore[import]
from gnuradio import coopdsm
from gnuradio.coopdsm._legend import phrase
from gnuradio.coopdsm._settings import LINK_SETTINGS

FOLDER = Path(__file__).with_name("figures")
FEWEST_LOST_FRAMES = 5
CLIFF_DB = 0.3


@dataclass
class Entry:
    """One curve, or one set of EXIT charts."""

    label: str
    scheme: dict[str, str]
    link: dict[str, Any]
    levels: str
    trajectories: int


@dataclass
class Figure:
    paper: str
    name: str
    title: str
    is_exit: bool
    x: str
    effort: int
    entries: dict[str, Entry]
    claims: list[dict[str, str]]


def entry_from(name: str, values: dict[str, str], x: str) -> Entry:
    label, levels = values.pop("label", name), values.pop(x)
    trajectories = int(values.pop("trajectories", 0))
    link = {key.replace("-", "_"): values.pop(key) for key in LINK_SETTINGS if key in values}
    return Entry(label, values, link, levels, trajectories)


def figure_from(paper: str, name: str, data: dict[str, Any]) -> Figure:
    curves = dict(data.get("curves", {}))
    for values in itertools.product(*data["vary"].values()) if "vary" in data else ():
        varied = dict(zip(data["vary"], values))
        label = ", ".join(phrase(key.replace("-", "_"), value) for key, value in varied.items())
        curves[" ".join(values)] = {**varied, "label": label}
    x = "ebn0" if "ebn0" in data else "snr"
    shared = {"receiver": "paper", x: data[x], **data.get("settings", {})}
    entries = {key: entry_from(key, {**shared, **own}, x) for key, own in curves.items()}
    return Figure(paper, name, data["title"], data.get("kind") == "exit", x,
                  int(data.get("effort", 1)), entries, data.get("claims", []))


def load_figures() -> dict[str, dict[str, Figure]]:
    # The base loader leaves every value a string, as settings are.
    papers = {path.stem: yaml.load(path.read_bytes(), yaml.BaseLoader)
              for path in sorted(FOLDER.glob("*.yml"))}
    return {paper: {name: figure_from(paper, name, data) for name, data in figures.items()}
            for paper, figures in papers.items()}


def level_at(curve: coopdsm.Curve, rate: float, x: str) -> Optional[float]:
    """Where the curve falls to `rate`, going by the points that have errors enough to tell."""
    sure = [point for point in curve.points if point.frame_errors >= FEWEST_LOST_FRAMES]
    snr = coopdsm.Curve(curve.settings, sure).snr_at(rate)
    # Long codes fall off a cliff with no such point beyond it, but two close points still place it.
    for above, below in zip(curve.points, curve.points[1:]):
        if (snr is None and above in sure and above.ber > rate >= max(below.ber, 10 / below.bits)
                and below.snr_db - above.snr_db < CLIFF_DB):
            snr = (above.snr_db + below.snr_db) / 2
    return None if snr is None else snr + getattr(sure[0], f"{x}_db") - sure[0].snr_db


def measured_gain(claim: dict[str, str], curves: dict[str, coopdsm.Curve], x: str) -> str:
    stated, last = float(claim["at"]), curves[claim["over"]].points[-1]
    # Where the run is too short for the stated error rate, the lowest decade that it reaches.
    for rate in (stated, *(10.0**power for power in range(math.floor(math.log10(stated)) + 1, 0))):
        better, worse = (level_at(curves[claim[key]], rate, x) for key in ("of", "over"))
        where = "" if rate == stated else f" at {rate:.0e}"
        if better is not None and worse is not None:
            return f"{round(worse - better, 1) + 0.0:.1f} dB{where}"
        if better is not None and last.ber_low > rate:
            return f"over {getattr(last, f'{x}_db') - better:.1f} dB{where}"
    return "not reached"


def measured_rate(claim: dict[str, str], curve: coopdsm.Curve, x: str) -> str:
    level = float(claim["at"])
    point = [point for point in curve.points if getattr(point, f"{x}_db") <= level + 1e-3][-1]
    reached = getattr(point, f"{x}_db")
    if point.bit_errors:
        return f"{point.ber:.1e} ({point.ber_low:.0e} to {point.ber_high:.0e})"
    earlier = f" from {reached:g} dB" if reached < level - 1e-3 else ""
    return f"below {point.ber_high:.0e}{earlier}"


def verdict(claim: dict[str, str], curves: dict[str, coopdsm.Curve], x: str) -> str:
    if "gain" in claim:
        about = f"gain of '{claim['of']}' over '{claim['over']}' at BER {claim['at']}"
        published, measured = f"{claim['gain']} dB", measured_gain(claim, curves, x)
    else:
        about = f"BER of '{claim['of']}' at {claim['at']} dB"
        published, measured = claim["ber"], measured_rate(claim, curves[claim["of"]], x)
    return f"{about}: published {published}, measured {measured}"
