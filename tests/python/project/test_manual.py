# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the manual. A block's language says what happens to it:

sh: run, a page's blocks in order in one folder. python: run, a page's blocks as one script.
c, cpp: built and run, each a whole program. bash: too slow or drastic to run, so only the options
of its coopdsm commands are checked. Any other: shown only.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import coopdsm_cli
import pytest

ROOT = Path(__file__).resolve().parents[3]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
ONLY_IN_RUN = ("test", "lint", "fuzz", "bench", "grc", "python", "conda", "help",
               "--help", "--version")
CXX_LIBRARIES = "coopdsm gnuradio-coopdsm gnuradio-runtime gnuradio-blocks gnuradio-pmt fmt spdlog"
COMMAND = re.compile(r"(?:\./run|(?<![\w-])coopdsm) +([^|>&;)\n]+)")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, *languages):
    return [(language, re.sub(f"(?m)^{indent}", "", text))
            for indent, language, text in FENCE.findall(page.read_text()) if language in languages]


def check_run(words, folder):
    result = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=600,
                            stdin=subprocess.DEVNULL)
    assert result.returncode == 0, (words, result.stdout, result.stderr)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh", "python", "c", "cpp")],
                         ids=lambda page: page.name)
def test_commands_and_snippets_run(page, build, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for name in ("README.md", "LICENSE"):
        if (ROOT / name).exists():
            shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "run").write_text(f'#!/bin/sh\nexec {shlex.quote(str(ROOT / "run"))} "$@"\n')
    (tmp_path / "run").chmod(0o755)
    for _, text in blocks(page, "sh"):
        check_run(["bash", "-ec", text], tmp_path)
    if snippets := [text for _, text in blocks(page, "python")]:
        check_run([sys.executable, "-c", "\n".join(snippets)], tmp_path)
    for language, text in blocks(page, "c", "cpp"):
        (tmp_path / f"snippet.{language}").write_text(text)
        compiler, libraries = ("cc", "coopdsm m") if language == "c" else ("c++", CXX_LIBRARIES)
        folders = [f"{flag}{build / name}" for name in ("lib", "lib/blocks")
                   for flag in ("-L", "-Wl,-rpath,")]
        check_run([compiler, "-Wall", "-Werror", "-DSPDLOG_FMT_EXTERNAL", f"-I{ROOT / 'include'}",
                   f"snippet.{language}", *folders, *(f"-l{name}" for name in libraries.split())],
                  tmp_path)
        check_run(["./a.out"], tmp_path)


@each_page
def test_commands_that_are_not_run_have_valid_options(page):
    for _, text in blocks(page, "bash"):
        for line in COMMAND.findall(text.replace("\\\n", "")):
            name, *words = shlex.split(line, comments=True) or ["help"]
            if name not in ONLY_IN_RUN and "--help" not in words:
                assert name in coopdsm_cli.command_files(), line
                parser = coopdsm_cli.command_parser(name)
                parser.parse_args(coopdsm_cli.words_for_argparse(words))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", FENCE.sub("", page.read_text()))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text()))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)
