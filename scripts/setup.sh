# shellcheck shell=bash
# Shared by run and test. Each step says what it is about to install, and does nothing when it is in place.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
python=${DP_PYTHON:-python3}
build_packages=(python3 python3-venv g++ cmake make)
run_packages=("${build_packages[@]}" python3-tk libatomic1 libportaudio2
    libgl1 libgl1-mesa-dri libmtdev1 fontconfig fonts-wqy-microhei)
# The same, as Fedora and Arch name them. dp only names these, and never installs them.
fedora_packages=(python3 python3-tkinter gcc-c++ cmake make libatomic portaudio
    libglvnd-glx mesa-dri-drivers mtdev fontconfig wqy-microhei-fonts)
arch_packages=(python tk gcc cmake make portaudio libglvnd mesa mtdev fontconfig wqy-microhei)
fallback_python=3.12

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
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq >&2
    if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends --no-remove "${missing[@]}" >&2; then
        echo "apt could not install ${missing[*]}. dp never lets it remove a package to make room." >&2
        return 1
    fi
}

# Prints the command that installs whatever dp needs to run and this system lacks.
name_missing_packages() {
    local package command missing=""
    if [[ $OSTYPE == darwin* ]]; then
        xcode-select --print-path >/dev/null 2>&1 || echo "dp needs a compiler: xcode-select --install" >&2
    elif command -v apt-get >/dev/null; then
        command="apt install" missing=$(missing_packages "${run_packages[@]}")
    elif command -v dnf >/dev/null; then
        command="dnf install"
        for package in "${fedora_packages[@]}"; do
            rpm --query --quiet --whatprovides "$package" || missing+=${missing:+ }$package
        done
    elif command -v pacman >/dev/null; then
        command="pacman -S --needed" missing=$(pacman --deptest "${arch_packages[@]}" || true)
    else
        echo "Make sure that you have the equivalents of these Debian packages: ${run_packages[*]}" >&2
    fi
    [[ -z $missing ]] || echo "dp needs more system packages: sudo $command ${missing//$'\n'/ }" >&2
}

# Only the first run installs. A later one may be `dp ctl panic_mute` on a key, which cannot wait for a password.
provide_run_packages() {
    if [[ -f $venv/native.stamp ]]; then
        unless_current system "${run_packages[*]}" name_missing_packages
    elif command -v apt-get >/dev/null; then
        install_system_packages "${run_packages[@]}"
    else
        name_missing_packages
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

# Ubuntu 22.04's Python is too old, and a rolling distribution's may be too new. uv then finds or downloads another.
make_venv() {
    if "$python" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))'; then
        "$python" -m venv --clear "$venv"
        return
    fi
    echo "dp needs Python 3.11 to 3.14, and $python is $("$python" --version)." \
        "Getting Python $fallback_python with uv. The system's own stays as it is." >&2
    "$python" -m venv --clear "$root/.tools/uv"
    "$root/.tools/uv/bin/python" -m pip install --quiet uv >&2
    if ! "$root/.tools/uv/bin/uv" venv --quiet --no-project --clear --seed --python "$fallback_python" "$venv"; then
        echo "uv could not get Python $fallback_python. Install one, and name it: DP_PYTHON=python3.12 $0" >&2
        return 1
    fi
}

install_python_packages() {
    [[ -x $venv/bin/python ]] || make_venv
    unless_current "$1" "$(cksum <"$root/$1")" install_locked "$1"
    unless_current native "$(cd "$root" && find pyproject.toml CMakeLists.txt bundle/macos dp/audio/native -type f \
        -not -name '*.pyc' -exec cksum {} + | sort | cksum)" build_dp
}
