"""Plays one file on the default output, in a process of its own, and reports how that went."""

import contextlib

import soundfile
import soxr

from dp.ipc.parent import Parent, ParentGoneError


def _play(parent: Parent, path: str) -> None:
    import sounddevice

    samples, rate = soundfile.read(path, dtype="float32")
    try:
        device = sounddevice.query_devices(kind="output")
        samples = soxr.resample(samples, rate, device["default_samplerate"])
        sounddevice.play(samples[:, : device["max_output_channels"]], device["default_samplerate"], latency="high")
    except sounddevice.PortAudioError:
        raise OSError("there is no default output to play it on") from None
    parent.receive(len(samples) / device["default_samplerate"] + 0.3)


if __name__ == "__main__":
    line = Parent()
    with contextlib.suppress(ParentGoneError):
        try:
            _play(line, line.receive(None)[0])
        except (OSError, soundfile.SoundFileError) as error:
            line.send(str(error))
