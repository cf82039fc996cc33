"""A child process, for a parent that runs an event loop. See dp.ipc.child_protocol."""

import contextlib
import logging
from collections.abc import AsyncIterator
from typing import Any

import anyio
from anyio.abc import Process

from dp.ipc.child_protocol import LAST_OUTPUT_S, STOP_TIMEOUT_S, ChildProtocol, command, environment
from dp.ipc.framing import frame

ENGINE = "dp.audio.engine"
# The wait for a child's first message. It is generous, since a loading game slows a start and a retry would be no
# faster.
STARTING_S = 30
PIPE_CLOSED = (anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream, OSError)


class Child:
    def __init__(self, process: Process, protocol: ChildProtocol) -> None:
        assert process.stdin
        assert process.stdout
        self.process, self._protocol = process, protocol
        self._stdin, self._stdout = process.stdin, process.stdout

    async def send(self, message: object) -> None:
        """Sends a message to the child. It never raises: if the child is dead, `messages` ends."""
        with contextlib.suppress(*PIPE_CLOSED):
            await self._stdin.send(frame(message))

    async def messages(self, patience_s: float) -> AsyncIterator[Any]:
        """Yields the child's messages until it dies, or sends none for `patience_s`. Log records do not count."""
        deadline = anyio.current_time() + max(STARTING_S, patience_s)
        with contextlib.suppress(TimeoutError, *PIPE_CLOSED):
            while True:
                with anyio.fail_after(deadline - anyio.current_time()):
                    data = await self._stdout.receive()
                for message in self._protocol.messages(data):
                    yield message
                    deadline = anyio.current_time() + patience_s

    def kill(self) -> None:
        self._protocol.killed = True
        with contextlib.suppress(ProcessLookupError):
            self.process.kill()

    async def stop(self) -> None:
        with anyio.move_on_after(STOP_TIMEOUT_S), contextlib.suppress(*PIPE_CLOSED):
            await self._stdin.aclose()
            await self.process.wait()
        if self.process.returncode is None:
            self.kill()


async def _log_output(process: Process, protocol: ChildProtocol, done: anyio.Event) -> None:
    assert process.stderr
    with contextlib.suppress(*PIPE_CLOSED):
        async for data in process.stderr:
            protocol.log.output(data)
    done.set()


async def start_process(module: str) -> Process:
    return await anyio.open_process(command(module), env=environment())


@contextlib.asynccontextmanager
async def spawn(module: str, log: logging.Logger, started: Process | None = None) -> AsyncIterator[Child]:
    process = started or await start_process(module)
    protocol, output_logged = ChildProtocol(log, module), anyio.Event()
    child = Child(process, protocol)
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(_log_output, process, protocol, output_logged)
        try:
            yield child
        finally:
            with anyio.CancelScope(shield=True):
                await child.stop()
                with anyio.move_on_after(LAST_OUTPUT_S if process.returncode and not protocol.killed else 0):
                    await output_logged.wait()
                await process.aclose()
            tasks.cancel_scope.cancel()
            protocol.ended(process.returncode)
