# shellcheck shell=bash
# Shared by run and test. Each step says what it is about to install, and does nothing when it is in place.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
python=${DP_PYTHON:-python3}
build_packages=(python3 python3-venv g++ cmake make)
run_packages=("${build_packages[@]}" python3-tk libatomic1 libportaudio2
    libgl1 libgl1-mesa-dri libmtdev1 fontconfig fonts-wqy-microhei)

# Prints those of its arguments that are not installed. An installed package counts under the names that it
# provides, and without "t64", which Debian 13 and Ubuntu 24.04 add to names such as libmtdev1.
missing_packages() {
    local package present
    # shellcheck disable=SC2016  # The fields are dpkg's.
    present=" $(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' | sed -n 's/^installed //p' | tr ',\n' '  ') "
    for package in "$@"; do
        [[ $present == *" $package "* || $present == *" ${package}t64 "* ]] || echo "$package"
    done
}

install_system_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu, so make sure that you have the equivalents of: $*" >&2
        return
    fi
    local missing as_root=()
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    echo "Installing system packages: ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2
    if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends --no-remove "${missing[@]}" >&2; then
        echo "apt could not install ${missing[*]}. dp never lets it remove a package to make room." >&2
        return 1
    fi
}

name_missing_packages() {
    command -v apt-get >/dev/null || return 0
    local missing
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]} == 0)) || echo "dp needs more system packages: sudo apt install ${missing[*]}" >&2
}

# Only the first run installs. A later one may be `dp ctl panic_mute` on a key, which cannot wait for a password.
provide_run_packages() {
    if [[ -f $venv/native.stamp ]]; then
        unless_current system "${run_packages[*]}" name_missing_packages "${run_packages[@]}"
    else
        install_system_packages "${run_packages[@]}"
    fi
}

# unless_current STAMP FINGERPRINT COMMAND...
unless_current() {
    local stamp=$venv/$1.stamp fingerprint=$2
    shift 2
    [[ -f $stamp && $(<"$stamp") == "$fingerprint" ]] && return
    "$@"
    echo "$fingerprint" >"$stamp"
}

install_locked() {
    echo "Installing the Python packages of $1 into .venv" >&2
    "$venv/bin/python" -m pip install --quiet uv >&2
    "$venv/bin/python" -m uv pip install --quiet --requirement "$root/$1" >&2
}

build_dp() {
    echo "Building dp's native core" >&2
    "$venv/bin/python" -m uv pip install --quiet --no-deps --reinstall --editable "$root" >&2
}

install_python_packages() {
    if [[ ! -x $venv/bin/python ]]; then
        if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "dp needs Python 3.11 or later, and $python is $("$python" --version)." >&2
            exit 1
        fi
        "$python" -m venv "$venv"
    fi
    unless_current "$1" "$(cksum <"$root/$1")" install_locked "$1"
    unless_current native "$(cd "$root" && find pyproject.toml CMakeLists.txt dp/audio/native -type f \
        -not -name '*.pyc' -exec cksum {} + | sort | cksum)" build_dp
}
