"""A run of `dp keys`: its profile, its output and its buffer."""

from collections import deque

import anyio
from attrs import evolve

from dp.app.first_run import apply_or_raise
from dp.language import N_
from dp.state.devices import NONE, Devices, Overrides, is_hardware
from dp.state.events.devices import SelectDevices
from dp.state.events.lanes import ChooseProfile, ImportProfile
from dp.state.events.mutes import PanicMute
from dp.state.events.notices import Noticed
from dp.state.model import AppState, Status
from dp.state.snapshot import devices_in_use
from dp.state.soundboard import KeysStatus, Profile
from dp.state.store import Store

BLOCKS = (64, 96, 128, 256, 512, 1024)
# Dropouts must show in BAD_CHECKS of the last CHECKS_KEPT checks. One stall, as when a game loads, is not enough.
CHECK_S, CHECKS_KEPT, BAD_CHECKS = 1, 20, 3


def alone(status: Status) -> Status:
    return evolve(
        status, keys=KeysStatus(alone=True), stand_ins=Overrides(devices=Devices(input=NONE, block=BLOCKS[0]))
    )


def choose_profile(store: Store, profile: Profile) -> None:
    """Installs the profile. Call it before audio starts, since it lifts panic for a moment to make the edit."""
    profiles = store.state.setup.profiles
    if profile == profiles.active:
        return
    if in_panic := store.state.panic is not None:
        apply_or_raise(store, PanicMute(muted=False))
    try:
        apply_or_raise(store, ChooseProfile(profile.name) if profile in profiles.all else ImportProfile(profile))
    finally:
        if in_panic:
            apply_or_raise(store, PanicMute(muted=True))


def choose_output(store: Store, asked: SelectDevices) -> None:
    """Selects the output that was asked for, or else the headphones, or else the system's default."""
    apply_or_raise(store, asked)
    if asked.output is not None:
        return
    state, headphones = store.state, store.state.monitor
    host_api = devices_in_use(state).host_api
    outputs = [device for device in state.status.available if device.outputs and host_api in ("", device.host_api)]
    named = [device for device in outputs if device.name == headphones.output]
    named.sort(key=lambda device: device.host_api != headphones.host_api)
    if is_hardware(headphones.output) and not named:
        store.dispatch(Noticed("warning", f"The headphones {headphones.output!r} were not found."))
    if device := next(iter(named or [device for device in outputs if device.default_output]), None):
        apply_or_raise(store, evolve(asked, host_api=device.host_api, output=device.name))
    else:
        advice = "See `dp devices`, then `dp keys --output NAME`."
        store.dispatch(Noticed("warning", f"There is no default output, so nothing is played. {advice}"))


def _why_silent(state: AppState) -> str:
    causes = {
        N_("Panic is on. To lift it: dp ctl panic_mute muted=false"): state.panic is not None,
        N_("The output is muted. To unmute it: dp ctl toggle_mute muted=false"): not (
            state.panic or state.paths
        ).output,
        N_(
            "The output volume is 0. To raise it: dp ctl set_volume target=output value=1"
        ): not state.setup.output_volume,
    }
    return next((cause for cause, holds in causes.items() if holds), "")


async def explain_silence(store: Store) -> None:
    """Tells the user if a saved mute silences the output, since `dp keys` never lifts one."""
    async for cause in store.watch(_why_silent):
        if cause:
            store.dispatch(Noticed("warning", f"Key sounds are silent. {cause}"))


async def _until_dropouts_keep_coming(store: Store) -> None:
    looks = deque[bool](maxlen=CHECKS_KEPT)
    await anyio.sleep(CHECK_S)  # Dropouts while the stream opens do not count.
    while sum(looks) < BAD_CHECKS:
        before = store.telemetry.xruns
        await anyio.sleep(CHECK_S)
        looks.append(store.telemetry.xruns > before)


async def find_stable_block(store: Store) -> None:
    """Steps the buffer up while dropouts keep coming, unless the user has set one meanwhile."""
    from dp.audio.devices.portaudio.library import SET_BY_THE_DRIVER

    ours = BLOCKS[0]

    async def judge(playing: tuple[Devices, int]) -> None:
        nonlocal ours
        devices, block = playing
        if not block or devices.block != ours:
            return
        if is_hardware(devices.output) and devices.host_api in SET_BY_THE_DRIVER:
            return  # The driver ignored the block, and the engine has already reported that.
        await _until_dropouts_keep_coming(store)
        trouble = f"Dropouts keep coming at {block} frames"
        if larger := next((size for size in BLOCKS if size > max(block, ours)), None):
            ours = larger
            store.dispatch(Noticed("info", f"{trouble}, so the buffer goes up to {larger}."))
            store.dispatch(SelectDevices(block=larger))
        else:
            store.dispatch(Noticed("warning", f"{trouble}. See `dp doctor`."))

    await store.follow(lambda s: (devices_in_use(s), s.status.stream.block if s.status.stream else 0), judge)
