"""The "dp Microphone" source on PulseAudio or PipeWire, and its stand-in elsewhere: a virtual cable."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator
from pathlib import Path

import anyio

from dp.errors import DpError
from dp.state.devices import Device
from dp.state.events.notices import Noticed
from dp.state.events.outputs import VirtualMicrophoneChanged
from dp.state.model import AppState
from dp.state.store import Store

SOURCE, DESCRIPTION = "dp_microphone", "dp Microphone"
CABLES = re.compile(
    r"CABLE(-[A-D])? Input|VoiceMeeter.* Input|Virtual Audio Cable|"
    r"BlackHole|VB-Cable|Loopback Audio|Soundflower",
    re.I,
)
CHECK_S, PACTL_TIMEOUT_S = 2, 3


def cable_advice(available: tuple[Device, ...]) -> str:
    if sys.platform == "linux":
        return "For voice chat, `dp ctl virtual_microphone` makes a microphone that applications can pick."
    if cable := next((d.name for d in available if d.outputs and CABLES.search(d.name)), None):
        return f"For voice chat, choose {cable!r} as dp's output, and that cable as the chat's microphone."
    return "For voice chat, install a virtual cable, such as VB-CABLE or BlackHole, and choose it as the output."


async def _pactl(*words: str) -> str:
    try:
        with anyio.fail_after(PACTL_TIMEOUT_S):
            result = await anyio.run_process(["pactl", *words], stdin=subprocess.DEVNULL, check=False)
    except FileNotFoundError:
        raise DpError("pactl is not installed (it is in pulseaudio-utils)") from None
    except TimeoutError:
        raise DpError("the sound server does not answer") from None
    if result.returncode:
        raise DpError(result.stderr.decode(errors="replace").strip().partition("\n")[0])
    return result.stdout.decode(errors="replace")


async def _remove_source() -> None:
    """Ours, or one that a crash left."""
    for module in (await _pactl("list", "short", "modules")).splitlines():
        if "module-pipe-source" in module and (ours := re.search(rf"source_name={SOURCE} file='(.*?)'", module)):
            await _pactl("unload-module", module.split()[0])
            with contextlib.suppress(OSError):
                await anyio.Path(ours[1]).parent.rmdir()


@contextlib.asynccontextmanager
async def _source(rate: int) -> AsyncIterator[Path]:
    """A pipe source has no clock of its own, so there is no drift. It adds no output that could be chosen."""
    await _remove_source()
    folder = tempfile.mkdtemp(prefix="dp-microphone-", dir=os.environ.get("XDG_RUNTIME_DIR"))
    pipe = Path(folder, "pipe")
    try:
        form = f"format=float32le rate={rate} channels=2"
        properties = f"source_properties=\"device.description='{DESCRIPTION}'\""
        await _pactl("load-module", "module-pipe-source", f"source_name={SOURCE} file='{pipe}' {form} {properties}")
        yield pipe
    finally:
        with anyio.CancelScope(shield=True), contextlib.suppress(DpError):
            await _remove_source()
        shutil.rmtree(folder, ignore_errors=True)


class VirtualMicrophone:
    """The source outlives a lost device or a restarted engine, so that applications keep it selected."""

    def __init__(self, store: Store) -> None:
        self._store, self._rate, self._problem = store, 0, ""

    async def run(self) -> None:
        if sys.platform == "linux" and not self._store.state.preferences.virtual_microphone:
            with contextlib.suppress(DpError):
                await _remove_source()
        await self._store.follow(self._wanted_rate, self._offer)

    def _wanted_rate(self, state: AppState) -> int:
        self._rate = state.status.stream.rate if state.status.stream else self._rate
        return self._rate * state.preferences.virtual_microphone

    async def _offer(self, rate: int) -> None:
        if rate and sys.platform != "linux":
            self._store.dispatch(Noticed("info", cable_advice(self._store.state.status.available)))
            return
        while rate:
            try:
                async with _source(rate) as pipe:
                    await self._while_it_lasts(pipe)
            except (DpError, OSError) as error:
                if str(error) != self._problem:
                    self._problem = str(error)
                    self._store.dispatch(Noticed("error", f"Cannot make {DESCRIPTION}: {error}."))
                await anyio.sleep(CHECK_S)

    async def _while_it_lasts(self, pipe: Path) -> None:
        self._problem = ""
        self._store.dispatch(VirtualMicrophoneChanged(str(pipe)))
        try:
            # The server removes its pipe when the module, or the server itself, is stopped.
            while await anyio.Path(pipe).exists():  # noqa: ASYNC110
                await anyio.sleep(CHECK_S)
        finally:
            self._store.dispatch(VirtualMicrophoneChanged(""))
