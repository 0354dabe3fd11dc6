# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the Python blocks' help from their GRC descriptors: block_help.py FOLDER OUTPUT.json.

The build runs it, so that a flowgraph need not parse the descriptors whenever it starts.
"""

import json
import re
import sys
import textwrap
from pathlib import Path
from typing import Any, Iterator

import yaml  # type: ignore[import]

Entry = dict[str, Any]

WIDTH = 92
# GRC fills these in by itself, so no descriptor explains them.
UNSEEN_IN_GRC = {
    "scheme": "A coopdsm.Scheme.",
    "wiring": "'antennas' for a stream for each antenna, or 'link' for one stream of vectors that "
              "hold all the antennas, and H if the modem needs it.",
}
# From the expressions that size GRC's ports to what a Python user would write.
PLAINER = (
    (r"__import__\('gnuradio\.coopdsm'\)\.coopdsm\._grc\.", ""),
    (r" or known\(None\)\.\w+", ""),
    (r"known\(scheme\)", "scheme"),
    (r"slots\(scheme\) > ", "scheme.relays >= "),
    (r"slots\(scheme, relays\) > ", "relays >= "),
    (r"\((\w+) or 0\)", r"\1"),
    (r" or \[0\]", ""),
    (r"^int\(_senders\)", "scheme.users"),
)


def plain(value: Any) -> str:
    text = re.sub(r"^\$\{ *| *\}$", "", str(value))
    for pattern, replacement in PLAINER:
        text = re.sub(pattern, replacement, text)
    return text


def condition(hide: str) -> str:
    if negated := re.fullmatch(r"not \(([^()]*)\)|not ([\w.]+)", hide):
        return f"if {negated[1] or negated[2]}"
    if unequal := re.fullmatch(r"(\w+) != (\S+)", hide):
        return f"if {unequal[1]} == {unequal[2]}"
    if less := re.fullmatch(r"(\w+) < (\d)", hide):
        return f"if {less[1]} >= {less[2]}"
    return f"unless {hide}"


def port_line(port: Entry) -> str:
    streams = port.get("domain") != "message"
    kinds = re.findall(r"\b(?:byte|float|complex)\b", str(port.get("dtype"))) or ["any"]
    facts = [" or ".join(kinds) + (" vectors" if "vlen" in port else "") if streams else "messages"]
    shown = condition(plain(port["hide"])) if "hide" in port else ""
    if "multiplicity" in port:
        count = plain(port["multiplicity"]).removesuffix(f" {shown} else 1")
        facts.append(f"{f'({count})' if ' ' in count else count} of them")
    facts += [shown] * bool(shown) + ["may stay unconnected"] * (streams and "optional" in port)
    name = port["label"].rstrip("_") if streams else repr(port.get("id", port.get("label")))
    return f"{name}: {', '.join(facts)}"


def filled(text: str, indent: str = "") -> str:
    return textwrap.fill(text, WIDTH, initial_indent=indent, subsequent_indent=2 * indent,
                         break_on_hyphens=False)


def listed(title: str, lines: list[str]) -> str:
    return "\n".join([f"{title}:", *(filled(line, "    ") for line in lines or ["none"])])


def keywords(descriptor: Entry) -> dict[str, Entry]:
    return {field["id"]: field for field in descriptor["parameters"]
            if not field["id"].startswith("_") and field["id"] != "gui_hint"}


def choices(field: Entry) -> str:
    if field.get("dtype") != "enum":
        return ""
    values = [str(option) if str(option).isdigit() else repr(option)
              for option in field["options"] if option != "default"]
    return f"One of {', '.join(values)}."


def help_of(variants: list[Entry]) -> Iterator[str]:
    """A node has a descriptor for each wiring. The first is for Python's default."""
    fields = {name: field for variant in variants for name, field in keywords(variant).items()}
    names = {field["label"].partition(" (")[0]: name for name, field in fields.items()}
    label = re.compile(rf"(?:^|(?<=\. ))({'|'.join(map(re.escape, names))}): ")
    notes = {}
    for paragraph in re.findall(".+", variants[0]["documentation"]):
        if (start := label.match(paragraph)) and len(label.findall(paragraph)) == 1:
            notes[names[start[1]]] = paragraph
        else:
            yield filled(paragraph)
    yield listed("Arguments, each with its name in GRC", [
        f"{name}: " + (UNSEEN_IN_GRC.get(name) or
                       f"{notes.get(name, field['label'] + '.')} {choices(field)}")
        for name, field in fields.items()])
    for variant in variants:
        wiring = "link" if "wiring" in keywords(variant) else "antennas"
        which = f" with wiring='{wiring}'" if len(variants) > 1 else ""
        if "inputs" in variant or "outputs" in variant:
            for side in ("inputs", "outputs"):
                yield listed(f"{side.title()}{which}", list(map(port_line, variant.get(side, ()))))


def main() -> None:
    blocks: dict[str, list[Entry]] = {}
    for path in sorted(Path(sys.argv[1]).glob("*.block.yml")):
        descriptor = yaml.safe_load(path.read_bytes())
        templates = descriptor["templates"]
        if call := re.search(r"\bcoopdsm\.([a-z]\w*)\(", templates.get("make") or
                             templates["var_make"]):
            blocks.setdefault(call[1], []).append(descriptor)
    Path(sys.argv[2]).write_text(json.dumps({
        name: "\n\n".join(help_of(sorted(variants, key=lambda one: "wiring" in keywords(one))))
        for name, variants in blocks.items()}, indent=0))


if __name__ == "__main__":
    main()
