"""The dp command. Each subcommand is a module, imported only when it is chosen."""

import contextlib
import importlib
import io
import os
import sys
from types import TracebackType

from dp.cli.arguments import parse
from dp.errors import DpError
from dp.io.desktop.alert import alert, has_no_terminal


def _alert_crash(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    import traceback

    alert("dp has stopped.\n\n" + "".join(traceback.format_exception(kind, error, trace))[-1500:])


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Any name prints, in any locale.
    if has_no_terminal():
        sys.excepthook = _alert_crash
    arguments = parse(sys.argv[1:] if argv is None else argv)
    module, _, function = arguments.handler.partition(":")
    try:
        return int(getattr(importlib.import_module(f"dp.cli.{module}"), function)(arguments) or 0)
    except DpError as error:
        alert(str(error))
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        with contextlib.suppress(OSError):  # Otherwise Python reports the broken pipe again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        alert(f"{error.filename or 'the system says'}: {error.strerror}.")
        return 1
