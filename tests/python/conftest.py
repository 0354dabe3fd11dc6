# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixtures for all Python tests. `./run test` puts the build tree on the paths."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest
from lab import Lab, why_not_isolated

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def root():
    """The top of the source tree."""
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def build(root):
    return Path(os.environ.get("COOPDSM_BUILD", root / "build-run"))


@pytest.fixture
def command(build, tmp_path):
    """Runs `coopdsm WORDS` in tmp_path and checks its exit status.

    The first argument is split as a shell would split it. Further ones are single words.
    """
    def run(line, *words, status=0, timeout=300, text=True, **options):
        result = subprocess.run(
            [build / "bin" / "coopdsm", *shlex.split(line), *map(str, words)],
            cwd=tmp_path, capture_output=True, text=text, timeout=timeout, **options)
        assert "Traceback" not in str(result.stderr), result.stderr
        assert result.returncode == status, (result.stdout, result.stderr)
        return result
    return run


@pytest.fixture
def lab(build, tmp_path):
    """Starts processes that have no network, and kills those that are left."""
    if why_not_isolated():
        pytest.skip(f"radio drivers run only in a network namespace, but {why_not_isolated()}")
    made = Lab(build, tmp_path)
    yield made
    for process in made.processes:
        process.kill()
