"""The Snapshot that the engine plays, and the Telemetry that it sends back. Neither is logged."""

from collections.abc import Iterable, Mapping

from attrs import Factory, evolve, frozen

from dp.state.analysis import SILENCE_DB as SILENCE_DB
from dp.state.analysis import SPECTRUM_HZ as SPECTRUM_HZ
from dp.state.analysis import EffectAnalysis, Loudness
from dp.state.devices import NONE, SOUND_SERVERS, Devices, Monitor, UxdOptions, is_hardware
from dp.state.effect import Effect
from dp.state.latest import once_per_state
from dp.state.mix import Mix, mix_of
from dp.state.model import AppState, ChannelMode, Guard, PluginOptions, PluginRequest
from dp.state.noise_models import ModelName
from dp.state.outputs import (
    CHECK,
    MAIN_OUTPUT,
    MONITOR,
    RAW_CHECK,
    RAW_SPECTRUM,
    RECEIVER,
    RECORDER,
    SPECTRUM,
    STREAM,
    VIRTUAL,
    Output,
)
from dp.state.soundboard import Lane
from dp.state.speakers import cancels_echo


@frozen
class Snapshot:
    """Everything that the engine needs in order to play. The defaults pass the input to the output untouched."""

    devices: Devices
    channel_mode: ChannelMode = "stereo"
    input_gain: float = 1.0
    input_open: bool = True
    chain: tuple[Effect, ...] = ()  # Without what is bypassed.
    guard: Guard = Guard(enabled=False, headroom_enabled=False)
    sends: Mapping[Output, float] = Factory(lambda: {MAIN_OUTPUT: 1.0})  # The volume of each output that is on.
    outputs: Mapping[Output, str] = Factory(dict)  # The address of each open output that has a `link`, heard or not.
    standby: tuple[Effect, ...] = ()  # Effects to keep loaded: of every track and slot, the playing chain first.
    plugins: PluginOptions = PluginOptions()
    plugin_requests: tuple[PluginRequest, ...] = ()
    uxd: UxdOptions = UxdOptions()
    listens_to: str = ""  # The name of a shared ring to read in place of the input device.
    xrun_resets: int = 0
    mix: Mix | None = None
    lanes: tuple[Lane, ...] = ()  # The key sounds' lanes. Each has a bus that exists, or 0 with no mixer.
    press_queue: str = ""
    driver_panel_requests: int = 0
    monitor: Monitor | None = None  # Headphones that the engine drives itself, with no monitor process.
    meters_applications: bool = False
    models: tuple[ModelName, ...] = ()  # The noise removal models that are installed.
    watched_effects: tuple[int, ...] = ()
    speakers: str = ""  # What Echo Cancellation listens to, written as a track's input. Empty while it is off.


def devices_in_use(state: AppState) -> Devices:
    return state.devices_in_use


def _monitor_ring(state: AppState) -> str:
    return f"dp-monitor-{state.status.run}"


def _monitor_address(state: AppState) -> str:
    if monitor := _engine_monitor(state):
        return f"{monitor.host_api}:{monitor.output_id or monitor.output}"
    return _monitor_ring(state)


def press_queue(state: AppState) -> str:
    return f"dp-keys-{state.status.run}"


def _lanes(state: AppState, mix: Mix | None) -> tuple[Lane, ...]:
    if not state.plays_keys:
        return ()
    buses = [track for track in mix.tracks if track.kind != "audio"] if mix else []
    usual, ids = next((bus.id for bus in buses if bus.kind == "output"), 0), {bus.id for bus in buses}
    lanes = state.setup.profiles.active.lanes
    return tuple(lane if lane.bus in (usual, *ids) else evolve(lane, bus=usual) for lane in lanes)


def _engine_monitor(state: AppState) -> Monitor | None:
    """The headphones, if the engine plays on them itself. Those on a sound server need no monitor process."""
    monitor, status = state.monitor, state.status
    in_use = is_hardware(monitor.output) and not (status.stand_ins.monitor or status.keys.alone)
    return monitor if in_use and monitor.host_api in SOUND_SERVERS else None


def monitor_snapshot(state: AppState) -> Snapshot | None:
    """The Snapshot for the monitor process, a second engine that listens to the first. None if it is not needed."""
    monitor = state.monitor
    if state.status.keys.alone or (output := state.status.stand_ins.monitor or monitor.output) == NONE:
        return None
    if _engine_monitor(state):
        return None
    return Snapshot(
        Devices(monitor.host_api, NONE, output, block=monitor.block, output_id=monitor.output_id),
        listens_to=_monitor_ring(state),
        xrun_resets=state.status.xrun_resets,
    )


