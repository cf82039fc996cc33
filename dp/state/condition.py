"""The on-air status: one word, such as "on air" or "muted", and a line that explains it."""

from typing import Literal

from dp.language import N_
from dp.state.devices import NONE, VIRTUAL_MUTED
from dp.state.latest import once_per_state
from dp.state.mix import Mix
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.state.outputs import OUTPUTS, VIRTUAL, Kind, Output
from dp.state.snapshot import snapshot

Condition = Literal["panic", "muted", "lost", "idle", "on air", "silent"]
VIRTUAL_LOOP = N_("dp's input is its own dp Microphone, which is silenced so that it cannot feed back")
VIRTUAL_LOOP_ADVICE = N_("Make a real microphone the system's default input, or choose another input.")


def outputs_reached(mix: Mix, track: int) -> set[Output]:
    """Returns the outputs that a track reaches through routing and mutes.

    Faders are ignored, since a pre-fader send passes them.
    """
    tracks, reached, unvisited = {track.id: track for track in mix.tracks}, set(), [track]
    while unvisited:
        if (id := unvisited.pop()) not in reached and id not in mix.muted:
            reached.add(id)
            unvisited += tracks[id].targets
    return {output for output, sources in mix.feeds.items() if any(source.track in reached for source in sources)}


@once_per_state
def listeners(state: AppState) -> tuple[Kind, ...]:
    """The kinds of output where others could hear the voice now."""
    now = snapshot(state)
    has_device = now.devices.output != NONE
    heard = {output for output, volume in now.sends.items() if volume and (output.type.link or has_device)}
    if now.mix:
        heard &= outputs_reached(now.mix, MICROPHONE)
    if state.status.virtual_muted:
        heard.discard(VIRTUAL)
    kinds = {output.kind for output in heard}
    return tuple(kind for kind, row in OUTPUTS.items() if row.on_air and kind in kinds)


def silence_cause(state: AppState) -> str:
    """Why nothing can be heard although the microphone is open, and what to do. Empty if all is well."""
    status = state.status
    if status.virtual_loop:
        return f"{VIRTUAL_LOOP}. {VIRTUAL_LOOP_ADVICE}"
    if status.virtual_muted and status.virtual_pipe and not listeners(state):
        return VIRTUAL_MUTED
    return status.input_problem


def _label(state: AppState, kind: Kind) -> str:
    applications = state.status.virtual_listeners if kind == "virtual" else ()
    return OUTPUTS[kind].label + (f" ({', '.join(applications)})" if applications else "")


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
        return N_("No microphone is open") if state.paths.output else N_("The main output is off")
    labels = ", ".join(dict.fromkeys(_label(state, kind) for kind in listeners(state)))
    return {
        "on air": N_(f"To {labels}"),
        "muted": N_("The microphone is muted") if state.input_muted else N_("Chat and the main output are off"),
        "silent": silence_cause(state),
        "panic": N_("Every output is silent"),
        "lost": N_("Waiting for the same device"),
        "idle": N_("The voice reaches no output") if state.desk.enabled else N_("No output is chosen"),
    }[condition(state)]
