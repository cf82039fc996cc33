"""Binding, ordering and recording hotkeys."""
