"""One built-in effect of a chain, as native nodes."""

from dp.audio import rnnoise
from dp.audio.core import Bus, Node, Op
from dp.effects.catalogue import BUILT_INS
from dp.effects.noise_removal import RNNOISE_NODE
from dp.state.effect import Effect


class NativeUnit:
    ready = True

    def __init__(self, effect: Effect, rate: int, speakers: Bus | None = None) -> None:
        self.effect, self._rate = effect, rate
        self._built_in = BUILT_INS[effect.kind]
        self._other = speakers if self._built_in.hears_speakers else None
        self._stages = self._built_in.stages(effect.settings(self._built_in.type), rate)
        if any(stage.node == RNNOISE_NODE for stage in self._stages):
            rnnoise.load()
        self._nodes = [Node(stage.node, rate) for stage in self._stages]
        self.latency = sum(node.latency for node in self._nodes)
        self._ops: dict[Bus, list[Op]] = {}  # Cached, since every fader move plans the whole mixer again.

    def update(self, effect: Effect) -> None:
        if effect.values != self.effect.values:
            self._stages = self._built_in.stages(effect.settings(self._built_in.type), self._rate)
            self._ops.clear()
        self.effect = effect

    def restart(self) -> None:
        self._ops.clear()
        for node in self._nodes:
            node.restart()

    def ops(self, bus: Bus) -> list[Op]:
        if bus not in self._ops:
            stages = zip(self._nodes, self._stages, strict=True)
            self._ops[bus] = [node.on(bus, self._other, **stage.args) for node, stage in stages]
        return self._ops[bus]

    def readings(self) -> dict[str, float]:
        gauges = {name: self._nodes[0].gauge(index) for index, name in enumerate(self._built_in.gauges)}
        return {"latency": self.latency, **gauges}
