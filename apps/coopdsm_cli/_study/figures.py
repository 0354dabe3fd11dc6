# SPDX-License-Identifier: GPL-3.0-or-later
"""The papers' figures, as figures/PAPER.yml describes them. docs/papers.md has the keys."""

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import]
from gnuradio.coopdsm._drawing.legend import phrase
from gnuradio.coopdsm._settings import LINK_SETTINGS

from .claims import Claim

FOLDER = Path(__file__).parents[1] / "figures"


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
    claims: list[Claim]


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
