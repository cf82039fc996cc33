"""The control process: it puts the store, the child processes and the servers together."""
