"""Captures what other applications play. Each system implements `Playback`."""
