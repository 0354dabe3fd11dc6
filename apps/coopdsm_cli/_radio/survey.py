# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts into words what a node has sent and received: the line of --aim, and the summaries."""

import math
import time
from typing import Any, Callable, TextIO

from gnuradio import coopdsm

from .. import _options as options

Survey = dict[str, Any]

TROUBLES = {
    "late": "bursts dropped as late",
    "time_errors": "bursts that reached the radio late",
    "underflows": "underflows",
    "sequence_errors": "sequence errors on the way to the radio",
    "pdus_dropped": "datagrams dropped because the link is too slow",
    "gaps": "gaps in the samples",
    "damaged": "bursts with an unreadable header",
    "repeated": "repeated bursts",
    "foreign": "bursts of other links",
    "mismatched": "bursts from a node with different settings",
    "restarts": "restarts of the sender",
}
CLIPPING = 1e-3  # of the samples
# The levels of two blocks of plain noise stay within half of this of each other.
BURSTY_DB = 6
# With a gain that leaves room for bursts, a receiver's own noise is below this.
NOISE_DB = -30
# The last bit of a 12-bit converter.
DEAD_DB = -72
# Below the last bit of 16, a tone is an artefact of a simulation without noise.
FAINTEST_DB = -100
# The transmit correlation from which DSM starts to lose frames. Unrelated antennas show about 0.7.
ALIKE = 0.85


def each(values: list[float], form: str) -> str:
    return " ".join(format(max(value, -199), form) for value in values)


def what_was_seen(survey: Survey) -> str:
    """For a node that has heard no burst."""
    loudest, clipped = max(survey["loudest_db"]), max(survey["clipped"])
    if not survey["samples"]:
        return "no samples have come"
    if clipped > CLIPPING:
        return f"clipping in {clipped:.1%} of the samples; lower the gains"
    if survey["preambles"]:
        return (f"{survey['preambles']} preambles, but no head that could be read; raise the "
                "gains, or look for interference")
    if loudest < DEAD_DB:
        return "silence, without even noise; check the radio's channels, and raise its gain"
    rise = max(high - low for high, low in zip(survey["loudest_db"], survey["quietest_db"])
               if high >= DEAD_DB)
    if rise > BURSTY_DB or loudest > NOISE_DB:
        return (f"energy without a preamble, {'in bursts of' if rise > BURSTY_DB else 'steady at'} "
                f"{loudest:.0f} dBFS; check the rate and the frequency, or look for another sender")
    return (f"silence, with only noise at {loudest:.0f} dBFS; check that the source runs, and the "
            "frequency, the gains and the antenna ports")


def why_nothing(node: Any) -> str:
    counts = node.counters()
    if counts["mismatched"]:
        return "the sender has different settings; give every node the same scheme options"
    if counts["foreign"]:
        return "only other links were heard; give every node the same --link"
    return f"no burst was heard: {what_was_seen(coopdsm.radio_survey(node))}"


def findings(survey: Survey, rate: float) -> list[str]:
    """Whatever is out of the ordinary."""
    spurs = ", ".join(f"{frequency * rate / 2e3:+.1f} kHz at {level:.0f} dBFS" for frequency, level
                      in zip(survey["spur_frequencies"], survey["spur_levels_db"])
                      if level > FAINTEST_DB)
    clipped = max(survey["clipped"])
    lines = {
        f"Clipping: {clipped:.1%} of the samples; lower the gains": clipped > CLIPPING,
        f"Transmit antennas alike: {survey['transmit_correlation']:.2f}; move them apart":
            survey["transmit_correlation"] > ALIKE,
        f"Delay spread: {survey['delay_spread']:.2f} symbols": survey["delay_spread"] >= 0.05,
        f"Spurs: {spurs}": bool(spurs),
        f"Samples blanked: {survey['blanked']:.1%}": survey["blanked"] >= 5e-4,
        f"Neighbour: {survey['neighbour_db']:.0f} dB over the noise": survey["neighbour_db"] >= 1,
        "Inverted: I and Q arrive swapped": survey["inverted"] > 0.5,
    }
    return [line for line, applies in lines.items() if applies]


def print_troubles(node: Any, rate: float, text: TextIO) -> None:
    counts, survey = node.counters(), coopdsm.radio_survey(node)
    for name, meaning in TROUBLES.items():
        if counts.get(name):
            print(f"{meaning.capitalize()}: {counts[name]}", file=text)
    for line in findings(survey, rate) if any(survey["bursts"]) else ():
        print(line, file=text)


def aiming_line(node: Any, rate: float) -> str:
    """About the time since the line before."""
    survey = coopdsm.radio_survey(node, clear=True)
    parts = [f"level {each(survey['loudest_db'], '.0f')} dBFS",
             f"clipped {each([100 * share for share in survey['clipped']], '.1f')} %"]
    senders = [sender for sender, count in enumerate(survey["bursts"]) if count]
    if not senders:
        return " | ".join([*parts, f"no burst: {what_was_seen(survey).partition(';')[0]}"])
    if not math.isnan(survey["antenna_snr_db"][0]):
        parts.append(f"SNR {each(survey['antenna_snr_db'], '.1f')} dB")
        parts.append(f"carrier {survey['carriers'][senders.pop(0)] * rate / 2e3:+.2f} kHz")
    if not math.isnan(survey["transmit_correlation"]):
        parts.append(f"alike {survey['transmit_correlation']:.2f}")
    parts += [f"sender {sender} {survey['snr_db'][sender]:.1f} dB" for sender in senders]
    return " | ".join([*parts, *findings(survey, rate)])


class LiveLine:
    """Shows a new line every second: in place on a terminal, and else one below the other."""

    def __init__(self, make: Callable[[], str], text: TextIO) -> None:
        self.make, self.text, self.due, self.lines = make, text, time.monotonic() + 1, 0

    def tick(self) -> None:
        if time.monotonic() > self.due:
            self.show()

    def show(self) -> None:
        self.due, self.lines = time.monotonic() + 1, self.lines + 1
        # A line that wrapped could not be overwritten, so wrapping is off while it is written.
        form = "\r\x1b[?7l{}\x1b[K\x1b[?7h" if self.text.isatty() else "{}\n"
        print(form.format(self.make()), end="", file=self.text, flush=True)

    def close(self) -> None:
        if not self.lines:
            self.show()
        if self.text.isatty():
            print(file=self.text)


class Reminder:
    """Says once what is being received, if nothing has been heard for a while."""

    def __init__(self, node: Any, is_live: bool) -> None:
        self.node, self.due = node, time.monotonic() + (10 if is_live else math.inf)

    def tick(self) -> None:
        if time.monotonic() > self.due:
            self.due = math.inf
            if not self.node.counters()["heard"]:
                options.note(f"still waiting; {why_nothing(self.node)}")
