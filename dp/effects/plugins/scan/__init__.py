"""Finds installed plugins, and tries each in a process of its own."""
