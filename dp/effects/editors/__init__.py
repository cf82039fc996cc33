"""How effects are presented, for the window and the remote alike. scripts/make_editors.py passes the tables on."""
