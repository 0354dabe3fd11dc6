# SPDX-License-Identifier: GPL-3.0-or-later
"""What `cmake --install` and `cpack` give, tried in scratch folders with a bare environment."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(Path(sys.prefix, "conda-meta").is_dir(),
                                reason="these use Debian's tools; the conda recipe has its own")


def sh(line, folder, *words, status=0, **variables):
    """Runs a line of shell, with `words` as $1 and so on."""
    environment = {"PATH": "/usr/bin:/bin", "HOME": str(folder), "PYTHON": sys.executable}
    result = subprocess.run(["bash", "-ec", line, "-", *words], cwd=folder, text=True, timeout=1800,
                            env={**environment, **variables}, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT)
    assert result.returncode == status and "Traceback" not in result.stdout, result.stdout
    return result.stdout


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """An installation that has been moved since, to a path with a space."""
    folder = tmp_path_factory.mktemp("install")
    sh('cmake --install "$1" --prefix "$PWD/first" && mv first "my prefix"', folder, build)
    return folder / "my prefix"


def check_use(prefix, folder):
    assert "lost" in sh('"$1/bin/coopdsm" demo', folder, prefix)
    flowgraph = sorted(prefix.glob("share/gnuradio/examples/coopdsm/*.grc"))[0]
    printed = sh('''eval "$("$1/bin/coopdsm" doctor | grep ^export)"
        "$PYTHON" -c "from gnuradio import coopdsm; print(coopdsm.__file__, coopdsm.turbo_encoder)"
        grcc -o . "$2"
        coopdsm doctor''', folder, prefix, flowgraph)
    assert printed.startswith(str(prefix)) and "export" not in printed
    assert list(folder.glob("*.py"))


def test_the_command_runs_as_it_is_and_doctor_gives_the_lines_for_the_rest(prefix, tmp_path):
    check_use(prefix, tmp_path)


def test_the_installed_command_finds_the_emulated_usrp(prefix, lab):
    lab.build, lab.environment = prefix, {"PATH": "/usr/bin:/bin", "HOME": str(lab.folder)}
    lab.command("air --socket air --rate 250e3").expect("node=destination")
    assert "silence" in lab.node("destination", "--rate 250e3 --duration 1", "").finish(1)


def test_nothing_installed_points_into_the_sources_or_the_build(prefix, root, build):
    for path in prefix.rglob("*"):
        if ".so" in path.name:
            assert str(build) not in sh('readelf -d "$1"', prefix, path)
        elif path.is_file() and path.suffix != ".pyc":
            assert not path.is_symlink() and f"{root}/".encode() not in path.read_bytes(), path


@pytest.mark.parametrize("recipe", [
    'eval "cc -Wall -Werror \\"\\$2/relay_link.c\\" $(PKG_CONFIG_PATH=$3 pkg-config --cflags '
    '--libs coopdsm) -o relay_link"',
    'cmake -S "$2" -B . -DCMAKE_PREFIX_PATH="$1" >&2 && cmake --build .'])
def test_the_c_example_builds_against_the_installation(prefix, tmp_path, recipe):
    sh(recipe, tmp_path, prefix, prefix / "share/gnuradio/examples/coopdsm/c",
       next(prefix.rglob("pkgconfig")))
    frames, alone, helped = map(int, re.findall(r"\d+", sh("./relay_link", tmp_path)))
    assert 3 * helped < alone < frames
    assert not re.search(r"gnuradio|python|stdc\+\+", sh("ldd relay_link | cut -d= -f1", tmp_path))


def test_a_cxx_project_finds_the_blocks(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text("""cmake_minimum_required(VERSION 3.18)
        project(user C CXX)
        find_package(gnuradio-coopdsm 1.0 REQUIRED)
        add_executable(user user.cc)
        target_link_libraries(user gnuradio::gnuradio-coopdsm)""")
    (tmp_path / "user.cc").write_text("""#include <gr-coopdsm/blocks/parts.h>
        using namespace gr::coopdsm;
        int main() { return make_encoder(scheme::make({{"scheme", "tc"}})) ? 0 : 1; }""")
    sh('cmake . -DCMAKE_PREFIX_PATH="$1" && cmake --build . && ./user', tmp_path, prefix)


def test_simulations_need_no_gnu_radio(prefix, tmp_path):
    modules = next(prefix.rglob("coopdsm_cli")).parent
    # A package of that name with nothing in it, as Python sees where GNU Radio is absent.
    code = """if True:
        import sys, types
        sys.modules["gnuradio"] = types.ModuleType("gnuradio")
        sys.modules["gnuradio"].__path__ = [sys.argv[1] + "/gnuradio"]
        from gnuradio import coopdsm
        print(coopdsm.sweep("tc", 0, frames=3).points[0].frames)
        try:
            coopdsm.turbo_encoder
        except ImportError as error:
            print(error)"""
    frames, message = sh('"$PYTHON" -c "$1" "$2"', tmp_path, code, modules).splitlines()
    assert frames == "3" and "No module named 'gnuradio.gr'" in message


def test_the_build_leaves_out_the_blocks_where_gnu_radio_is_absent(root, tmp_path):
    printed = sh('cmake -S "$1" -B . -DCMAKE_DISABLE_FIND_PACKAGE_Gnuradio=ON && make help',
                 tmp_path, root)
    assert "blocks are left out" in printed and "_core" in printed and "_blocks" not in printed


@pytest.mark.long
def test_cmake_stops_if_the_bindings_could_not_load(root, tmp_path):
    printed = sh('cmake -S "$1" -B . -DPython3_EXECUTABLE="$PYTHON" '
                 '-DCMAKE_CXX_FLAGS=-DPYBIND11_INTERNALS_VERSION=99', tmp_path, root, status=1)
    assert "would not load" in printed and "internals_v99" in printed


def test_doctor_explains_the_known_failures(prefix, tmp_path):
    broken = Path(shutil.copytree(prefix, tmp_path / "broken", symlinks=True))
    blocks = next(broken.rglob("_blocks*.so"))
    blocks.write_bytes(re.sub(rb"(__pybind11_internals_v)\d", rb"\g<1>0", blocks.read_bytes()))
    (tmp_path / "gi.py").write_text("raise ValueError('Namespace Gtk not available')")
    (tmp_path / "python3").write_text(f'#!/bin/sh\nexec {sys.executable} -IS "$@"')
    (tmp_path / "python3").chmod(0o755)
    printed = sh("broken/bin/coopdsm doctor", tmp_path, status=1, PYTHONPATH=str(tmp_path),
                 PATH=f"{tmp_path}:/usr/bin:/bin")
    for finding in ("pybind11 or compiler mismatch", "the blocks do not load", "gir1.2-gtk-3.0",
                    "is the wrong one", "export GRC_BLOCKS_PATH=", "export PYTHONPATH="):
        assert finding in printed

    next(broken.rglob("libcoopdsm.so.1")).unlink()
    for line in ("doctor", "ber --snr 0"):
        assert "libcoopdsm.so.1" in sh(f"broken/bin/coopdsm {line}", tmp_path, status=1)


def test_the_debian_package_names_its_dependencies_and_runs(build, tmp_path):
    sh('cpack --config "$1/CPackConfig.cmake" && dpkg-deb -x *.deb unpacked', tmp_path, build)
    depends = {item.split()[0] for item in sh("dpkg-deb -f *.deb Depends", tmp_path).split(",")}
    assert {"gnuradio", "python3", "python3-numpy", "libc6", "gir1.2-gtk-3.0"} < depends
    assert any(name.startswith("libgnuradio-runtime") for name in depends)
    sh('dpkg-query -W "$@"', tmp_path, *depends)
    modules = next(tmp_path.glob("unpacked/**/coopdsm_cli")).parent
    searched = sh('"$PYTHON" -c "import site; print(*site.getsitepackages())"', tmp_path).split()
    assert f"/{modules.relative_to(tmp_path / 'unpacked')}" in searched
    assert "Mbit/s" in sh("unpacked/usr/bin/coopdsm ber --snr 0 --frames 1", tmp_path)


def test_uninstalling_also_removes_the_bytecode_that_python_has_written(prefix, root, tmp_path):
    copy = Path(shutil.copytree(prefix, tmp_path / "copy", symlinks=True))
    (tmp_path / "install_manifest.txt").write_text("\n".join(
        str(path) for path in copy.rglob("*") if not path.is_dir() and path.suffix != ".pyc"))
    sh('"$PYTHON" -m compileall -q copy && cmake -P "$1/cmake/Uninstall.cmake"', tmp_path, root)
    assert not [path for path in copy.rglob("*") if "coopdsm" in path.name or not path.is_dir()]


@pytest.mark.long
def test_plain_cmake_from_a_clone_whose_sources_then_go(root, tmp_path):
    sh(f'''git clone -q "$1" "my clone" && cd "my clone"
        cmake -B build -DCMAKE_INSTALL_PREFIX="$HOME/prefix"
        cmake --build build -j{os.cpu_count()}
        cmake --install build && cp -a ../prefix ../kept
        ../prefix/bin/coopdsm doctor && cmake --build build --target uninstall
        cd .. && rm -rf "my clone"''', tmp_path, root, PATH=os.environ["PATH"])
    assert not [path for path in (tmp_path / "prefix").rglob("*")
                if "coopdsm" in path.name or not path.is_dir()]
    check_use(tmp_path / "kept", tmp_path)
