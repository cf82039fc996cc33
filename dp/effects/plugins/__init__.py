"""Third-party plugins: `scan` finds them, and `worker` runs each in a process of its own."""
