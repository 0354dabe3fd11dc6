# SPDX-License-Identifier: GPL-3.0-or-later
"""./run, with stand-ins for the tools that would change this machine."""

import os
import shutil
import subprocess

import pytest


@pytest.fixture
def run(root, tmp_path):
    """Runs a copy of ./run from a path with spaces, where only `missing` packages are missing."""
    copy, tools = tmp_path / "my clone", tmp_path / "tools"
    shutil.copytree(root / "cmake", copy / "cmake")
    shutil.copy(root / "run", copy)
    tools.mkdir()

    def start(*words, missing="", **variables):
        scripts = {
            "dpkg-query": f'for p; do case " {missing} " in *" $p "*) ;; *) echo "installed $p";; '
                          'esac; done',
            "apt-get": 'echo "apt-get $*"', "sudo": 'exec "$@"', "cmake": "exit 1"}
        for name, script in scripts.items():
            (tools / name).write_text(f"#!/bin/sh\n{script}\n")
            (tools / name).chmod(0o755)
        return subprocess.run([copy / "run", *words], cwd="/", capture_output=True, text=True,
                              env={"PATH": f"{tools}:/usr/bin:/bin", **variables}, timeout=60)
    return start


@pytest.mark.parametrize("words, wanted", [
    (["ber", "--snr", "0"], "cmake"), (["ber", "--plot", "a.png"], "cmake python3-matplotlib"),
    (["demo"], "cmake gnuradio-dev"), (["bench"], "cmake gnuradio-dev libitpp-dev")])
def test_it_announces_and_installs_only_what_the_command_lacks(run, words, wanted):
    result = run(*words, missing="cmake gnuradio-dev python3-matplotlib libitpp-dev qemu-user")
    announcement, _, install = result.stderr.splitlines()[:3]
    assert announcement == f"run: installing Debian packages: {wanted}"
    assert install.endswith(f"install -y --no-install-recommends {wanted}")
    assert (result.returncode, result.stdout) == (1, "")


def test_without_apt_it_lists_what_is_needed(run):
    result = run("demo", missing="cmake", COOPDSM_NO_APT="1")
    assert "apt-get" not in result.stderr and "pybind11-dev" in result.stderr
    assert result.returncode == 1


def test_in_a_conda_environment_it_never_calls_apt_and_names_the_remedy(run):
    result = run("demo", missing="cmake", CONDA_PREFIX="/opt/radio")
    assert "apt-get" not in result.stderr and "build-run-conda" in result.stderr
    assert "conda env update -p /opt/radio" in result.stderr and result.returncode == 1


def test_with_nothing_to_do_it_is_silent_and_keeps_folder_input_and_status(root, tmp_path):
    (tmp_path / "link").symlink_to(root / "run")
    code = "import os, sys; print(os.getcwd(), input(), sys.argv[1]); sys.exit(7)"
    result = subprocess.run(["./link", "python", "-c", code, "two words"], cwd=tmp_path, text=True,
                            input="line\n", capture_output=True, timeout=1200,
                            env={**os.environ, "COOPDSM_JOBS": "1"})
    assert (result.returncode, result.stderr) == (7, "")
    assert result.stdout == f"{tmp_path} line two words\n"
