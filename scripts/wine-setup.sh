# shellcheck shell=bash
# Shared by wine-test and wine-pytest: a Wine of their own, which offers no downloads and adds nothing to the desktop.

compiler=x86_64-w64-mingw32
if ! command -v "$compiler-g++-posix" >/dev/null || ! command -v wine >/dev/null; then
    echo "This needs mingw-w64 and Wine. On Debian or Ubuntu:" >&2
    echo "  sudo apt install --no-install-recommends g++-mingw-w64-x86-64-posix wine wine64" >&2
    exit 1
fi

export WINEPREFIX=${WINEPREFIX:-${XDG_CACHE_HOME:-$HOME/.cache}/dp/wine} WINEDEBUG=-all
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe,winedbg.exe="
unset DISPLAY WAYLAND_DISPLAY
mkdir -p "$WINEPREFIX" build/windows
