"""Decodes the sound of any common audio or video file, to its real end."""

import contextlib
import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from dp.audio.files.downmix import Audio, to_stereo
from dp.audio.files.source import Source
from dp.errors import DpError
from dp.language import N_

if TYPE_CHECKING:
    import av

LOWEST_RATE, HIGHEST_RATE = 8000, 192000
PIECE_FRAMES = 16384
# FFmpeg's names for formats that hold their own audio. Playlists, which name other files, are not among them.
CONTAINERS = (
    "wav,w64,aiff,caf,au,flac,ogg,mp3,aac,loas,mov,matroska,flv,live_flv,mpegts,mpeg,avi,asf,mxf,nut,"
    "amr,ac3,eac3,dts,wv,ape,tta,tak,dsf,dss,voc,ircam,nistsphere"
)
STATE_THEIR_LENGTH = ("flac", "mov", "matroska", "aiff", "wv")  # Other formats' lengths are estimates.
NOT_AUDIO = re.compile(rb"ID3|TAG|APETAGEX|LYRICS|\0{16}")  # What taggers and `cat` leave among MP3 frames.
SHORTEST_GAP_S, LONGEST_GAP_S = 0.1, 60  # A longer jump in time is a clock that was reset.
LENGTH_TOLERANCE_S = 0.15  # Codecs pad both ends.


