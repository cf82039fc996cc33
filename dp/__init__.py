"""dp, a live microphone rack."""

__version__ = "0.1.0"
