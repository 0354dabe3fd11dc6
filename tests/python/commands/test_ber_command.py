# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopdsm ber` as a process: its output, interruptions, full disks and MPI."""

import csv
import fcntl
import os
import pty
import resource
import signal
import struct
import subprocess
import sys
import termios

import pytest
from gnuradio import coopdsm
from lab import why_not_isolated

SHORT = "ber --scheme gdmtc --info-bits 64 --nt 2 --nr 2 --sr-gain 4 --frame-errors 50 --snr -2:8:2"
# Its first point is done at once, and its last takes a good part of a second.
LONGER = "ber --scheme uncoded --modem single --fading awgn --nr 1 --constellation bpsk " \
         "--snr 0,9,20 --frame-errors 300 --max-frames 100000"
# Switches the loopback interface on, with SIOCSIFFLAGS, and runs a command.
LOOPBACK_UP = ("import fcntl, os, socket, struct, sys; "
               "fcntl.ioctl(socket.socket(), 0x8914, struct.pack('16sH22x', b'lo', 1)); "
               "os.execvp(sys.argv[1], sys.argv[1:])")


def mpirun():
    """Three ranks that talk only over the loopback interface."""
    words = ("mpirun --allow-run-as-root --oversubscribe --host localhost:3 -n 3 --mca pml ob1 "
             "--mca btl self,vader --mca btl_vader_single_copy_mechanism none").split()
    if ") 4." in subprocess.check_output(["mpirun", "--version"], text=True):
        return [*words, *"--mca plm isolated --mca oob_tcp_if_include lo".split()]
    # Open MPI 5 takes that interface only where there is no other.
    if why_not_isolated():
        pytest.skip(f"Open MPI 5 runs only in a network namespace, but {why_not_isolated()}")
    return ["unshare", "-rn", sys.executable, "-c", LOOPBACK_UP, *words]


def points(path):
    return coopdsm.read_results(path).points


def test_csv_on_standard_output_has_its_version_settings_and_columns(command):
    lines = command("ber --scheme TC --Info-Bits=40 --EbN0 -1,3 --frames 1e2 --csv -").stdout
    comments = [line for line in lines.splitlines() if line.startswith("#")]
    rows = list(csv.DictReader(lines.splitlines()[len(comments):]))
    assert comments[0] == "# coopdsm-results: 1"
    assert {"# scheme: tc", "# info-bits: 40", "# fading: frame", "# receiver: fast"} < {*comments}
    assert [(row["ebn0_db"], row["frames"]) for row in rows] == [("-1", "100"), ("3", "100")]
    assert float(rows[0]["ber"]) == pytest.approx(int(rows[0]["bit_errors"]) / 4000, rel=1e-5)


def test_a_pipe_gets_plain_lines_with_a_bound_where_nothing_was_lost(command, tmp_path):
    result = command("ber --scheme tc --info-bits 40 --snr 30 --frames 100 --rd-gain 3",
                     "--plot", "a.svg")
    assert "<3.6e-02" in result.stdout.splitlines()[-1]
    assert "\r" not in result.stdout + result.stderr
    assert "--rd-gain: no effect on tc" in result.stderr
    assert "upper bound" in (tmp_path / "a.svg").read_text()


