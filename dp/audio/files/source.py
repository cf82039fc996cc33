"""A sound file's bytes as FFmpeg is given them: with no name, no leading tag, and a true length."""

import os
import re
from typing import BinaryIO, Literal

from dp.audio.files import ogg

CHUNK_NAME = re.compile(rb"[A-Za-z_][ -~]{3}")
MOST_CHUNKS = 1000
PLACEHOLDER_BYTES = 0x7F000000  # A writer that cannot seek back claims this length or more.
Order = Literal["little", "big"]


class Source:
    """A file object for FFmpeg. It has no `name`, so that FFmpeg tells the format from the content alone."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._start, self._position = file, 0, 0
        self._patches: dict[int, bytes] = {}
        self.size = self._file_size = 0  # Both stay 0 for a pipe.
        self.ignore_wav_length = False
        self.cut_short = False
        self.has_mp3_length = False
        if file.seekable():
            self.size = self._file_size = file.seek(0, os.SEEK_END)
            self._inspect()
            self.seek(0)
        self._first_link = self._start, self.size

    @property
    def progress(self) -> float:
        """The share of the file's bytes that has been read."""
        return min(1.0, (self._start + self._position) / self._file_size) if self._file_size else 0.0

    def rewind(self) -> None:
        if self._position or (self._start, self.size) != self._first_link:
            self._start, self.size = self._first_link
            self.seek(0)

    def next_link(self) -> bool:
        """Moves on to the next recording of a chained Ogg file. Returns False if there is none."""
        if (start := self._start + self.size) >= self._file_size:
            return False
        self._enter_link(start)
        return True

    def seekable(self) -> bool:
        return self._file.seekable()

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self.size}[whence]
        if position < 0:
            return -1
        self._position = position
        self._file.seek(self._start + min(position, self.size))  # A damaged index may point anywhere.
        return position

    def read(self, count: int) -> bytes:
        data = self._file.read(min(count, max(0, self.size - self._position)) if self.size else count)
        for offset, patch in self._patches.items():
            if 0 <= (at := offset - self._position) <= len(data) - len(patch):
                data = data[:at] + patch + data[at + len(patch) :]
        self._position += len(data)
        return data

    def _at(self, offset: int, count: int) -> bytes:
        self.seek(offset)
        return self.read(count)

    def _inspect(self) -> None:
        # An ID3 tag with a large picture would fill all that FFmpeg looks at to tell the format.
        if (head := self._at(0, 10)).startswith(b"ID3"):
            self._start = min(self.size, 10 + sum(byte << 7 * n for n, byte in enumerate(reversed(head[6:]))))
            self.size -= self._start
        head = self._at(0, 64)
        self.has_mp3_length = any(mark in head for mark in (b"Xing", b"Info", b"VBRI"))
        if head[:4] == b"RIFF" and head[8:12] == b"WAVE":
            self.ignore_wav_length = self._wrong_length_at(b"data", "little") is not None
        elif head[:4] == b"RF64":
            self.ignore_wav_length = not any(head[28:36])  # The length in its ds64 chunk was never filled in.
        elif head[:4] == b"OggS":
            self._enter_link(self._start)
        elif head[:4] == b"FORM" and (offset := self._wrong_length_at(b"SSND", "big")):
            for at in (4, offset):
                self._patches[at] = min(self.size - at - 4, 2**31 - 1).to_bytes(4, "big")

    def _enter_link(self, start: int) -> None:
        """Narrows this source to one link of an Ogg chain."""
        self._start, self.size = start, ogg.end_of_link(self._file, start) - start
        self.cut_short |= ogg.ends_within_page(
            self._at(max(0, self.size - ogg.LARGEST_PAGE_BYTES), ogg.LARGEST_PAGE_BYTES)
        )
        self.seek(0)

    def _wrong_length_at(self, audio_chunk: bytes, order: Order) -> int | None:
        """Returns the offset of a WAV's or AIFF's audio length field if that length is wrong, and otherwise None."""
        offset = 12
        for _ in range(MOST_CHUNKS):
            header = self._at(offset, 8)
            length = int.from_bytes(header[4:], order)
            end = offset + 8 + length
            if header[:4] == audio_chunk:
                self.cut_short = end > self.size and length < PLACEHOLDER_BYTES
                # Some writers leave out the byte that pads a chunk to an even length.
                right = end <= self.size and any(self._audio_ends_at(end + pad, order) for pad in {0, length % 2})
                return None if right else offset + 4
            if (offset := end + length % 2) >= self.size:
                break
        return None

    def _audio_ends_at(self, offset: int, order: Order) -> bool:
        """Whether another chunk, a tag or the end of the file is there."""
        header = self._at(offset, 8)
        if len(header) < 8 or header.startswith((b"ID3", b"TAG", b"APETAGEX", b"LIST")):
            return True
        return bool(CHUNK_NAME.match(header)) and offset + 8 + int.from_bytes(header[4:], order) <= self.size
