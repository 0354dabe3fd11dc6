# SPDX-License-Identifier: GPL-3.0-or-later
"""The highest sample rate that a destination flowgraph sustains, for each scheme and receiver.

Each is measured where about 1 frame in 100 is lost, which is hard work for a decoder, and with the
protocol pipelined, which leaves the air no idle time. Two users have slots.
"""

import sys
from typing import Any

from air_link import Link, destination_rate
from gnuradio import coopdsm

RECEIVERS = ("paper", "fast", "best")
# Settings, and an Es/N0 in dB below what any receiver needs. Long codes get radio-sized frames.
ROWS: list[tuple[dict[str, Any], float]] = [
    (dict(scheme="uncoded"), 10), (dict(scheme="tc"), -2), (dict(scheme="gdmtc"), -2),
    (dict(scheme="gdmtc", nt=2, nr=2), 1), (dict(scheme="dtc"), -1), (dict(scheme="scc"), -4),
    (dict(scheme="dscc"), -6), (dict(scheme="dscc", nt=2, nr=2), -2), (dict(scheme="rmc"), 4),
    (dict(scheme="drmc"), 3), (dict(scheme="mlpcc"), -2),
    *((dict(scheme=name, info_bits=2000, nr=2), 6) for name in ("tcm", "ttcm", "dttcm")),
    *((dict(scheme=name, info_bits=2000, nr=4), -5) for name in ("rsc-sp", "dtc-sp"))]
TRIED_FRAMES, STEP_DB = 300, 0.5


def snr_needed(scheme: coopdsm.Scheme, snr_db: float) -> float:
    """The first at which no more than 1 frame in 100 is lost."""
    most = TRIED_FRAMES // 100
    while coopdsm.sweep(scheme, snr_db, level="packet", fading="frame", frame_errors=most + 1,
                        max_frames=TRIED_FRAMES, threads=1).points[0].frame_errors > most:
        snr_db += STEP_DB
    return snr_db


def highest_rate(scheme: coopdsm.Scheme, snr_db: float) -> float:
    timing = {"protocol": "pipelined"} if scheme.users == 1 else {}
    with Link(scheme, TRIED_FRAMES, timing, snr_db=snr_db).recorded("destination") as files:
        return destination_rate(scheme, files, timing, 2)[0]


def main(only: str = "") -> None:
    print(f"| scheme | {' | '.join(f'`{name}`' for name in RECEIVERS)} |")
    print("|---" * (1 + len(RECEIVERS)) + "|")
    for settings, start_db in ROWS:
        name = " --".join(f"{key} {value}".replace("_", "-") for key, value in settings.items())
        if only not in name:
            continue
        cells, snr_db = [], start_db
        for receiver in reversed(RECEIVERS):
            scheme = coopdsm.Scheme(receiver=receiver, **settings)
            snr_db = snr_needed(scheme, max(snr_db - STEP_DB, start_db))
            cells.append(f"{highest_rate(scheme, snr_db) / 1e6:.2g} at {snr_db:g} dB")
        print(f"| `{name.removeprefix('scheme ')}` | {' | '.join(reversed(cells))} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:2])
