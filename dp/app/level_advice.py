"""Tells the user when the microphone is too quiet or clips, and what to turn."""

import math
from collections import deque

import anyio

from dp.effects.auto_gain import AUTO_GAIN
from dp.language import N_
from dp.state.events.notices import Noticed
from dp.state.model import AppState
from dp.state.snapshot import SILENCE_DB, Telemetry, devices_in_use, snapshot
from dp.state.store import Store

FULL_SCALE_DB = -0.15  # Meters round to 0.1 dB.
CLIPPED_SECONDS, CLIP_WINDOW_S = 3, 20  # One shout, or a knock on the desk, is no reason to turn anything.
QUIET_LUFS, GOOD_LUFS, SHORTFALL_DB, QUIET_FOR_S = -40, -30, 3, 4
KNOB = "its gain knob, or its input volume in the system's sound settings"


class LevelJudge:
    """Gives each piece of advice once for each input."""

    def __init__(self) -> None:
        self._input = ""
        self._given: set[tuple[str, str]] = set()
        self._clipped: deque[int] = deque(maxlen=CLIPPED_SECONDS)  # The last few seconds in which the input clipped.
        self._input_gain, self._gain_moved_at = 1.0, -math.inf
        self._quiet_since = math.inf

    def advice(self, state: AppState, telemetry: Telemetry, now: float) -> str | None:
        name, gain = devices_in_use(state).input, state.setup.input_gain
        if name != self._input or state.input_muted or state.panic or not gain:
            self._input, self._quiet_since = name, math.inf
            self._clipped.clear()
            return None
        if gain != self._input_gain:
            self._input_gain, self._gain_moved_at = gain, now
        for kind, text in (("clips", self._clipping(telemetry, now)), ("quiet", self._quiet(state, telemetry, now))):
            if text and (name, kind) not in self._given:
                self._given.add((name, kind))
                return text
        return None

    def _clipping(self, telemetry: Telemetry, now: float) -> str | None:
        # The meter is after dp's input gain, and a reading may be from before that was last moved.
        peak_db = telemetry.input.peak_db - 20 * math.log10(self._input_gain)
        if telemetry.input.peak_db == SILENCE_DB or peak_db < FULL_SCALE_DB or now < self._gain_moved_at + 1:
            return None
        if int(now) not in self._clipped:
            self._clipped.append(int(now))
        if len(self._clipped) < CLIPPED_SECONDS or now - self._clipped[0] > CLIP_WINDOW_S:
            return None
        return N_(f"The microphone is clipping. Turn down {KNOB}. dp's input gain cannot undo clipping.")

    def _quiet(self, state: AppState, telemetry: Telemetry, now: float) -> str | None:
        """Advice for a quiet voice, if any. It reads Auto Gain's meter, which tells the voice from the room."""
        effect = next((effect for effect in snapshot(state).chain if effect.kind == "auto_gain"), None)
        lufs, shortfall_db = SILENCE_DB, 0.0
        if effect:
            settings = effect.settings(AUTO_GAIN.type)
            lufs = telemetry.effects.get(effect.id, {}).get("speaker_lufs", SILENCE_DB)
            shortfall_db = settings["target_lufs"] - settings["max_gain_db"] - lufs
        if not SILENCE_DB < lufs < QUIET_LUFS or shortfall_db < SHORTFALL_DB:
            self._quiet_since = math.inf
            return None
        self._quiet_since = min(self._quiet_since, now)
        if now - self._quiet_since < QUIET_FOR_S:
            return None
        if lufs - 20 * math.log10(self._input_gain) >= QUIET_LUFS:
            return N_("The voice is too quiet for Auto Gain to make up. Turn up dp's input gain.")
        return N_(
            f"The microphone is too quiet, by about {GOOD_LUFS - lufs:.0f} dB. Move closer, or turn up {KNOB}. "
            "Failing that, raise Most gain in Auto Gain."
        )


async def advise_on_levels(store: Store) -> None:
    judge, judged = LevelJudge(), store.telemetry
    while True:
        await store.anything.wait()
        if store.telemetry is not judged:
            judged = store.telemetry
            if text := judge.advice(store.state, judged, anyio.current_time()):
                store.dispatch(Noticed("warning", text))
