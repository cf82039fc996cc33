"""The state in words, for the terminal of a running dp and for `dp status`."""

from itertools import chain, repeat
from typing import cast

import attrs

from dp.state.condition import silence_cause
from dp.state.devices import NONE, VIRTUAL_SOURCE_LABEL, Devices, default_now
from dp.state.events.chain import is_loaded
from dp.state.model import SLOT_LABELS, AppState
from dp.state.outputs import OUTPUTS, Kind
from dp.state.snapshot import Level, Telemetry, devices_in_use, snapshot

METER_RANGE_DB = 60


def _meter(label: str, level: Level, width: int) -> str:
    filled = round(width * min(1, max(0, 1 + level.peak_db / METER_RANGE_DB)))
    return f"{label} [{'#' * filled:.<{width}}] {level.peak_db:4.0f} dB"


def heads_up_line(state: AppState, telemetry: Telemetry, columns: int) -> str:
    """The status line of `dp keys`: the timing, then each lane's key, in brackets while it is down.

    A lane with a hold effect also shows its depth. If room is short, the lanes in use come first.
    """
    stream, down = state.status.stream, state.status.keys.down
    condition = "PANIC  " if state.panic is not None else "" if state.paths.output else "MUTED  "
    timing = f"{stream.block} frames {telemetry.latency_ms:.1f} ms" if stream else "NO AUDIO"
    head = f"{condition}{timing}  dropouts {telemetry.xruns}  voices {telemetry.voices:<2} "
    lanes = []
    for lane, depth in zip(state.setup.profiles.active.lanes, chain(telemetry.hold_depths, repeat(0.0)), strict=False):
        label = lane.key.upper() or lane.name
        text = (f"[{label}]" if lane.name in down else f" {label} ") + (f"{depth:4.0%} " if lane.hold else "")
        lanes.append((lane.name in down or depth > 0, text))
    if len(head) + sum(len(text) for _, text in lanes) >= columns:
        lanes.sort(key=lambda lane: not lane[0])
    return (head + "".join(text for _, text in lanes))[: columns - 1]


def level_line(state: AppState, telemetry: Telemetry, columns: int) -> str:
    if state.status.keys.alone:
        return heads_up_line(state, telemetry, columns)
    if state.panic is not None:
        condition = "PANIC"
    elif state.status.stream is None:
        condition = "NO AUDIO"
    elif state.input_muted or not state.paths.output:
        condition = "MUTED"
    elif silence_cause(state):
        condition = "SILENT"
    else:
        condition = SLOT_LABELS[state.setup.active_slot] if state.setup.active_slot >= 0 else ""
    width = min(24, max(4, (columns - 56) // 2))
    meters = f"{_meter('in', telemetry.input, width)}  {_meter('out', telemetry.output, width)}"
    return f"{meters}  {condition:8} load {telemetry.load_percent:3.0f}%"[: columns - 1]


def _device(state: AppState, devices: Devices, side: str) -> str:
    name: str = getattr(devices, side)
    return f"{name} ({now})" if (now := default_now(state.status.available, devices.host_api, name, side)) else name


def chat_line(on: bool, listeners: tuple[str, ...]) -> str:
    heard_by = f"{', '.join(listeners)} {'are' if len(listeners) > 1 else 'is'} listening"
    if not on:
        return f"{VIRTUAL_SOURCE_LABEL} is off" + f", and silent. It stays because {heard_by}" * bool(listeners)
    return f"{VIRTUAL_SOURCE_LABEL} is on, and {heard_by if listeners else 'no application is listening'}"


def route_line(state: AppState) -> str:
    devices, stream = devices_in_use(state), state.status.stream
    source = "key sounds" if state.status.keys.alone else _device(state, devices, "input")
    targets = [_device(state, devices, "output")] * (devices.output != NONE)
    targets += [VIRTUAL_SOURCE_LABEL] * bool(state.status.virtual_pipe)
    targets += [OUTPUTS["stream"].label] * any(output.kind == "stream" for output in snapshot(state).sends)
    return f"{source} -> {' and '.join(targets) or NONE} at {stream.rate} Hz, {stream.block} frames" if stream else ""


def remote_address(state: AppState) -> str:
    return f"http://127.0.0.1:{state.status.http_port}" if state.status.http_port else ""


def _key_sounds(state: AppState, telemetry: Telemetry) -> str:
    profile, keys = state.setup.profiles.active, state.status.keys
    keyboard = "listening to the keyboard" if keys.listening else keys.problem or "not listening to the keyboard"
    lanes = len(profile.lanes)
    return f"{profile.name}, {lanes} lane{'s' * (lanes != 1)}, {telemetry.voices} playing, {keyboard}"


def status_report(state: AppState, telemetry: Telemetry) -> str:
    setup = state.setup
    effects = [
        effect.label(state.catalogue)
        + " (bypassed)" * effect.bypassed
        + (" (NOT RUNNING)" if effect.active else " (not active)") * (not is_loaded(state, effect))
        for effect in setup.chain
    ]
    paths = [
        f"{OUTPUTS[cast(Kind, path)].button} {'on' if on else 'off'}" for path, on in attrs.asdict(state.paths).items()
    ]
    dropouts = f"{telemetry.xruns} dropout{'s' * (telemetry.xruns != 1)}"
    rows = {
        "Audio": route_line(state) or state.status.stream_problem or "starting",
        "Levels": level_line(state, telemetry, 100),
        "Chain": (", ".join(effects) or "empty") + " (all bypassed)" * setup.master_bypass,
        "Outputs": ", ".join(paths) + ", recording" * state.recording,
        "Volume": f"input {setup.input_gain:g}, output {setup.output_volume:g}",
        "Timing": f"{telemetry.latency_ms:.1f} ms of delay, {dropouts} in the last minute",
    }
    if cause := silence_cause(state):
        rows["Silent"] = cause
    if state.status.sound_server:
        rows["Server"] = state.status.sound_server
        rows["Chat"] = chat_line(bool(state.status.virtual_pipe), state.status.virtual_listeners)
    if state.status.keys.alone:
        rows |= {"Chain": "not used by dp keys", "Outputs": paths[0] + ", recording" * state.recording}
    elif state.desk.enabled:
        kinds = [track.kind for track in setup.mixer.tracks]
        tracks, buses = kinds.count("audio"), len(kinds) - kinds.count("audio")
        rows["Mixer"] = f"on, {tracks} track{'s' * (tracks != 1)} and {buses} bus{'es' * (buses != 1)}"
    if state.plays_keys:
        rows["Keys"] = _key_sounds(state, telemetry)
    if remote := remote_address(state):
        rows["Remote"] = remote
    if state.preferences.network.enabled:
        rows["Network"] = ", ".join(state.status.network.addresses) or state.status.network.problem or "starting"
    return "\n".join(f"{label:7} {text}" for label, text in rows.items())
