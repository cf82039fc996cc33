"""A stand-in for the Stream Deck application. It runs the built plugin and remembers what each key shows."""

import contextlib
import json
import os
import queue
import socket
import subprocess
import threading
from pathlib import Path

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

from tests.support.waiting import eventually

UUID = "app.dp.rack"
SOURCE = Path(__file__).parents[2] / "streamdeck"
BUILT = SOURCE / "build" / f"{UUID}.sdPlugin"
INFO = {
    "application": {"language": "en", "platform": "windows", "version": "6.9.0"},
    "devices": [{"id": "deck", "name": "Stand-in", "size": {"columns": 4, "rows": 2}, "type": 7}],
    "plugin": {"uuid": UUID, "version": "0.1.0.0"},
}


def unused_udp_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Control:
    """A key or a dial."""

    def __init__(self, deck, context, action, controller, settings):
        self._deck, self._controller, self.settings = deck, controller, settings
        self._address = {"action": f"{UUID}.{action}", "context": context, "device": "deck"}
        self.text = self.icon = self.state = self.level = self.page = None
        self.alerts = 0

    def send(self, event, **payload):
        usual = {"controller": self._controller, "settings": self.settings, "coordinates": {"column": 0, "row": 0}}
        self._deck.link.send(json.dumps({"event": event, **self._address, "payload": usual | payload}))

    def press(self, **payload):
        for event in ("keyDown", "keyUp") if self._controller == "Keypad" else ("dialDown", "dialUp"):
            self.send(event, **payload)

    def rotate(self, ticks):
        self.send("dialRotate", ticks=ticks, pressed=False)

    def long_touch(self):
        self.send("touchTap", hold=True, tapPos=[10, 10])

    def configure(self, **settings):
        self.settings = self.settings | settings
        self.send("didReceiveSettings")

    def shows(self, text):
        try:
            eventually(lambda: self.text == text)
        except AssertionError:
            raise AssertionError(f"it shows {self.text!r}, not {text!r}") from None
        assert (BUILT / self.icon).exists()

    def hear(self, event, payload):
        match event:
            case "setTitle":
                self.text = payload["title"]
            case "setImage":
                self.icon = payload["image"]
            case "setState":
                self.state = payload["state"]
            case "setFeedback":
                self.icon, self.level = payload["icon"], payload["indicator"]["value"]
                self.text = f"{payload['title']}\n{payload['value']}"
            case "setSettings":
                self.settings = payload
            case "sendToPropertyInspector":
                self.page = payload
            case "showAlert":
                self.alerts += 1


class Deck(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder, self._controls, self._links = folder, {}, queue.Queue()

    def start(self, dp_port, discovery_port=None, **env):
        assert BUILT.exists(), "Run scripts/streamdeck first."
        # The SDK reads its manifest from the working folder, and logs there.
        self._folder.mkdir()
        manifest = (BUILT / "manifest.json").read_text()
        (self._folder / "manifest.json").write_text(manifest)
        self._actions = {action["UUID"]: action for action in json.loads(manifest)["Actions"]}
        server = self.enter_context(serve(self._listen, "127.0.0.1", 0))
        threading.Thread(target=server.serve_forever, daemon=True).start()

        self.discovery_port = discovery_port or unused_udp_port()
        env |= {"DP_WEBSOCKET_PORT": str(dp_port), "DP_DISCOVERY_PORT": str(self.discovery_port)}
        command = ["node", BUILT / json.loads(manifest)["CodePath"], "-port", str(server.socket.getsockname()[1])]
        command += ["-pluginUUID", "plugin", "-registerEvent", "registerPlugin", "-info", json.dumps(INFO)]
        self.process = self.enter_context(subprocess.Popen(command, cwd=self._folder, env=os.environ | env))
        self.callback(self._end)
        self.link = self._links.get(timeout=20)
        return self

    def key(self, action, **settings):
        return self._place(action, "Keypad", settings)

    def dial(self, action, **settings):
        return self._place(action, "Encoder", settings)

    def announce(self, text):
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.sendto(text.encode(), ("127.0.0.1", self.discovery_port))

    def _place(self, action, controller, settings):
        assert controller in self._actions[f"{UUID}.{action}"]["Controllers"]
        context = str(len(self._controls))
        control = self._controls[context] = Control(self, context, action, controller, settings)
        control.send("willAppear")
        eventually(lambda: control.text)
        return control

    def _listen(self, link):
        assert json.loads(link.recv()) == {"event": "registerPlugin", "uuid": "plugin"}
        self._links.put(link)
        with contextlib.suppress(ConnectionClosed):
            for message in map(json.loads, link):
                self._controls[message["context"]].hear(message["event"], message.get("payload"))

    def _end(self):
        self.process.kill()
        for log in self._folder.glob("logs/*.log"):
            assert "ERROR" not in log.read_text(), log.read_text()
