"""Services for the mixer's inputs: the notes on its strips, and its virtual devices on PipeWire."""

import anyio
from anyio import to_thread

from dp.state.applications import MOST_VIRTUAL_OUTPUTS, VIRTUAL_OUTPUT
from dp.state.events.applications import TrackNotesChanged
from dp.state.model import AppState
from dp.state.store import Store
from dp.state.track_notes import track_notes

NOTES_EVERY_S, CHECK_S = 0.1, 1


async def keep_track_notes(store: Store) -> None:
    """Keeps the track notes current. It polls: a store watch would walk every track in each dispatch, even panic's."""
    while True:
        seen = store.seq
        if (notes := track_notes(store.state)) != store.state.status.track_notes:
            store.dispatch(TrackNotesChanged(notes))
        await anyio.sleep(NOTES_EVERY_S)
        if store.seq == seen:
            await store.changed.wait()


def _wanted(state: AppState) -> tuple[frozenset[str], bool]:
    tracks = state.setup.mixer.tracks if state.desk.enabled else ()
    inputs = dict.fromkeys(each for track in tracks for each in track.inputs if each.startswith(VIRTUAL_OUTPUT))
    return frozenset(list(inputs)[:MOST_VIRTUAL_OUTPUTS]), state.preferences.stream_source


async def keep_virtual_devices(store: Store) -> None:
    await store.until(lambda state: state.status.on_pipewire)
    from dp.audio.devices.pipewire.virtual_devices import VirtualDevices

    devices, changes = VirtualDevices(), store.watch(_wanted)
    wanted = await anext(changes)
    try:
        while True:
            in_use = await to_thread.run_sync(devices.keep, *wanted)
            if not in_use:
                devices.close()
            with anyio.move_on_after(CHECK_S if in_use else None):
                wanted = await anext(changes)
    finally:
        with anyio.CancelScope(shield=True):
            if any(wanted):
                await to_thread.run_sync(devices.keep, frozenset(), False)
            devices.close()
