"""The effects: `catalogue` lists the built-in ones, and `plugins` finds and runs the user's own."""
