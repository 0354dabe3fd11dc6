# SPDX-License-Identifier: GPL-3.0-or-later
"""Goodput against SNR on the virtual air, without a relay and with each protocol.

It prints a table and writes goodput.png, which is the figure of docs/protocols.md.
"""

from air_link import Link
from gnuradio import coopdsm
from gnuradio.coopdsm._drawing import canvas

SNRS_DB = (-6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8)
RELAY = {"sr_gain": 6, "rd_gain": 6}
# Scheme, protocol and frames. All frames of a burst share a fade, so long bursts need more.
CURVES = {"no relay, slots": ("tc", "slots", 500), "slots": ("gdmtc", "slots", 500),
          "pipelined": ("gdmtc", "pipelined", 1200), "arq": ("gdmtc", "arq", 1600)}


def goodput(name: str, protocol: str, frames: int, snr_db: float) -> float:
    """In kbit/s at 1 MS/s."""
    scheme = coopdsm.Scheme(name)
    # There ARQ sends each frame many times, and so meets as many fades with fewer.
    frames //= 4 if snr_db < -2 else 1
    link = Link(scheme, frames, {"protocol": protocol}, snr_db=snr_db,
                **(RELAY if scheme.relays else {}))
    return 1e3 * link.goodput()


def main() -> None:
    print(f"| Es/N0, dB | {' | '.join(CURVES)} |\n{'|---' * (1 + len(CURVES))}|")
    rows = []
    for snr_db in SNRS_DB:
        rows.append([goodput(*curve, snr_db) for curve in CURVES.values()])
        print(f"| {snr_db} | {' | '.join(f'{value:.0f}' for value in rows[-1])} |", flush=True)
    axes = canvas.new_axes(None, (6.0, 3.6))
    for name, values, colour, marker in zip(CURVES, zip(*rows), canvas.COLOURS, canvas.MARKERS):
        axes.plot(SNRS_DB, values, color=colour, marker=marker, markersize=4, label=name)
    axes.set(xlabel=f"{canvas.X_LABELS['snr']} on the direct link", ylim=(0, None),
             ylabel="goodput at 1 MS/s (kbit/s)")
    axes.grid(alpha=0.3)
    axes.legend()
    canvas.save(axes.figure, "goodput.png")


if __name__ == "__main__":
    main()