def _open_outputs(state: AppState, mix: Mix | None) -> dict[Output, str]:
    """Each output that should exist, heard or not, with its address."""
    status, folder = state.status, state.preferences.recording_folder
    outputs = {MAIN_OUTPUT: ""}
    if status.watchers:
        outputs |= {SPECTRUM: "", RAW_SPECTRUM: ""}
    if status.sound_check == "recording":
        outputs[CHECK] = f"{status.sound_check_folder}/after.wav"
        outputs[RAW_CHECK] = f"{status.sound_check_folder}/before.wav"
    if status.virtual_pipe:
        outputs[VIRTUAL] = status.virtual_pipe
    if (status.stand_ins.monitor or state.monitor.output) != NONE:
        outputs[MONITOR] = _monitor_address(state)
    if (state.panic or state.paths).receiver:  # Receivers stay connected through panic.
        outputs[RECEIVER] = ""
    if state.preferences.stream_source and status.on_pipewire:
        outputs[STREAM] = ""
    if state.recording:
        outputs[RECORDER] = folder
    for output in mix.feeds if mix else ():
        if output.kind in ("channels", "uxd", "stem"):
            outputs[output] = folder if output.type.records else str(output.key)
    return {out: address for out, address in outputs.items() if out.type.with_keys_alone or not status.keys.alone}


def _sends(state: AppState, outputs: Iterable[Output]) -> dict[Output, float]:
    if state.panic is not None:
        return {}
    cut = {VIRTUAL: state.status.virtual_loop, RAW_CHECK: state.input_muted}
    return {
        output: getattr(state.setup, output.type.volume) if output.type.volume else 1.0
        for output in outputs
        if (not output.type.switch or getattr(state.paths, output.type.switch)) and not cut.get(output)
    }


@once_per_state
def snapshot(state: AppState) -> Snapshot:
    whole = _whole(state)
    return evolve(whole, chain=(), standby=(), plugin_requests=(), speakers="") if state.status.keys.alone else whole


def _standby(state: AppState, mix: Mix | None) -> tuple[Effect, ...]:
    """The effects to keep ready. One that is not active is left out, which unloads it."""
    setup = state.setup
    effects = (
        *setup.chain,
        *(effect for track in setup.mixer.tracks if mix for effect in track.chain),
        *(e for n, slot in enumerate(setup.slots) if n != setup.active_slot for e in slot.chain),
    )
    return tuple(effect for effect in effects if effect.active)


def _whole(state: AppState) -> Snapshot:
    setup, status, mix = state.setup, state.status, mix_of(state)
    outputs, speakers = _open_outputs(state, mix), state.preferences.speakers
    chain = () if setup.master_bypass else tuple(effect for effect in setup.chain if effect.plays)
    chain = speakers.ahead_of(chain) + chain
    playing = (effect for track in mix.tracks for effect in track.chain) if mix else chain
    return Snapshot(
        devices=devices_in_use(state),
        channel_mode=setup.channel_mode,
        input_gain=setup.input_gain,
        input_open=not state.input_muted,
        chain=chain,
        guard=setup.guard,
        sends=_sends(state, outputs),
        outputs={output: address for output, address in outputs.items() if output.type.link},
        standby=_standby(state, mix),
        plugins=state.preferences.plugins,
        plugin_requests=status.plugin_requests,
        uxd=state.preferences.uxd,
        xrun_resets=state.status.xrun_resets,
        mix=mix,
        lanes=_lanes(state, mix),
        press_queue=press_queue(state),
        driver_panel_requests=status.driver_panel_requests,
        monitor=_engine_monitor(state),
        speakers=speakers.reference if cancels_echo(playing) else "",
        watched_effects=status.watched_effects,
        models=status.models.installed,
        meters_applications=bool(mix and status.clients),
    )


@frozen
class Level:
    peak_db: float = SILENCE_DB
    rms_db: float = SILENCE_DB


@frozen
class TrackReading:
    """A track's meter. The level is from after the fader, or from before it while the track is soloed."""

    peak_db: float = SILENCE_DB
    rms_db: float = SILENCE_DB
    ducked_db: float = 0.0


@frozen
class Telemetry:
    input: Level = Level()
    output: Level = Level()
    load_percent: float = 0.0
    guard_reduction_db: float = 0.0
    xruns: int = 0  # In the last minute.
    chain_latency: int = 0  # Frames.
    latency_ms: float = 0.0  # From microphone to chat, devices included.
    monitor_latency_ms: float = 0.0  # From microphone to headphones.
    recorded_seconds: float = 0.0
    spectrum_before: tuple[int, ...] = ()  # In dB, for the bands of SPECTRUM_HZ, while a client watches.
    spectrum_after: tuple[int, ...] = ()
    effects: Mapping[int, Mapping[str, float]] = Factory(dict)  # Readings, by effect id.
    tracks: Mapping[int, TrackReading] = Factory(dict)  # By track id, while the mixer is on.
    voices: int = 0  # Key sounds that are playing.
    hold_depths: tuple[float, ...] = ()  # For each lane, from 0 to 1.
    chat: Level = Level()  # What reaches dp Microphone.
    solo: Level = Level()  # The solo bus.
    applications: Mapping[str, Level] = Factory(dict)  # By name, while the mixer is on and a client is connected.
    loudness: Loudness = Loudness()  # Of the voice, before the output volume, while a client watches.
    analyses: tuple[EffectAnalysis, ...] = ()  # One for each watched effect.
