# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs clang-tidy on the files named on standard input: tidy.py BUILD-FOLDER JOBS.

The build compiles each kernel once per instruction set and the C++ files of a target as one unit.
This checks one variant of each kernel, and each unit once.
"""

import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
GCC_ONLY = re.compile(r" (-fcx-limited-range|-fno-fat-lto-objects|-flto\S*|-Werror)(?= )")


def members(unit):
    if "Unity" not in unit.parts:
        return {unit}
    return {Path(name) for name in re.findall(r'#include "(.*)"', unit.read_text())}


def choose(build, wanted):
    """One compile command for each unit that holds a wanted file, and the files in none."""
    chosen, left = {}, set(wanted)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        unit = Path(entry["file"])
        if members(unit) & wanted and (unit not in chosen or "ISA=avx512" in entry["command"]):
            chosen[unit] = {**entry, "command": GCC_ONLY.sub("", entry["command"])}
            left -= members(unit)
    for unit in left:
        compiler = "cc -std=c11" if unit.suffix == ".c" else "c++ -std=c++17"
        chosen[unit] = {"directory": str(ROOT), "file": str(unit),
                        "arguments": [*compiler.split(), "-Iinclude", "-Ilib", "-c", str(unit)]}
    return chosen


def check(database, unit):
    options = ["--checks=-bugprone-suspicious-include"] if "Unity" in unit.parts else []
    result = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "-p", database,
         *options, str(unit)],
        capture_output=True, text=True)
    if result.returncode:
        print(result.stdout, result.stderr, flush=True)
    return result.returncode == 0


def main():
    wanted = {ROOT / name for name in sys.stdin.read().splitlines()}
    chosen = choose(Path(sys.argv[1]), wanted)
    slowest_first = sorted(chosen, key=lambda unit: unit.suffix == ".c")
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(int(sys.argv[2])) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(list(chosen.values())))
        return 0 if all(list(pool.map(lambda unit: check(database, unit), slowest_first))) else 1


if __name__ == "__main__":
    sys.exit(main())
