"""What FFmpeg does not report about an Ogg file: where joined recordings meet, and whether its last page is whole."""

import os
from typing import BinaryIO

HEADER_BYTES, LARGEST_PAGE_BYTES = 27, 65307
FIRST_PAGE = b"OggS\0\x02" + bytes(8)  # A page header with the "beginning of stream" flag, at position 0.
SEARCH_BYTES = 1 << 16
MOST_STREAMS = 64


def _page_bytes(page: bytes) -> int:
    """The length of the page that `page` begins with. A table of its segments' lengths follows the header."""
    segments = page[HEADER_BYTES - 1] if len(page) >= HEADER_BYTES else 0
    return HEADER_BYTES + segments + sum(page[HEADER_BYTES : HEADER_BYTES + segments])


def ends_within_page(tail: bytes) -> bool:
    """Whether a file's `tail` ends inside a page. FFmpeg silently drops that page, which may hold seconds of audio."""
    start = tail.rfind(b"OggS\0")
    return start >= 0 and len(tail) - start < _page_bytes(tail[start:])


def end_of_link(file: BinaryIO, start: int) -> int:
    """Where the link at `start` ends: at the next link of the chain, or at the end of the file.

    A link is one recording. FFmpeg stops at a link whose rate, channels or codec differ, so each is opened by itself.
    """
    offset = start
    for _ in range(MOST_STREAMS):  # A link opens with one first page for each of its streams.
        file.seek(offset)
        if not (page := file.read(HEADER_BYTES + 255)).startswith(FIRST_PAGE):
            break
        offset += _page_bytes(page)
    while True:
        file.seek(offset)
        if (found := (chunk := file.read(SEARCH_BYTES)).find(FIRST_PAGE)) >= 0:
            return offset + found
        if len(chunk) < SEARCH_BYTES:
            return file.seek(0, os.SEEK_END)
        offset += SEARCH_BYTES - len(FIRST_PAGE)
