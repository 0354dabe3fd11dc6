# SPDX-License-Identifier: GPL-3.0-or-later
"""What a sweep shows while it runs: a row for each finished point, and a progress bar."""

import math
import sys
from typing import Any, Optional

from gnuradio.coopdsm import Family, Point
from gnuradio.coopdsm._curve import needed_snr, shared_settings
from gnuradio.coopdsm._study.results import ideal_link
from gnuradio.coopdsm._study.study import Study
from gnuradio.coopdsm._study.sweep import Sweep

RATES = {"Es/N0": 6, "Eb/N0": 6, "frames": 9, "lost": 7, "FER": 9, "BER": 9,
         "BER, 95 % interval": 18, "relay BER": 9, "iter": 5, "Mbit/s": 7}
OUTAGES = {"Es/N0": 6, "Eb/N0": 6, "frames": 9, "outages": 7, "outage": 9, "95 % interval": 18,
           "of the relay": 12}
SHOWN = ("scheme", "modem", "nt", "nr", "constellation", "info_bits", "receiver", "fading",
         "forward")
LEVELS = {"codeword": "bare codewords, without the CRC by which nodes sort out a bad relay",
          "packet": "the nodes, with their header and CRC",
          "air": "the stations' bursts over the virtual air"}


def method_lines(study: Study, shared: dict[str, str]) -> list[str]:
    """The assumptions that a reader of the numbers could otherwise miss."""
    lines = []
    if not study.outage and study.variation.name not in ("level", "noise"):
        level = shared.get("level", "codeword")
        text = LEVELS[level] if {"sr_snr", "sr_gain", "level"} & set(shared) else ""
        lines.append(f"level {level}{f' ({text})' * bool(text)}, "
                     f"noise {shared.get('noise', 'known')}")
    if ideal_link(shared):
        lines.append(f"{ideal_link(shared)}: it makes no errors; --sr-snr gives a real one")
    return lines


class Table:
    def __init__(self, study: Study) -> None:
        self.study, self.family = study, study.outline
        self.widths = list((OUTAGES if study.outage else RATES).items())
        if self.family.name:
            names = [self.family.name, *self.family.values]
            self.widths.insert(0, (self.family.name, max(map(len, names))))

    def aligned(self, cells: list[str]) -> str:
        return " ".join(cell.rjust(width) for cell, (_, width) in zip(cells, self.widths)) + "\n"

    def head(self) -> str:
        shared = shared_settings(self.family)
        about = [f"{name.replace('_', '-')} {shared[name]}" for name in SHOWN
                 if name in shared and not (self.study.outage and name == "receiver")]
        rule = max((sweep.rule for sweep in self.study.sweeps), key=lambda rule: rule.max_frames)
        events = "outages" if self.study.outage else "lost frames"
        errors = f"{rule.frame_errors} {events} or " if rule.frame_errors else ""
        lines = [", ".join(about), *method_lines(self.study, shared),
                 f"each point ends at {errors}{rule.max_frames} frame{'s' * (rule.max_frames > 1)}"]
        return ("".join(f"# {line}\n" for line in lines)
                + self.aligned([name for name, _ in self.widths]))

    def row(self, index: int, point: Point) -> str:
        cells = [f"{point.snr_db:.2f}", f"{point.ebn0_db:.2f}", str(point.frames),
                 str(point.frame_errors),
                 f"{point.fer:.2e}" if point.frame_errors else f"<{point.fer_high:.1e}"]
        if self.study.outage:
            cells += [f"{point.fer_low:.1e}..{point.fer_high:.1e}",
                      f"{point.relay_fer:.2e}" if point.relay_frames else "-"]
        else:
            cells += [f"{point.ber:.2e}" if point.frame_errors else f"<{point.ber_high:.1e}",
                      f"{point.ber_low:.1e}..{point.ber_high:.1e}",
                      f"{point.relay_ber:.2e}" if point.relay_frames else "-",
                      f"{point.mean_iterations:.1f}" if point.iterations else "-",
                      f"{point.mbit_per_s:.{'3g' if point.mbit_per_s < 100 else '0f'}}"]
        return self.aligned([self.family.values[index]] * bool(self.family.name) + cells)


def needs_text(family: Family, rate: float, metric: str, what: str) -> str:
    """The SNR that each curve needs for an error rate, as comment lines."""
    needs = family.snr_at(rate, metric)
    lines = []
    for value, curve, snr in zip(family.values, family, needs):
        low, high = (needed_snr(curve, rate, metric, bound) for bound in ("_low", "_high"))
        margin = max((abs(end - snr) for end in (low, high) if not math.isnan(end)), default=0.0)
        ebn0 = snr + curve.points[0].ebn0_db - curve.points[0].snr_db
        text = ("is not enclosed by the points" if math.isnan(snr) else
                f"needs Es/N0 {snr:.2f} dB, Eb/N0 {ebn0:.2f} dB"
                + f", within {max(margin, 0.01):.2f} dB" * (margin > 0))
        best = len(family) > 1 and snr == min((x for x in needs if x == x), default=None)
        lines.append(f"# {f'{family.name} {value}: ' * bool(family.name)}{what} {rate:g} {text}"
                     f"{' (the least)' * bool(best)}\n")
    return "".join(lines)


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
        left = seconds_left(self.sweep, point, max(0, total - self.done - 1))
        text = (f"{self.prefix}{point.snr_db:.2f} dB"
                f"{f' ({self.done + 1}/{total})' * (total > 1)}: "
                f"{point.frame_errors} of {point.frames} lost, "
                + (f"BER {point.ber:.1e}, " if point.bits else "") +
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
