"""Key sounds outside the planner: the queue of presses, and the sounds themselves."""
