"""What openapi.py puts together, by topic."""
