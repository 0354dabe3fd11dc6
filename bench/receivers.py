# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR that each receiver needs on the same signal, and how quick it is there."""

from typing import NamedTuple

from gnuradio import coopdsm
from programs import ours, quickest

FRAME_ERRORS = 100


class Row(NamedTuple):
    settings: str
    start_db: float  # below what `best` needs
    metric: str = "fer"
    rate: float = 1e-2
    step_db: float = 0.5


def long_code(settings: str, start_db: float) -> Row:
    return Row(settings, start_db, "ber", 1e-4, 0.1)


ROWS = [
    Row("scheme=uncoded", 3, "ber", 1e-3),
    Row("scheme=tc", -2),
    Row("scheme=gdmtc", -2.5),
    Row("scheme=gdmtc nt=3 nr=3", -2),
    Row("scheme=gdmtc nt=2 nr=2", 0),
    Row("scheme=gdmtc constellation=qpsk", -1),
    Row("scheme=gdmtc constellation=16qam", 2.5),
    Row("scheme=gdmtc nt=8", 1),
    Row("scheme=gdmtc relays=3 nt=2 nr=2", -3),
    Row("scheme=gdmtc modem=sm", -3),
    Row("scheme=dscc", -5.5),
    Row("scheme=dscc nt=2 nr=2", -1),
    Row("scheme=dtc", 0),
    Row("scheme=rmc", 0, "ber", 1e-3),
    Row("scheme=drmc", 0, "ber", 1e-3),
    Row("scheme=drmc rm-selection=best-map", 0, "ber", 1e-3),
    long_code("scheme=ttcm", 9),
    long_code("scheme=dttcm", 4),
    long_code("scheme=rsc-sp", 0.5),
    long_code("scheme=dtc-sp", -2.5),
    long_code("scheme=dtc-sp labelling=gray", -5.5),
]


def snr_needed(row: Row, receiver: str) -> float:
    pairs = (pair.split("=") for pair in row.settings.split())
    settings = {name.replace("-", "_"): value for name, value in pairs}
    scheme = coopdsm.Scheme(settings.pop("scheme"), receiver=receiver, **settings)

    def measure(snr_db: float, frame_errors: int) -> coopdsm.Point:
        most = max(100, frame_errors * 200_000 // scheme.info_bits)
        return coopdsm.sweep(scheme, round(snr_db, 2), frame_errors=frame_errors,
                             max_frames=most).points[0]

    def is_above(point: coopdsm.Point) -> bool:
        return bool(getattr(point, row.metric) > row.rate)

    snr_db = row.start_db
    while is_above(measure(snr_db + row.step_db, 8)):
        snr_db += row.step_db
    points = [measure(snr_db, FRAME_ERRORS)]
    upwards = is_above(points[0])
    while is_above(points[-1]) == upwards:
        snr_db += row.step_db if upwards else -row.step_db
        points.append(measure(snr_db, FRAME_ERRORS))
    # A long code can go from many errors to none within a step.
    crossing = coopdsm.Curve({}, points[-2:]).snr_at(row.rate, row.metric)
    return max(point.snr_db for point in points[-2:]) if crossing is None else crossing


def print_table(only: str, seconds: float) -> None:
    print(f"{'':<48}{'Es/N0 in dB':^24}{'Mbit/s there, one frame':^27}")
    print(f"{'':<48}{'paper':>8}{'fast':>8}{'best':>8}{'paper':>9}{'fast':>9}{'best':>9}")
    for row in ROWS:
        if only.lower() not in row.settings:
            continue
        needed = {name: snr_needed(row, name) for name in ("paper", "fast", "best")}
        speeds = [quickest(ours("receiver-one", snr_db, f"{row.settings} receiver={name}"), seconds)
                  for name, snr_db in needed.items()]
        print(f"{row.settings.removeprefix('scheme='):<37}{row.metric.upper()} {row.rate:<7g}"
              + "".join(f"{snr_db:>8.1f}" for snr_db in needed.values())
              + "".join(f"{speed.bits_per_second / 1e6:>9.3g}" for speed in speeds), flush=True)
