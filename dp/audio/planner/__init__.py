"""Turns snapshots into programs for the core."""

from dp.audio.planner.hosted import Hosting
from dp.audio.planner.mixer_graph import Source
from dp.audio.planner.planner import Planner, Port, Wiring

__all__ = ["Hosting", "Planner", "Port", "Source", "Wiring"]
