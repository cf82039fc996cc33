"""Other programs' presets, read as dp's effects."""
