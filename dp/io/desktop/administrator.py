"""Copies a file into a folder that only an administrator may write, after the system has asked the user.

The system's own copy command gets the rights. dp never does.
"""

import os
import subprocess
import sys
from pathlib import Path

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    SEE_MASK_NOCLOSEPROCESS, SEE_MASK_NOASYNC = 0x40, 0x100
    ROBOCOPY_FAILED = 8  # Lower statuses tell what was copied.
    LONGEST_COPY_MS = 60_000

    class ShellExecuteInfo(ctypes.Structure):
        _fields_ = (
            ("size", wintypes.DWORD),
            ("mask", wintypes.ULONG),
            ("window", wintypes.HWND),
            ("verb", wintypes.LPCWSTR),
            ("file", wintypes.LPCWSTR),
            ("parameters", wintypes.LPCWSTR),
            ("directory", wintypes.LPCWSTR),
            ("show", ctypes.c_int),
            ("instance", wintypes.HINSTANCE),
            ("id_list", wintypes.LPVOID),
            ("class_name", wintypes.LPCWSTR),
            ("class_key", wintypes.HKEY),
            ("hot_key", wintypes.DWORD),
            ("icon", wintypes.HANDLE),
            ("process", wintypes.HANDLE),
        )

    def copy_as_administrator(source: Path, folder: Path) -> bool:
        """Returns False if the user declines, or if the copy fails."""
        request = ShellExecuteInfo(
            size=ctypes.sizeof(ShellExecuteInfo),
            mask=SEE_MASK_NOCLOSEPROCESS | SEE_MASK_NOASYNC,
            verb="runas",
            file=str(Path(os.environ["SYSTEMROOT"], "System32", "robocopy.exe")),
            # Without /R:0, robocopy would retry a million times while OBS has the file open.
            parameters=subprocess.list2cmdline([source.parent, folder, source.name, "/R:0"]),
        )
        if not ctypes.windll.shell32.ShellExecuteExW(ctypes.byref(request)) or not request.process:
            return False
        kernel32, process, status = ctypes.windll.kernel32, wintypes.HANDLE(request.process), wintypes.DWORD()
        kernel32.WaitForSingleObject(process, LONGEST_COPY_MS)
        kernel32.GetExitCodeProcess(process, ctypes.byref(status))
        kernel32.CloseHandle(process)
        return status.value < ROBOCOPY_FAILED and (folder / source.name).exists()

else:
    # The paths are arguments, and never part of the script's text.
    APPLESCRIPT = """on run {fromPath, toPath}
        do shell script "/usr/bin/ditto " & quoted form of fromPath & " " & quoted form of toPath \
with administrator privileges
    end run"""

    def copy_as_administrator(source: Path, folder: Path) -> bool:
        """Returns False if the user declines, if the copy fails, and on Linux, where OBS reads the user's folder."""
        if sys.platform != "darwin":
            return False
        command = ["/usr/bin/osascript", "-e", APPLESCRIPT, os.fspath(source), os.fspath(folder / source.name)]
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
