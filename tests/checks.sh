# SPDX-License-Identifier: GPL-3.0-or-later
# ./run test, ./run lint, ./run reference and ./run fuzz.

LINTERS=(git clang-format clang-tidy flake8 mypy doxygen)
TESTERS=(libcmocka-dev python3-pytest python3-pytest-xdist python3-matplotlib python3-mpi4py
    openmpi-bin gir1.2-gtk-3.0 xvfb xauth dpkg-dev file make libsoapysdr-dev clang libclang-rt-dev)
CROSS=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user)
# Turning warnings into errors in a build that exists would compile all of it again.
CHECKED=(COOPDSM_GNURADIO=ON COOPDSM_BENCH=ON COOPDSM_TESTS=ON)
[[ -f $build/build.ninja ]] || CHECKED+=(COOPDSM_WERROR=ON)
jobs=${COOPDSM_JOBS:-$(nproc)}

# stage NAME COMMAND...: says how long it took. A failure does not stop the stages after it.
failed=()
stage() {
    local start=$SECONDS status
    say "== $1"
    set +e
    (set -e; "${@:2}")
    status=$?
    set -e
    if ((status)); then failed+=("$1"); fi
    say "== $1: $( ((status)) && echo FAILED || echo passed) in $((SECONDS - start)) s"
}

