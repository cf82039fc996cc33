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
    """It sends True while it listens, each lane's name with whether it is down, and at the end a problem as text.

    The parent sends the lanes again after an edit. Every key is watched, so that listening never has to start
    again, and those of no lane end here.
    """
    raise_priority = functools.cache(
        lib.dp_presses_raise_priority
    )  # Raises the priority once, on the keyboard's thread.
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
