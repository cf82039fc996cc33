"""Settles which devices a run starts on."""

from dp.errors import DpError
from dp.io.desktop.virtual_cable import cable_advice
from dp.language import N_
from dp.state.devices import DEMO, NONE, SOUND_SERVERS, is_hardware
from dp.state.event import Action
from dp.state.events.devices import SelectDevices
from dp.state.events.mutes import MonitorToggle
from dp.state.events.notices import Noticed
from dp.state.events.outputs import SelectMonitor
from dp.state.snapshot import devices_in_use
from dp.state.store import Store


def apply_or_raise(store: Store, action: Action) -> None:
    if (entry := store.dispatch(action, "command line")).outcome != "applied":
        raise DpError(entry.reason[0].upper() + entry.reason[1:] + ".")


def choose_devices(store: Store, asked: SelectDevices, monitor: str | None, has_window: bool = False) -> None:
    """Applies the command line. With no input chosen, finds one. It never chooses an output."""
    if asked != SelectDevices():
        apply_or_raise(store, asked)
    if monitor is not None:
        apply_or_raise(store, SelectMonitor(monitor, asked.host_api if asked.host_api != "ASIO" else None))
        store.dispatch(MonitorToggle(monitor != NONE), "command line")

    state = store.state
    if not state.devices.input and not state.status.stand_ins.input:
        # A sound server's ALSA devices are there even when it has no microphone.
        server = next((d.host_api for d in state.status.available if d.host_api in SOUND_SERVERS), "")
        usable = [d for d in state.status.available if (state.devices.host_api or server) in ("", d.host_api)]
        if microphone := next((device for device in usable if device.default_input), None):
            store.dispatch(SelectDevices(host_api=microphone.host_api, input=microphone.name))
        else:
            store.dispatch(SelectDevices(input=DEMO))
            store.dispatch(Noticed("info", "No microphone was found, so the demo voice is playing."))

    devices = devices_in_use(store.state)
    if (
        not has_window  # Its banner says the same, and its guide leads to an output.
        and devices.output == NONE
        and is_hardware(devices.input)
        and asked.output is None
        and not state.preferences.virtual_microphone
    ):
        problem = N_("No output is chosen, so nothing is played.")
        advice = N_("See `dp devices`, then `dp --output NAME`.")
        store.dispatch(Noticed("info", " ".join([problem, advice, cable_advice(state.status.available)])))
