# SPDX-License-Identifier: GPL-3.0-or-later
"""What a bit costs in a simulation when the frame is ten times as long."""

from programs import compare, ours

# Settings, the shorter length, and an SNR at which both lengths decode nearly every frame.
ROWS = [
    ("scheme=uncoded", 1024, 10),
    ("scheme=tc", 1024, 6),
    ("scheme=gdmtc", 1024, 5),
    ("scheme=gdmtc", 6400, 5),
    ("scheme=gdmtc receiver=paper", 1024, 5),
    ("scheme=gdmtc receiver=paper", 6400, 5),
    ("scheme=gdmtc receiver=best", 1024, 0.5),
    ("scheme=gdmtc doppler=0.002", 1024, 3),
    ("scheme=dtc", 1024, 5),
    ("scheme=scc", 1024, 4),
    ("scheme=dscc", 1024, 4),
    ("scheme=mlpcc", 400, 10),
    ("scheme=tcm", 10000, 20),
    ("scheme=ttcm", 10000, 11),
    ("scheme=dttcm", 10000, 6),
    ("scheme=rsc-sp", 40000, 3),
    ("scheme=dtc-sp", 20000, 1),
]


def print_table(only: str, seconds: float) -> None:
    print(f"{'':<37}{'at K':^26}{'at 10 K, over that':^24}")
    print(f"{'a bit costs':<30}{'K':>7}{'ns':>8}{'bytes':>8}{'design ns':>10}"
          f"{'time':>8}{'memory':>8}{'design':>8}")
    for settings, length, snr_db in ROWS:
        if only.lower() not in settings:
            continue
        short, long, ratios = compare(
            *(ours("simulation", snr_db, f"{settings} info-bits={bits}")
              for bits in (length, 10 * length)), seconds)
        print(f"{settings.removeprefix('scheme='):<30}{length:>7}"
              f"{1e9 / short.bits_per_second:>8.0f}{short.memory_bytes / length:>8.0f}"
              f"{1e9 * short.design_seconds / length:>10.0f}{1 / ratios[1]:>8.2f}"
              f"{long.memory_bytes / short.memory_bytes / 10:>8.2f}"
              f"{long.design_seconds / short.design_seconds / 10:>8.2f}", flush=True)
