# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopdsm demo --gui`: examples/showpiece.grc, with the command's settings, compiled and run."""

import inspect
import os
import runpy
import sys
import tempfile
from pathlib import Path
from typing import Any, Mapping

from . import BUILD

# The link settings that the window has a use for. Its slider sets the relay's gains.
LINK_SETTINGS = ("fading", "rice_k", "doppler", "correlation", "rx_correlation", "channel_file",
                 "seed", "relay_position")


def require_screen() -> None:
    """Qt would abort."""
    if sys.platform == "linux" and not any(
            map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise RuntimeError("--gui needs a screen, and DISPLAY is not set")


def _example(blocks: Path) -> Path:
    places = [blocks.parent / "examples", blocks.parent.parent / "examples" / "coopdsm"]
    for place in places:
        if (place / "showpiece.grc").exists():
            return place / "showpiece.grc"
    raise RuntimeError(f"showpiece.grc is missing from {places[-1]}")


def _companion(blocks: Path) -> Any:
    import gnuradio.gr as gr
    from gnuradio.grc.core.platform import Platform

    os.environ["GRC_BLOCKS_PATH"] = os.pathsep.join(
        filter(None, [os.environ.get("GRC_BLOCKS_PATH"), str(blocks)]))
    later = {"install_prefix": gr.prefix()}
    accepted = inspect.signature(Platform.Config).parameters
    platform = Platform(name="coopdsm", prefs=gr.prefs(), version=gr.version(),
                        version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()),
                        **{name: value for name, value in later.items() if name in accepted})
    platform.build_library()
    return platform


def _fill_in(block: Any, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        field = block.params[name]
        field.set_value(repr(str(value)) if field.dtype in ("string", "file_open") else value)


def show(settings: Mapping[str, str], link: Mapping[str, str], snr_db: float) -> None:
    blocks = Path(BUILD["blocks"])
    platform = _companion(blocks)
    graph = platform.make_flow_graph(str(_example(blocks)))
    fading = {name: value for name, value in link.items() if name != "relay_position"}
    _fill_in(graph.get_block("scheme"), settings)
    _fill_in(graph.get_block("snr"), {"value": snr_db, "start": snr_db - 10, "stop": snr_db + 18})
    if "relay_position" in link:
        place = float(link["relay_position"])
        _fill_in(graph.get_block("position"),
                 {"value": place, "start": min(place, 0.05), "stop": max(place, 0.95)})
    for name in ("direct", "to_relay", "from_relay"):
        _fill_in(graph.get_block(name), fading)
    graph.rewrite()
    graph.validate()
    if not graph.is_valid():
        raise ValueError(" ".join(graph.get_error_messages()))
    with tempfile.TemporaryDirectory() as folder:
        generator = platform.Generator(graph, folder)
        generator.write()
        program = runpy.run_path(generator.file_path)
    program["main"]()
