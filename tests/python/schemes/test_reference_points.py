# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates that other simulators measured. Each row of the data file names its origin."""

import csv
from pathlib import Path

import pytest

with open(Path(__file__).parents[2] / "data" / "reference-points.csv") as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=[f"{row['group']}-{i + 2}" for i, row in enumerate(ROWS)])
def test_the_rate_is_within_its_bounds(command, row):
    lines = command(f"ber {row['ber_arguments']} --csv -").stdout.splitlines()
    [point] = csv.DictReader(line for line in lines if not line.startswith("#"))
    assert float(row["low"]) <= float(point[row["metric"]]) <= float(row["high"]), row
