"""The mixer view. Nothing imports it until it is opened."""
