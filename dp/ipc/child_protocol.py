"""The parent's end of a child process, without the I/O. The other end is dp.ipc.parent.

dp.ipc.child drives it from an event loop, and dp.ipc.threaded_child from threads. Both stop a child in the same
way: they close its standard input, give it STOP_TIMEOUT_S to exit, and then kill it.
"""

import logging
import os
import sys
from collections.abc import Iterator
from typing import Any

from dp.ipc.child_log import ChildLog
from dp.ipc.framing import Decoder, LogMessage

ROOT_PROCESS = "DP_ROOT_PROCESS"
STOP_TIMEOUT_S = 1.5
LAST_OUTPUT_S = 0.2  # The wait for the rest of standard error, which a child's own children may hold open.


def command(module: str) -> list[str]:
    # -P: a folder called dp in the working directory must not be imported in place of this one.
    return [sys.executable, "-P", "-m", module]


def root_process() -> int:
    """The id of this dp's first process, from which all its other processes descend."""
    return int(os.environ.get(ROOT_PROCESS, os.getpid()))


def environment() -> dict[str, str]:
    return {
        **os.environ,
        "OPENBLAS_NUM_THREADS": "1",  # numpy's BLAS would start a thread for each core, and no child needs one.
        "PYTHONNODEBUGRANGES": "1",  # A traceback's column marks would crowd its cause out of the log.
        ROOT_PROCESS: str(root_process()),
    }


class ChildProtocol:
    def __init__(self, log: logging.Logger, name: str, output_level: int = logging.DEBUG) -> None:
        self.log = ChildLog(log, name, output_level)
        self.killed = False
        self._decoder = Decoder()

    def messages(self, data: bytes) -> Iterator[Any]:
        """Takes data from the child's standard output, and yields the messages in it."""
        for message in self._decoder.feed(data):
            if isinstance(message, LogMessage):
                self.log.record(message)
            else:
                yield message

    def ended(self, status: int | None) -> None:
        # A child that is dying by itself may be killed as well. Its status then still tells what happened.
        by_our_kill = self.killed and status == (1 if sys.platform == "win32" else -9)
        self.log.ended(None if by_our_kill else status)
