"""Preferences, and settings as a whole."""

import re
from collections.abc import Iterator

from attrs import evolve

from dp.state.codec import Name, PathText
from dp.state.edits import given, with_new_ids, with_preferences, with_status
from dp.state.effect import Catalogue
from dp.state.event import Action, Fact, RefusedError, event
from dp.state.mixer import MOST_TRACKS, Mixer, Track
from dp.state.model import AppState, Port, Settings, Slot
from dp.state.outputs import ALL_OFF
from dp.state.switches import keep_outputs_muted

ORIGIN = re.compile(r"file://|[a-z][a-z0-9+.-]*://[a-z0-9.:\[\]_-]+")


def _with_mixer_ids(state: AppState, mixer: Mixer) -> tuple[AppState, Mixer]:
    """Gives the mixer's effects new ids. One that scenes share gets one id, so that it plays on through a recall."""
    ids: dict[tuple[int, int, int], int] = {}

    def renumbered(tracks: tuple[Track, ...]) -> Iterator[Track]:
        for track in tracks:
            olds = [effect.id for effect in track.chain]
            keys = [(track.id, old, olds[:place].count(old)) for place, old in enumerate(olds)]
            new_ids = [ids.setdefault(key, state.next_id + len(ids)) for key in keys]
            yield evolve(track, chain=tuple(evolve(e, id=id) for e, id in zip(track.chain, new_ids, strict=True)))

    tracks = tuple(renumbered(mixer.tracks))
    scenes = tuple(evolve(scene, tracks=tuple(renumbered(scene.tracks))) for scene in mixer.scenes)
    return evolve(state, next_id=state.next_id + len(ids)), evolve(mixer, tracks=tracks, scenes=scenes)


def _install(state: AppState, settings: Settings) -> AppState:
    slots = []
    for slot in settings.setup.slots:
        state, chain = with_new_ids(state, slot.chain)
        slots.append(Slot(slot.name, chain))
    state, loose_chain = with_new_ids(state, settings.setup.loose_chain)
    state, mixer = _with_mixer_ids(state, settings.setup.mixer)
    installed = evolve(
        state,
        setup=evolve(settings.setup, slots=tuple(slots), loose_chain=loose_chain, mixer=mixer),
        desk=settings.desk,
        devices=settings.devices,
        monitor=settings.monitor,
        other_drivers=settings.other_drivers,
        preferences=settings.preferences,
        input_muted=settings.input_muted,
        paths=settings.paths if settings.panic is None else ALL_OFF,
        panic=settings.panic,
        recording=state.recording and settings.panic is None and settings.devices == state.devices,
    )
    return keep_outputs_muted(state, installed)


def initial_state(catalogue: Catalogue, settings: Settings) -> AppState:
    return _install(AppState(catalogue, next_id=1), settings)


def _still_muted(state: AppState, settings: Settings) -> Settings:
    paths = settings.panic or settings.paths
    paths = evolve(paths, output=paths.output and state.paths.output)
    if state.status.run:  # While dp runs, imported settings never switch an output on.
        paths = evolve(
            paths, monitor=paths.monitor and state.paths.monitor, receiver=paths.receiver and state.paths.receiver
        )
    input_muted = settings.input_muted or state.input_muted
    muted = tuple(dict.fromkeys(state.desk.muted + settings.desk.muted))[:MOST_TRACKS]
    # Switching the mixer off would take the microphone around a muted bus.
    desk = evolve(settings.desk, muted=muted, enabled=settings.desk.enabled or bool(state.desk.enabled and muted))
    return evolve(settings, input_muted=input_muted, desk=desk, paths=paths, panic=paths if settings.panic else None)


@event("restore")
class Restore(Action):
    """Replace all settings. What is muted or switched off stays so, and network access and OSC stay as they are."""

    permission = "administer"
    destructive = True
    settings: Settings

    def apply(self, state: AppState) -> AppState:
        mine = state.preferences  # Imported settings never change network access or switch key sounds on.
        key_sounds = mine.key_sounds and self.settings.preferences.key_sounds
        preferences = evolve(self.settings.preferences, network=mine.network, osc=mine.osc, key_sounds=key_sounds)
        return _install(state, _still_muted(state, evolve(self.settings, preferences=preferences)))


@event("factory_reset")
class FactoryReset(Action):
    """Put every setting, slot and binding back to its default. Mutes stay."""

    permission = "administer"
    destructive = True

    def apply(self, state: AppState) -> AppState:
        return _install(state, _still_muted(state, Settings()))


@event("set_preferences")
class SetPreferences(Action):
    """Change preferences. Those of the servers apply from the next start."""

    permission = "administer"
    blocked_by_panic = False
    audit: bool | None = None
    recording_folder: PathText | None = None
    start_hidden: bool | None = None
    start_with_system: bool | None = None
    release_address: PathText | None = None
    welcomed: bool | None = None
    http_enabled: bool | None = None
    http_port: Port | None = None
    websocket_enabled: bool | None = None
    websocket_port: Port | None = None
    language: Name | None = None

    def apply(self, state: AppState) -> AppState:
        return with_preferences(state, **given(**self.params()))


@event("allow_origin")
class AllowOrigin(Action):
    """Let the web pages of one origin, such as https://example.com, control dp, or stop them."""

    permission = "administer"
    blocked_by_panic = False
    origin: Name
    allowed: bool = True

    def apply(self, state: AppState) -> AppState:
        origin = self.origin.lower()
        origin = origin if origin == "file://" else origin.removesuffix("/")
        if not ORIGIN.fullmatch(origin):
            raise RefusedError("an origin is a scheme, a host and perhaps a port, such as http://localhost:3000")
        origins = (*(o for o in state.preferences.allowed_origins if o != origin), *[origin] * self.allowed)
        if len(origins) > 64:
            raise RefusedError("at most 64 origins can be allowed")
        return with_preferences(state, allowed_origins=origins)


@event("servers_started")
class ServersStarted(Fact):
    http_port: int | None
    websocket_port: int | None

    def apply(self, state: AppState) -> AppState:
        return with_status(state, http_port=self.http_port, websocket_port=self.websocket_port)


@event("clients_counted")
class ClientsCounted(Fact):
    count: int
    watchers: int = 0
    watched_effects: tuple[int, ...] = ()

    def apply(self, state: AppState) -> AppState:
        return with_status(state, clients=self.count, watchers=self.watchers, watched_effects=self.watched_effects)
