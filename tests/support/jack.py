"""A real JACK server, and sound cards for it that play a signal and keep what comes back."""

import contextlib
import subprocess
import threading
from pathlib import Path

import jack
import numpy as np

from tests.support.waiting import eventually

jack.set_error_function(lambda _: None)
jack.set_info_function(lambda _: None)


class JackServer(contextlib.ExitStack):
    def __init__(self, env):
        super().__init__()
        self._env, self.name = env, env["JACK_DEFAULT_SERVER"]

    def start(self, rate=48000, block=512, realtime=False):
        # Synchronous mode waits for a late client, so a busy machine slows the audio and loses none of it.
        command = (
            f"jackd -n {self.name} {'-R -P 70' if realtime else '-S -t 50 -r'} -d dummy -r {rate} -p {block}".split()
        )
        self.process = subprocess.Popen(command, env=self._env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.callback(self.process.wait)
        self.callback(self.process.terminate)
        eventually(lambda: self.connect("waiting").close() or True, unless=jack.JackOpenError)
        return self

    def connect(self, name):
        return jack.Client(name, use_exact_name=True, no_start_server=True, servername=self.name)

    def card(self, name, playing, channels=2):
        return self.enter_context(Card(self.connect(name), playing, channels))


class Card(contextlib.AbstractContextManager):
    def __init__(self, client, playing, channels):
        self._client, self.playing = client, playing
        self._captures = [client.outports.register(f"capture_{n + 1}") for n in range(channels)]
        self._playbacks = [client.inports.register(f"playback_{n + 1}") for n in range(channels)]
        self._position, self._blocks = 0, []
        self._leaving, self._left = False, threading.Event()
        client.set_process_callback(self._cycle)
        client.activate()

    def _cycle(self, frames):
        if self._leaving:
            self._thread = Path(f"/proc/self/task/{threading.get_native_id()}")
            self._left.set()
            raise jack.CallbackExit
        self._process(frames)

    def _process(self, frames):
        heard = np.stack([port.get_array() for port in self._playbacks], axis=1)
        played = self.playing.take(range(self._position, self._position + frames), axis=0, mode="wrap")
        self._position += frames
        for channel, port in enumerate(self._captures):
            port.get_array()[:] = played[:, channel % played.shape[1]]
        self._blocks.append((played, heard))

    def record(self, seconds, meanwhile=lambda: None):
        """Returns what was played and what was heard: all through `meanwhile`, and for `seconds` after."""
        self._blocks = blocks = []
        meanwhile()
        wanted = len(blocks) + seconds * self._client.samplerate / self._client.blocksize
        eventually(lambda: len(blocks) >= wanted, 20 + 3 * seconds)
        return tuple(map(np.concatenate, zip(*blocks[:], strict=True)))

    def peak(self):
        return np.abs(self.record(0.05)[1]).max()

    def unplug(self):
        """JACK would cancel the callback's thread, and one that is taking the GIL then leaves it locked for good."""
        self._leaving = True
        if self._left.wait(1):  # A dead server calls nobody.
            eventually(lambda: not self._thread.exists())
        self._client.close()

    def __exit__(self, *_):
        self.unplug()
