"""Runs branches that do not depend on each other side by side."""

import os
from collections.abc import Sequence
from itertools import zip_longest

from dp.audio.core import Branches, Bus, Node, Op, ffi, lib

MOST_WORKERS = 7


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _between_plugins(branch: list[Op]) -> list[list[Op]]:
    """Splits a branch before each wait for a plugin, so that every plugin has its block before any is waited for."""
    cuts = [n for n, op in enumerate(branch) if op.node.kind == "hosted" and op.args.collect]
    return [branch[start:end] for start, end in zip([0, *cuts], [*cuts, len(branch)], strict=True)]


class Stages:
    def __init__(self, rate: int) -> None:
        self.sharing = lib.DP_SHARE_IF_FASTER
        self._workers = ffi.gc(lib.dp_worker_pool_new(min(MOST_WORKERS, _cores() - 1)), lib.dp_worker_pool_free)
        self._rate, self._no_bus = rate, Bus()
        self._nodes: list[Node] = []

    @property
    def helped(self) -> bool:
        return any(node.gauge() for node in self._nodes)

    def ops(self, levels: Sequence[Sequence[list[Op]]]) -> list[Op]:
        """Returns operations that run the graph's levels in order, and each level's branches in parallel."""
        stages = [
            [part for part in parts if part] for level in levels for parts in zip_longest(*map(_between_plugins, level))
        ]
        self._nodes += [Node("parallel", self._rate) for _ in stages[len(self._nodes) :]]
        return [op for node, stage in zip(self._nodes, stages, strict=False) for op in self._stage(node, stage)]

    def _stage(self, node: Node, stage: list[list[Op]]) -> list[Op]:
        if len(stage) == 1:
            return stage[0]
        return [
            node.on(
                self._no_bus,
                branches=Branches(stage),
                count=len(stage),
                worker_pool=self._workers,
                sharing=self.sharing,
            )
        ]
