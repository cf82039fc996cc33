"""Assembles the Windows bundle from the wheel and the Stream Deck plugin. scripts/bundle-windows runs it."""
