"""AppState: everything that dp knows, apart from meters and samples."""

from collections.abc import Mapping
from typing import Annotated, Literal, NamedTuple

from attrs import Factory, evolve, fields, frozen

from dp.state.applications import Application, TrackNote
from dp.state.codec import InvalidError, Longest, Name, PathText, Range
from dp.state.controls import Controls, MidiStatus
from dp.state.devices import NONE, PIPEWIRE, Device, Devices, Monitor, Overrides, UxdOptions
from dp.state.effect import Catalogue, Chain, Effect, KnownPlugin, PluginStatus
from dp.state.hotkeys import HotkeyStatus
from dp.state.mixer import Mixer, MuteSoloState
from dp.state.network import Network, NetworkStatus
from dp.state.noise_models import ModelStatus
from dp.state.osc import Osc
from dp.state.outputs import Paths
from dp.state.soundboard import KeysStatus, Profiles
from dp.state.speakers import Speakers

SLOT_LABELS = ("A", "B", "C", "D", "E", "Auto")
AUTO, NO_SLOT = 5, -1
AUTO_KINDS = ("filter", "noise_removal", "auto_gain")

InputGain = Annotated[float, Range(0, 2)]
Volume = Annotated[float, Range(0, 1)]
GuardDb = Annotated[float, Range(-6, 0)]
SlotIndex = Annotated[int, Range(0, AUTO)]
Port = Annotated[int, Range(1024, 65530)]
Drivers = Annotated[tuple[Devices, ...], Longest(16)]
ChannelMode = Literal["auto", "mono", "stereo"]


@frozen
class Slot:
    name: Name = ""
    chain: Chain = ()


def _one_for_each_label(slots: tuple[Slot, ...]) -> None:
    if len(slots) != len(SLOT_LABELS):
        raise InvalidError(f"must hold {len(SLOT_LABELS)} slots, not {len(slots)}")


_FIRST_AUTO = Slot(chain=tuple(Effect(kind, number) for number, kind in enumerate(AUTO_KINDS, 1)))


@frozen
class Guard:
    enabled: bool = True
    ceiling_db: GuardDb = -0.3
    headroom_enabled: bool = True
    headroom_db: GuardDb = -0.3


@frozen(slots=False)  # See edits.changed.
class Setup:
    """What the user edits. No mute is in here, so nothing that restores a Setup can lift one."""

    input_gain: InputGain = 1.0
    output_volume: Volume = 1.0
    monitor_volume: Volume = 1.0
    receiver_volume: Volume = 1.0
    channel_mode: ChannelMode = "auto"
    master_bypass: bool = False
    guard: Guard = Guard()
    slots: Annotated[tuple[Slot, ...], _one_for_each_label] = (*[Slot()] * AUTO, _FIRST_AUTO)
    active_slot: Annotated[int, Range(NO_SLOT, AUTO)] = AUTO
    loose_chain: Chain = ()  # Plays while no slot is active.
    controls: Controls = Controls()
    mixer: Mixer = Mixer()
    profiles: Profiles = Profiles()

    @property
    def chain(self) -> tuple[Effect, ...]:
        return self.loose_chain if self.active_slot == NO_SLOT else self.slots[self.active_slot].chain


@frozen
class Stream:
    rate: int
    block: int
    realtime: bool


@frozen
class Notice:
    id: int
    at: float
    level: Literal["info", "warning", "error"]
    text: str


PluginTask = Literal["open", "close", "retry", "type", "picture"]


@frozen
class PluginRequest:
    number: int
    id: int
    what: PluginTask
    parameter: str = ""  # For "type": the parameter whose value was typed.
    text: str = ""  # For "type", the typed value. For "picture", the shared memory to draw into.


@frozen
class Scan:
    plugins: tuple[KnownPlugin, ...] = ()
    blocked: tuple[str, ...] = ()
    requests: int = 0
    afresh: bool = False
    done: int = 0
    total: int = 0  # 0 while no scan runs.


@frozen
class Update:
    version: str
    page: str


