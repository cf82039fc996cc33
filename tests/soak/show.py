"""dp with everything switched on, and the devices and clients around it."""

import contextlib
import subprocess

import numpy as np
import psutil

from tests.soak import recordings
from tests.soak.usage import family
from tests.support.controller import Controller
from tests.support.jack import JackServer
from tests.support.product import DP, Product
from tests.support.screen import Screen
from tests.support.sound import silence, speech, tone
from tests.support.waiting import eventually

ENGINE, MONITOR, PLUGIN, WINDOW = "dp.audio.engine", "dp.audio.monitor", "dp.effects.plugins.worker", "dp.ui_kivy"
MIDI, KEYBOARD, LISTER = "dp.io.controls.midi.process", "dp.io.controls.keyboard.lanes", "dp.audio.devices.lister"
PLUGINS = ("/usr/lib/vst3/ZamCompX2.vst3", "/usr/lib/vst/ZamEQ2-vst.so")
MAIN, COUNTER, GUEST, GROUP = 2, 3, 4, 5
FADER_CC, KICK_KEY = 7, 40
TIMEOUT_S = 60


def until(condition, what):
    try:
        return eventually(condition, TIMEOUT_S, unless=(psutil.Error, OSError))
    except AssertionError:
        raise AssertionError(f"waited {TIMEOUT_S} s for {what}") from None


class Show(contextlib.ExitStack):
    def __init__(self, home, screens):
        """`screens` adds the window and two browsers."""
        super().__init__()
        self.screens, self.pages, self.retries = screens, [], 0
        self.product, self.folder = self.enter_context(Product(home)), home / "recordings"

    def start(self):
        product = self.product
        jack = self.enter_context(JackServer(product.env)).start(block=1024)
        self.screen = Screen(product, "800x480")
        product.env["DP_WINDOW_SIZE"] = "800x480"
        counter = recordings.counter(3)
        voice = np.resize(speech(), counter.shape)
        signals = {"card": np.hstack([voice, counter]), "guest": tone(1, 500, 0.02)}
        signals |= {"phones": silence(1), "stream": silence(1)}
        self.cards = {name: jack.card(name, audio, audio.shape[1]) for name, audio in signals.items()}
        self.card, self.controller = self.cards["card"], self.enter_context(Controller(jack))
        self.client = product.start("--host-api", "JACK", "--input", "card", "--output", "card")
        self.callback(product.close)  # Before its devices go.
        product.spawn(DP, "receive", "--host-api", "JACK", "--output", "stream", stderr=subprocess.DEVNULL)
        self._switch_everything_on()
        if self.screens:
            self._open_browsers()

    def _switch_everything_on(self):
        act = self.client.act
        act("set_preferences", recording_folder=str(self.folder), welcomed=True)
        for path in PLUGINS:
            act("add_plugin", path=path)
        act("select_monitor", device="phones")
        act("add_track", name="Counter", input="3-4")
        act("add_track", name="Guest", input="device:guest", connected=False)
        act("add_track", kind="group")
        act("connect_track", track=GUEST, to=GROUP)
        act("add_effect", track=GROUP, kind="compressor")
        act("feed_output", track=GROUP, to="3-4")
        act("arm_track", track=COUNTER)
        fader = {"message": "cc", "number": FADER_CC, "mode": "continuous"}
        act("bind_midi", binding={**fader, "action": "set_volume", "params": {"target": "receiver"}})
        for switch in ("mixer_toggle", "monitor_toggle", "ipc_toggle", "keys_toggle"):
            act(switch, enabled=True)

    def _open_browsers(self):
        from tests.support.browser import TABLET, Browser, chromium

        self.browser = Browser(self.enter_context(chromium()))
        self.pages = [self.browser.open(self.product), self.browser.open(self.product, "#mixer", TABLET)]

    def children(self, kind):
        return family(self.product.process.pid)[kind]

    def sounding(self):
        """How many blocks with sound each output has played."""
        ways = {"output": ("card", 0), "channels 3-4": ("card", 1), "monitor": ("phones", 0), "receiver": ("stream", 0)}
        return {way: self.cards[card].sounding(pair) for way, (card, pair) in ways.items()}

    def wait_until_whole(self):
        """Every process is back, and unless panic is on, every output sounds."""
        until(lambda: (status := self.client.state().status).stream and status.monitor, "the streams")
        until(self._plugins_run, "the plugins")
        until(lambda: (status := self.client.state().status).midi.inputs and status.keys.listening, "MIDI and keys")
        if self.screens:
            until(self._window_is_open, "the window and both browsers")
        if not self.client.state().panic:
            for way, before in self.sounding().items():
                until(lambda way=way, before=before: self.sounding()[way] > before + 2, f"sound on the {way}")

    def _plugins_run(self):
        """dp disables a plugin that fails three times, and a user would then retry it."""
        state = self.client.state()
        phases = {status.id: status.phase for status in state.status.plugins}
        for index, effect in enumerate(state.setup.chain):
            if phases.get(effect.id) == "disabled":
                if state.panic:
                    return True
                self.client.act("retry_plugin", index=index)
                self.card.wait(0.5)
                self.retries += 1
        return list(phases.values()) == ["running"] * len(PLUGINS) and len(self.children(PLUGIN)) == len(PLUGINS)

    def _window_is_open(self):
        if not self.children(WINDOW):
            self.client.act("show_window")
            self.card.wait(0.5)
        return self.client.state().status.clients >= 3 and self.screen.xdotool("search", "--class", "^dp$")
