# SPDX-License-Identifier: GPL-3.0-or-later
"""What a release computes and stores. Run in that release, this writes its folder of test data.

    ./run python tests/python/releases/record.py tests/data/releases/VERSION

The lists below only grow, since the tests repeat what each earlier release did with them.
"""

import gzip
import json
import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

RUNS = [
    "uncoded snr=6", "uncoded modem=sm fading=symbol rice_k=3 snr=2",
    "uncoded nt=2 constellation=16qam doppler=0.001 snr=15", "tc nt=2 nr=2 snr=2",
    "tc modem=single fading=awgn polynomials=13,15 snr=-4.3", "gdmtc nt=3 nr=2 snr=0.5",
    "gdmtc nt=2 nr=2 relays=2 sr_gain=2 snr=0", "gdmtc modem=sm relay=crc sr_gain=0 snr=-3",
    "dtc sr_gain=0 snr=0 frames=300", "rmc snr=0 frames=300", "drmc sr_gain=3 snr=0 frames=300",
    "drmc rm_code=3,6 modem=dsm nt=2 sr_gain=0 snr=0", "tcm snr=10", "ttcm snr=9", "dttcm snr=4",
    "rsc-sp snr=3", "dtc-sp sr_gain=8 snr=0",
    "scc nt=2 nr=2 snr=0 frames=12", "dscc nt=2 nr=2 constellation=qpsk sr_gain=3 snr=0 frames=8",
    "dscc modem=sm relays=2 snr=-6 frames=8", "mlpcc sr_gain=3 snr=-1",
    "tc nt=2 nr=2 forward=repeat sr_gain=0 snr=1", "tc modem=sm forward=amplify sr_gain=3 snr=-5",
    "gdmtc nt=2 nr=2 correlation=0.6 noise=estimated snr=3 frames=12",
    "gdmtc nt=2 nr=2 level=packet sr_gain=0 snr=2 frames=12"]
LINK = ("fading", "rice_k", "doppler", "sr_gain", "correlation", "noise", "level")
# What these send is recorded. The serial codes' defaults depend on the modem and the constellation.
SIGNALS = [
    *(f"{name} modem={modem} constellation={points}" for name in ("scc", "dscc", "mlpcc")
      for modem in ("dsm", "sm", "single")
      for points in ("bpsk", "qpsk", "8psk", "16psk", "16qam")),
    *(f"dscc nt=2 relays=3 outer_code={code}" for code in ("chain", "rsc", "irregular", "strong")),
    "scc nt=2", "tc forward=repeat"]
RESULTS = "ber --scheme gdmtc --receiver paper --nt 2 --nr 2 --info-bits 128 --sr-gain 3 --snr 0,3"
SMALL = "--scheme gdmtc --nt 2 --nr 2 --info-bits 128 --snr -4,0"
# Each file of counts, and the command that writes and continues it.
TABLES = {"results.csv": RESULTS,
          "varied.csv": f"ber {SMALL} --receiver paper --vary relay-position=0.3,0.6",
          "outage.csv": f"outage {SMALL} --sr-gain 3",
          "varied-outage.csv": f"outage {SMALL} --vary correlation=0,0.5"}
EXIT = "exit --scheme ttcm --info-bits 2000 --snr 9.5 --frames 4 --points 11 --no-threshold"
# Each recording's options for both ends, and those for the source alone.
RECORDINGS = {
    "source": ("--scheme gdmtc --nt 2 --info-bits 512 --guard 0.002", "--session 5"),
    "pipelined": ("--scheme dscc --nt 2 --info-bits 512 --protocol pipelined", "--session 6")}
MESSAGE = b"Stored by one release, and opened by every later one."


def parsed(line):
    name, *pairs = line.split()
    return name, dict(pair.split("=") for pair in pairs)


def counts():
    """Each receiver's errors on fixed seeds."""
    from gnuradio import coopdsm

    found = {}
    for run in RUNS:
        name, settings = parsed(run)
        if name not in ("dtc", "rmc", "drmc"):
            settings["info_bits"] = 256
        link = {key: settings.pop(key) for key in LINK if key in settings}
        snr, frames = float(settings.pop("snr")), int(settings.pop("frames", 24))
        for receiver in ("paper", "fast", "best"):
            scheme = coopdsm.Scheme(name, receiver=receiver, **settings)
            [point] = coopdsm.sweep(scheme, snr, frames=frames, seed=7, threads=1, **link).points
            found[f"{run} receiver={receiver}"] = [
                scheme.receiver_revision, point.frame_errors, point.bit_errors,
                point.iterations, point.relay_bit_errors]
    return found


def draws():
    """Samples from far into a frame, for each kind of fading."""
    import numpy as np
    from gnuradio import coopdsm

    found = {}
    for settings in [{}, {"fading": "symbol"}, {"rice_k": 3}, {"doppler": 0.01},
                     {"correlation": 0.5, "rx_correlation": 0.8}]:
        channel = coopdsm.Channel(2, 2, link=3, seed=2**40 + 5, **settings)
        heard = channel.apply(np.ones((2, 700)), 0, frame=2**33)
        found[str(settings)] = heard.samples[:, [0, 699]].copy().view(np.float32).ravel().tolist()
    return found


def signals():
    """The fingerprint, and a checksum of each sender's symbols for fixed bits."""
    import numpy as np
    from gnuradio import coopdsm

    found, bits = {}, np.unpackbits(np.frombuffer(MESSAGE[:32], np.uint8))
    for line in SIGNALS:
        name, settings = parsed(line)
        scheme = coopdsm.Scheme(name, info_bits=len(bits), **settings)
        sent = (coopdsm.Transmitter(scheme, sender).send(bits).view(np.float32)
                for sender in range(1 + scheme.relays))
        found[line] = [scheme.fingerprint,
                       *(zlib.crc32(np.rint(20 * each).astype(np.int8)) for each in sent)]
    return found


def record(folder):
    def command(line):
        subprocess.run(["coopdsm", *line.split()], cwd=folder, check=True, input=MESSAGE)

    shutil.copytree(Path(__file__).parents[3] / "examples", folder / "examples", dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("*.ipynb", "CMakeLists.txt"))
    for name, values in (("counts", counts()), ("draws", draws()), ("signals", signals())):
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in values.items())
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n")
    for name, line in TABLES.items():
        command(f"{line} --frames 64 --csv {name} --overwrite")
    command(f"{EXIT} --csv exit.csv --overwrite")
    for name, (signal, sending) in RECORDINGS.items():
        command(f"source {signal} {sending} --radio file:{name}")
        data = folder / f"{name}.sigmf-data"
        Path(f"{data}.gz").write_bytes(gzip.compress(data.read_bytes(), mtime=0))
        data.unlink()


if __name__ == "__main__":
    # The plain kernels round alike on every processor.
    os.environ["COOPDSM_ISA"] = "plain"
    if sys.argv[1:]:
        record(Path(sys.argv[1]))
    else:
        print(json.dumps(counts()))
