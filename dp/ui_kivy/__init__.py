"""The touch window: a client that draws the state and sends actions."""