class AudioFile(contextlib.AbstractContextManager["AudioFile"]):
    """An open sound file, read as stereo. `chosen` picks one or two channels, from 1. Otherwise all are mixed down."""

    def __init__(self, path: Path, chosen: Sequence[int] | None = None) -> None:
        self.path, self.chosen = path, chosen
        self.frames_read = 0
        self._decoded_s, self._damaged = 0.0, False
        with contextlib.ExitStack() as self._held, self._explaining():
            self._source = Source(self._held.enter_context(path.open("rb")))
            self._reading = self._held.enter_context(contextlib.ExitStack())
            frames = self._open()
            if (first := next(frames, None)) is None:
                raise DpError(f"{path} holds no audio that can be read. If it is not empty, it is damaged.")
            # A header may give another rate and layout than the audio has, as with HE-AAC.
            self.rate: int = first.sample_rate
            self.channels: int = first.layout.nb_channels
            self._unread: Iterator[av.AudioFrame] | None = itertools.chain([first], frames)
            if not LOWEST_RATE <= self.rate <= HIGHEST_RATE:
                raise DpError(f"{path} is at {self.rate} Hz. dp takes {LOWEST_RATE} to {HIGHEST_RATE} Hz.")
            if chosen and max(chosen) > self.channels:
                raise DpError(f"{path} has no channel {max(chosen)}: it has {self.channels}.")
            self._held = self._held.pop_all()

    def __exit__(self, *_: object) -> None:
        self._held.close()

    @property
    def progress(self) -> float:
        """The share of the file that has been read, by bytes, since a header's length may be wrong or absent."""
        return self._source.progress

    def pieces(self, frames: int = PIECE_FRAMES) -> Iterator[Audio]:
        """Yields the whole file's audio from its start, at most `frames` at a time."""
        waiting: list[Audio] = []
        count = self.frames_read = 0
        with self._explaining():
            unread, self._unread = self._unread or self._open(), None
            for audio in self._at_one_rate(unread):
                waiting.append(audio)
                count += len(audio)
                while count >= frames:
                    joined = np.concatenate(waiting) if len(waiting) > 1 else waiting[0]
                    waiting, count = [joined[frames:]], count - frames
                    self.frames_read += frames
                    yield np.ascontiguousarray(joined[:frames])
        if count:
            self.frames_read += count
            yield np.ascontiguousarray(np.concatenate(waiting))

    def remarks(self) -> list[str]:
        """Says what audio was left out. Call it after `pieces` has ended."""
        remarks, read = [], f"{self._decoded_s:.1f} s"
        if self._tracks > 1:
            remarks.append(N_(f"{self.path} has {self._tracks} sound tracks. Only track {self._track} is used."))
        if self._decoded_s < self._stated_s - (0.001 if self._exact else LENGTH_TOLERANCE_S):
            remarks.append(N_(f"{self.path} is damaged or ends early: {read} of {self._stated_s:.1f} s could be read."))
        elif self._source.cut_short:
            remarks.append(N_(f"{self.path} ends early, after {read}."))
        elif self._damaged:
            remarks.append(N_(f"{self.path} is damaged, and part of it is left out. {read} could be read."))
        return remarks

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        import av

        try:
            yield
        except av.FFmpegError:
            kinds = "a WAV, FLAC, OGG, MP3, M4A or other sound or video file"
            raise DpError(f"Cannot read {self.path}: it is not {kinds}, or is damaged.") from None
        except OSError as error:
            raise DpError(f"Cannot read {self.path}: {error.strerror or error}.") from None

    def _open(self) -> Iterator["av.AudioFrame"]:
        self._source.rewind()
        self._decoded_s, self._damaged = 0.0, False
        return itertools.chain(self._open_link(), self._later_links())

    def _later_links(self) -> Iterator["av.AudioFrame"]:
        """Yields the frames after the first link. A joined or streamed Ogg file is a chain of recordings, its links."""
        import av

        try:
            while self._source.next_link():
                yield from self._open_link()
        except (av.FFmpegError, DpError):
            self._damaged = True

    def _open_link(self) -> Iterator["av.AudioFrame"]:
        import av
        import av.logging

        av.logging.set_level(av.logging.PANIC)  # PyAV then counts FFmpeg's errors, and prints none.
        self._reading.close()
        self._errors_at_open = av.logging.get_last_error()[0]
        options = {"format_whitelist": CONTAINERS, "protocol_whitelist": "none"}
        if self._source.ignore_wav_length:  # PyAV 19 warns of an option that the file's format does not have.
            options["ignore_length"] = "1"
        # Tags need not be UTF-8. PyAV 19 accepts such tags by itself, and no longer has this argument.
        tags: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
        container = av.open(self._source, "r", container_options=options, **tags)
        self._reading.enter_context(container)
        if not (tracks := container.streams.audio):
            raise DpError(f"{self.path} has no sound track.")
        if not (playable := [track for track in tracks if track.codec_context]):
            raise DpError(f"The sound in {self.path} is in a format that dp cannot decode.")
        stream = next((track for track in playable if track.disposition & track.disposition.default), playable[0])
        self._tracks, self._track = len(playable), tracks.index(stream) + 1
        self.is_float: bool = stream.codec_context.name.startswith("pcm_f")
        kind = container.format.name.split(",")[0]
        self._exact = kind == "flac"  # FLAC has no padding or gaps, so its stated length is exact.
        stated = kind in STATE_THEIR_LENGTH or (kind == "mp3" and self._source.has_mp3_length)
        self._stated_s = _stated_seconds(container, stream) if stated else 0.0
        return self._decode(container, stream)

    def _decode(self, container: "av.container.InputContainer", stream: "av.AudioStream") -> Iterator["av.AudioFrame"]:
        """Yields the decoded frames. Damaged packets are skipped, and noted for `remarks`."""
        import av

        try:
            for packet in container.demux(stream):
                try:
                    yield from (frame for frame in packet.decode() if frame.samples)
                except av.FFmpegError:
                    self._damaged |= not NOT_AUDIO.match(bytes(packet))
        except (av.FFmpegError, IndexError):  # IndexError: PyAV's, when a new stream appears part way.
            self._damaged = True
        # A first or last Ogg page that fails its checksum leaves no gap in the timestamps, only a logged error.
        self._damaged |= container.format.name == "ogg" and self._has_logged_errors()

    def _has_logged_errors(self) -> bool:
        import av.logging

        return av.logging.get_last_error()[0] != self._errors_at_open

    def _at_one_rate(self, frames: Iterator["av.AudioFrame"]) -> Iterator[Audio]:
        """Yields stereo at `self.rate`. Joined files and recorded calls may change their rate or channels part way."""
        runs = itertools.groupby(frames, lambda frame: (frame.sample_rate, frame.format.name, frame.layout.name))
        for (rate, *_), run in runs:
            if rate == self.rate:
                yield from self._stereo(run)
                continue
            import soxr

            resampler = soxr.ResampleStream(rate, self.rate, 2)
            yield from map(resampler.resample_chunk, self._stereo(run))
            yield resampler.resample_chunk(np.zeros((0, 2), np.float32), last=True)

    def _stereo(self, frames: Iterator["av.AudioFrame"]) -> Iterator[Audio]:
        """Yields each frame as stereo. A gap in the timestamps becomes silence, to keep in time with video."""
        due_s = None
        names: list[str] = []
        for frame in frames:
            names = names or [channel.name for channel in frame.layout.channels]
            seconds = frame.samples / frame.sample_rate
            gap_s = 0.0 if due_s is None or frame.time is None else frame.time - due_s
            due_s = None if frame.time is None else frame.time + seconds
            if gap_s > SHORTEST_GAP_S:
                # A browser leaves gaps on purpose. After damage, FFmpeg reports an error and skips ahead.
                skipped = self._exact or self._has_logged_errors()
                self._damaged |= skipped
                self._stated_s -= 0 if skipped else gap_s
                if gap_s < LONGEST_GAP_S:
                    yield np.zeros((round(gap_s * frame.sample_rate), 2), np.float32)
            self._decoded_s += seconds
            yield to_stereo(_samples(frame), names, self.chosen)


def _stated_seconds(container: "av.container.InputContainer", stream: "av.AudioStream") -> float:
    if stream.duration and stream.time_base:
        return float(stream.duration * stream.time_base)
    start_s = float((stream.start_time or 0) * (stream.time_base or 0))
    if end := re.fullmatch(r"(\d+):(\d+):(\d+\.?\d*)", stream.metadata.get("DURATION", "")):  # Matroska's tag.
        return 3600 * float(end[1]) + 60 * float(end[2]) + float(end[3]) - start_s
    return (container.duration or 0) / 1e6 - start_s if len(container.streams) == 1 else 0.0


def _samples(frame: "av.AudioFrame") -> Any:
    """Returns an FFmpeg frame's samples as float32, frames by channels, with full scale at 1."""
    samples = frame.to_ndarray()
    samples = samples.T if frame.format.is_planar else samples.reshape(frame.samples, -1)
    if samples.dtype.kind == "f":
        return samples if samples.dtype == np.float32 else samples.clip(-1e30, 1e30).astype(np.float32)
    full_scale = 2.0 ** (frame.format.bits - 1)
    return samples.astype(np.float32) / full_scale - (1 if samples.dtype.kind == "u" else 0)
