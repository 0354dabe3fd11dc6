# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists all that is public, one promise a line. Run as a script, it adds the new ones to the file.

Each parameter, member and choice has its own line, so that adding one changes no other.
"""

import dataclasses
import inspect
import re
import subprocess
import tempfile
from pathlib import Path

import coopdsm_cli
import yaml
from gnuradio import coopdsm
from gnuradio.coopdsm import _core, usrp
from gnuradio.coopdsm._curve import COLUMNS

ROOT = Path(__file__).resolve().parents[2]
LISTING = ROOT / "tests" / "data" / "public-api.txt"
HEADERS = ROOT / "include" / "gr-coopdsm"
# GNU Radio calls these on a block that is written in Python. Users do not.
SCHEDULERS_METHODS = {"work", "general_work", "forecast", "start", "stop"}


def code_of(header):
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", header.read_text(), flags=re.DOTALL)
    return " ".join(re.sub(r"(?m)^#.*", "", text).split()).replace("( ", "(").replace(" )", ")")


def c_functions():
    return [(header.name, declaration) for header in sorted(HEADERS.glob("*.h"))
            for declaration in re.findall(r"COOPDSM_API ([^;]+);", code_of(header))]


def c_entries():
    """Values, offsets and sizes come from the compiler, as they are on 64-bit Linux."""
    yield from (f"c {header}: {declaration}" for header, declaration in c_functions())
    includes, facts = "", []
    for header in sorted(HEADERS.glob("*.h")):
        includes += f"#include <gr-coopdsm/{header.name}>\n"
        names = re.findall(r"(?m)^#define (COOPDSM_\w+) +[\d(]", header.read_text())
        for kind, body, name in re.findall(r"typedef (enum|struct) \{(.*?)\} (\w+);",
                                           code_of(header)):
            if kind == "enum":
                names += re.findall(r"(\w+)[^,]*", body)
                continue
            facts.append((f"sizeof {name}", f"sizeof({name})"))
            facts += [(f"{name} has {member.strip()} at", f"offsetof({name}, {field})")
                      for member, field in re.findall(r"([^;]*?(\w+)(?:\[[^;]*\])?);", body)
                      if field != "reserved"]
        facts += [(f"{name} is", name) for name in names]
    lines = "".join(f'printf("c {text} %.0f\\n", (double){value});' for text, value in facts)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", "-xc", "-", f"-I{HEADERS.parent}", "-o", f"{folder}/facts"],
                       input=f"{includes}#include <stdio.h>\nint main(void) {{{lines}}}",
                       text=True, check=True)
        yield from subprocess.check_output(f"{folder}/facts", text=True).splitlines()


def cxx_entries():
    pattern = (r"(?:(?<=COOPDSM_BLOCKS_API )[^;{(]+\([^;]*(?=;)|(?:virtual|static) [^;{]+"
               r"|(?:class|enum class|struct) [^;{]+(?:\{[\w\s,=]*\})?)")
    for header in sorted(HEADERS.glob("blocks/*.h")):
        for declaration in re.findall(pattern, code_of(header)):
            start, _, values = declaration.strip(" }").partition(" {")
            yield f"c++ blocks/{header.name}: {start}"
            yield from (f"c++ blocks/{header.name}: {start} has {value} at {i}"
                        for i, value in enumerate(re.findall(r"\w+(?: = \d+)?", values)))


def parameters(function):
    """Each as its position, or `keyword`, then its name and its default."""
    try:
        listed = [("keyword" if p.kind is p.KEYWORD_ONLY else i, str(p.replace(annotation=p.empty)))
                  for i, p in enumerate(inspect.signature(function).parameters.values())]
    except ValueError:
        # pybind11 puts the signature in the docstring's first line.
        text = re.sub(r"\[[^()]*?\]+", "", function.__doc__.splitlines()[0].rpartition(") ->")[0])
        words = [re.sub(r": [^=]*(= )?", lambda m: "=" * bool(m[1]), word)
                 for word in text.partition("(")[2].split(", ") if word]
        keywords = words.index("*") if "*" in words else len(words)
        listed = [("keyword" if i > keywords else i, word) for i, word in enumerate(words)]
    return [text if text.startswith("**") else f"{place} {text}" for place, text in listed
            if text not in ("self", "*")]


def made_by_users(kind):
    return inspect.isfunction(kind.__init__) or "(self" in kind.__init__.__doc__


def python_entries(name, item):
    yield f"python {name}"
    if inspect.isclass(item):
        ours = [base for base in item.__mro__ if "coopdsm" in base.__module__]
        members = {key for base in ours for key in vars(base)
                   if not key.startswith("_") and key not in SCHEDULERS_METHODS}
        if dataclasses.is_dataclass(item):
            members |= {field.name for field in dataclasses.fields(item)}
        for key in members:
            yield from python_entries(f"{name}.{key}", getattr(item, key, None))
        item = item.__init__ if made_by_users(item) else None
    if callable(item):
        yield from (f"python {name}: {text}" for text in parameters(item))


def command_entries():
    yield from (f"results column {name}" for name in COLUMNS)
    yield from (f"setting scheme: {name}" for name in coopdsm.scheme_names())
    for name, _, values, _ in _core.setting_table():
        yield f"setting {name}"
        yield from (f"setting {name}: {word}" for word in values.split("|") if word.islower())
    for name in coopdsm_cli.command_files():
        for action in coopdsm_cli.command_parser(name)._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"command {name}: {flag}"
                yield from (f"command {name}: {flag} {choice}" for choice in action.choices or ())


def grc_entries():
    for path in ROOT.glob("grc/*.block.yml"):
        block = yaml.safe_load(path.read_bytes())
        yield f"grc {block['id']}"
        for parameter in block.get("parameters", ()):
            start = f"grc {block['id']}: {parameter['id']}"
            yield f"{start} is {parameter.get('dtype')}, by default {parameter.get('default')!r}"
            yield from (f"{start} takes {option!r}" for option in parameter.get("options", ()))
        for side in ("inputs", "outputs"):
            for i, port in enumerate(block.get(side, ())):
                what = (f"message {port.get('id', port.get('label'))}"
                        if port.get("domain") == "message" else f"{i} {port.get('dtype')}")
                yield f"grc {block['id']}: {side} {what}"


def current():
    entries = {*c_entries(), *cxx_entries(), *command_entries(), *grc_entries()}
    for name in dir(coopdsm):
        entries.update(python_entries(name, getattr(coopdsm, name)))
    for name in usrp.__all__:
        entries.update(python_entries(f"usrp.{name}", getattr(usrp, name)))
    return entries


def promised():
    return set(LISTING.read_text().splitlines()) if LISTING.exists() else set()


if __name__ == "__main__":
    known, now = promised(), current()
    LISTING.write_text("".join(f"{entry}\n" for entry in sorted(known | now)))
    print(*(f"added: {entry}" for entry in sorted(now - known)), sep="\n")
    print(*(f"gone, but still promised: {entry}" for entry in sorted(known - now)), sep="\n")
