# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds the measuring program of another commit, inside this build's folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from programs import BUILD

ROOT = Path(__file__).resolve().parents[1]


def run(*command: object, problem: str, stdin: bytes = b"") -> bytes:
    try:
        done = subprocess.run([str(word) for word in command], input=stdin, capture_output=True)
    except FileNotFoundError:
        raise RuntimeError(f"{problem}: {command[0]} is not installed") from None
    if done.returncode:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()[-2000:]
        raise RuntimeError(f"{problem}\n{said}".strip())
    return done.stdout


def build_of(revision: str) -> Path:
    """The build folder, which is kept for the next time. The working tree is not touched."""
    commit = run("git", "-C", ROOT, "rev-parse", "--verify", "--quiet", "--end-of-options",
                 f"{revision}^{{commit}}",
                 problem=f"'{revision}' is not a commit of {ROOT}").decode().strip()
    folder = BUILD / "commits" / commit[:12]
    source, build = folder / "source", folder / "build"
    if (build / "bench" / "measure").exists():
        return build
    print(f"bench: building {commit[:12]} in {folder}", file=sys.stderr, flush=True)
    shutil.rmtree(folder, ignore_errors=True)
    source.mkdir(parents=True)
    problem = f"{revision} could not be built"
    run("tar", "-x", "-C", source, problem=problem,
        stdin=run("git", "-C", ROOT, "archive", commit, problem=problem))
    run("cmake", "-S", source, "-B", build, "-G", "Ninja", "-DCOOPDSM_BENCH=ON",
        "-DCOOPDSM_GNURADIO=OFF", "-DCOOPDSM_PYTHON=OFF", problem=problem)
    run("ninja", "-C", build, "-j", os.environ.get("COOPDSM_JOBS") or os.cpu_count() or 1,
        "measure", problem=problem)
    return build
