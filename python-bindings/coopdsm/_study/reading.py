# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a results file, as results.py writes it and as spreadsheets save it again."""

import codecs
import csv
import io
import math
import os
import re
from typing import Any, Iterator

from .._curve import COLUMNS, COUNTS, OUTAGE_COLUMNS, Curve, Family, Point
from .._settings import FilePath
from .results import VERSIONS

MAX_BYTES = 16 << 20
NEEDED = ("snr_db", "ebn0_db", "frames", "bit_errors", "frame_errors")
OUTAGE_NEEDED = ("snr_db", "ebn0_db", "frames", "outages")
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z][A-Z/0]*[!?])")


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    # Whatever the code page, all that counts is ASCII.
    return data.decode("utf-8-sig", "replace")


def column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().lower())


def rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each line that holds anything, with its number and without the empty cells at its end."""
    lines = io.StringIO(text, newline=None).readlines()
    heads = (line for line in lines if re.search(r"frame.errors|outages", line, re.IGNORECASE)
             and not line.lstrip(' "').startswith("#"))
    head = next(heads, ",")
    delimiter = max(",;\t|", key=head.count)
    for number, line in enumerate(lines, 1):
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def number_in(cell: str, name: str, strict: bool) -> Any:
    text = re.sub(r"[\s'\u2019]", "", cell).replace("\u2212", "-")
    if name in COUNTS and re.fullmatch(r"\d+|[1-9]\d{0,2}(([.,])\d{3})(\2\d{3})*", text):
        return int(re.sub(r"[.,]", "", text))
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or (name in COUNTS and (value < 0 or value % 1)):
        raise ValueError(f"{name} is '{cell[:40]}', which is not a "
                         f"{'count' if name in COUNTS else 'number'}")
    if name in COUNTS and strict and "e" in text.lower():
        raise ValueError(f"{name} has been rounded to {cell}")
    return int(value) if name in COUNTS else value


def point_from(cells: dict[str, str], strict: bool) -> Point:
    for name in (*NEEDED, *COUNTS) if strict else NEEDED:
        if not cells.get(name):
            raise ValueError(f"{name} is missing")
    values = {name: number_in(cells[name], name, strict)
              for name in ("snr_db", "ebn0_db", "seconds", *COUNTS) if cells.get(name)}
    errors, lost = values["bit_errors"], values["frame_errors"]
    if "bits" not in values:
        ber = number_in(cells.get("ber", ""), "ber", strict)
        values["bits"] = round(errors / ber) if ber > 0 else values["frames"]
    values.setdefault("bit_errors_squared", errors**2 // max(1, lost))
    if not (lost <= values["frames"] <= values["bits"] < 2**64 and errors <= values["bits"]
            and values["frames"] > 0):
        raise ValueError("its counts contradict each other")
    return Point(**values)


def limit_from(cells: dict[str, str], strict: bool) -> Point:
    stored = {column: name for column, name in OUTAGE_COLUMNS.items() if "fer" not in name}
    for column in stored if strict else OUTAGE_NEEDED:
        if not cells.get(column):
            raise ValueError(f"{column} is missing")
    point = Point(**{name: number_in(cells[column], name, strict)
                     for column, name in stored.items() if cells.get(column)})
    if not point.frame_errors <= point.frames < 2**64 or not point.frames:
        raise ValueError("its counts contradict each other")
    return point


def note_comment(text: str, settings: dict[str, str]) -> None:
    name, colon, value = text.lstrip("# ").partition(":")
    if colon and name in VERSIONS and value.strip() not in VERSIONS[name]:
        raise ValueError(f"it has format version {value.strip()[:20]}, and this release reads "
                         f"version {' and '.join(VERSIONS[name])}; a newer gr-coopdsm is needed")
    if colon and name not in VERSIONS and re.fullmatch(r"(\d{1,4}\.)?[\w-]+", name):
        settings[column_name(name)] = value.strip()


def family_from(comments: dict[str, str], points: list[tuple[str, Point]]) -> Family:
    """`points` come with the number of their curve, which is empty if there is only one."""
    name = comments.pop("vary", "")
    shared = {key: value for key, value in comments.items() if "." not in key}
    numbers = [key.partition(".")[0] for key in comments if key.endswith(".value")]
    if not name or not numbers:
        if len({number for number, _ in points}) > 1:
            raise ValueError("it has several curves, but has lost the lines that describe them")
        return Family("", [""], [Curve(shared, [point for _, point in points])])
    curves = {number: Curve(dict(shared), []) for number in numbers}
    for key, value in comments.items():
        number, _, setting = key.partition(".")
        if number in curves and setting != "value":
            curves[number].settings[setting] = value
    for number, point in points:
        if number not in curves:
            raise ValueError(f"a row belongs to curve '{number[:20]}', which no line describes")
        curves[number].points.append(point)
    return Family(name, [comments[f"{number}.value"] for number in numbers], list(curves.values()))


def parse_results(data: bytes, strict: bool = False) -> Family:
    """With `strict`, every count must be there to the last digit, as continuing a run needs."""
    comments: dict[str, str] = {}
    points: list[tuple[str, Point]] = []
    names: list[str] = []
    for number, cells in rows(decode(data)):
        first = next(cell for cell in cells if cell)
        if first.startswith("#") and not SPREADSHEET_ERROR.fullmatch(first):
            # A spreadsheet has split the comment at its commas.
            note_comment(",".join(cells[cells.index(first):]), comments)
        elif any(set(needed) <= set(map(column_name, cells)) for needed in (NEEDED, OUTAGE_NEEDED)):
            if names:
                raise ValueError(f"line {number}: a second table starts; keep one in each file")
            names = [column_name(cell) for cell in cells]
        elif names:
            try:
                if len(cells) > len(names):
                    raise ValueError(f"it has {len(cells)} values for {len(names)} columns")
                if len(cells) < len(names) and names[-1] in COLUMNS:
                    raise ValueError(f"it ends after {len(cells)} of {len(names)} columns")
                # Of two columns with one name, the first counts.
                row = dict(reversed(list(zip(names, cells))))
                point = (point_from if "bit_errors" in names else limit_from)(row, strict)
                curve = row.get("curve", "") if "vary" in comments or not comments else ""
                points.append((re.sub(r"[.,]0*$", "", curve), point))
            except ValueError as error:
                raise ValueError(f"line {number}: {error}") from None
    if not names:
        raise ValueError(f"it is not a results file: no line names {', '.join(NEEDED)}")
    if "bit_errors" not in names:
        comments["level"] = "outage"
    return family_from(comments, points)


def load(file: Any, name: FilePath, strict: bool = False) -> Family:
    data = file.read(MAX_BYTES + 1)
    try:
        if len(data) > MAX_BYTES:
            raise ValueError(f"it is not a results file: it has over {MAX_BYTES >> 20} MiB")
        return parse_results(data, strict)
    except csv.Error as error:
        raise ValueError(f"{name}: it is not a results file: {error}") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def read_results(path: FilePath) -> Any:
    """Reads a file of `coopdsm ber` or `coopdsm outage`, even after a spreadsheet has saved it.

    It gives a Curve, or a Family if a setting was varied.
    """
    with open(os.fspath(path), "rb") as file:
        family = load(file, path)
    return family if family.name else family[0]
