"""Global keys. `listen` is the way in, `source` is what each platform implements, and `service` runs the hotkeys."""

from dp.io.controls.keyboard.listen import watch
from dp.io.controls.keyboard.listener import Listener
from dp.io.controls.keyboard.source import KeyboardError

__all__ = ["KeyboardError", "Listener", "watch"]
