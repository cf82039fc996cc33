"""The process that hears the lanes' keys. It has nothing else to do, so no press waits for the GIL."""

import contextlib
import functools
from collections.abc import Mapping, Sequence

from dp.audio.core import lib
from dp.audio.soundboard.queue import KEYBOARD, PressQueue
from dp.io.controls.keyboard.listen import watch
from dp.io.controls.keyboard.source import KeyboardError
from dp.ipc.parent import Parent, ParentGoneError
from dp.state.keys import WINDOWS_CODES

HEARTBEAT_S = 2
LanesByKey = Mapping[str, Sequence[tuple[int, str]]]  # Each lane's id and name.


def _serve(parent: Parent, queue: PressQueue, lanes: LanesByKey) -> None:
    """Queues the lanes' key presses for the engine, and reports them to the parent.

    The parent gets True as a heartbeat, (lane name, down) for each press and release, and text if listening fails. It
    sends the lanes again after an edit. Every key is watched, so that an edit never restarts the listener. Keys that
    have no lane never leave this process.
    """
    # Cached, so that the keyboard's thread raises its priority only once.
    raise_priority = functools.cache(lib.dp_presses_raise_priority)
    held: dict[str, Sequence[tuple[int, str]]] = {}  # A key releases what it pressed, whatever was edited since.

    def changed(key: str, down: bool) -> None:
        if not (played := lanes.get(key) if down else held.pop(key, None)):
            return
        if down:
            held[key] = played
        for id, _ in played:
            queue.push(KEYBOARD, id, down)
        for _, name in played:
            parent.send((name, down))
        raise_priority()

    with watch(WINDOWS_CODES, changed, lambda error: parent.send(str(error))):
        while True:
            parent.send(True)
            if edits := parent.receive(HEARTBEAT_S):
                _, lanes = edits[-1]


if __name__ == "__main__":
    line = Parent()
    with contextlib.suppress(ParentGoneError):
        name, by_key = line.receive(None)[-1]
        try:
            _serve(line, PressQueue(name), by_key)
        except KeyboardError as error:
            line.send(str(error))
