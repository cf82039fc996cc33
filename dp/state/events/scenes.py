"""Whole mixes: scenes, and the everyday one to start from."""

from attrs import evolve

from dp.state.codec import Name
from dp.state.edits import named, with_mixer, with_setup, with_track
from dp.state.event import Action, RefusedError, event
from dp.state.events.tracks import add_track
from dp.state.mixer import MICROPHONE, MOST_SCENES, Duck, Scene
from dp.state.model import NO_SLOT, AppState
from dp.state.switches import keep_outputs_muted


@event("save_scene")
class SaveScene(Action):
    """Keep the tracks, their effects, routing and mutes, and the microphone's slot, under a name."""

    permission = "edit"
    name: Name

    def apply(self, state: AppState) -> AppState:
        mixer, slot = state.setup.mixer, state.setup.active_slot
        if not self.name.strip():
            raise RefusedError("a scene needs a name")
        saved = Scene(self.name, mixer.tracks, state.desk.muted, None if slot == NO_SLOT else slot)
        scenes = {scene.name: scene for scene in (*mixer.scenes, saved)}
        if len(scenes) > MOST_SCENES:
            raise RefusedError(f"at most {MOST_SCENES} scenes can be kept")
        return with_mixer(state, scenes=tuple(scenes.values()))


@event("recall_scene")
class RecallScene(Action):
    """Bring a scene back. It leaves the microphone's mute as it is."""

    permission = "operate"
    name: Name

    def apply(self, state: AppState) -> AppState:
        scene = named(state.setup.mixer.scenes, self.name, "scene")
        # A track that the scene lacks keeps its mute, for when undo brings it back.
        absent = set(state.desk.muted) - {track.id for track in scene.tracks}
        state = evolve(state, desk=evolve(state.desk, muted=tuple(sorted({*scene.muted, *absent}))))
        state = with_mixer(state, tracks=scene.tracks)
        return state if scene.slot is None else with_setup(state, active_slot=scene.slot)


@event("delete_scene")
class DeleteScene(Action):
    """Forget a scene."""

    permission = "edit"
    name: Name

    def apply(self, state: AppState) -> AppState:
        gone = named(state.setup.mixer.scenes, self.name, "scene")
        return with_mixer(state, scenes=tuple(scene for scene in state.setup.mixer.scenes if scene is not gone))


@event("load_stream_mix")
class LoadStreamMix(Action):
    """Replace the tracks with a guest, music and a game, mixed for the stream, and the two voices for chat."""

    permission = "edit"

    def apply(self, state: AppState) -> AppState:
        before = state
        state = with_mixer(state, tracks=(evolve(state.setup.mixer.tracks[0], outputs=(), sends=(), duck=None),))
        state = add_track(state, "Stream", "output", feeds=("monitor", "receiver", "recorder"))
        state = add_track(state, "Chat", "output", feeds=("output", "virtual"))
        stream, chat = buses = state.setup.mixer.tracks[1:]
        state = with_track(state, MICROPHONE, outputs=(stream.id, chat.id))
        state = add_track(state, "Guest", "audio", mono=True, outputs=(stream.id, chat.id))
        state = add_track(state, "Music", "audio", gain_db=-12.0, duck=Duck(MICROPHONE), outputs=(stream.id,))
        state = add_track(state, "Game", "audio", gain_db=-6.0, outputs=(stream.id,))
        audio = (track for track in state.setup.mixer.tracks if track.kind == "audio")
        return keep_outputs_muted(before, with_mixer(state, tracks=(*audio, *buses)))
