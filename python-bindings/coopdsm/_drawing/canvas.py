# SPDX-License-Identifier: GPL-3.0-or-later
"""What all figures share: axes, styles, the title and the legend, and saving."""

import errno
import io
import os
import re
from pathlib import Path
from typing import Any, Optional

from .._settings import FilePath
from .._study.store import write_whole

FORMATS = (".png", ".svg", ".pdf")
# Told apart with any kind of colour blindness. The markers do that in black and white.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7f7f7f")
MARKERS = "osD^p<>hXP"
TITLE_WIDTH = 64
DASHES = ("-", "--", "-.", ":")
X_LABELS = {"snr": "$E_s/N_0$ (dB)", "ebn0": "$E_b/N_0$ (dB)"}


def check_picture(path: FilePath) -> None:
    """Finds out before a long run what would go wrong after it."""
    if Path(path).suffix.lower() not in FORMATS:
        raise ValueError(f"{path}: the name of a picture must end in {', '.join(FORMATS)}")
    if not Path(path).parent.is_dir():
        raise ValueError(f"{path}: there is no such folder")
    if not os.path.exists(path) and not os.access(Path(path).parent, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    new_axes(None)


def new_axes(axes: Any, size: tuple[float, float] = (6.0, 4.4)) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise RuntimeError(f"drawing needs Matplotlib (python3-matplotlib): {error}") from None
    return axes or Figure(figsize=size, constrained_layout=True).add_subplot()


def rate_axes(axes: Any, curves: int) -> Any:
    """Taller where the legend will go below the plot."""
    return new_axes(axes, (6.0, 4.4 + (curves > 5) * 0.09 * curves))


def save(figure: Any, path: FilePath) -> None:
    import matplotlib

    check_picture(path)
    kind, picture = Path(path).suffix.lower()[1:], io.BytesIO()
    # Journals refuse Type 3 fonts. Without dates, the same data gives the same file.
    with matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "coopdsm"}):
        figure.savefig(picture, format=kind, dpi=200,
                       metadata={"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind))
    write_whole(path, picture.getvalue())


def wrapped(title: str) -> str:
    """Matplotlib's own wrapping comes after its layout, and pushes a line out of the picture."""
    lines = [""]
    # What stands between two commas stays on one line, if it is short.
    for word in re.findall(r"(?<=, )[^,$\n]{1,24}(?:,|$)|(?:\$[^$]*\$|[^ ])+", title):
        line = f"{lines[-1]} {word}".rpartition("\n")[2]
        if lines[-1] and len(re.sub(r"[$_{}]", "", line)) > TITLE_WIDTH:
            lines.append("")
        lines[-1] += " " * bool(lines[-1]) + word
    return "\n".join(lines)


def finish(axes: Any, title: str, path: Optional[FilePath], place: str = "best") -> Any:
    axes.set_title(wrapped(title), fontsize=10)
    axes.tick_params(which="both", direction="in", top=True, right=True)
    entries = len(axes.get_legend_handles_labels()[1])
    if entries > 6:
        axes.legend(fontsize=7, ncol=2, loc="upper center", bbox_to_anchor=(0.5, -0.14),
                    frameon=False)
    elif entries:
        axes.legend(fontsize=8, loc=place, framealpha=0.9)
    if path is not None:
        save(axes.figure, path)
    return axes.figure


def style_of(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)],
            "linestyle": DASHES[index // len(COLOURS) % len(DASHES)]}
