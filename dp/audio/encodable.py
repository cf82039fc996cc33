"""Checks that a path can be encoded here. One in the settings may have been typed in another locale, or a browser."""

import os
import sys

from dp.errors import DpError


def encodable(path: str) -> str:
    """Returns `path`, or raises DpError if the file system's encoding lacks one of its characters."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        encoding = sys.getfilesystemencoding()
        raise DpError(f"This locale ({encoding}) cannot spell {path}. Rename it, or use a UTF-8 locale.") from None
    return path
