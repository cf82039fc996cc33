"""PipeWire, through libpipewire. `connection` mirrors the server's `graph`, and `filter` is dp's node in it."""
