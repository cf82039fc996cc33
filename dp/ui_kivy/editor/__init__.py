"""The editor of one effect: its graph, and a control for each parameter."""