finish() {
    ((${#failed[@]} == 0)) || fail "failed: $(printf '%s; ' "${failed[@]}")"
    say "all passed in $SECONDS s"
}

# sources PATTERN: the chosen files, or all that the project has, whose names match.
sources() {
    if ((${#chosen[@]})); then
        printf '%s\n' "${chosen[@]}"
    else
        find apps bench examples include lib python-bindings tests -type f 2>/dev/null || true
    fi | { grep -E "$1" || true; } | sort
}

lint_format() { sources '\.(c|cc|h)$' | xargs -r -d '\n' clang-format --dry-run -Werror; }
lint_tidy() { sources '\.(c|cc)$' | "$python" tests/tidy.py "$build" "$jobs"; }
lint_flake8() { sources '\.py$|^apps/coopdsm$' | xargs -r -d '\n' "$python" -m flake8; }
lint_mypy() {
    [[ $(sources '\.py$') ]] || return 0
    # The build tree has the package under its real name.
    MYPYPATH=$build/python:apps "$python" -m mypy --cache-dir "$build/mypy" \
        -p gnuradio.coopdsm -p coopdsm_cli
    sources '^(bench/.*|examples/.*|python-bindings/[^/]*)\.py$' | MYPYPATH=$build/python xargs -r -d '\n' \
        "$python" -m mypy --cache-dir "$build/mypy"
}

lint_headers() {
    [[ $(sources '^include/') ]] || return 0
    COOPDSM_BUILD=$build doxygen cmake/Doxyfile
    # Doxygen passes over a header that lacks this tag, and all that is in it.
    if sources '^include/' | xargs -r -d '\n' grep -L @file | grep -vf <(sed -n 's|^EXCLUDE  *= *||p' cmake/Doxyfile | tr ' ' '\n' | grep .); then
        fail "each of those headers needs a comment with @file"
    fi
}

run_reference() {
    need doxygen
    chosen=()
    cd "$root"
    lint_headers
    echo "$build/reference/index.html"
}

lint_stages() {
    stage clang-format lint_format
    stage flake8 lint_flake8
    stage mypy lint_mypy
    stage Doxygen lint_headers
    stage clang-tidy lint_tidy
}

run_lint() {
    need "${CORE[@]}" "${GNURADIO[@]}" "${LINTERS[@]}" libcmocka-dev libitpp-dev
    build_main coopdsm "${CHECKED[@]}"
    chosen=()
    if (($#)); then mapfile -t chosen < <(realpath -e --relative-to="$root" -- "$@"); fi
    ((${#chosen[@]} == $#)) || exit 2
    cd "$root"
    lint_stages
    finish
}

ctest_in() { ctest --test-dir "$1" -j "$jobs" --output-on-failure --timeout 600 "${@:2}"; }

# build_tests FOLDER: the C tests' other builds. The first also shows that Clang can build them all.
build_tests() {
    local options
    case $1 in
    clang-asan) options=(c_tests COOPDSM_SANITIZE=address,undefined "CMAKE_C_COMPILER=$(command -v clang)") ;;
    tsan) options=(thread_tests COOPDSM_SANITIZE=thread) ;;
    aarch64) options=(kernel_tests "CMAKE_TOOLCHAIN_FILE=$root/cmake/Aarch64.cmake") ;;
    esac
    build_in "$build/$1" "${options[@]}" COOPDSM_PYTHON=OFF COOPDSM_GNURADIO=OFF COOPDSM_TESTS=ON \
        COOPDSM_WERROR=ON
}

# c_tests FOLDER CTEST-PATTERN
c_tests() {
    build_tests "$1"
    ctest_in "$build/$1" -R "$2"
}

# Many Python tests wait for the clock, and these builds use the time that they leave. One that fails
# does so again in its own stage, which shows why.
build_ahead() {
    renice -n 10 -p "$BASHPID"
    build_tests clang-asan && build_tests tsan && build_tests aarch64
}

run_test() {
    local marks=(-m "not long")
    # The tests start the command hundreds of times, and each would compile its Python anew.
    unset PYTHONDONTWRITEBYTECODE
    if [[ ${1:-} == --long ]]; then marks=(); shift; fi
    # The other stages need Debian's cross compiler and its releases of the linters.
    if [[ $conda ]] && ((!$#)); then set -- -n "$jobs" "$root/tests/python"; fi
    if (($#)); then
        need "${CORE[@]}" "${GNURADIO[@]}" "${TESTERS[@]}"
        build_main all COOPDSM_GNURADIO=ON
        exec "$python" -m pytest -c "$root/tests/pytest.ini" "${marks[@]}" "$@"
    fi
    need "${CORE[@]}" "${GNURADIO[@]}" "${LINTERS[@]}" "${TESTERS[@]}" "${CROSS[@]}" libitpp-dev
    say "packages ready after $SECONDS s"
    build_main "all c_tests" "${CHECKED[@]}"
    say "built after $SECONDS s"
    chosen=()
    cd "$root"
    stage "C tests" ctest_in "$build"
    build_ahead &>/dev/null &
    stage "Python tests" "$python" -m pytest -c tests/pytest.ini -n "$jobs" "${marks[@]}" tests/python
    wait $! || true
    say "the other builds are ready after $SECONDS s"
    stage "Clang, ASan and UBSan" c_tests clang-asan .
    stage "ThreadSanitizer" c_tests tsan thread
    stage "aarch64 kernels" c_tests aarch64 test_kernel_
    lint_stages
    finish
}

fuzz_one() {
    local found=$build/fuzz/found/$1 kept=$root/tests/fuzz/corpus/$1 seeds=()
    mkdir -p "$found"
    [[ -d $kept ]] && seeds=("$kept")
    "$build/fuzz/tests/fuzz/fuzz_$1" -max_total_time="$2" -timeout=20 -print_final_stats=1 \
        -verbosity=0 -artifact_prefix="$build/fuzz/$1-" "$found" "${seeds[@]}" ||
        fail "once that is mended, keep the input in tests/fuzz/corpus/$1/, which the tests replay"
}

run_fuzz() {
    local seconds=${1:-60} source name
    [[ $seconds =~ ^[1-9][0-9]*$ && (-z ${2:-} || -f $root/tests/fuzz/fuzz_$2.c) ]] || {
        say "usage: ./run fuzz [SECONDS [NAME]], for a file tests/fuzz/fuzz_NAME.c"
        exit 2
    }
    need cmake ninja-build pkg-config libvolk2-dev libjansson-dev libfftw3-dev clang libclang-rt-dev
    build_in "$build/fuzz" "${2:+fuzz_}${2:-fuzzers}" COOPDSM_PYTHON=OFF COOPDSM_GNURADIO=OFF \
        COOPDSM_FUZZ=ON COOPDSM_SANITIZE=address,undefined "CMAKE_C_COMPILER=$(command -v clang)"
    for source in "$root"/tests/fuzz/fuzz_${2:-*}.c; do
        name=$(basename "$source" .c)
        stage "$name" fuzz_one "${name#fuzz_}" "$seconds"
    done
    finish
}
