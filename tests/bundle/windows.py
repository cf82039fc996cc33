"""What the trial asks of Windows."""

import ctypes
import os
import winreg
from ctypes import wintypes
from pathlib import Path

user32, kernel32, gdi32 = ctypes.windll.user32, ctypes.windll.kernel32, ctypes.windll.gdi32
user32.FindWindowW.restype = kernel32.OpenProcess.restype = wintypes.HANDLE
QUERY_LIMITED_INFORMATION, WM_CLOSE = 0x1000, 0x10


def registry(key):
    """The values of one of the user's keys."""
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return dict(winreg.EnumValue(opened, index)[:2] for index in range(winreg.QueryInfoKey(opened)[1]))
    except FileNotFoundError:
        return {}


def processes_in(folder):
    """The program of each process that runs from the folder, by process id."""
    ids, used, found = (wintypes.DWORD * 4096)(), wintypes.DWORD(), {}
    kernel32.K32EnumProcesses(ids, ctypes.sizeof(ids), ctypes.byref(used))
    for pid in ids[: used.value // 4]:
        process = wintypes.HANDLE(kernel32.OpenProcess(QUERY_LIMITED_INFORMATION, False, pid))
        name, size = ctypes.create_unicode_buffer(1024), wintypes.DWORD(1024)
        if kernel32.QueryFullProcessImageNameW(process, 0, name, ctypes.byref(size)):
            found[pid] = Path(name.value)
        kernel32.CloseHandle(process)
    return {pid: program.name for pid, program in found.items() if program.is_relative_to(folder)}


def consoles():
    """Every console is served by a process of its own."""
    return {pid for pid, name in processes_in(os.environ["SYSTEMROOT"]).items() if name == "conhost.exe"}


def shown_window(kind, title):
    window = wintypes.HANDLE(user32.FindWindowW(kind, title))
    return window if window and user32.IsWindowVisible(window) else None


def close(window):
    user32.PostMessageW(window, WM_CLOSE, 0, 0)


def client_area(window):
    corner, size = wintypes.POINT(), wintypes.RECT()
    user32.ClientToScreen(window, ctypes.byref(corner))
    user32.GetClientRect(window, ctypes.byref(size))
    return corner.x, corner.y, corner.x + size.right, corner.y + size.bottom


def icon_colour(program):
    """Red, green and blue near the top left corner of the program's icon."""
    icon = wintypes.HANDLE()
    ctypes.windll.shell32.ExtractIconExW(str(program), 0, ctypes.byref(icon), None, 1)
    gdi32.CreateCompatibleDC.restype = gdi32.CreateBitmap.restype = wintypes.HANDLE
    canvas = wintypes.HANDLE(gdi32.CreateCompatibleDC(None))
    gdi32.SelectObject(canvas, wintypes.HANDLE(gdi32.CreateBitmap(32, 32, 1, 32, None)))
    user32.DrawIconEx(canvas, 0, 0, icon, 32, 32, 0, None, 3)
    return tuple(gdi32.GetPixel(canvas, 5, 5).to_bytes(4, "little", signed=True)[:3])
