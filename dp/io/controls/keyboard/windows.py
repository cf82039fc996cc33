"""Windows. A low-level hook tells of keys by scan code, and swallows none. RegisterHotKey claims combinations."""

import ctypes
import sys
from collections.abc import Callable, Collection
from ctypes import wintypes

from dp.io.controls.keyboard import codes
from dp.io.controls.keyboard.source import Feed, KeyboardError
from dp.state.keys import WINDOWS_CODES, parts

assert sys.platform == "win32"

WH_KEYBOARD_LL, HC_ACTION, LLKHF_EXTENDED, LLKHF_UP = 13, 0, 0x01, 0x80
WM_NULL, WM_HOTKEY, PM_NOREMOVE, PM_REMOVE = 0x0000, 0x0312, 0, 1
QS_ALLINPUT, MWMO_INPUTAVAILABLE, INFINITE = 0x04FF, 0x0004, 0xFFFFFFFF
MAPVK_VSC_TO_VK_EX, MAPVK_VK_TO_VSC_EX = 3, 4
MODIFIER_BITS, MOD_NOREPEAT = {"alt": 1, "ctrl": 2, "shift": 4, "super": 8}, 0x4000
VK_PACKET = 0xE7
SCAN_CODES = {name: code for code, name in codes.WINDOWS.items()}


class KeyEvent(ctypes.Structure):
    """KBDLLHOOKSTRUCT"""

    _fields_ = (
        ("virtual_key", wintypes.DWORD),
        ("scan_code", wintypes.DWORD),
        ("flags", wintypes.DWORD),
        ("time", wintypes.DWORD),
        ("extra", ctypes.c_size_t),
    )


HookProcedure = ctypes.WINFUNCTYPE(wintypes.LPARAM, ctypes.c_int, wintypes.WPARAM, wintypes.LPARAM)
user32, kernel32 = ctypes.WinDLL("user32", use_last_error=True), ctypes.WinDLL("kernel32")
user32.SetWindowsHookExW.argtypes = (ctypes.c_int, HookProcedure, wintypes.HINSTANCE, wintypes.DWORD)
user32.SetWindowsHookExW.restype = wintypes.HHOOK
user32.UnhookWindowsHookEx.argtypes = (wintypes.HHOOK,)
user32.CallNextHookEx.argtypes = (wintypes.HHOOK, ctypes.c_int, wintypes.WPARAM, wintypes.LPARAM)
user32.CallNextHookEx.restype = wintypes.LPARAM
user32.MsgWaitForMultipleObjectsEx.argtypes = (wintypes.DWORD, wintypes.LPVOID, *[wintypes.DWORD] * 3)
user32.PostThreadMessageW.argtypes = (wintypes.DWORD, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM)
user32.GetAsyncKeyState.restype = wintypes.SHORT
kernel32.GetModuleHandleW.restype = wintypes.HMODULE


def _virtual_key(key: str) -> int:
    """A physical key's virtual-key code in the current layout. Only keys that type a character depend on the layout."""
    code = WINDOWS_CODES[key]
    moves = len(key) == 1 or code >= WINDOWS_CODES["semicolon"]
    return (user32.MapVirtualKeyW(SCAN_CODES[key], MAPVK_VSC_TO_VK_EX) or code) if moves else code


class WindowsKeys:
    def __init__(self, keys: Collection[str], feed: Feed) -> None:
        self._feed = feed
        self._names = {code: name for code, name in codes.WINDOWS.items() if name in keys}
        self._virtual_keys = {key: _virtual_key(key) for key in keys}
        self._claims: dict[int, str] = {}
        self._matched: set[str] = set()  # Keys that the hook has reported, whose WM_HOTKEY is a duplicate.
        self._tapped: Callable[[str], object] = lambda keys: None
        self._failure: Exception | None = None
        self._thread, self._message = kernel32.GetCurrentThreadId(), wintypes.MSG()
        user32.PeekMessageW(ctypes.byref(self._message), None, 0, 0, PM_NOREMOVE)  # Makes the thread's queue.
        self._procedure = HookProcedure(self._on_key)
        self._hook = self._install()

    def _install(self) -> int:
        hook: int = user32.SetWindowsHookExW(WH_KEYBOARD_LL, self._procedure, kernel32.GetModuleHandleW(None), 0)
        if not hook:
            raise KeyboardError(f"Windows refused a keyboard hook: {ctypes.FormatError(ctypes.get_last_error())}")
        return hook

    def _on_key(self, code: int, message: int, address: int) -> int:
        if code == HC_ACTION:
            try:
                self._pass_on(KeyEvent.from_address(address))
            except Exception as error:  # ctypes would swallow the exception.
                self._failure = error
        return int(user32.CallNextHookEx(None, code, message, address))

    def _pass_on(self, event: KeyEvent) -> None:
        if event.virtual_key == VK_PACKET:
            return  # Injected text, whose scan code is a character and no key.
        # Macro pads often send no scan code.
        scan_code = event.scan_code or user32.MapVirtualKeyW(event.virtual_key, MAPVK_VK_TO_VSC_EX)
        if key := self._names.get(scan_code | (0xE000 if event.flags & LLKHF_EXTENDED else 0)):
            down = not event.flags & LLKHF_UP
            self._virtual_keys[key] = event.virtual_key
            if self._feed(key, down) and down:
                self._matched.add(key)

    def claim(self, combinations: Collection[str], tapped: Callable[[str], object]) -> set[str]:
        self._tapped = tapped
        for number, keys in enumerate(combinations, 1):
            modifiers, key = parts(keys)
            bits = MOD_NOREPEAT | sum(MODIFIER_BITS[modifier] for modifier in modifiers)
            if user32.RegisterHotKey(None, number, bits, _virtual_key(key)):
                self._claims[number] = keys
        return set(combinations) - set(self._claims.values())

    def pump(self, timeout_s: float | None) -> None:
        milliseconds = INFINITE if timeout_s is None else round(timeout_s * 1000)
        user32.MsgWaitForMultipleObjectsEx(0, None, milliseconds, QS_ALLINPUT, MWMO_INPUTAVAILABLE)
        while user32.PeekMessageW(ctypes.byref(self._message), None, 0, 0, PM_REMOVE):  # This calls the hook.
            if self._message.message == WM_HOTKEY and (keys := self._claims.get(self._message.wParam)):
                self._on_hotkey(keys)
        if self._failure:
            raise self._failure

    def _on_hotkey(self, keys: str) -> None:
        key = parts(keys)[1]
        if key in self._matched:
            self._matched.remove(key)
            return
        # The hook missed this hotkey: the focused program is elevated, or Windows has silently removed a slow hook.
        self._tapped(keys)
        user32.UnhookWindowsHookEx(self._hook)
        self._hook = self._install()

    def down_among(self, keys: Collection[str]) -> set[str]:
        return {key for key in keys if user32.GetAsyncKeyState(self._virtual_keys[key]) < 0}

    def wake(self) -> None:
        user32.PostThreadMessageW(self._thread, WM_NULL, 0, 0)

    def close(self) -> None:
        for number in self._claims:
            user32.UnregisterHotKey(None, number)
        user32.UnhookWindowsHookEx(self._hook)
