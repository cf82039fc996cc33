"""Graphs of the sound, for the effect editors and the Live page."""
