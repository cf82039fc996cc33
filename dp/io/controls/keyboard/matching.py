"""From single keys to combinations."""

from collections.abc import Callable, Collection

from dp.io.controls.keyboard.source import KeyCallback, Shortcut
from dp.state.keys import MODIFIER_KEYS, SPARE_KEYS, combination, parts


def _modifiers(down: Collection[str]) -> frozenset[str]:
    return frozenset(MODIFIER_KEYS[key] for key in down if key in MODIFIER_KEYS)


class Matcher:
    """Matches keys to hotkeys. A combination lasts until its key comes up, whatever the modifiers do meanwhile."""

    def __init__(self, shortcuts: Collection[Shortcut], callback: KeyCallback) -> None:
        self._callback = callback
        self._choices: dict[str, list[tuple[frozenset[str], Shortcut]]] = {}
        for shortcut in sorted(shortcuts, key=lambda shortcut: -shortcut.keys.count("+")):
            modifiers, key = parts(shortcut.keys)
            self._choices.setdefault(key, []).append((modifiers, shortcut))
        self._begun: dict[str, str] = {}
        self.keys = {*self._choices, *MODIFIER_KEYS}

    def changed(self, key: str, down: bool, others: Collection[str]) -> bool:
        if not down:
            if keys := self._begun.pop(key, None):
                self._callback(keys, False)
            return False
        present = _modifiers(others)
        for modifiers, shortcut in self._choices.get(key, ()):
            # Push-to-talk must work while a gamer holds Shift to sprint.
            if modifiers == present or (shortcut.hold and modifiers < present):
                self._begun[key] = shortcut.keys
                self._callback(shortcut.keys, True)
                return bool(modifiers)
        return False


class Recorder:
    """Passes on the first combination that could be a hotkey, or Escape, and nothing else."""

    def __init__(self, hold: bool, callback: Callable[[str], object]) -> None:
        self._hold, self._callback, self._finished = hold, callback, False

    def changed(self, key: str, down: bool, others: Collection[str]) -> bool:
        if self._finished:
            return False
        modifiers = _modifiers(others)
        if key in MODIFIER_KEYS:
            self._finished = self._hold and not down and not modifiers  # A modifier was pressed and released alone.
        else:
            self._finished = down and (bool(modifiers) or self._hold or key in SPARE_KEYS or key == "escape")
        if self._finished:
            self._callback(combination(modifiers, key))
        return self._finished and down
