"""Installs a model for a running dp, in a process of its own: converting needs NumPy, which is never unloaded.

It is sent the model's name. It sends each new percentage, and at the end what went wrong, or an empty string.
"""

import contextlib

from dp.errors import DpError
from dp.io.models.install import install
from dp.io.models.installed import RELEASES
from dp.ipc.parent import Parent, ParentGoneError

PERCENT_STEP = 5  # Each step becomes an event in the log.


def main() -> None:
    parent = Parent()
    (name,) = parent.receive(None, most=1)
    reported = 0

    def report(received: int) -> None:
        nonlocal reported
        if (percent := 100 * received // RELEASES[name].size) >= reported + PERCENT_STEP:
            parent.send(reported := percent)

    try:
        install(name, progress=report)
    except DpError as error:
        parent.send(str(error))
    else:
        parent.send("")


if __name__ == "__main__":
    with contextlib.suppress(ParentGoneError):
        main()
