"""Switches: the on/off settings that actions set, each with one identity however many actions set it."""

import functools
from collections.abc import Callable
from typing import Any, ClassVar, Literal, Self

from attrs import evolve, field, fields, frozen

from dp.state.event import Action
from dp.state.mixer import MICROPHONE, MOST_TRACKS
from dp.state.model import AppState, Settings
from dp.state.outputs import Paths

TrackFlag = Literal["muted", "soloed", "armed"]


@frozen
class Switch:
    """Two switches are the same switch if their names are equal."""

    name: str
    is_on: Callable[[AppState], bool] = field(eq=False, repr=False)  # In panic: as it will be after panic.
    silent_when: bool | None = field(default=None, eq=False)  # The position that mutes. None if it is not a mute.
    off_in_panic: bool = field(default=False, eq=False)
    momentary: bool = field(default=False, eq=False)  # Like a key: a release always turns it off.

    def shows_on(self, state: AppState) -> bool:
        """Whether an indicator shows the switch as on. In panic, an output's switch shows as off."""
        return self.is_on(state) and not (self.off_in_panic and state.panic is not None)

    def is_silent(self, state: AppState) -> bool:
        return self.is_on(state) == self.silent_when


class SwitchAction(Action):
    """Sets one switch, or toggles it if its parameter is None. Any such action can be held, and can light an LED."""

    parameter: ClassVar[str] = "enabled"  # The name of the action's field that says on or off.
    inverted: ClassVar[bool] = False  # Whether true in that field turns the switch off.
    release_arguments: ClassVar[tuple[tuple[str, Any], ...]] = ()  # Added when a held control is released.

    def switch(self) -> Switch:
        raise NotImplementedError

    def position(self) -> bool | None:
        """Whether this turns the switch on or off. None if it toggles."""
        value = getattr(self, self.parameter)
        return None if value is None else value != self.inverted

    def position_after(self, state: AppState) -> bool:
        position = self.position()
        return not self.switch().is_on(state) if position is None else position

    def unmutes(self) -> bool:
        """Whether this sets a mute to its audible position. A toggle does not count."""
        position, silent_when = self.position(), self.switch().silent_when
        return position is not None and silent_when is not None and position != silent_when

    def as_press(self) -> Self:
        """This action as a held control sends it: a toggle becomes true."""
        changes: dict[str, Any] = {self.parameter: getattr(self, self.parameter) is not False}
        return evolve(self, **changes)

    def as_release(self, position: bool) -> Self:
        changes: dict[str, Any] = {**dict(self.release_arguments), self.parameter: position != self.inverted}
        return evolve(self, **changes)


PANIC = Switch("panic", lambda state: state.panic is not None, silent_when=True)
INPUT_MUTE = Switch("input muted", lambda state: state.input_muted, silent_when=True)
RECORDING = Switch("recording", lambda state: state.recording, silent_when=False)
VIRTUAL_MICROPHONE = Switch("virtual microphone", lambda state: state.preferences.virtual_microphone, silent_when=False)


@functools.cache
def output_switch(output: str) -> Switch:
    """The switch of an output. `output` is a field of Paths."""
    return Switch(
        f"{output} enabled",
        lambda state: getattr(state.panic or state.paths, output),
        silent_when=False,
        off_in_panic=True,
    )


def with_output(state: AppState, output: str, enabled: bool) -> AppState:
    """Sets an output's switch. In panic the output stays off, and the setting takes effect when panic ends."""
    if state.panic is not None:
        return evolve(state, panic=evolve(state.panic, **{output: enabled}))
    return evolve(state, paths=evolve(state.paths, **{output: enabled}))


@functools.lru_cache(maxsize=3 * MOST_TRACKS)
def track_switch(flag: TrackFlag, track: int) -> Switch:
    if (flag, track) == ("muted", MICROPHONE):
        return INPUT_MUTE
    silent_when = True if flag == "muted" else None
    return Switch(f"track {track} {flag}", lambda state: track in getattr(state.desk, flag), silent_when)


def mutes(state: AppState | Settings) -> frozenset[Switch]:
    """Every saved mute that is in force: panic, the microphone, tracks, and outputs that are switched off.

    An output that only panic silences is left out. So is a route that is disconnected, which is an edit.
    """
    outputs = state.panic or state.paths
    silent = {
        PANIC: state.panic is not None,
        INPUT_MUTE: state.input_muted,
        VIRTUAL_MICROPHONE: not state.preferences.virtual_microphone,
        **{output_switch(output.name): not getattr(outputs, output.name) for output in fields(Paths)},
    }
    tracks = [track_switch("muted", track) for track in state.desk.muted]
    return frozenset([*tracks, *(switch for switch, is_silent in silent.items() if is_silent)])


def keep_outputs_muted(before: AppState, after: AppState) -> AppState:
    """Keeps silent each output that only muted buses fed in `before`, by muting the tracks that feed it in `after`.

    Undo and anything else that replaces the tracks call this, so that they never unmute an output.
    """
    if not before.desk.muted:
        return after
    old, bus_mutes = before.setup.mixer.tracks, mutes(before) - {INPUT_MUTE}
    live = {feed for track in old if track_switch("muted", track.id) not in bus_mutes for feed in track.feeds}
    silenced = {feed for track in old for feed in track.feeds} - live
    successors = {track.id for track in after.setup.mixer.tracks if silenced.intersection(track.feeds)}
    desk = evolve(after.desk, muted=tuple(sorted({*after.desk.muted, *successors} - {MICROPHONE}))[-MOST_TRACKS:])
    return evolve(after, desk=desk, input_muted=after.input_muted or MICROPHONE in successors)
