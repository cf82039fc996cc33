"""A desktop of the test's own: real sound servers from build/servers, with stand-in microphones and outputs."""

import contextlib
import itertools
import json
import signal
import subprocess
import sysconfig
import threading
from pathlib import Path

import numpy as np
import soundfile

from tests.support.sound import RATE, is_tone, tone
from tests.support.waiting import eventually

SERVERS = Path(__file__).parents[2] / "build" / "servers"
LEVEL, CHUNK = 0.2, RATE // 10
_numbers = itertools.count()


def unpacked(name):
    """The folders of programs, libraries and data of one server."""
    usr = SERVERS / name / "usr"
    assert usr.is_dir(), f"{usr} is missing: run scripts/unpack-servers"
    return usr / "bin", usr / "lib" / sysconfig.get_config_var("MULTIARCH"), usr / "share"


class Listener:
    """Records a source as a chat application does: through PulseAudio's API, and willing to be moved."""

    def __init__(self, desktop, source, name="Chat", channels=2):
        self._path, self._channels = desktop.product.home / f"heard-{next(_numbers)}.f32", channels
        form = ["--format=float32le", f"--rate={RATE}", f"--channels={channels}", "--latency-msec=30"]
        with self._path.open("wb") as file:
            self.process = desktop.spawn("parec", "-d", source, f"--client-name={name}", *form, stdout=file)

    @property
    def position(self):
        return self._path.stat().st_size // (4 * self._channels)

    def since(self, position):
        samples = np.fromfile(self._path, "<f4", offset=4 * self._channels * position)
        return samples[: len(samples) // self._channels * self._channels].reshape(-1, self._channels)

    def hear(self, frames=CHUNK):
        """What comes next."""
        start = self.position
        eventually(lambda: self.position >= start + frames)
        return self.since(start)[:frames]

    def wait_for_tone(self, hz, level=LEVEL):
        eventually(lambda: is_tone(self.hear(), hz, level))

    def wait_for_silence(self):
        """Returns the position from which it was silent."""
        eventually(lambda: not self.hear().any())
        return self.position

    def close(self):
        self.process.terminate()
        self.process.wait()


class Desktop(contextlib.ExitStack):
    def __init__(self, product):
        super().__init__()
        self.product = product
        # pactl makes this folder too, and pipewire-pulse exits if pactl does so between its stat and its mkdir.
        (product.home / "pulse").mkdir(mode=0o700, exist_ok=True)

    def spawn(self, *words, **options):
        """Its standard error is the test's, so that pytest shows it with a failure."""
        process = self.product.spawn(*words, **{"stdout": subprocess.DEVNULL, **options})
        self.callback(process.terminate)
        return process

    def run(self, *words):
        """Its output, or None if it failed."""
        done = subprocess.run(list(map(str, words)), env=self.product.env, capture_output=True, text=True, timeout=30)
        return None if done.returncode else done.stdout

    def pactl_list(self, what):
        return json.loads(self.run("pactl", "--format=json", "list", what) or "[]")

    def sources(self):
        return {source["description"]: source["name"] for source in self.pactl_list("sources")}

    def set_default(self, kind, name):
        eventually(lambda: self.run("pactl", f"set-default-{kind}", name) is not None)
        eventually(lambda: self.run("pactl", f"get-default-{kind}") == f"{name}\n")

    def listen(self, source, **options):
        return Listener(self, source, **options)

    def play(self, application, hz, sink=None):
        """An application that plays a tone, on the default output unless told."""
        target = [f"--device={sink}"] if sink else []
        return self.spawn("paplay", f"--client-name={application}", "--latency-msec=200", *target, self.tone_file(hz))

    def tone_file(self, hz):
        """Longer than any test."""
        if not (path := self.product.home / f"tone-{hz}.wav").exists():
            soundfile.write(path, np.tile(tone(1, hz, LEVEL)[:, 0], 240), RATE, "PCM_16")
        return path


class PulseAudioDesktop(Desktop):
    """A microphone is a source remapped from a null sink, its room, into which a tone is played."""

    def __init__(self, product):
        super().__init__(product)
        programs, libraries, _ = unpacked("pulseaudio")
        (modules,) = libraries.parent.glob("pulse-*/modules")
        found = f"LD_LIBRARY_PATH={libraries}:{libraries}/pulseaudio:{modules}"
        self._command = ["env", found, programs / "pulseaudio", "-n", "--exit-idle-time=-1", "-p", modules]
        self._modules = {}

    def start(self):
        self._daemon = self.spawn(*self._command, "--disable-shm", "--load=module-native-protocol-unix")
        eventually(lambda: self.run("pactl", "info"))
        return self

    def stop(self):
        self._daemon.terminate()
        self._daemon.wait()

    def plug_output(self, name, description):
        self._load(name, "null-sink", f"sink_name={name} rate={RATE} norewinds=1", "sink", description)

    def plug_microphone(self, name, description, hz):
        if f"room-{name}" not in [sink["name"] for sink in self.pactl_list("sinks")]:
            self.plug_output(f"room-{name}", f"Room of {name}")
            self.play("Room", hz, f"room-{name}")
        self._load(name, "remap-source", f"source_name={name} master=room-{name}.monitor", "source", description)

    def unplug(self, name):
        assert self.run("pactl", "unload-module", self._modules.pop(name)) is not None

    def _load(self, name, module, arguments, kind, description):
        properties = f"{kind}_properties=\"device.description='{description}'\""
        self._modules[name] = int(self.run("pactl", "load-module", f"module-{module}", arguments, properties))


class PipeWireDesktop(Desktop):
    """`release` is "pipewire", the distribution's own, or "pipewire-backports", the current one."""

    def __init__(self, product, release):
        super().__init__(product)
        programs, libraries, data = unpacked(release)
        product.env |= {
            "PATH": f"{programs}:{product.env['PATH']}",
            "LD_LIBRARY_PATH": f"{libraries}:{libraries}/pipewire-0.3",
            "SPA_PLUGIN_DIR": f"{libraries}/spa-0.2",
            "PIPEWIRE_MODULE_DIR": f"{libraries}/pipewire-0.3",
            "PIPEWIRE_CONFIG_DIR": f"{data}/pipewire",
            "WIREPLUMBER_CONFIG_DIR": f"{data}/wireplumber",
            "WIREPLUMBER_DATA_DIR": f"{data}/wireplumber",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={product.home}/bus",
        }
        for modules in libraries.glob("wireplumber-*"):  # An installed library finds its own.
            product.env["WIREPLUMBER_MODULE_DIR"] = str(modules)
        self._daemons, self._players, self._closing = [], {}, False
        self.spawn("dbus-daemon", "--session", "--nofork", f"--address=unix:path={product.home}/bus")
        eventually((product.home / "bus").exists)

    def start(self):
        self.server = self.spawn("pipewire")
        self._daemons = [self.server]
        eventually(lambda: self.run("pw-cli", "info", 0))
        self._daemons += [self.spawn("wireplumber"), self.spawn("pipewire-pulse")]
        eventually(lambda: self.run("pactl", "info"))
        return self

    def stop(self):
        for player in self._players.values():
            player.kill()
        for daemon in reversed(self._daemons):
            daemon.terminate()
            daemon.wait()

    def set(self, key, value):
        assert self.run("pw-metadata", "-n", "settings", 0, key, value) is not None

    def plug_output(self, name, description, position="FL FR"):
        self._create(name, description, f"media.class=Audio/Sink audio.position=[{position}]")

    def plug_microphone(self, name, description, hz=None, priority=2000):
        """With no `hz`, it gives zeros, as one that is muted does."""
        self._create(
            name, description, f"media.class=Audio/Source/Virtual audio.position=[MONO] priority.session={priority}"
        )
        if hz:
            self.sound(name, hz)

    def sound(self, microphone, hz):
        player = ["pw-play", "--target=0", "-P", f"{{ node.name=air-{microphone} }}", self.tone_file(hz)]
        self._players[microphone] = process = self.spawn(*player)
        self.link(f"air-{microphone}:output_MONO", f"{microphone}:input_MONO")

        def restart_if_it_crashes():
            """pw-play 0.3.65 sometimes crashes when the graph changes its driver."""
            if process.wait() == -signal.SIGSEGV and not self._closing:
                with contextlib.suppress(AssertionError):
                    self.sound(microphone, hz)

        threading.Thread(target=restart_if_it_crashes, daemon=True).start()

    def __exit__(self, *details):
        self._closing = True
        return super().__exit__(*details)

    def link(self, source, target):
        eventually(lambda: self.run("pw-link", source, target) is not None)

    def unplug(self, name):
        assert self.run("pw-cli", "destroy", name) is not None
        if player := self._players.pop(name, None):
            player.terminate()
            player.wait()

    def _create(self, name, description, properties):
        node = f'factory.name=support.null-audio-sink node.name={name} node.description="{description}"'
        assert self.run("pw-cli", "create-node", "adapter", f"{{ {node} {properties} object.linger=true }}") is not None
        eventually(lambda: f"{name}:" in self.run("pw-link", "--output"))
