"""What runs in a plugin's own process. It imports as little of dp as it can, to stay small."""
