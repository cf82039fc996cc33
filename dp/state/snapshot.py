"""What the engine is told, and what it reports back outside the log."""

from collections.abc import Mapping

from attrs import Factory, evolve, frozen

from dp.state.devices import NONE, Devices
from dp.state.effect import Effect
from dp.state.model import AppState, ChannelMode, Guard

SILENCE_DB = -100.0


@frozen
class Snapshot:
    devices: Devices
    channel_mode: ChannelMode
    input_gain: float
    input_open: bool
    chain: tuple[Effect, ...]  # Without what is bypassed.
    guard: Guard
    sends: Mapping[str, float]  # The volume of each path that is switched on.
    xrun_resets: int


def devices_in_use(state: AppState) -> Devices:
    chosen, stand_ins = state.devices, state.status.stand_ins
    return evolve(
        chosen, input=stand_ins.input or chosen.input or NONE, output=stand_ins.output or chosen.output
    )


def snapshot(state: AppState) -> Snapshot:
    setup, paths = state.setup, state.paths
    sends = [
        ("output", paths.output, setup.output_volume),
        ("monitor", paths.monitor, setup.monitor_volume),
        ("receiver", paths.receiver, setup.receiver_volume),
    ]
    return Snapshot(
        devices=devices_in_use(state),
        channel_mode=setup.channel_mode,
        input_gain=setup.input_gain,
        input_open=not state.input_muted,
        chain=() if setup.master_bypass else tuple(effect for effect in setup.chain if not effect.bypassed),
        guard=setup.guard,
        sends={path: volume for path, on, volume in sends if on and state.panic is None},
        xrun_resets=state.status.xrun_resets,
    )


@frozen
class Level:
    peak_db: float = SILENCE_DB
    rms_db: float = SILENCE_DB


@frozen
class Telemetry:
    input: Level = Level()
    output: Level = Level()
    load_percent: float = 0.0
    guard_reduction_db: float = 0.0
    xruns: int = 0  # In the last minute.
    chain_latency: int = 0  # Frames.
    latency_ms: float = 0.0  # From microphone to output, devices included.
    effects: Mapping[int, Mapping[str, float]] = Factory(dict)  # Readings, by effect id.
