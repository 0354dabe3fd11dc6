# SPDX-License-Identifier: GPL-3.0-or-later
"""What a sweep shows while it runs: a row for each finished point, and a progress bar."""

import sys
from typing import Any, Optional

from gnuradio.coopdsm import Point
from gnuradio.coopdsm._sweep import Sweep

WIDTHS = {"Es/N0": 6, "Eb/N0": 6, "frames": 9, "lost": 7, "FER": 9, "BER": 9,
          "BER, 95 % interval": 18, "relay BER": 9, "iter": 5, "Mbit/s": 7}


def aligned(cells: list[str]) -> str:
    return " ".join(cell.rjust(width) for cell, width in zip(cells, WIDTHS.values())) + "\n"


def table_head(sweep: Sweep) -> str:
    shown = ("scheme", "modem", "nt", "nr", "constellation", "info_bits", "receiver", "fading")
    about = [f"{name.replace('_', '-')} {sweep.settings[name]}"
             for name in shown if name in sweep.settings]
    errors = f"{sweep.rule.frame_errors} lost frames or " if sweep.rule.frame_errors else ""
    frames = f"{sweep.rule.max_frames} frame{'s' * (sweep.rule.max_frames > 1)}"
    return f"# {', '.join(about)}\n# each point ends at {errors}{frames}\n" + aligned(list(WIDTHS))


def table_row(point: Point) -> str:
    rates = ([f"{point.fer:.2e}", f"{point.ber:.2e}"] if point.bit_errors or point.frame_errors
             else [f"<{point.fer_high:.1e}", f"<{point.ber_high:.1e}"])
    return aligned([f"{point.snr_db:.2f}", f"{point.ebn0_db:.2f}", str(point.frames),
                    str(point.frame_errors), *rates,
                    f"{point.ber_low:.1e}..{point.ber_high:.1e}",
                    f"{point.relay_ber:.2e}" if point.relay_frames else "-",
                    f"{point.mean_iterations:.1f}" if point.iterations else "-",
                    f"{point.mbit_per_s:.3g}" if point.mbit_per_s < 100
                    else f"{point.mbit_per_s:.0f}"])


def seconds_left(sweep: Sweep, point: Point, later: int) -> Optional[float]:
    """For this point, and for the later ones too where their number of frames is fixed."""
    done = sweep.rule.fraction_done(point)
    if not done:
        return None
    return point.seconds / done * (1 - done + (later if sweep.rule.fixed else 0))


class Progress:
    """A bar on standard error, if that is a terminal."""

    def __init__(self, sweep: Sweep, prefix: str = "") -> None:
        self.sweep, self.prefix, self.done = sweep, prefix, 0
        self.bar: Any = None

    def __call__(self, point: Point, is_final: bool) -> None:
        if is_final:
            self.done += 1
            self.close()
        elif sys.stderr.isatty():
            self.draw(point)

    def draw(self, point: Point) -> None:
        from tqdm import tqdm

        total = len(self.sweep.points)
        left = seconds_left(self.sweep, point, total - self.done - 1)
        text = (f"{self.prefix}{point.snr_db:.2f} dB ({self.done + 1}/{total}): "
                f"{point.frame_errors} of {point.frames} lost, BER {point.ber:.1e}, "
                f"{'?' if left is None else tqdm.format_interval(left)} left")
        if self.bar is None:
            self.bar = tqdm(total=1.0, leave=False, dynamic_ncols=True, desc=text,
                            bar_format="{desc} {percentage:3.0f}% |{bar}|")
        self.bar.n = self.sweep.rule.fraction_done(point)
        self.bar.set_description_str(text)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
        self.bar = None
