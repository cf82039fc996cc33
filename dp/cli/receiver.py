"""dp receiver install."""

import functools
from argparse import Namespace

from dp.io.desktop.receiver_install import NAME, install


def receiver(arguments: Namespace) -> None:
    install(arguments.to, functools.partial(print, flush=True))
    print(f'In OBS, add a "VST 2.x Plug-in" filter to an audio source and choose {NAME}.')
