"""Runs the installed dp command."""

import contextlib
import http.client
import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import soundfile
from websockets.sync.client import connect

from dp.client import Client, NotRunningError
from dp.io.formats.settings import SettingsFile
from dp.state.model import Preferences, Settings
from dp.state.osc import Osc
from tests.support.sound import RATE, tone
from tests.support.waiting import eventually

WINDOWS = sys.platform == "win32"
DP = Path(sys.executable).with_name("dp.exe" if WINDOWS else "dp")
WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw7")[2:])
# Below the range that the system hands out, and apart for each test process.
_ports = itertools.count(10000 + WORKER * 2000 + 2, 8)


class Product(contextlib.ExitStack):
    def __init__(self, home):
        super().__init__()
        self.home, self.config = home, home / "config"
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "PULSE_", "DISPLAY", "WAYLAND"))}
        self.env = inherited | {
            "HOME": str(home),
            "LANGUAGE": "en",
            "USERPROFILE": str(home),
            "TMPDIR": str(home),
            "JACK_DEFAULT_SERVER": f"dp-test-{WORKER}",
            "DP_RING_NAME": f"dp-test-{os.urandom(6).hex()}",
            "XDG_RUNTIME_DIR": str(home),
            "JACK_NO_AUDIO_RESERVATION": "1",
        }
        if WINDOWS:  # Under Wine, these lead to the desktop that the tests run on.
            self.env |= {name: os.environ[name] for name in ("DISPLAY", "XDG_RUNTIME_DIR") if name in os.environ}
        self.process = None

    def command(self, *words, check=True):
        result = subprocess.run(
            [DP, *map(str, words)], env=self.env, cwd=self.home, capture_output=True, text=True, timeout=120
        )
        assert "Traceback" not in result.stderr, result.stderr
        assert not check or result.returncode == 0, result.stderr
        return result

    def here(self, command, *words, check=True):
        """A command on this product's config folder."""
        return self.command(command, "--config-dir", self.config, *words, check=check)

    def choose_ports(self):
        if not (self.config / "settings.json").exists():
            self.config.mkdir(exist_ok=True)
            port = next(_ports)
            preferences = Preferences(websocket_port=port, http_port=port + 1, osc=Osc(port=port + 7))
            SettingsFile(self.config).save(Settings(preferences=preferences))

    def start(self, *words, wait_for_audio=True, headless=True):
        self.choose_ports()
        self.output = self.home / "output.txt"
        with self.output.open("w") as output:
            command = [DP, "run", *["--headless"] * headless, "--config-dir", self.config, *map(str, words)]
            self.process = subprocess.Popen(command, env=self.env, cwd=self.home, stdout=output, stderr=output)
        self.callback(self._end, self.process)

        def answers():
            assert self.process.poll() is None, self.output.read_text()
            self.client = Client.find(self.config)
            self.status = self.client.state().status
            return self.status.stream or not wait_for_audio

        eventually(answers, unless=NotRunningError)
        return self.client

    def stop(self):
        self.client.act("quit") if WINDOWS else self.process.terminate()  # There, to terminate is to kill.
        assert self.process.wait(10) == 0
        assert "Traceback" not in self.output.read_text()

    def _end(self, process):
        process.terminate()
        try:
            process.wait(10)
        finally:
            process.kill()
        log = self.config / "dp.log"
        assert not log.exists() or b"Traceback" not in log.read_bytes(), log.read_text("utf-8")

    def child(self, module):
        children = psutil.Process(self.process.pid).children(recursive=True)
        with contextlib.suppress(psutil.NoSuchProcess):
            return next((child for child in children if module in child.cmdline()), None)

    def http(self, path, method="GET", body=None, headers=()):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.client.port, timeout=20)) as link:
            link.request(method, path, body, dict(headers))
            response = link.getresponse()
            self.headers = response.headers
            return response.status, json.loads(response.read() or "null")

    def legacy(self):
        return self.http("/api/status")[1]["data"]

    def websocket(self, path="/", **options):
        return connect(f"ws://127.0.0.1:{self.status.websocket_port}{path}", proxy=None, max_queue=None, **options)

    def notices(self):
        return " ".join(notice.text for notice in self.client.state().status.notices)

    def spawn(self, *words, **options):
        """Another program in this product's home, ended with it."""
        process = self.enter_context(subprocess.Popen(list(map(str, words)), env=self.env, cwd=self.home, **options))
        self.callback(process.terminate)
        return process

    def start_as_wire(self, *words, **options):
        """With an empty chain, so that a tone gets through."""
        self.start(*words, **options).act("switch_preset_slot", slot=0)
        return self.client

    def tone_file(self, hz=400):
        soundfile.write(self.home / "tone.wav", tone(1, hz), RATE, "FLOAT")
        return "file:tone.wav"

    def tail(self, path, seconds=0.25):
        """The end of a WAV file that is being written, once there is that much more of it."""

        def frames():
            return soundfile.info(self.home / path).frames

        start, count = eventually(frames, unless=soundfile.LibsndfileError), round(seconds * RATE)
        eventually(lambda: frames() >= start + count)
        return soundfile.read(self.home / path, count, start)[0]
