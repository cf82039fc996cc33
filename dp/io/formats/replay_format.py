"""The replay log's format: JSON Lines, with a snapshot first and then one event a line."""

import codecs
import functools
import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import orjson
from attrs import evolve

import dp
from dp.errors import DpError
from dp.io.formats.jsontext import compact
from dp.state.codec import InvalidError, dump, load
from dp.state.event import Event, parse_event
from dp.state.model import AppState, History, Setup
from dp.state.store import Entry
from dp.state.view import patch, patched

FORMAT, VERSION = "dp-log", 2  # Version 1 has fewer fields and events.
LONGEST_LINE = 64 * 2**20


def snapshot_line(state: AppState, seq: int, at: float) -> bytes:
    def steps(setups: tuple[Setup, ...]) -> list[Any]:
        """Stores each undo step as a patch against the next, which keeps a long history small."""
        return [patch(after, setup) for setup, after in zip(setups, (*setups[1:], state.setup), strict=False)]

    past, future, gesture, gesture_at = state.history
    data = dump(evolve(state, history=History()))
    data["history"] = [steps(past), steps(future), gesture, gesture_at]
    header = {"format": FORMAT, "version": VERSION, "dp": dp.__version__, "seq": seq, "at": at}
    return compact({**header, "state": data}) + b"\n"


def _state_from(data: dict[str, Any]) -> AppState:
    def setups(steps: list[Any]) -> tuple[Setup, ...]:
        chain = [data["setup"]]
        for step in reversed(steps):
            chain.append(patched(chain[-1], step))
        return tuple(load(setup, Setup) for setup in reversed(chain[1:]))

    past, future, gesture, gesture_at = data.pop("history")
    history = History(setups(past), setups(future), load(gesture, str), load(gesture_at, float))
    return evolve(load(data, AppState, "state"), history=history)


def event_line(entry: Entry) -> bytes:
    row = {"seq": entry.seq, "source": entry.source, "type": entry.event.type, "event": dump(entry.event)}
    if entry.outcome == "refused":
        row["refused"] = entry.reason
    return compact(row) + b"\n"


# An event's number, its source, the event, and why it was refused. The reason is logged since replay cannot work out
# every refusal, such as a failed backup.
Logged = tuple[int, str, Event, str | None]


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    try:
        with path.open("rb") as raw:
            encoding = json.detect_encoding(raw.peek(4)[:4])
            with io.TextIOWrapper(raw, codecs.lookup(encoding).name, "surrogateescape") as text:
                yield from enumerate(iter(functools.partial(text.readline, LONGEST_LINE), ""), 1)
    except (OSError, UnicodeError) as error:
        raise DpError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None


def _why_not_json(line: str, error: orjson.JSONDecodeError) -> str:
    if not line.strip():
        return "is empty"
    try:
        line.encode()
    except UnicodeEncodeError:  # _lines keeps the bytes that it cannot decode, as surrogates.
        return "is not UTF-8 or UTF-16"
    return f"is not valid JSON at column {min(error.pos, len(line.rstrip())) + 1}: {error.msg}"


class ReplayLog:
    """A replay log, read one line at a time so that memory does not grow with its length."""

    def __init__(self, path: Path) -> None:
        self.path, self.torn = path, False
        self._lines = _lines(path)
        _, first = next(self._lines, (1, ""))
        try:
            header = orjson.loads(first)
            if header["format"] != FORMAT:
                raise KeyError(FORMAT)
            if header["version"] > VERSION:
                raise DpError(f"{path} is from a newer dp.")
            self.seq, self.at = load(header["seq"], int, "seq"), load(header["at"], float, "at")
            self.state = _state_from(header["state"])
        except orjson.JSONDecodeError as error:
            raise DpError(f"{path} is not a dp replay log: line 1 {_why_not_json(first, error)}.") from None
        except InvalidError as error:
            raise DpError(f"{path}, line 1: {error}.") from None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise DpError(f"{path} is not a dp replay log: it does not start with a snapshot.") from None

    def __iter__(self) -> Iterator[Logged]:
        expected = self.seq
        for number, line in self._lines:
            expected += 1
            try:
                row = orjson.loads(line)
                if row["seq"] != expected:
                    raise InvalidError(f"event {expected} is missing")
                yield (expected, row["source"], parse_event(row["type"], row["event"]), row.get("refused"))
            except orjson.JSONDecodeError:
                if line.isspace():
                    expected -= 1
                elif any(not later.isspace() for _, later in self._lines):
                    raise DpError(f"{self.path}, line {number}: it is not valid JSON.") from None
                else:
                    self.torn = True
            except InvalidError as error:
                raise DpError(f"{self.path}, line {number}: {error}.") from None
            except (LookupError, TypeError):
                raise DpError(f"{self.path}, line {number}: it is not an event.") from None
