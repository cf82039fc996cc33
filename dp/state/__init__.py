"""Events, the one AppState that they reduce to, and the store. It imports nothing else of dp."""
