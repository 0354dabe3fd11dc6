# SPDX-License-Identifier: GPL-3.0-or-later
# What ./run does before a command: packages, then the build. All output goes to standard error.

CORE=(g++ cmake ninja-build pkg-config libvolk2-dev libjansson-dev libfftw3-dev
    pybind11-dev python3-dev python3-numpy python3-scipy python3-tqdm python3-yaml)
GNURADIO=(gnuradio gnuradio-dev libuhd-dev)

# Not build/, which is left to those who run CMake themselves, with a generator of their choice.
# Each conda environment has compilers and libraries of its own, and so a build of its own.
conda=${CONDA_PREFIX:-}
flavour=${conda:+-conda-$(cksum <<<"$conda" | cut -d' ' -f1)}
build=${COOPDSM_BUILD:-$root/build-run$flavour}
if [[ -z ${COOPDSM_BUILD:-} && (! -w $root || (-e $build && ! -w $build)) ]]; then
    build=${XDG_CACHE_HOME:-$HOME/.cache}/gr-coopdsm/$(cksum <<<"$root" | cut -d' ' -f1)$flavour
fi
mkdir -p "$build"
build=$(readlink -f "$build")

say() { echo "run: $*" >&2; }
fail() { say "$@"; exit 1; }

uses_apt() { [[ -z ${COOPDSM_NO_APT:-} && -z $conda ]] && hash apt-get dpkg-query 2>/dev/null; }

# The ranks of an MPI job start at once, and take turns here.
locked() (
    exec 9>"$1/.lock" </dev/null >&2
    if hash flock 2>/dev/null; then flock 9; fi
    "${@:2}" 9>&-
)

missing_packages() {
    local installed package
    installed=$(dpkg-query -W -f='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package; do
        [[ $installed$'\n' =~ (^|$'\n')"installed $package"$'\n' ]] || echo "$package"
    done
}

install_packages() {
    local missing sudo=()
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    say "installing Debian packages: ${missing[*]}"
    local advice="as root, run: apt-get install --no-install-recommends ${missing[*]}"
    if ((EUID != 0)); then
        hash sudo 2>/dev/null || fail "that needs root, and there is no sudo; $advice"
        sudo=(sudo)
    fi
    local apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
    "${apt[@]}" update || say "could not update the package lists; trying the old ones"
    # GNU Radio asks for any terminal, and apt would otherwise bring in a part of GNOME.
    if [[ " ${missing[*]} " == *" gnuradio "* ]] && ! hash x-terminal-emulator 2>/dev/null; then
        missing+=(xterm)
    fi
    # GTK asks for any session bus, and apt's own choice would make systemd the init system.
    if [[ " ${missing[*]} " == *" gir1.2-gtk-3.0 "* && $(missing_packages systemd-sysv) ]]; then
        missing+=(dbus-x11)
    fi
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" || fail "that failed; $advice"
}

need() {
    needed="$*"
    if uses_apt; then locked "$build" install_packages "$@"; fi
}

build_failed() {
    if [[ $conda ]]; then
        say "this builds with the conda environment $conda, and installs nothing."
        say "to add what it needs: conda env update -p $conda -f $root/environment.yml"
        say "to use the system's packages instead: conda deactivate"
    elif ! uses_apt; then
        say "nothing was installed. This needs what Debian 12 calls: $needed"
    fi
    fail "the build in $1 failed"
}

# update FOLDER "TARGETS" OPTION=VALUE...: configures if an option differs, then builds.
update() {
    local folder=$1 targets=$2 option options=() stale= cache=
    shift 2
    [[ -f $folder/build.ninja ]] && cache=$(<"$folder/CMakeCache.txt")$'\n' || stale=1
    if [[ -z $stale && $cache != *"CMAKE_HOME_DIRECTORY:INTERNAL=$root"$'\n'* ]]; then
        say "the sources have moved, so the build starts afresh"
        rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
        stale=1
    fi
    for option; do
        options+=("-D$option")
        [[ $cache =~ $'\n'"${option%%=*}":[A-Z]+="${option#*=}"$'\n' ]] || stale=1
    done
    if [[ $stale ]]; then
        say "configuring $folder"
        # CMake 4 renames these two, and complains of the old names.
        local quiet=(-Wno-dev --no-warn-unused-cli)
        if [[ $(cmake --help) != *-Wno-dev* ]]; then quiet=(-Wno-author -Wno-unused-cli); fi
        cmake -S "$root" -B "$folder" -G Ninja --log-level=WARNING "${quiet[@]}" \
            "${options[@]}" >"$folder/configure.log" || {
            rm -f "$folder/build.ninja"
            build_failed "$folder"
        }
    fi
    # shellcheck disable=SC2086
    ninja -C "$folder" -j "${COOPDSM_JOBS:-$(nproc)}" $targets 2>&1 | show_work || build_failed "$folder"
}

# Ninja's output without CMake's status lines, and those that it prints when there is nothing to do.
show_work() {
    local line
    while IFS= read -r line; do
        case $line in
        "ninja: Entering directory"* | "ninja: no work"* | *"Re-checking globbed"* | "-- "*) ;;
        "["*"] "*) if [[ -t 2 ]]; then printf '\r\e[K%.78s\r' "$line"; else echo "$line"; fi ;;
        *) echo "$line" ;;
        esac
    done
    if [[ -t 2 ]]; then printf '\e[K'; fi
}

build_in() {
    mkdir -p "$1"
    locked "$1" update "$@"
}

# build_main "TARGETS" OPTION=VALUE...: also sets $python and the environment for the build tree.
build_main() {
    local options=("${@:2}")
    # Debian's packages serve Debian's Python, whichever comes first on the PATH.
    if uses_apt; then options+=(Python3_EXECUTABLE=/usr/bin/python3); fi
    if [[ $conda ]]; then options+=("Python3_EXECUTABLE=$conda/bin/python3" "CMAKE_PREFIX_PATH=$conda"); fi
    build_in "$build" "$1" "${options[@]}"
    python=$(sed -n 's/^Python3_EXECUTABLE:[A-Z]*=//p' "$build/CMakeCache.txt")
    export COOPDSM_BUILD=$build
    export PATH=$build/bin:$PATH
    export PYTHONPATH=$build/python${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$root/grc${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
    export UHD_MODULE_PATH=$build/uhd-modules${UHD_MODULE_PATH:+:$UHD_MODULE_PATH}
}

# in_conda ARGUMENTS: runs ./run in an environment made from environment.yml, which it keeps.
in_conda() {
    local tool prefix=${COOPDSM_CONDA:-$build/conda} create=(env create)
    for tool in micromamba mamba conda ""; do hash "$tool" 2>/dev/null && break; done
    [[ $tool ]] || fail "that needs micromamba, mamba or conda"
    if [[ ! -d $prefix/conda-meta ]]; then
        say "making a conda environment in $prefix"
        [[ $tool == micromamba ]] && create=(create)
        "$tool" "${create[@]}" -y -q -p "$prefix" -f "$root/environment.yml" >&2 || fail "that failed"
    fi
    local run=("$tool" run -p "$prefix")
    [[ $tool == conda ]] && run+=(--no-capture-output)
    exec env -u COOPDSM_BUILD "${run[@]}" "$root/run" "$@"
}
