"""The process that hears the lanes' keys. It has nothing else to do, so no press waits for the GIL."""

import contextlib
import functools
from collections.abc import Mapping, Sequence

from dp.audio.core import lib
from dp.audio.soundboard.queue import KEYBOARD, PressQueue
from dp.io.controls.keyboard.listen import watch
from dp.io.controls.keyboard.source import KeyboardError
from dp.ipc.parent import Parent, ParentGoneError

HEARTBEAT_S = 2


def _serve(parent: Parent, queue: PressQueue, lanes: Mapping[str, Sequence[tuple[int, str]]]) -> None:
    """It sends True while it listens, each lane's name with whether it is down, and at the end a problem as text."""

    hurry = functools.cache(lib.dp_presses_hurry)  # Once, and on the keyboard's own thread.

    def changed(key: str, down: bool) -> None:
        for place, _ in lanes[key]:
            queue.push(KEYBOARD, place, down)
        for _, name in lanes[key]:
            parent.send((name, down))
        hurry()

    with watch(lanes, changed, lambda error: parent.send(str(error))):
        while True:
            parent.send(True)
            parent.receive(HEARTBEAT_S)


if __name__ == "__main__":
    line = Parent()
    with contextlib.suppress(ParentGoneError):
        name, by_key = line.receive(None)[0]
        try:
            _serve(line, PressQueue(name), by_key)
        except KeyboardError as error:
            line.send(str(error))
