"""What the host needs of a plugin, whatever its format."""

import logging
import threading
from typing import Protocol

BUS_FRAMES = 256
PLUGIN_ERRORS = (OSError, ImportError, RuntimeError, ValueError)  # How ctypes and pedalboard refuse a plugin.


def clean(text: str) -> str:
    """Makes a plugin's text printable, on one line and short. Plugins give names with stray bytes in them."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:200]


def cause_of(error: Exception) -> str:
    """The error as the end of a sentence, without its full stop."""
    return clean(str(error)).rstrip(".") or type(error).__name__


def log_failure(what: str, error: Exception) -> None:
    """Logs a plugin's failure. Only an unexpected kind of error, which may be a bug in dp, gets a traceback."""
    unexpected = None if isinstance(error, PLUGIN_ERRORS) else error
    logging.getLogger("dp.plugin").error(
        "%s failed with %s: %s", what, type(error).__name__, error, exc_info=unexpected
    )


class Processor(Protocol):
    """A plugin, with parameters by number. The host never calls `process` during `reset`, `load_state` or `text_at`."""

    name: str
    vendor: str
    identifier: str
    has_editor: bool

    @property
    def latency(self) -> int: ...
    def parameter_names(self) -> list[str]: ...
    def values(self) -> list[float]: ...
    def text(self, number: int) -> str: ...
    def text_at(self, number: int, value: float) -> str: ...
    def is_switch(self, number: int) -> bool: ...
    def set_value(self, number: int, value: float) -> None: ...
    def save_state(self) -> bytes: ...
    def load_state(self, state: bytes) -> None: ...

    def process(self, frames: int) -> None:
        """Processes the first `frames` of the shared bus, in place."""

    def reset(self) -> None:
        """Clears the audio that the plugin holds, such as a reverb's tail."""

    def show_editor(self, close: threading.Event) -> None:
        """Holds the main thread until the window is closed, or `close` is set."""
