"""Login entries. `set_entry(name, command)` makes the one of that name, or removes it if the command is None."""

import sys

if sys.platform == "win32":
    from dp.io.desktop.login.run_key import set_entry
elif sys.platform == "darwin":
    from dp.io.desktop.login.launch_agent import set_entry
else:
    from dp.io.desktop.login.xdg import set_entry

__all__ = ["set_entry"]
