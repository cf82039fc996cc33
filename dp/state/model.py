"""AppState: everything that dp knows, apart from meters and samples."""

from typing import Annotated, Literal

from attrs import frozen

from dp.state.codec import InvalidError, Name, Range
from dp.state.devices import Device, Devices, StandIns
from dp.state.effect import Catalogue, Chain, Effect

SLOT_LABELS = ("A", "B", "C", "D", "E", "Auto")
AUTO, NO_SLOT = 5, -1
AUTO_KINDS = ("filter", "noise_removal", "auto_gain")

InputGain = Annotated[float, Range(0, 2)]
Volume = Annotated[float, Range(0, 1)]
GuardDb = Annotated[float, Range(-6, 0)]
SlotIndex = Annotated[int, Range(0, AUTO)]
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


@frozen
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

    @property
    def chain(self) -> tuple[Effect, ...]:
        return self.loose_chain if self.active_slot == NO_SLOT else self.slots[self.active_slot].chain


@frozen
class Paths:
    """Which ways out are switched on."""

    output: bool = True
    monitor: bool = False
    receiver: bool = False


ALL_OFF = Paths(False, False, False)


@frozen
class Stream:
    rate: int
    block: int
    device_latency_ms: float
    realtime: bool


@frozen
class Notice:
    id: int
    at: float
    level: Literal["info", "warning", "error"]
    text: str


@frozen
class Status:
    """Facts about this run. They are logged, and never saved as settings."""

    available: tuple[Device, ...] = ()
    stand_ins: StandIns = StandIns()
    stream: Stream | None = None
    stream_problem: str = ""
    xrun_resets: int = 0
    notices: tuple[Notice, ...] = ()


@frozen
class AppState:
    catalogue: Catalogue
    setup: Setup = Setup()
    devices: Devices = Devices()
    input_muted: bool = False
    paths: Paths = Paths()
    panic: Paths | None = None  # While panic is on, the paths to restore.
    next_id: int = len(AUTO_KINDS) + 1
    status: Status = Status()
