"""The control process's end of the line to a child. The other end is dp.ipc.parent."""

import contextlib
import itertools
import logging
import os
import pickle
import sys
from collections.abc import AsyncIterator
from typing import Any

import anyio
from anyio.abc import Process
from anyio.streams.buffered import BufferedByteReceiveStream

from dp.ipc.parent import LENGTH, frame

ENGINE = "dp.audio.engine"
GOODBYE_S, LAST_WORDS_BYTES = 1.5, 1000
STARTING_S = 30  # Beside a game that is loading, starting again would only be slower.
LINE_BROKEN = (anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.IncompleteRead, OSError)


class Child:
    def __init__(self, process: Process) -> None:
        assert process.stdin
        assert process.stdout
        self.process = process
        self._to, self._from = process.stdin, BufferedByteReceiveStream(process.stdout)

    async def send(self, message: object) -> None:
        """A dead child is noticed by whoever receives."""
        with contextlib.suppress(*LINE_BROKEN):
            await self._to.send(frame(message))

    async def messages(self, patience_s: float) -> AsyncIterator[Any]:
        """Ends when the child dies, or says nothing for `patience_s`."""
        with contextlib.suppress(TimeoutError, *LINE_BROKEN):
            for seconds in itertools.chain([max(STARTING_S, patience_s)], itertools.repeat(patience_s)):
                with anyio.fail_after(seconds):
                    prefix = await self._from.receive_exactly(LENGTH.size)
                    body = await self._from.receive_exactly(*LENGTH.unpack(prefix))
                yield pickle.loads(body)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            self.process.kill()

    async def stop(self) -> None:
        with anyio.move_on_after(GOODBYE_S), contextlib.suppress(*LINE_BROKEN):
            await self._to.aclose()
            await self.process.wait()
        self.kill()
        await self.process.aclose()


async def _log_output(process: Process, log: logging.Logger, last_words: bytearray) -> None:
    assert process.stderr
    level = logging.DEBUG  # Drivers chatter. Everything from a traceback on matters.
    with contextlib.suppress(*LINE_BROKEN):
        async for output in process.stderr:
            level = logging.ERROR if b"Traceback" in output else level
            log.log(level, "%s", output.decode(errors="replace").strip())
            last_words[:] = (last_words + output)[-LAST_WORDS_BYTES:] if level == logging.DEBUG else b""


async def start_process(module: str) -> Process:
    # -P: a folder called dp in the working directory must not be imported in place of this one.
    # numpy's BLAS would start a thread for each core, and no child multiplies matrices.
    return await anyio.open_process(
        [sys.executable, "-P", "-m", module], env={**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    )


@contextlib.asynccontextmanager
async def spawn(module: str, log: logging.Logger, started: Process | None = None) -> AsyncIterator[Child]:
    process = started or await start_process(module)
    child, last_words = Child(process), bytearray()
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(_log_output, process, log, last_words)
        try:
            yield child
        finally:
            with anyio.CancelScope(shield=True):
                await child.stop()
            tasks.cancel_scope.cancel()
            if process.returncode and (said := last_words.decode(errors="replace").strip()):
                log.warning("%s ended with status %s, after: %s", module, process.returncode, said)