@frozen
class Status:
    """Facts about this run. They are logged, and never saved as settings."""

    run: str = ""  # Tells this run from any other.
    available: tuple[Device, ...] = ()
    stand_ins: Overrides = Overrides()
    stream: Stream | None = None
    stream_problem: str = ""
    monitor: Stream | None = None
    monitor_problem: str = ""
    virtual_pipe: str = ""  # Where the engine feeds dp Microphone. Empty while there is none.
    recording_path: str = ""  # The file of the latest recording.
    plugins: tuple[PluginStatus, ...] = ()
    plugin_requests: tuple[PluginRequest, ...] = ()  # The latest few.
    scan: Scan = Scan()
    midi: MidiStatus = MidiStatus()
    hotkeys: HotkeyStatus = HotkeyStatus()
    keys: KeysStatus = KeysStatus()
    xrun_resets: int = 0
    device_refreshes: int = 0
    http_port: int | None = None
    websocket_port: int | None = None
    osc_port: int | None = None
    network: NetworkStatus = NetworkStatus()
    clients: int = 0
    watchers: int = 0  # Clients that want telemetry often, and a spectrum.
    window_requests: int = 0
    sound_check: Literal["", "preparing", "recording", "ready", "before", "after"] = ""
    sound_check_folder: str = ""
    update: Update | None = None
    quitting: bool = False
    portable: bool = False
    audio_only: bool = False
    notices: tuple[Notice, ...] = ()
    sound_server: str = ""  # The sound server's name and version, on Linux.
    virtual_listeners: tuple[str, ...] = ()  # The applications that record from dp Microphone.
    virtual_loop: bool = False  # Whether dp Microphone leads back into dp's own input.
    input_problem: str = ""  # Why an open microphone gives nothing.
    driver_panel_requests: int = 0
    applications: tuple[Application, ...] = ()  # The applications that are playing, while the mixer is on.
    track_notes: tuple[TrackNote, ...] = ()
    models: ModelStatus = ModelStatus()
    watched_effects: tuple[int, ...] = ()  # The ids of the effects whose editor a client has open.
    virtual_muted: bool = False  # Whether dp Microphone is muted in the desktop's own settings.

    @property
    def on_pipewire(self) -> bool:
        return self.sound_server.startswith(PIPEWIRE)


@frozen
class PluginOptions:
    folders: Annotated[tuple[PathText, ...], Longest(64)] = ()  # Scanned as well as the standard folders.
    trusted: Annotated[tuple[PathText, ...], Longest(1024)] = ()  # Plugin files outside those folders.
    preload_mb: Annotated[int, Range(0, 65536)] = 400


@frozen
class Preferences:
    http_enabled: bool = True
    http_port: Port = 8766
    websocket_enabled: bool = True
    websocket_port: Port = 8765
    allowed_origins: Annotated[tuple[Name, ...], Longest(64)] = ()
    audit: bool = False
    recording_folder: PathText = ""  # Empty for the default.
    start_hidden: bool = False
    start_with_system: bool = False
    release_address: PathText = ""  # Empty for no update check.
    welcomed: bool = False  # The first-run guide has been seen.
    virtual_microphone: bool = False
    key_sounds: bool = False
    uxd: UxdOptions = UxdOptions()
    plugins: PluginOptions = PluginOptions()
    network: Network = Network()
    osc: Osc = Osc()
    stream_source: bool = False  # Whether the OBS output is offered as the source "dp Stream".
    language: Name = ""  # The window's language, such as "ko". Empty for the system's.
    speakers: Speakers = Speakers()


class History(NamedTuple):
    past: tuple[Setup, ...] = ()
    future: tuple[Setup, ...] = ()
    gesture: str = ""  # The control last moved. Quick further moves of it join the same undo step.
    gesture_at: float = 0.0


@frozen
class Settings:
    """The part of AppState that outlives a run."""

    setup: Setup = Setup()
    devices: Devices = Devices()
    monitor: Monitor = Monitor()
    other_drivers: Drivers = ()
    preferences: Preferences = Preferences()
    input_muted: bool = False
    paths: Paths = Paths()
    panic: Paths | None = None
    desk: MuteSoloState = MuteSoloState()


@frozen(slots=False)
class AppState:
    catalogue: Catalogue
    starters: Mapping[str, Slot] = Factory(dict)
    setup: Setup = Setup()
    devices: Devices = Devices()
    monitor: Monitor = Monitor()
    other_drivers: Drivers = ()  # What was last chosen on each host API that is not in use.
    preferences: Preferences = Preferences()
    input_muted: bool = False
    paths: Paths = Paths()
    panic: Paths | None = None  # While panic is on, the output switches to restore. Otherwise None.
    next_id: int = len(AUTO_KINDS) + 1
    recording: bool = False
    status: Status = Status()
    history: History = History()
    desk: MuteSoloState = MuteSoloState()

    @property
    def plays_keys(self) -> bool:
        return self.preferences.key_sounds or self.status.keys.alone

    @property
    def devices_in_use(self) -> Devices:
        """The user's choice of devices, with this run's overrides applied."""
        overrides = self.status.stand_ins
        chosen = overrides.devices or self.devices
        return evolve(chosen, input=overrides.input or chosen.input or NONE, output=overrides.output or chosen.output)

    @property
    def settings(self) -> Settings:
        return Settings(**{field.name: getattr(self, field.name) for field in fields(Settings)})
