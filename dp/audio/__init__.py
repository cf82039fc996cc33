"""The planner, the native core that plays its programs, and the engine process around them."""
