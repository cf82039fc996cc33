"""A plugin's process. Its first message says what to load, and whether to run it or only describe it."""

import contextlib
import ctypes
import gc
import os
import sys
from typing import Any

from dp.effects.plugins.worker.processor import BUS_FRAMES, Processor, cause_of, clean, log_failure
from dp.effects.plugins.worker.server import Server
from dp.ipc import shared_memory
from dp.ipc.parent import Parent, ParentGoneError

NO_ERROR_DIALOGS = 0x8003  # SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX and SEM_NOOPENFILEERRORBOX


def _is_vst2(path: str) -> bool:
    return not path.lower().endswith((".vst3", ".component"))


def _load(order: dict[str, Any], bus: Any) -> Processor:
    if "class_name" not in order and _is_vst2(order["path"]):
        from dp.effects.plugins.worker.vst2 import Vst2Plugin

        return Vst2Plugin(order["path"], order["rate"], bus)
    from dp.effects.plugins.worker.pedalboard_host import ExternalPlugin, PedalboardProcessor

    if "class_name" in order:
        return PedalboardProcessor(order["class_name"], list(order["values"]), order["rate"], bus)
    return ExternalPlugin(order["path"], order["name"], order["rate"], bus)


def _describe(path: str) -> list[tuple[str, str]]:
    if not _is_vst2(path):
        from dp.effects.plugins.worker.pedalboard_host import describe

        return describe(path)
    from dp.effects.plugins.worker.vst2 import NotAPluginError, Vst2Plugin

    try:
        plugin = Vst2Plugin(path, 48000, bytearray(8 * BUS_FRAMES))
    except NotAPluginError:
        return []
    return [(plugin.name, plugin.vendor)]


def _serve(parent: Parent) -> None:
    order = parent.receive(None, most=1)[0]
    try:
        if order["type"] == "describe":
            parent.send({"type": "described", "plugins": [tuple(map(clean, row)) for row in _describe(order["path"])]})
            return
        memory, _ = shared_memory.attach(order["channel"], order["channel_bytes"])
        shared_memory.remove(order["channel"])
        server = Server(parent, _load(order, memory), memory, order["rate"])
        server.start_audio(order["library"], order["channel"])
        server.restore(order["state"], order["values"], settle=True)
    except Exception as error:  # Whatever a plugin raises, the user is told.
        log_failure("Loading", error)
        parent.send({"type": "failed", "cause": cause_of(error)})
        return
    gc.freeze()
    server.run()


if __name__ == "__main__":
    sys.setswitchinterval(0.0002)  # The audio thread waits for the GIL while a command is handled.
    if sys.platform == "win32":  # A dialog would keep a crashed plugin's process alive, and cover the game.
        ctypes.windll.kernel32.SetErrorMode(NO_ERROR_DIALOGS)
    with contextlib.suppress(ParentGoneError):
        _serve(Parent())
    os._exit(0)  # Plugins often crash or hang as they unload.
