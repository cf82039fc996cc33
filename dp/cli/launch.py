"""dp run and dp keys. The engine is started before anything else is imported, so the two load side by side."""

import importlib
from argparse import Namespace

import anyio

from dp.ipc.child import ENGINE, start_process


async def _with_engine(command: str, arguments: Namespace) -> None:
    engine = await start_process(ENGINE)
    try:
        await getattr(importlib.import_module(f"dp.cli.{command}"), command)(arguments, engine)
    finally:  # Reached only if dp failed to start. A normal run exits the process itself.
        if engine.returncode is None:
            engine.kill()
        await engine.aclose()


def run(arguments: Namespace) -> None:
    anyio.run(_with_engine, "run", arguments, backend=arguments.loop)


def keys(arguments: Namespace) -> None:
    anyio.run(_with_engine, "keys", arguments, backend=arguments.loop)
