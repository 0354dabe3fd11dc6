# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulated USRPs have their models' habits, and usrp.prepare copes with each."""

import json
from pathlib import Path

import pytest


def test_each_habit_shows_through_gr_uhd_and_is_mended_or_refused(lab):
    lab.air()
    printed = lab.python(Path(__file__).with_name("habits.py")).finish()
    seen = json.loads(printed.partition("RESULT")[2].splitlines()[0])
    # As it comes, with a pinned clock, prepared, and on the ideal device.
    assert seen["time"] == pytest.approx([2, 1, 1, 1], abs=1e-6)
    # After an even tick count, after an odd one, and prepared.
    assert seen["odd tick"] == [["burst_ack"], ["time_error"], ["burst_ack"]]
    # For each of two channels and at least three packets, or once with next_burst.
    assert set(seen["late"][0]) == {"time_error"} and len(seen["late"][0]) >= 6
    assert seen["late"][1] == ["time_error"] * 2
    # A time that doubles far ahead of the computer's, and one on an odd tick far behind it.
    assert seen["source"] == [[5, 0], [5, 0]]
    assert seen["underflow"] == ["underflow"] * 2
    assert seen["x410 rate"] == pytest.approx(999024, abs=1)
    coerced, drooping, good = seen["rate refusals"]
    assert "makes 999024" in coerced and "960000 and 1024000" in coerced
    assert "badly" in drooping and "781250 and 1250000" in drooping and not good
    assert "1 receive and 2 transmit antennas" in seen["channels"]
    assert "no RX2, only TX/RX" in seen["port"]
    no_clock, no_pulse, seconds_off = seen["reference"]
    assert "10 MHz" in no_clock and "no pulse per second" in no_pulse and seconds_off == 0