def test_a_terminal_gets_progress_and_time_left(build):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    with subprocess.Popen([build / "bin/coopdsm", *SHORT.split()], stdout=theirs, stderr=theirs):
        os.close(theirs)
        shown = b""
        with pytest.raises(OSError):
            while True:
                shown += os.read(ours, 4096)
    os.close(ours)
    assert b" left " in shown and b"% |" in shown and b"Mbit/s" in shown


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_continues_to_the_counts_of_an_unbroken_one(command, build, tmp_path,
                                                                       blow):
    # With no end in reach, the blow is sure to come while the run is going.
    words = [build / "bin/coopdsm", *LONGER.split(), "--csv", "a.csv", "--snr", "0,9,21",
             "--max-frames", "1e12"]
    # A shell's background job ignores SIGINT, and so would its children.
    with subprocess.Popen(["env", "--default-signal=INT", *words], cwd=tmp_path, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline().startswith("#")
            assert "another run" in command(LONGER, "--csv", "a.csv", status=1).stderr
            next(line for line in process.stdout if line.split()[0] == "0.00")
            process.send_signal(blow)
            message = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert blow == signal.SIGKILL or (process.returncode, "continues" in message) == (130, True)
    first = points(tmp_path / "a.csv")[0]
    command(LONGER, "--csv", "a.csv", "--threads", 3)
    command(LONGER, "--csv", "b.csv", "--threads", 1)
    assert points(tmp_path / "a.csv")[:3] == points(tmp_path / "b.csv")
    assert points(tmp_path / "a.csv")[0].seconds == first.seconds
    assert sorted(os.listdir(tmp_path)) == ["a.csv", "b.csv"]


def test_a_full_disk_leaves_a_file_that_can_be_continued(command, tmp_path):
    command(SHORT, "--csv", "whole.csv")
    room = (tmp_path / "whole.csv").stat().st_size - 300
    result = command(SHORT, "--csv", "a.csv", status=1,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "a.csv: File too large" in result.stderr
    assert len(points(tmp_path / "a.csv")) < 6
    assert sorted(os.listdir(tmp_path)) == ["a.csv", "whole.csv"]
    command(SHORT, "--csv", "a.csv")
    assert points(tmp_path / "a.csv") == points(tmp_path / "whole.csv")


def test_a_full_disk_leaves_the_old_picture(command, tmp_path):
    command(SHORT, "--csv", "a.csv", "--plot", "a.png")
    before = (tmp_path / "a.png").read_bytes()
    result = command("plot a.csv -o a.png --metric fer", status=1,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)))
    assert "a.png: File too large" in result.stderr
    assert (tmp_path / "a.png").read_bytes() == before
    assert sorted(os.listdir(tmp_path)) == ["a.csv", "a.png"]


def test_other_content_is_replaced_only_when_asked(command, tmp_path):
    results, notes, order = (tmp_path / name for name in ("a.csv", "notes.txt", "order.txt"))
    line = "ber --scheme tc --info-bits 8 --interleaver order.txt --snr 0 --frames 10 --csv"
    order.write_text("7 6 5 4 3 2 1 0")
    notes.write_text("my notes\n")
    command(line, results)
    before = results.read_bytes()
    assert "nr is 4 there and 2 here" in command(line, results, "--nr", 2, status=2).stderr
    assert "not a results file" in command(line, notes, status=2).stderr
    order.write_text("0 6 5 4 3 2 1 7")
    assert "fingerprint" in command(line, results, status=2).stderr
    assert (results.read_bytes(), notes.read_text()) == (before, "my notes\n")
    command(line, results, "--nr", 2, "--overwrite")
    assert coopdsm.read_results(results).settings["nr"] == "2"


def test_a_link_to_a_results_file_and_its_permissions_survive(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(0o600)
    link.symlink_to(real)
    coopdsm.sweep("uncoded", 0, frames=5, csv=link)
    assert link.is_symlink() and real.stat().st_mode & 0o777 == 0o600 and len(points(real)) == 1


@pytest.mark.parametrize("line", [
    SHORT, "ber --nt 2 --nr 2 --snr 2 --frames 96 --vary level=packet,air --noise estimated"])
def test_mpi_ranks_give_the_counts_of_one_process(command, build, tmp_path, line):
    command(line, "--csv", "alone.csv")
    result = subprocess.run([*mpirun(), build / "bin/coopdsm", *line.split(), "--csv", "ranks.csv"],
                            cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count("Mbit/s") == 1
    ranks, alone = (coopdsm.read_results(tmp_path / name) for name in ("ranks.csv", "alone.csv"))
    assert ranks == alone


@pytest.mark.parametrize("scheme", ["gdmtc --info-bits 10240", "drmc", "dttcm", "dtc-sp"])
def test_a_run_stays_under_200_megabytes(build, scheme):
    # A small process in between, since a child's peak starts from its parent's size.
    probe = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)" \
            "[2].ru_maxrss)"
    words = f"ber --scheme {scheme} --snr 8 --frames 130 --threads 2".split()
    result = subprocess.run([sys.executable, "-c", probe, build / "bin/coopdsm", *words],
                            capture_output=True, text=True, check=True)
    *_, row, kilobytes = result.stdout.splitlines()
    assert row.split()[2] == "130" and int(kilobytes) < 200_000
