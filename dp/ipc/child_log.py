"""Brings a child's log records and standard error into this process's log, at a bounded rate."""

import logging
import time
from collections.abc import Callable

from dp.ipc.framing import LogMessage

BURST_LINES, SECONDS_PER_LINE = 60, 10
LONGEST_LINE, LONGEST_RECORD, LAST_OUTPUT_BYTES = 500, 4000, 1000
TRACEBACK = b"Traceback (most recent call last)"

# A command with no log file, such as `dp process`, must not print a plugin's output on the terminal.
logging.getLogger("dp.plugin").addHandler(logging.NullHandler())


class _TokenBucket:
    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._tokens, self._filled_at = clock, float(BURST_LINES), clock()

    def has_token(self) -> bool:
        now = self._clock()
        self._tokens = min(BURST_LINES, self._tokens + (now - self._filled_at) / SECONDS_PER_LINE)
        self._filled_at = now
        return self._tokens >= 1

    def take(self) -> bool:
        available = self.has_token()
        self._tokens -= available
        return available


class ChildLog:
    """Logs one child's output. Errors have their own rate limit, so that a talkative plugin cannot crowd them out."""

    def __init__(
        self, log: logging.Logger, name: str, output_level: int, clock: Callable[[], float] = time.monotonic
    ) -> None:
        """`output_level` is the level of whatever the child prints, other than a traceback."""
        self._log, self._name, self._output_level = log, name, output_level
        self._ordinary, self._errors = _TokenBucket(clock), _TokenBucket(clock)
        self._partial_line = self._last_output = b""
        self._in_traceback, self._dropped = False, 0

    def record(self, message: LogMessage) -> None:
        if message.logger != self._log.name:  # Relayed from a plugin: the engine has named and limited it.
            logging.getLogger(message.logger).log(message.level, "%s", message.text)
        else:
            self._write(message.level, message.text[-LONGEST_RECORD:])

    def output(self, data: bytes) -> None:
        self._last_output = (self._last_output + data)[-LAST_OUTPUT_BYTES:]
        lines, _, rest = (self._partial_line + data).rpartition(b"\n")
        self._partial_line = rest[:LONGEST_LINE]
        if self._in_traceback or TRACEBACK in lines or self._ordinary.has_token():
            for line in filter(bytes.strip, lines.split(b"\n")):
                self._line(line)
        else:  # Over the limit, only count lines: parsing a flood would take the GIL that the engine needs for mutes.
            self._dropped += data.count(b"\n")

    def ended(self, status: int | None) -> None:
        """Logs the child's exit. `status` is None if the parent killed the child, which is not logged as a failure."""
        self.output(b"\n" if self._partial_line else b"")
        self._report_dropped()
        if status:
            last = self._last_output.decode(errors="replace").strip()
            self._log.warning("%s ended with status %s%s", self._name, status, f", after: {last}" if last else ".")

    def _line(self, line: bytes) -> None:
        starts = TRACEBACK in line
        level = logging.ERROR if starts or self._in_traceback else self._output_level
        # A traceback ends with its first line that is not indented, which names the exception.
        self._in_traceback = starts or (self._in_traceback and line.startswith(b" "))
        self._write(level, line[:LONGEST_LINE].decode(errors="replace").rstrip())
        if level == logging.ERROR:
            self._last_output = b""

    def _write(self, level: int, text: str) -> None:
        if (self._errors if level >= logging.WARNING else self._ordinary).take():
            self._report_dropped()
            self._log.log(level, "%s: %s", self._name, text)
        else:
            self._dropped += 1

    def _report_dropped(self) -> None:
        if self._dropped:
            self._log.log(self._output_level, "%s: %d lines were left out.", self._name, self._dropped)
            self._dropped = 0
