"""Actions that choose devices, and facts about their streams."""

from collections.abc import Iterable, Iterator

from attrs import evolve

from dp.language import N_
from dp.state.codec import Name, PathText
from dp.state.devices import (
    DEMO,
    FILE,
    NONE,
    STANDARD_OUTPUT,
    Block,
    Channels,
    Device,
    Devices,
    Rate,
    default_now,
    is_hardware,
    is_override,
    set_aside,
    uxd_address,
)
from dp.state.edits import given, with_notice, with_status
from dp.state.event import Action, Fact, RefusedError, event
from dp.state.model import AppState, Stream
from dp.state.snapshot import devices_in_use


def _match(part: str, names: Iterable[str], what: str) -> str:
    """The one name that is, or contains, `part`."""
    known = list(dict.fromkeys(names))
    if part in known:
        return part
    matches = [name for name in known if part.casefold() in name.casefold()]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise RefusedError(f"{part!r} fits more than one {what}: {', '.join(map(repr, matches))}")
    raise RefusedError(f"no {what} is called {part!r}. There are: {', '.join(map(repr, known)) or 'none'}")


def find_device(available: tuple[Device, ...], host_api: str, part: str, side: str) -> Device:
    """Finds the device whose name has `part`. With no `host_api`, the first match in `available` picks the API."""
    fitting = [d for d in available if (d.inputs if side == "input" else d.outputs)]
    if not host_api:
        host_api = next((d.host_api for d in fitting if part.casefold() in d.name.casefold()), "")
    named = [d.host_api for d in fitting if part.casefold() in d.name.casefold()]
    if named and host_api not in named:
        raise RefusedError(
            f"{part!r} is on {named[0]}, and dp is set to {host_api}. Choose {named[0]} as the host API too"
        )
    fitting = [d for d in fitting if host_api in ("", d.host_api)]
    name = _match(part, (d.name for d in fitting), f"{side} device" + (f" on {host_api}" if host_api else ""))
    return next(d for d in fitting if d.name == name)


def check_file_output(name: str) -> None:
    if name.startswith(FILE) and not name.lower().endswith(".wav"):
        raise RefusedError("a file that is an output is WAV, so its name must end in .wav")


def find_host_api(available: tuple[Device, ...], part: str) -> str:
    return part and _match(part, (device.host_api for device in available), "host API")


def _stop_recording(state: AppState, at: float) -> AppState:
    if not state.recording:
        return state
    return with_notice(evolve(state, recording=False), at, "warning", "Recording stopped with the device.")


def _default_changes(state: AppState, available: tuple[Device, ...]) -> Iterator[str]:
    """Announces each "System default" that is in use and has become another device."""
    using, monitor = devices_in_use(state), state.monitor
    uses = {
        N_("microphone"): (using.host_api, using.input, "input"),
        N_("output"): (using.host_api, using.output, "output"),
        N_("headphones"): (monitor.host_api, monitor.output, "output"),
    }
    for role, choice in uses.items():
        before, after = (default_now(devices, *choice) for devices in (state.status.available, available))
        if state.status.available and after not in ("", before):
            yield N_(f"The system default changed, so dp now uses {after!r} as its {role}.")


