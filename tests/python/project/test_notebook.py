# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the notebook's cells in order, and checks what its text says about their results."""

import json
import warnings

import matplotlib
import numpy as np


def test_the_notebook_shows_what_it_says(root):
    cells = json.loads((root / "examples" / "bits_to_curve.ipynb").read_text())["cells"]
    matplotlib.use("agg")
    results = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*non-(GUI|interactive)")
        for cell in cells:
            if cell["cell_type"] == "code":
                assert not cell["outputs"], "stored outputs would go stale"
                exec("".join(cell["source"]), results)
                results["plt"].close("all")
    assert list(results["llrs"] > 0) == [1, 0, 1, 0, 1, 0, 1, 1, 1]
    assert 4 * results["helped"] < 2 * results["alone"] < results["uncoded"]
    turbo, matched = (curve["fer"] for curve in results["curves"])
    assert np.all((results["limit"]["outage"] <= matched) & (matched < turbo))
