"""Makes the kinds of file that phones, recorders, browsers and OBS write."""

import io
from fractions import Fraction

import av
import numpy as np


class Pipe(io.BytesIO):
    """A writer cannot go back to fill in a length."""

    def seekable(self):
        return False


def encoded(audio, container, codec, rate=48000, layout=None, piped=False, video=False, tracks=1, gap_s=0, **options):
    """The file's bytes. `audio` is frames by channels. The timestamps skip `gap_s` half way through."""
    layout = layout or {1: "mono", 2: "stereo"}[audio.shape[1]]
    target = Pipe() if piped else io.BytesIO()
    with av.open(target, "w", container, container_options=options) as file:
        picture = file.add_stream(video, 5, width=32, height=32) if video else None
        streams = [file.add_stream(codec, rate, layout=layout) for _ in range(tracks)]
        if picture:
            for _ in range(5 * len(audio) // rate + 5):  # It outlasts the sound.
                file.mux(picture.encode(av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8))))
            file.mux(picture.encode())
        for stream in streams:
            for start in range(0, len(audio), 960):
                samples = np.ascontiguousarray(audio[start : start + 960], np.float32).reshape(1, -1)
                frame = av.AudioFrame.from_ndarray(samples, "flt", layout)
                frame.sample_rate, frame.time_base = rate, Fraction(1, rate)
                frame.pts = start + (round(gap_s * rate) if start >= len(audio) // 2 else 0)
                file.mux(stream.encode(frame))
            file.mux(stream.encode())
    return target.getvalue()
