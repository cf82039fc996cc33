"""The HTTP handlers, by topic. Which permission each route needs is in callers.py."""
