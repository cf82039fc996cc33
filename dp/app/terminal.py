"""What a running dp shows in its terminal: notices, and a line of live levels."""

import contextlib
import functools
import queue
import shutil
import sys
import threading
from itertools import chain, repeat

import anyio
import attrs

from dp.state.events.chain import is_loaded
from dp.state.model import SLOT_LABELS, AppState
from dp.state.snapshot import Level, Telemetry, devices_in_use
from dp.state.store import Store

METER_RANGE_DB = 60
REDRAW_S, PLAIN_EVERY_S = 0.1, 2


def _meter(label: str, level: Level, width: int) -> str:
    filled = round(width * min(1, max(0, 1 + level.peak_db / METER_RANGE_DB)))
    return f"{label} [{'#' * filled:.<{width}}] {level.peak_db:4.0f} dB"


def heads_up_line(state: AppState, telemetry: Telemetry, columns: int) -> str:
    """A key that is down is in brackets, and a hold effect has its depth. Lanes in use come first if room is short."""
    stream, down = state.status.stream, state.status.keys.down
    condition = "PANIC  " if state.panic is not None else "" if state.paths.output else "MUTED  "
    timing = f"{stream.block} frames {telemetry.latency_ms:.1f} ms" if stream else "NO AUDIO"
    head = f"{condition}{timing}  xruns {telemetry.xruns}  voices {telemetry.voices:<2} "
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
    else:
        condition = SLOT_LABELS[state.setup.active_slot] if state.setup.active_slot >= 0 else ""
    width = min(24, max(4, (columns - 56) // 2))
    meters = f"{_meter('in', telemetry.input, width)}  {_meter('out', telemetry.output, width)}"
    return f"{meters}  {condition:8} load {telemetry.load_percent:3.0f}%"[: columns - 1]


def _route(state: AppState) -> str:
    devices, stream = devices_in_use(state), state.status.stream
    source = "key sounds" if state.status.keys.alone else devices.input
    return f"{source} -> {devices.output} at {stream.rate} Hz, {stream.block} frames" if stream else ""


def _remote(state: AppState) -> str:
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
        + " (NOT RUNNING)" * (not is_loaded(state, effect))
        for effect in setup.chain
    ]
    paths = [f"{path} {'on' if on else 'off'}" for path, on in attrs.asdict(state.paths).items()]
    rows = {
        "Audio": _route(state) or state.status.stream_problem or "starting",
        "Levels": level_line(state, telemetry, 100),
        "Chain": (", ".join(effects) or "empty") + " (all bypassed)" * setup.master_bypass,
        "Paths": ", ".join(paths) + ", recording" * state.recording,
        "Volume": f"input {setup.input_gain:g}, output {setup.output_volume:g}",
        "Timing": f"{telemetry.latency_ms:.1f} ms of delay, {telemetry.xruns} dropouts in the last minute",
    }
    if state.status.keys.alone:
        rows |= {"Chain": "not used by dp keys", "Paths": paths[0] + ", recording" * state.recording}
    elif state.desk.enabled:
        kinds = [track.kind for track in setup.mixer.tracks]
        tracks, buses = kinds.count("audio"), len(kinds) - kinds.count("audio")
        rows["Mixer"] = f"on, {tracks} track{'s' * (tracks != 1)} and {buses} bus{'es' * (buses != 1)}"
    if state.plays_keys:
        rows["Keys"] = _key_sounds(state, telemetry)
    if remote := _remote(state):
        rows["Remote"] = remote
    if state.preferences.network.enabled:
        rows["Network"] = ", ".join(state.status.network.addresses) or state.status.network.problem or "starting"
    return "\n".join(f"{label:7} {text}" for label, text in rows.items())


class _Printer:
    """Prints on a thread. A terminal that is paused, full or gone must never hold up panic."""

    def __init__(self) -> None:
        self._waiting: queue.Queue[str] = queue.Queue(100)
        threading.Thread(target=self._print, daemon=True).start()

    def put(self, text: str, only_if_idle: bool) -> None:
        with contextlib.suppress(queue.Full):
            if not (only_if_idle and self._waiting.unfinished_tasks):
                self._waiting.put_nowait(text)

    def _print(self) -> None:
        while True:
            text = self._waiting.get()
            with contextlib.suppress(OSError):
                print(text, end="", flush=True)
            self._waiting.task_done()


_printer = functools.cache(_Printer)


def say(text: str) -> None:
    wipe = f"\r{' ' * (shutil.get_terminal_size().columns - 1)}\r" if _is_terminal() else ""
    _printer().put(f"{wipe}{text}\n", only_if_idle=False)


@functools.cache
def _is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


async def show_news(store: Store) -> None:
    last_notice, last_route = -1, ""
    async for notices, route in store.watch(lambda state: (state.status.notices, _route(state))):
        for notice in notices:
            if notice.id > last_notice:
                last_notice = notice.id
                say(notice.text)
        if route and route != last_route:
            say(route)
        last_route = route


async def show_addresses(store: Store) -> None:
    await store.until(lambda state: bool(_remote(state) or state.status.network.addresses))
    if remote := _remote(store.state):
        say(f"The remote is at {remote}. For a phone or tablet, run: dp pair")
    async for addresses in store.watch(lambda state: state.status.network.addresses):
        if addresses:
            say(f"Network access is on, at {', '.join(addresses)}")


async def show_levels(store: Store, only_on_a_terminal: bool) -> None:
    """Redraws one line on a terminal. Anywhere else it prints a new one now and then."""
    interactive = _is_terminal()
    while interactive or not only_on_a_terminal:
        await anyio.sleep(REDRAW_S if interactive else PLAIN_EVERY_S)
        columns = shutil.get_terminal_size().columns
        line = level_line(store.state, store.telemetry, columns)
        _printer().put(f"\r{line:{columns - 1}}" if interactive else f"{line}\n", only_if_idle=True)
