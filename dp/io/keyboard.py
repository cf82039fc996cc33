"""The public name of the global keyboard listener, which lives in dp.io.controls.keyboard."""

from dp.io.controls.keyboard import KeyboardError, Listener, watch

__all__ = ["KeyboardError", "Listener", "watch"]
