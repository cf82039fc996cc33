# shellcheck shell=bash
# Shared by run and test. Each step says what it is about to install, and does nothing when it is in place.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
python=${DP_PYTHON:-python3}
build_packages=(python3 python3-venv g++ cmake make)
run_packages=("${build_packages[@]}" python3-tk libatomic1 libportaudio2
    libgl1 libgl1-mesa-dri libmtdev1 fontconfig fonts-wqy-microhei)

install_system_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu, so make sure that you have the equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing system packages: ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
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
