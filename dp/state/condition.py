"""The one word for whether the voice is getting out."""

from typing import Literal

from dp.state.devices import NONE
from dp.state.latest import once_per_state
from dp.state.mix import CHANNELS, STEM, Mix
from dp.state.mixer import MICROPHONE, channels_in
from dp.state.model import AppState
from dp.state.snapshot import devices_in_use, snapshot

Condition = Literal["panic", "muted", "lost", "idle", "on air", "silent"]
VIRTUAL_LOOP = "dp's input is its own dp Microphone, which is silenced so that it cannot feed back"
VIRTUAL_LOOP_ADVICE = "Make a real microphone the system's default input, or choose another input."
LISTENERS = {
    "output": "main output",
    "virtual": "dp Microphone",
    "receiver": "OBS",
    "recorder": "recording",
    CHANNELS: "device channels",
    "uxd": "UXD1",
}


def _reached_by_voice(mix: Mix) -> set[str]:
    """Routing and mutes count. A fader that is down does not, since a send may pass it."""
    tracks, reached, unvisited = {track.id: track for track in mix.tracks}, set(), [MICROPHONE]
    while unvisited:
        if (id := unvisited.pop()) not in reached and id not in mix.muted:
            reached.add(id)
            unvisited += tracks[id].targets
    return {feed for feed, sources in mix.feeds.items() if any(id in reached for id, _ in sources)}


def _kind_of(feed: str) -> str:
    return "recorder" if feed.startswith(STEM) else CHANNELS if channels_in(feed) else feed.partition(":")[0]


@once_per_state
def listeners(state: AppState) -> tuple[str, ...]:
    """The ways out where others could hear the voice now."""
    now = snapshot(state)
    real = {*now.outlets, *["output", CHANNELS] * (devices_in_use(state).output != NONE)}
    heard = {_kind_of(path) for path in real if now.sends.get(path)}
    if now.mix:
        heard &= set(map(_kind_of, _reached_by_voice(now.mix)))
    return tuple(path for path in LISTENERS if path in heard)


def silence_cause(state: AppState) -> str:
    """Why nothing can be heard although the microphone is open, and what to do. Empty if all is well."""
    return f"{VIRTUAL_LOOP}. {VIRTUAL_LOOP_ADVICE}" if state.status.virtual_loop else state.status.input_problem


def _label(state: AppState, output: str) -> str:
    applications = state.status.virtual_listeners if output == "virtual" else ()
    return LISTENERS[output] + (f" ({', '.join(applications)})" if applications else "")


def condition(state: AppState) -> Condition:
    if state.panic is not None:
        return "panic"
    if state.status.stream_problem:
        return "lost"
    if state.status.keys.alone:
        return "idle" if state.paths.output else "muted"
    if state.input_muted:
        return "muted"
    if silence_cause(state):
        return "silent"
    if listeners(state):
        return "on air"
    return "idle" if state.paths.output else "muted"


def explanation(state: AppState) -> str:
    if state.status.keys.alone and condition(state) in ("idle", "muted"):
        return "No microphone is open" if state.paths.output else "The main output is off"
    return {
        "on air": "To " + ", ".join(_label(state, path) for path in listeners(state)),
        "muted": "The microphone is muted" if state.input_muted else "The main output is off",
        "silent": silence_cause(state),
        "panic": "Every path is silent",
        "lost": "Waiting for the same device",
        "idle": "The voice reaches no output" if state.desk.enabled else "No output is chosen",
    }[condition(state)]
