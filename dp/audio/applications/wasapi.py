"""Windows' audio sessions and loopback capture, through the core (native/wasapi.h). Any call here may block."""

from collections.abc import Callable
from typing import NamedTuple

from dp.audio.core import Ring, ffi, lib

MOST_SESSIONS, MOST_OUTPUTS = 256, 64


class Session(NamedTuple):
    process: int
    program: str
    description: str


class Output(NamedTuple):
    id: str
    name: str
    is_default: bool


class Source(NamedTuple):
    """What to capture: an output, or a process and its descendants, or (with `exclude`) every other process."""

    output: str = ""
    process: int = 0
    exclude: bool = False


class Loopback(NamedTuple):
    run: Callable[[], int]  # Captures until it is stopped, and returns 0, or fails with an HRESULT.
    stop: Callable[[], None]


class Wasapi:
    def sessions(self) -> list[Session]:
        found = ffi.new("dp_wasapi_session[]", MOST_SESSIONS)
        count = lib.dp_wasapi_sessions(found, MOST_SESSIONS)
        return [Session(s.process, ffi.string(s.program), ffi.string(s.description)) for s in found[0:count]]

    def outputs(self) -> list[Output]:
        found = ffi.new("dp_wasapi_output[]", MOST_OUTPUTS)
        count = lib.dp_wasapi_outputs(found, MOST_OUTPUTS)
        return [Output(ffi.string(o.id), ffi.string(o.name), bool(o.is_default)) for o in found[0:count]]

    def parent(self, process: int) -> int:
        """Returns the id of the process's parent, or 0 if the parent has exited or is unknown."""
        return int(lib.dp_parent_process(process))

    def loopback(self, source: Source, ring: Ring) -> Loopback:
        native = ffi.gc(lib.dp_loopback_new(*source), lib.dp_loopback_free)
        return Loopback(lambda: int(lib.dp_loopback_run(native, ring.pointer)), lambda: lib.dp_loopback_stop(native))
