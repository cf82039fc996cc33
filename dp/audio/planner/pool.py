"""Makes units, which each play one effect, and caches those that are not playing.

A cached Auto Gain keeps the level that it had learnt, and a cached plugin stays loaded.
"""

from collections.abc import Sequence, Set

from dp.audio.core import Bus
from dp.audio.planner.hosted import HostedUnit, Hosting
from dp.audio.planner.noise_models import ModelChooser
from dp.audio.planner.unit import NativeUnit
from dp.audio.planner.watched import WatchedEffects
from dp.effects import noise_removal
from dp.effects.catalogue import BUILT_INS
from dp.effects.pedalboard_effects import PEDALBOARD_EFFECTS
from dp.state.effect import Effect
from dp.state.snapshot import Snapshot

Unit = NativeUnit | HostedUnit
Key = tuple[int, str, str]
PLUGIN_MB = 40  # The memory that each plugin is assumed to need, for the preload budget.


def key(effect: Effect) -> Key:
    """Effects with the same key can be played by the same unit. A change of key is a crossfade to a new one."""
    if effect.kind == noise_removal.KIND:
        return effect.id, effect.kind, noise_removal.node_kind(effect.values)
    return effect.id, effect.kind, effect.plugin.path if effect.plugin else ""


def is_hosted(effect: Effect) -> bool:
    return bool(effect.plugin) or effect.kind in PEDALBOARD_EFFECTS


def has_tail(effect: Effect) -> bool:
    return effect.kind in BUILT_INS and BUILT_INS[effect.kind].has_tail


def is_playable(effect: Effect) -> bool:
    return effect.kind in BUILT_INS or is_hosted(effect)


class Pool:
    def __init__(self, rate: int, hosting: Hosting) -> None:
        self.hosting, self._rate = hosting, rate
        self.models = ModelChooser(hosting)
        self.speakers = Bus()  # What the loudspeakers play, for Echo Cancellation.
        self._resting: dict[Key, Unit] = {}
        self.watched = WatchedEffects(rate)
        self._hosted: list[HostedUnit] = []
        self._awaited: set[Key] = set()
        self._last_request: int | None = None

    @property
    def all_ready(self) -> bool:
        return all(unit.ready for unit in self._hosted)

    def playable(self, effects: Sequence[Effect]) -> list[Effect]:
        """Those of `effects` that can be played here, each with the model that it is to use."""
        return [self.models.resolve(effect) for effect in effects if is_playable(effect)]

    def prepare(self, effect: Effect) -> Unit:
        """Returns the effect's cached unit, making it if need be. A new plugin starts to load."""
        self._awaited.add(key(effect))
        if not (unit := self._resting.get(key(effect))):
            if is_hosted(effect):
                self._hosted.append(unit := HostedUnit(effect, self._rate, self.hosting))
            else:
                unit = NativeUnit(effect, self._rate, self.speakers)
            self._resting[key(effect)] = unit
        unit.update(effect)
        return unit

    def take(self, effect: Effect) -> Unit:
        unit = self.prepare(effect)
        del self._resting[key(effect)]
        self._awaited.discard(key(effect))
        return unit

    def put_back(self, units: Sequence[Unit]) -> None:
        for unit in units:
            unit.restart()
            if self._resting.setdefault(key(unit.effect), unit) is not unit:
                self._discard(unit)

    def tidy(self, snapshot: Snapshot, playing: Sequence[Unit]) -> None:
        """Drops unneeded cached units, and preloads plugins one at a time within the budget. Call after each plan."""
        in_use = {key(unit.effect) for unit in playing}
        idle = [effect for effect in self.playable(snapshot.standby) if key(effect) not in in_use]
        preloaded = [effect for effect in idle if is_hosted(effect)][: snapshot.plugins.preload_mb // PLUGIN_MB]
        keep = {key(effect) for effect in (*preloaded, *(e for e in idle if not is_hosted(e)))}
        self.drop_cached(keep | self._awaited)
        for effect in preloaded:
            if key(effect) in self._resting or self.all_ready:
                self.prepare(effect)
        self._awaited.clear()
        self._pass_on_requests(snapshot)

    def drop_cached(self, keep: Set[Key] = frozenset()) -> None:
        for unwanted in self._resting.keys() - keep:
            self._discard(self._resting.pop(unwanted))

    def poll(self) -> bool:
        changes = [unit.poll() for unit in self._hosted]
        return any(changes)

    def close(self) -> None:
        for unit in self._hosted:
            unit.close()

    def _discard(self, unit: Unit) -> None:
        if isinstance(unit, HostedUnit):
            unit.close()
            self._hosted.remove(unit)

    def _pass_on_requests(self, snapshot: Snapshot) -> None:
        """Forwards editor and retry requests to plugins.

        Those in the first snapshot were for an earlier engine, and are skipped.
        """
        for request in snapshot.plugin_requests:
            for unit in self._hosted:
                if (
                    self._last_request is not None
                    and request.number > self._last_request
                    and unit.effect.id == request.id
                ):
                    unit.request(request)
        self._last_request = max((request.number for request in snapshot.plugin_requests), default=0)
