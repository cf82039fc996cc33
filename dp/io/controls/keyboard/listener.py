"""The thread that runs a keyboard Source."""

import threading
from collections.abc import Callable
from typing import Self

from dp.io.controls.keyboard.source import KeyboardError, Source

Lost = Callable[[KeyboardError], object]
CLOSE_S = 2


class Listener:
    """Runs a Source on a thread until closed. If the source fails, `lost` is called once, on that thread."""

    def __init__(self, open_source: Callable[[], Source], lost: Lost) -> None:
        self._lock = threading.Lock()  # Keeps `wake` away from a source that is closing.
        self._source: Source | None = None
        self._closing = False
        self._thread = threading.Thread(target=self._run, args=(open_source, lost), name="keyboard", daemon=True)
        self._thread.start()

    def _run(self, open_source: Callable[[], Source], lost: Lost) -> None:
        try:
            self._pump(open_source())
        except KeyboardError as error:
            lost(error)
        except Exception as error:  # After any failure, held keys must be released.
            lost(KeyboardError(f"dp stopped hearing the keyboard: {error}."))

    def _pump(self, source: Source) -> None:
        with self._lock:
            self._source = source
        try:
            while not self._closing:
                source.pump(None)
        finally:
            with self._lock:
                self._source = None
            source.close()

    def close(self) -> None:
        """Waits for the thread to end, so that its key grabs are released."""
        with self._lock:
            self._closing = True
            if self._source:
                self._source.wake()
        if threading.current_thread() is not self._thread:
            self._thread.join(CLOSE_S)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
