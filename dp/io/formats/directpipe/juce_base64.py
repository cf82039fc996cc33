"""JUCE's text form of binary data: the byte count, a dot, then six bits a character, lowest first.

Reversing the bytes turns lowest-first into highest-first, which the standard codec handles quickly.
"""

import base64
import binascii
import re
import string

from dp.state.codec import InvalidError

JUCE = "." + string.ascii_uppercase + string.ascii_lowercase + string.digits + "+"
STANDARD = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"


def _characters(size: int) -> int:
    return -(-size * 8 // 6)


def encode(data: bytes) -> str:
    text = base64.b64encode((data + bytes(-len(data) % 3))[::-1]).decode()[::-1]
    return f"{len(data)}.{text[: _characters(len(data))].translate(str.maketrans(STANDARD, JUCE))}"


def decode(text: str) -> bytes:
    """Decodes JUCE's form, or else standard base64, which is what DirectPipe's specification says the field holds."""
    if not (match := re.fullmatch(r"(\d{1,9})\.([.A-Za-z0-9+]*)", text)):
        try:
            return base64.b64decode(text, validate=True)
        except (binascii.Error, ValueError):
            raise InvalidError("is not encoded as DirectPipe encodes it") from None
    size, body = int(match[1]), match[2]
    if len(body) < _characters(size):
        raise InvalidError("is cut short")
    standard = body.translate(str.maketrans(JUCE, STANDARD)) + "A" * (-len(body) % 4)
    return base64.b64decode(standard[::-1])[::-1][:size]
