# SPDX-License-Identifier: GPL-3.0-or-later
"""What a release computes and stores. Run with that release, this writes its folder of test data.

    RELEASE/run python tests/python/releases/record.py tests/data/releases/VERSION
"""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

RUNS = [
    "uncoded snr=6", "uncoded modem=sm fading=symbol rice_k=3 snr=2",
    "uncoded nt=2 constellation=16qam doppler=0.001 snr=15", "tc nt=2 nr=2 snr=2",
    "tc modem=single fading=awgn polynomials=13,15 snr=-4.3", "gdmtc nt=3 nr=2 snr=0.5",
    "gdmtc nt=2 nr=2 relays=2 sr_gain=2 snr=0", "gdmtc modem=sm relay=crc sr_gain=0 snr=-3",
    "dtc sr_gain=0 snr=0 frames=300", "rmc snr=0 frames=300", "drmc sr_gain=3 snr=0 frames=300",
    "drmc rm_code=3,6 modem=dsm nt=2 sr_gain=0 snr=0", "tcm snr=10", "ttcm snr=9", "dttcm snr=4",
    "rsc-sp snr=3", "dtc-sp sr_gain=8 snr=0"]
LINK = ("fading", "rice_k", "doppler", "sr_gain")
RESULTS = "ber --scheme gdmtc --receiver paper --nt 2 --nr 2 --info-bits 128 --sr-gain 3 --snr 0,3"
EXIT = "exit --scheme ttcm --info-bits 2000 --snr 9.5 --frames 4 --points 11 --no-threshold"
SIGNAL = "--scheme gdmtc --nt 2 --info-bits 512"
SOURCE = f"source {SIGNAL} --session 5 --guard 0.002"
MESSAGE = b"Stored by one release, and opened by every later one."


def counts():
    """Each receiver's errors on fixed seeds. The plain kernels round alike on every processor."""
    os.environ["COOPDSM_ISA"] = "plain"
    from gnuradio import coopdsm

    found = {}
    for run in RUNS:
        name, *pairs = run.split()
        settings = {"frames": 24, **dict(pair.split("=") for pair in pairs)}
        if name not in ("dtc", "rmc", "drmc"):
            settings["info_bits"] = 256
        link = {key: settings.pop(key) for key in LINK if key in settings}
        snr, frames = float(settings.pop("snr")), int(settings.pop("frames"))
        for receiver in ("paper", "fast", "best"):
            scheme = coopdsm.Scheme(name, receiver=receiver, **settings)
            [point] = coopdsm.sweep(scheme, snr, frames=frames, seed=7, threads=1, **link).points
            found[f"{run} receiver={receiver}"] = [
                getattr(scheme, "receiver_revision", 1), point.frame_errors, point.bit_errors,
                point.iterations, point.relay_bit_errors]
    return found


def draws():
    """Samples from far into a frame, for each kind of fading."""
    import numpy as np
    from gnuradio import coopdsm

    found = {}
    for settings in [{}, {"fading": "symbol"}, {"rice_k": 3}, {"doppler": 0.01}]:
        channel = coopdsm.Channel(2, 2, link=3, seed=2**40 + 5, **settings)
        heard = channel.apply(np.ones((2, 700)), 0, frame=2**33)
        found[str(settings)] = heard.samples[:, [0, 699]].copy().view(np.float32).ravel().tolist()
    return found


def record(folder):
    def command(line):
        subprocess.run(["coopdsm", *line.split()], cwd=folder, check=True, input=MESSAGE)

    for name, values in (("counts", counts()), ("draws", draws())):
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in values.items())
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n")
    command(f"{RESULTS} --frames 64 --csv results.csv")
    command(f"{EXIT} --csv exit.csv")
    command(f"{SOURCE} --radio file:source")
    data = folder / "source.sigmf-data"
    Path(f"{data}.gz").write_bytes(gzip.compress(data.read_bytes(), mtime=0))
    data.unlink()


if __name__ == "__main__":
    if sys.argv[1:]:
        record(Path(sys.argv[1]))
    else:
        print(json.dumps(counts()))
