# SPDX-License-Identifier: GPL-3.0-or-later
"""The text of a results file, as written here and as spreadsheets save it again."""

import codecs
import csv
import io
import math
import os
import re
from typing import Any, Iterator, Union

from ._curve import COLUMNS, COUNTS, Curve, Point

FORMAT, VERSION = "coopdsm-results", 1
MAX_BYTES = 16 << 20
NEEDED = ("snr_db", "ebn0_db", "frames", "bit_errors", "frame_errors")
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z][A-Z/0]*[!?])")

FilePath = Union[str, "os.PathLike[str]"]


def header_text(settings: dict[str, str]) -> str:
    lines = [f"# {FORMAT}: {VERSION}"]
    lines += [f"# {name.replace('_', '-')}: {one_line(value)}" for name, value in settings.items()]
    return "\n".join([*lines, ",".join(COLUMNS), ""])


def one_line(value: str) -> str:
    """A setting as a file holds it. Only a file name can have characters that this replaces."""
    return re.sub(r'[\x00-\x1f"\x85\u2028\u2029\ud800-\udfff]', "?", value).strip(", ")


def row_text(point: Point) -> str:
    def cell(name: str) -> str:
        value = getattr(point, name)
        return str(value) if name in COUNTS else f"{value:.{10 if '_db' in name else 6}g}"
    return ",".join(map(cell, COLUMNS)) + "\n"


def results_text(curve: Curve) -> str:
    return header_text(curve.settings) + "".join(map(row_text, curve.points))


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
    heads = (line for line in lines if re.search(r"frame.errors", line, re.IGNORECASE)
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


def parse_results(data: bytes, strict: bool = False) -> Curve:
    """With `strict`, every count must be there to the last digit, as continuing a run needs."""
    curve = Curve({}, [])
    names: list[str] = []
    for number, cells in rows(decode(data)):
        first = next(cell for cell in cells if cell)
        if first.startswith("#") and not SPREADSHEET_ERROR.fullmatch(first):
            # A spreadsheet has split the comment at its commas.
            name, colon, value = ",".join(cells[cells.index(first):]).lstrip("# ").partition(":")
            if colon and name == FORMAT and value.strip() != str(VERSION):
                raise ValueError(f"it has format version {value.strip()[:20]}, and this release "
                                 f"reads version {VERSION}; a newer gr-coopdsm is needed")
            if colon and name != FORMAT and re.fullmatch(r"[\w-]+", name):
                curve.settings[column_name(name)] = value.strip()
        elif set(NEEDED) <= set(map(column_name, cells)):
            if names:
                raise ValueError(f"line {number}: a second table starts; keep one in each file")
            names = [column_name(cell) for cell in cells]
        elif names:
            try:
                if len(cells) > len(names):
                    raise ValueError(f"it has {len(cells)} values for {len(names)} columns")
                if len(cells) < len(names) and names[-1] in COLUMNS:
                    raise ValueError(f"it ends after {len(cells)} of {len(names)} columns")
                curve.points.append(point_from(dict(zip(names, cells)), strict))
            except ValueError as error:
                raise ValueError(f"line {number}: {error}") from None
    if not names:
        raise ValueError(f"it is not a results file: no line names {', '.join(NEEDED)}")
    return curve


def load(file: Any, name: FilePath, strict: bool = False) -> Curve:
    data = file.read(MAX_BYTES + 1)
    try:
        if len(data) > MAX_BYTES:
            raise ValueError(f"it is not a results file: it has over {MAX_BYTES >> 20} MiB")
        return parse_results(data, strict)
    except csv.Error as error:
        raise ValueError(f"{name}: it is not a results file: {error}") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def read_results(path: FilePath) -> Curve:
    """Reads a file that `coopdsm ber` or sweep() wrote, even after a spreadsheet has saved it."""
    with open(os.fspath(path), "rb") as file:
        return load(file, path)
