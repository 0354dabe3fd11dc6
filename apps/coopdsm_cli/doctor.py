# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the installation, and say how to mend what is wrong.

It ends with the lines, if any, that Python, GRC and UHD need in order to find this module:

  eval "$(coopdsm doctor | grep ^export)"
"""

# Nothing here imports the module itself: each question goes to a fresh Python, which may crash.
import argparse
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Optional

from . import BUILD

PACKAGES = {"numpy": "everything", "scipy": "ber", "tqdm": "progress bars", "yaml": "reproduce",
            "matplotlib": "plots", "mpi4py": "MPI"}
REQUIRED = ("numpy", "scipy", "tqdm")
GRC_PATHS = """
from gnuradio import gr
for name in ('local_blocks_path', 'global_blocks_path'):
    print(gr.prefs().get_string('grc', name, ''), end=':')
"""
GTK = """
import gi
for name, version in (('Gtk', '3.0'), ('PangoCairo', '1.0')):
    gi.require_version(name, version)
gi.require_foreign('cairo')
"""


def install(debian: str, conda: str) -> str:
    """The command that fits the system that this Python belongs to."""
    if Path(sys.prefix, "conda-meta").is_dir():
        return f"conda install -c conda-forge {conda}"
    return f"apt-get install {debian}" if shutil.which("apt-get") else f"install {conda}"


class Findings:
    def __init__(self) -> None:
        self.problems = 0
        self.exports: list[str] = []

    def say(self, verdict: str, text: str, advice: str = "") -> None:
        self.problems += verdict == "PROBLEM"
        print(f"{verdict:8}{text}" + (f"\n{'':8}{advice}" if advice else ""), flush=True)

    def export(self, text: str, variable: str, folder: str) -> None:
        self.say("set up", text)
        rest = f'"${{{variable}:+:${variable}}}"'
        self.exports.append(f"export {variable}={shlex.quote(folder)}{rest}")


def ask(code: str, python: str = sys.executable, find_us: bool = True) -> tuple[bool, str]:
    """Whether the code ran, and what it printed or else the first cause of its failure."""
    path = f"import sys; sys.path[:1] = {[BUILD['modules']] * find_us!r}\n"
    try:
        result = subprocess.run([python, "-c", path + code], capture_output=True, text=True,
                                errors="replace", stdin=subprocess.DEVNULL, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    causes = re.findall(r"^[\w.]*Error: .*", result.stderr, re.MULTILINE)
    if result.returncode:
        return False, causes[0] if causes else f"Python ended with status {result.returncode}"
    return True, result.stdout.strip()


def check_core(found: Findings) -> bool:
    running = "{}.{}".format(*sys.version_info)
    if running != BUILD["python_version"]:
        found.say("PROBLEM", f"built for Python {BUILD['python_version']}, but this is {running}",
                  f"Use {BUILD['python']}, or build again with -DPython3_EXECUTABLE=...")
    for name, use in PACKAGES.items():
        if not importlib.util.find_spec(name):
            found.say("PROBLEM" if name in REQUIRED else "note",
                      f"{sys.executable} has no {name}, which is needed for {use}",
                      install(f"python3-{name}", name.replace("yaml", "pyyaml")))
    loads, answer = ask("from gnuradio import coopdsm as c; "
                        "print(c.__version__, c.instruction_set())")
    if not loads:
        found.say("PROBLEM", f"the library does not load: {answer}", "Build and install it again.")
    elif answer.endswith("None"):
        found.say("PROBLEM", f"COOPDSM_ISA={os.environ.get('COOPDSM_ISA')} cannot run here",
                  "Unset it, or choose plain, portable, or a set that this processor has.")
    else:
        found.say("ok", "gr-coopdsm {}, with {} kernels".format(*answer.split()[-2:]))
    return loads


def check_search_path(found: Findings) -> None:
    ours = Path(BUILD["modules"], "gnuradio", "coopdsm")
    loads, folder = ask("from gnuradio import coopdsm; print(coopdsm.__path__[0])", find_us=False)
    if loads and Path(folder).resolve() == ours.resolve():
        found.say("ok", f"{sys.executable} imports it from {ours}")
    else:
        found.export(f"Python imports another copy, from {folder}" if loads
                     else f"Python does not look in {BUILD['modules']}",
                     "PYTHONPATH", BUILD["modules"])
    first = shutil.which("python3")
    if first and first != sys.executable:
        needs = "from gnuradio import coopdsm" + (", gr" if BUILD["gnuradio"] else "")
        works, cause = ask(needs, first)
        if not works:
            found.say("note", f"the first python3 on the PATH, {first}, is the wrong one: {cause}",
                      f"Run flowgraphs and scripts with {sys.executable}.")


def binding_abi(folder: str, pattern: str) -> Optional[str]:
    """Modules share types only if they agree on this, pybind11's and the compiler's ABI."""
    for file in Path(folder).glob(pattern):
        if match := re.search(rb"__pybind11_internals_(v\d\w*?)__", file.read_bytes()):
            return match[1].decode()
    return None


def check_blocks(found: Findings) -> bool:
    if not BUILD["gnuradio"]:
        found.say("note", "built without GNU Radio, so there are no blocks",
                  f"For them, {install('gnuradio-dev', 'gnuradio')}, and build with "
                  "-DCOOPDSM_GNURADIO=ON.")
        return False
    loads, answer = ask("from gnuradio import gr; print(gr.version()); print(gr.__path__[0])")
    if not loads:
        found.say("PROBLEM", f"{sys.executable} cannot import GNU Radio: {answer}",
                  "Install gnuradio, or build again with -DPython3_EXECUTABLE=<the one that can>.")
        return False
    version, folder = answer.splitlines()[-2:]
    if re.findall(r"\d+", version)[:3] != BUILD["gnuradio"].split(".")[:3]:
        found.say("PROBLEM", f"built for GNU Radio {BUILD['gnuradio']}, but this is {version}",
                  "Build and install it again.")
    theirs = binding_abi(folder, "gr_python*.so")
    ours = binding_abi(BUILD["modules"], "gnuradio/coopdsm/_blocks*.so")
    if theirs and ours and theirs != ours:
        found.say("PROBLEM", f"pybind11 or compiler mismatch: GNU Radio has {theirs}, and this "
                  f"module {ours} (pybind11 {BUILD['pybind11']}, {BUILD['compiler']})",
                  "Configure a fresh build folder: CMake then matches them, or says how to.")
    loads, cause = ask("from gnuradio import coopdsm; coopdsm._compiled_blocks()")
    if loads:
        found.say("ok", f"the blocks load in GNU Radio {version}")
    else:
        found.say("PROBLEM", f"the blocks do not load: {cause}")
    return True


def check_grc(found: Findings) -> None:
    searched = f"{os.environ.get('GRC_BLOCKS_PATH', '')}:{ask(GRC_PATHS)[1]}".split(":")
    folders = [Path(os.path.expandvars(name)).expanduser().resolve() for name in searched if name]
    if not any(Path(BUILD["blocks"]).glob("*coopdsm*.block.yml")):
        found.say("PROBLEM", f"the block descriptors are missing from {BUILD['blocks']}",
                  "Install it again.")
    elif Path(BUILD["blocks"]).resolve() in folders:
        found.say("ok", f"GRC reads the blocks from {BUILD['blocks']}")
    else:
        found.export(f"GRC does not look in {BUILD['blocks']}", "GRC_BLOCKS_PATH", BUILD["blocks"])
    has_gtk, cause = ask(GTK)
    if has_gtk:
        found.say("ok", "GTK 3 is there for GRC's window")
    else:
        found.say("PROBLEM", f"GRC cannot open its window without GTK 3: {cause}",
                  install("gir1.2-gtk-3.0 python3-gi-cairo", "gnuradio-grc") + " (not for grcc)")


def check_emulator(found: Findings) -> None:
    """It loads nothing of UHD, and looks for no device."""
    ours = Path(BUILD["uhd"])
    if not (ours / "libcoopdsm-usrp.so").exists():
        found.say("note", "built without UHD's headers, so there is no emulated USRP",
                  f"For `coopdsm air`, {install('libuhd-dev', 'gnuradio-uhd')}, and build again.")
        return
    searched = os.environ.get("UHD_MODULE_PATH", "").split(":")
    searched += [f"{BUILD['uhd_libraries']}/uhd/modules"]
    if ours.resolve() in (Path(folder).resolve() for folder in searched if folder):
        found.say("ok", f"UHD loads the emulated USRP from {ours}")
    else:
        found.export(f"outside the coopdsm command, UHD does not look in {ours} for the emulated "
                     "USRP", "UHD_MODULE_PATH", str(ours))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(arguments: argparse.Namespace) -> int:
    found = Findings()
    if check_core(found):
        check_search_path(found)
    if check_blocks(found):
        check_grc(found)
        check_emulator(found)
    if os.path.realpath(shutil.which("coopdsm") or "") != os.path.join(BUILD["bin"], "coopdsm"):
        found.export(f"the PATH does not lead to {BUILD['bin']}", "PATH", BUILD["bin"])
    if found.exports:
        print("\nAdd these lines to ~/.profile, or run them here:", *found.exports, sep="\n")
    return 1 if found.problems else 0
