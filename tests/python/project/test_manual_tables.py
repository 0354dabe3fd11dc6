# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's tables say what the code says, and leave nothing out."""

import inspect
import re
from pathlib import Path

import coopdsm_cli
import pytest
import yaml
from gnuradio import coopdsm
from gnuradio.coopdsm import _core
from gnuradio.coopdsm._curve import COLUMNS, OUTAGE_COLUMNS

ROOT = Path(__file__).resolve().parents[3]
PAGES = {path.name: path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
MANUAL = "\n".join(PAGES.values())


def rows(text):
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
            for line in text.splitlines() if line.startswith("| ")]


def section(page, heading):
    return PAGES[page].partition(f"# {heading}\n")[2].partition("\n##")[0]


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def flags():
    return {flag for name in coopdsm_cli.command_files()
            for action in coopdsm_cli.command_parser(name)._actions
            for flag in action.option_strings if flag.startswith("--")}


def test_every_option_of_every_command_is_in_the_manual():
    named = set(re.findall(r"--[a-z][\w-]*", MANUAL))
    # The virtual air's impairments are listed once, as Python's keywords.
    named |= {"--" + word.replace("_", "-") for row in rows(PAGES["virtual-air.md"])
              for word in quoted(row[0])}
    assert not flags() - named


def test_every_option_in_a_table_exists():
    listed = {flag for page, text in PAGES.items() if page != "performance.md" for row in rows(text)
              if row[0].startswith("`--") for flag in re.findall(r"--[a-z][\w-]*", row[0])}
    assert len(listed) > 50 and not listed - flags()


@pytest.mark.parametrize("name, group, values", [
    row[:3] for row in _core.setting_table() if row[1] != "simulation"])
def test_a_setting_stands_in_its_groups_table_with_its_values(name, group, values):
    signal, _, receiver = section("commands.md", "Scheme options").partition("Each node may")
    table = dict(signal=signal, receiver=receiver, link=section("commands.md", "Link options"))
    [shown] = [row[1] for row in rows(table[group]) if f"--{name}" in quoted(row[0])]
    choices = [word for word in values.split("|") if word.islower()]
    assert quoted(shown) == (list(coopdsm.scheme_names()) if name == "scheme" else choices)
    assert ".." not in values or shown == values.replace("..", " to ")


@pytest.mark.parametrize("name", coopdsm.scheme_names())
def test_a_schemes_defaults_are_those_in_its_row(name):
    [(names, _, modem, bits, fading)] = [row for row in rows(PAGES["schemes.md"])
                                         if name in quoted(row[0])]
    scheme = coopdsm.Scheme(name)
    settings = scheme.settings
    assert quoted(fading) == [scheme.link()["fading"]]
    assert settings["info_bits"] == (re.findall(r"\d+", bits) * 2)[quoted(names).index(name)]
    assert modem == (f"`sp`, {scheme.nr} receive antennas" if scheme.users == 2 else
                     f"`{settings['modem']}` {scheme.nt}×{scheme.nr}, "
                     + settings["constellation"].upper())


@pytest.mark.parametrize("heading, columns", [("Results files", COLUMNS),
                                              ("Outage files", OUTAGE_COLUMNS)])
def test_a_files_columns_are_those_described(heading, columns):
    described = [name for row in rows(section("formats.md", heading)) for name in quoted(row[0])]
    assert sorted(described) == sorted(columns)


def test_calls_in_tables_have_real_keywords_and_defaults():
    checked = 0
    for name, inside in re.findall(r"`(\w+)\(([^`]*)\)`", " ".join(row[0] for row in rows(MANUAL))):
        item = getattr(coopdsm, name, None)
        item = item.__init__ if inspect.isclass(item) else item
        if not inspect.isfunction(item):
            continue
        taken = inspect.signature(item).parameters
        for keyword, default in re.findall(r"(\w+)=([^,…]+)", inside):
            assert taken[keyword].default == eval(default), (name, keyword)
            checked += 1
    assert checked > 5


def test_everything_public_is_named():
    assert not [name for name in dir(coopdsm) if not re.search(rf"[`.]{name}\b", MANUAL)
                and not name.startswith("_")]
    for page, pattern in (("api.md", "include/gr-coopdsm/*.h"), ("README.md", "docs/*.md")):
        assert not [path.name for path in ROOT.glob(pattern) if path.name not in PAGES[page]]
    assert not [path.name for path in ROOT.glob("examples/*.*") if path.name not in MANUAL]
    assert set(coopdsm_cli.command_files()) <= {
        name for row in rows(PAGES["commands.md"]) for name in quoted(row[0])}


def test_the_conda_recipe_has_the_releases_number():
    recipe = yaml.safe_load((ROOT / "cmake" / "conda" / "recipe.yaml").read_text())
    assert recipe["package"]["version"] == coopdsm.__version__