@event("select_devices")
class SelectDevices(Action):
    """Choose devices by name or by an unambiguous part of one. What is left out stays as it is."""

    permission = "edit"
    blocked_by_panic = False
    host_api: Name | None = None
    input: PathText | None = None
    output: PathText | None = None
    rate: Rate | None = None
    block: Block | None = None
    input_channels: Channels | None = None
    output_channels: Channels | None = None
    exclusive: bool | None = None

    def apply(self, state: AppState) -> AppState:
        if (for_this_run := state.status.stand_ins.devices) is None:
            return self._choose(state)
        if self.input not in (None, NONE):
            raise RefusedError("this dp was started as `dp keys`, so it has no input")
        # Choose on a copy that holds this run's devices in place of the saved ones, which must not change.
        temporary = evolve(state, devices=for_this_run, other_drivers=())
        after = self._choose(with_status(temporary, stand_ins=evolve(state.status.stand_ins, devices=None)))
        after = with_status(after, stand_ins=evolve(after.status.stand_ins, devices=after.devices))
        return evolve(after, devices=state.devices, other_drivers=state.other_drivers)

    def _choose(self, state: AppState) -> AppState:
        available, stand_ins = state.status.available, state.status.stand_ins
        check_file_output(self.output or "")
        devices = self._on_chosen_host_api(state)
        for side, part in given(input=self.input, output=self.output).items():
            if not part or part == STANDARD_OUTPUT or (side == "output" and part == DEMO):
                raise RefusedError(f"{part!r} cannot be the {side}. Name a device, or {NONE!r}")
            stand_ins = evolve(stand_ins, **{side: part if is_override(part) else None})
            if is_hardware(part):
                device = find_device(available, devices.host_api, part, side)
                chosen = given(**{side: device.name, f"{side}_id": device.id})
                devices = evolve(devices, host_api=device.host_api, **chosen)
            elif not is_override(part):
                devices = evolve(devices, **given(**{side: part, f"{side}_id": ""}))
        channels = given(input_channels=self.input_channels, output_channels=self.output_channels)
        devices = evolve(devices, **given(rate=self.rate, block=self.block, exclusive=self.exclusive), **channels)
        others = set_aside(state.other_drivers, state.devices, devices)
        after = with_status(evolve(state, devices=devices, other_drivers=others), stand_ins=stand_ins)
        using = devices_in_use(after)
        if using.input == using.output and uxd_address(using.input) is not None:
            raise RefusedError("dp would be listening to itself. Give one side its own address, as uxd:PATH")
        return after if using == devices_in_use(state) else _stop_recording(after, self.at)

    def _on_chosen_host_api(self, state: AppState) -> Devices:
        if self.host_api is None:
            return state.devices
        host_api = find_host_api(state.status.available, self.host_api)
        remembered = (d for d in (state.devices, *state.other_drivers) if d.host_api == host_api)
        return next(
            remembered,
            Devices(host_api) if state.devices.host_api else evolve(state.devices, host_api=host_api),
        )


@event("refresh_devices")
class RefreshDevices(Action):
    """Look for devices again. The stream is not disturbed."""

    permission = "edit"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return with_status(state, device_refreshes=state.status.device_refreshes + 1)


@event("driver_panel")
class DriverPanel(Action):
    """Open the ASIO driver's own control panel, where its rate and block are set."""

    permission = "edit"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        if devices_in_use(state).host_api != "ASIO":
            raise RefusedError("only an ASIO driver has a control panel")
        return with_status(state, driver_panel_requests=state.status.driver_panel_requests + 1)


@event("xrun_reset")
class XrunReset(Action):
    """Set the count of dropouts to zero."""

    permission = "operate"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return with_status(state, xrun_resets=state.status.xrun_resets + 1)


@event("devices_listed")
class DevicesListed(Fact):
    available: tuple[Device, ...]

    def apply(self, state: AppState) -> AppState:
        for text in _default_changes(state, self.available):
            state = with_notice(state, self.at, "info", text)
        return with_status(state, available=self.available)


@event("input_checked")
class InputChecked(Fact):
    problem: str = ""

    def apply(self, state: AppState) -> AppState:
        return with_status(state, input_problem=self.problem)


@event("stream_opened")
class StreamOpened(Fact):
    stream: Stream

    def apply(self, state: AppState) -> AppState:
        if state.status.stream_problem:
            state = with_notice(state, self.at, "info", "Audio is running again.")
        return with_status(state, stream=self.stream, stream_problem="")


@event("stream_lost")
class StreamLost(Fact):
    reason: str

    def apply(self, state: AppState) -> AppState:
        state = _stop_recording(with_notice(state, self.at, "warning", self.reason), self.at)
        return with_status(state, stream=None, stream_problem=self.reason, input_problem="")
