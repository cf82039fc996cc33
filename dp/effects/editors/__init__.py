"""How effects are presented, in the window and the remote. scripts/make_editors.py gives the remote these tables."""
