"""Keeps track of what is playing on Windows, without making the engine's loop wait for it."""

import threading
import time
from typing import NamedTuple

from dp.audio.applications.wasapi import Output, Wasapi
from dp.state.applications import DESKTOP, Application

INTERVAL_S, LONGEST_NAME = 0.4, 100


class Player(NamedTuple):
    process: int
    ancestors: frozenset[int]
    application: Application


class Survey(NamedTuple):
    players: tuple[Player, ...] = ()
    outputs: tuple[Output, ...] = ()


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text)).strip()[:LONGEST_NAME]


class Surveyor:
    def __init__(self, wasapi: Wasapi, own_process: int) -> None:
        self._wasapi, self._own_process = wasapi, own_process
        self._latest, self._due_at = Survey(), 0.0
        self._thread: threading.Thread | None = None
        self._ancestors: dict[int, frozenset[int]] = {}  # Cached: each parent lookup scans every process.

    def latest(self) -> Survey:
        """Returns the last survey, and starts a new one if it is old. So no survey runs while nobody asks."""
        if time.monotonic() >= self._due_at and not (self._thread and self._thread.is_alive()):
            self._due_at = time.monotonic() + INTERVAL_S
            self._thread = threading.Thread(target=self._survey, daemon=True)
            self._thread.start()
        return self._latest

    def _survey(self) -> None:
        own, sessions = self._own_process, {session.process: session for session in self._wasapi.sessions()}
        known = self._ancestors
        self._ancestors = {
            each: known[each] if each in known else self._ancestors_of(each) for each in (own, *sessions)
        }
        # A capture takes in a process's descendants, so capturing whatever started dp would feed back.
        players = [
            Player(id, self._ancestors[id], Application(_printable(name or program), _printable(program), (DESKTOP,)))
            for id, program, name in sessions.values()
            if id != own and own not in self._ancestors[id] and id not in self._ancestors[own]
        ]
        self._latest = Survey(tuple(players), tuple(self._wasapi.outputs()))

    def _ancestors_of(self, process: int) -> frozenset[int]:
        found: set[int] = set()
        while (process := self._wasapi.parent(process)) and process not in found:
            found.add(process)
        return frozenset(found)
