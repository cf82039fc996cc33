"""Writes dp/audio/data/demo.ogg. It needs Debian's pocketsphinx-testdata."""

from pathlib import Path

import numpy as np
import soundfile
import soxr

from dp.audio.inputs.player import DEMO_VOICE

READINGS = Path("/usr/share/pocketsphinx/test/data/librivox")
RATE = 48000

pause = np.zeros(RATE)
parts = []
for path in sorted(READINGS.glob("*.wav"))[:3]:
    samples, rate = soundfile.read(path)
    parts += [soxr.resample(samples - samples.mean(), rate, RATE), pause]
voice = np.concatenate(parts)

# A fan: noise that falls off above 300 Hz, over mains hum.
spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(len(voice)))
fan = np.fft.irfft(spectrum / np.hypot(1, np.fft.rfftfreq(len(voice), 1 / RATE) / 300), len(voice))
hum = np.sin(2 * np.pi * 100 * np.arange(len(voice)) / RATE)
mix = 0.03 * voice / voice.std() + 0.007 * fan / fan.std() + 0.003 * hum
with soundfile.SoundFile(DEMO_VOICE, "w", RATE, 1) as file:
    for piece in np.array_split(mix, 100):
        file.write(piece)
