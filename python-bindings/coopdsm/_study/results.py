# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the text of a results file."""

import re

from .._curve import COLUMNS, COUNTS, OUTAGE_COLUMNS, Family, Point, is_limit, shared_settings

# Version 2 of results holds a curve for each value of a setting. A single curve is still version 1.
RESULTS, OUTAGE = "coopdsm-results", "coopdsm-outage"
VERSIONS = {RESULTS: ("1", "2"), OUTAGE: ("1",)}


def ideal_link(settings: dict[str, str]) -> str:
    """What to tell a reader if the link to the relay, or between two users, makes no errors."""
    if settings.get("sr_snr") != "ideal":
        return ""
    return "ideal relay link" if "rd_gain" in settings else "ideal link between the users"


def columns_of(family: Family) -> dict[str, str]:
    """Each column of the table, with the name that a Point has for it."""
    return OUTAGE_COLUMNS if is_limit(family[0].settings) else {name: name for name in COLUMNS}


def header_text(family: Family) -> str:
    """A family without a name stands for its one curve."""
    first = family[0].settings
    shared = shared_settings(family)
    lines = [(OUTAGE, "1") if is_limit(first) else (RESULTS, "2" if family.name else "1")]
    lines += shared.items()
    if family.name:
        lines.append(("vary", family.name))
        for number, (value, curve) in enumerate(zip(family.values, family), 1):
            lines.append((f"{number}.value", value))
            lines += [(f"{number}.{name}", text) for name, text in curve.settings.items()
                      if name not in shared]
    text = "".join(f"# {name.replace('_', '-')}: {one_line(value)}\n" for name, value in lines)
    if ideal_link(shared):
        text += f"# These results are for an {ideal_link(shared)}.\n"
    columns = [*columns_of(family)]
    if family.name:
        # Other tools find columns by name, and the setting iterations shares its name with a count.
        columns += ["curve", "varied-" * (family.name in columns) + family.name]
    return text + ",".join(columns) + "\n"


def one_line(value: str) -> str:
    """A setting as a file holds it. Only a file name can have characters that this replaces."""
    return re.sub(r'[\x00-\x1f"\x85\u2028\u2029\ud800-\udfff]', "?", value).strip(", ")


def row_text(family: Family, index: int, point: Point) -> str:
    def cell(name: str) -> str:
        value = getattr(point, name)
        return str(value) if name in COUNTS else f"{value:.{10 if '_db' in name else 6}g}"

    value = one_line(family.values[index])
    varied = [str(index + 1), f'"{value}"' if "," in value else value] * bool(family.name)
    return ",".join([*map(cell, columns_of(family).values()), *varied]) + "\n"


def results_text(family: Family) -> str:
    return header_text(family) + "".join(row_text(family, index, point) for index, curve
                                         in enumerate(family) for point in curve.points)
