# SPDX-License-Identifier: GPL-3.0-or-later
"""Processes for the tests of emulated radios.

UHD and SoapySDR search the network for devices. So every process here runs in a network namespace
of its own, which has no interfaces, and a test is skipped where none can be made. Time is the wall
clock's, so the rate is low, the guard time is long, and nothing asserts a speed.
"""

import functools
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

ISOLATE = ["unshare", "-n" if os.geteuid() == 0 else "-rn"]
SMALL = "--nt 2 --nr 2 --rate 250e3"
TIMING = "--frequency 2.45e9 --guard 0.15"


@functools.lru_cache
def why_not_isolated():
    if not shutil.which("unshare"):
        return "there is no unshare"
    result = subprocess.run([*ISOLATE, "true"], capture_output=True, text=True)
    return (result.stderr.strip() or "unshare failed") if result.returncode else ""


class Process:
    def __init__(self, words, folder, environment, **options):
        self.log = tempfile.NamedTemporaryFile()
        options = {"stdin": subprocess.DEVNULL, "stdout": self.log, **options}
        self.child = subprocess.Popen([*ISOLATE, *map(str, words)], cwd=folder, env=environment,
                                      stderr=self.log, **options)

    @property
    def printed(self):
        return Path(self.log.name).read_text(errors="replace")

    def expect(self, words, times=1):
        deadline = time.monotonic() + 90
        while (ended := self.child.poll() is not None, self.printed.count(words) < times)[1]:
            assert not ended and time.monotonic() < deadline, (words, self.printed)
            time.sleep(0.02)
        return self

    def finish(self, *statuses):
        """Waits for its end, and returns what it printed."""
        try:
            status = self.child.wait(90)
        except subprocess.TimeoutExpired:
            status = "hung"
        assert status in (statuses or [0]), (status, self.printed)
        return self.printed

    def interrupt(self, *statuses):
        self.child.send_signal(signal.SIGINT)
        return self.finish(*statuses)

    def kill(self):
        self.child.kill()
        self.child.wait()


class Lab:
    def __init__(self, build, folder):
        self.build, self.folder, self.processes = build, folder, []
        self.environment = {**os.environ, "UHD_MODULE_PATH": str(build / "uhd-modules"),
                            "UHD_LOG_CONSOLE_LEVEL": "info", "QT_QPA_PLATFORM": "offscreen",
                            "GR_CONF_LOG_LOG_FILE": "stderr", "PYTHONUNBUFFERED": "1"}

    def start(self, *words, **options):
        self.processes.append(Process(words, self.folder, self.environment, **options))
        return self.processes[-1]

    def command(self, line, **options):
        return self.start(self.build / "bin" / "coopdsm", *shlex.split(line), **options)

    def python(self, *words):
        return self.start(sys.executable, *words)

    def air(self, options=SMALL):
        if not (self.build / "uhd-modules").is_dir():
            pytest.skip("the emulated USRP was not built, since libuhd-dev is missing")
        return self.command(f"air --socket air {options}").expect("node=destination")

    def node(self, node, line, device="model=b210", **options):
        """The command for a node of the air."""
        name = {"relay1": "relay", "user0": "source --user 0", "user1": "source --user 1"}
        return self.command(f"{name.get(node, node)} --radio uhd:type=coopdsm,air=air,node={node},"
                            f"{device} {TIMING} {line}", **options)

    def listener(self, node, line, device="model=b210", **options):
        return self.node(node, line, device, **options).expect("listening")
