"""A real JACK server."""

import contextlib
import subprocess

import jack

from dp.ipc.jack_lock import jack_lock
from tests.support.card import Card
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
        eventually(lambda: self._connect("waiting").close() or True, unless=jack.JackOpenError)
        return self

    @contextlib.contextmanager
    def looking(self):
        """A client to ask about the graph."""
        with jack_lock():
            client = self._connect("looking")
        try:
            yield client
        finally:
            with jack_lock():
                client.close()

    def card(self, name, playing, channels=2):
        return self.enter_context(Card(self._env, name, playing, channels))

    def _connect(self, name):
        return jack.Client(name, use_exact_name=True, no_start_server=True, servername=self.name)
