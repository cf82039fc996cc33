"""Playing on while the microphone is unplugged, so that key sounds are not lost with it."""

import math

from attrs import evolve

from dp.state.devices import NONE, is_hardware
from dp.state.snapshot import Snapshot

SETTLE_S, SECOND_TRY_S = 1, 5  # A sound card appears some time before it can be opened.


class MissingInput:
    """Decides when to retry the input. A retry interrupts the output, so it waits for a sign of a new device."""

    def __init__(self, snapshot: Snapshot, now: float, before: "MissingInput | None" = None) -> None:
        """`before` is the previous MissingInput, if its retry has just failed. A new card then gets a second try."""
        self._devices, self._saw_a_card = snapshot.devices, False
        self._try_at = now + SECOND_TRY_S if before and before._saw_a_card else math.inf

    @staticmethod
    def is_worth_playing(snapshot: Snapshot) -> bool:
        return bool(snapshot.lanes) and is_hardware(snapshot.devices.input)

    @staticmethod
    def playable(snapshot: Snapshot) -> Snapshot:
        return evolve(snapshot, devices=evolve(snapshot.devices, input=NONE, input_id=""))

    def is_over(self, snapshot: Snapshot, cards_changed: bool, now: float) -> bool:
        if cards_changed and not self._saw_a_card:
            self._saw_a_card, self._try_at = True, now + SETTLE_S
        return now >= self._try_at or snapshot.devices != self._devices or not snapshot.lanes
