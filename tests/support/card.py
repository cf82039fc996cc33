"""A JACK sound card that plays a signal in a loop and keeps what comes back.

Each is a C program in a process of its own. JACK cancels a leaving client's thread, which can leave Python's GIL locked
for good. Clients in one process also share a table of semaphores, which may go stale if one leaves as another joins.
"""

import atexit
import contextlib
import functools
import mmap
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from dp.ipc.jack_lock import jack_lock
from tests.support.waiting import eventually

CAPACITY = 2**22  # Frames: 87 s. Only what is used takes memory.
HEADER = np.dtype(
    [("channels", "u8"), ("capacity", "u8"), ("signal_frames", "u8"), ("frames", "u8"), ("sounding", "u8", 8)]
)


@functools.cache
def _program():
    program = Path(tempfile.mkdtemp(prefix="dp-card-"), "card")
    atexit.register(shutil.rmtree, program.parent)
    subprocess.run(["cc", "-O2", Path(__file__).with_name("card.c"), "-ljack", "-o", program], check=True)
    return program


class Card(contextlib.AbstractContextManager):
    def __init__(self, env, name, playing, channels):
        with tempfile.TemporaryFile(dir="/dev/shm") as file:  # conda-forge builds Python without memfd_create.
            self._env, self._name, self._file = env, name, os.dup(file.fileno())
        os.ftruncate(self._file, HEADER.itemsize + 2 * CAPACITY * channels * 4)
        memory = mmap.mmap(self._file, 0)
        self._header = np.frombuffer(memory, HEADER, 1)[0]
        self._header["channels"], self._header["capacity"] = channels, CAPACITY
        self._signal, self._heard = np.frombuffer(memory, np.float32, offset=HEADER.itemsize).reshape(2, -1, channels)
        self.play(playing)
        self.plug()

    @property
    def frames(self):
        return int(self._header["frames"])

    def sounding(self, pair):
        """How many blocks with sound that pair of channels has heard."""
        return int(self._header["sounding"][pair])

    def play(self, signal):
        self._signal[: len(signal)] = signal.take(range(self._signal.shape[1]), axis=1, mode="wrap")
        self._header["signal_frames"] = len(signal)

    def wait(self, seconds, limit=None):
        """In audio time, which a busy machine slows."""
        until = self.frames + seconds * self._rate
        eventually(lambda: self.frames >= until, limit or 60 + 10 * seconds)

    def record(self, seconds, meanwhile=lambda: None):
        """Returns what was played and what was heard: all through `meanwhile`, and for `seconds` after."""
        first = self.frames
        meanwhile()
        self.wait(seconds, limit=20 + 3 * seconds)
        frames = np.arange(first, self.frames)
        played, heard = self._signal[frames % int(self._header["signal_frames"])], self._heard[frames % CAPACITY]
        assert self.frames - first < CAPACITY, "the recording is longer than the card can keep"
        return played, heard

    def peak(self):
        return np.abs(self.record(0.05)[1]).max()

    def plug(self):
        command, pipe = [_program(), self._name, str(self._file)], subprocess.PIPE
        with jack_lock():
            self._process = subprocess.Popen(command, env=self._env, stdin=pipe, stdout=pipe, pass_fds=[self._file])
            rate = self._process.stdout.readline()
        assert rate, f"JACK did not take the card {self._name}"
        self._rate = int(rate)

    def unplug(self):
        if self._process.returncode is None:
            with jack_lock():
                self._process.communicate()

    def __exit__(self, *_):
        self.unplug()
        os.close(self._file)
