"""Turns snapshots into programs for the core."""

from dp.audio.planner.planner import Planner, Port, Wiring

__all__ = ["Planner", "Port", "Wiring"]
