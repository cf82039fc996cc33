"""Playing on while the microphone is unplugged, so that key sounds are not lost with it."""

import queue
from collections.abc import Callable

from attrs import evolve

from dp.audio.devices import hotplug
from dp.audio.devices.portaudio.library import without_card_number
from dp.ipc.threaded_child import ThreadedChild
from dp.state.devices import NONE, SOUND_SERVERS, Device, Devices, is_hardware
from dp.state.event import Event
from dp.state.events.devices import DevicesListed
from dp.state.snapshot import Snapshot

LIST_AFTER_S = (1, 6)  # A sound card appears some time before it can be opened.


def may_hold_input(available: tuple[Device, ...], chosen: Devices) -> bool:
    """Whether the chosen input may be in the list. It errs toward yes, since opening the device has the last word."""
    name = without_card_number(chosen.input).casefold()
    return any(
        device.id == chosen.input_id != "" or name in without_card_number(device.name).casefold()
        for device in available
        if device.inputs and device.host_api == chosen.host_api
    )


class MissingInput:
    """Decides when to open the input again. That interrupts the output, so it waits until the input is listed.

    A sound server's list is always current. PortAudio's is frozen while the output is open, so when the sound cards
    change, a child process makes a new one.
    """

    def __init__(
        self, devices: Devices, cards: object, tell: Callable[[Event], None], before: "MissingInput | None" = None
    ) -> None:
        """`cards` is the fingerprint at PortAudio's last scan. `before` is the last wait, if its retry just failed."""
        self._devices, self._cards, self._tell = devices, cards, tell
        self._list_at: list[float] = before._list_at if before else []
        self._lister: ThreadedChild | None = None

    @staticmethod
    def is_worth_playing(snapshot: Snapshot) -> bool:
        return bool(snapshot.lanes) and is_hardware(snapshot.devices.input)

    @staticmethod
    def playable(snapshot: Snapshot) -> Snapshot:
        return evolve(snapshot, devices=evolve(snapshot.devices, input=NONE, input_id=""))

    def is_over(self, snapshot: Snapshot, new_list: tuple[Device, ...], now: float) -> bool:
        """`new_list` is the engine's list of devices if that has just changed, and otherwise empty."""
        if snapshot.devices != self._devices or not snapshot.lanes:
            return True
        if self._devices.host_api in SOUND_SERVERS:
            return may_hold_input(new_list, self._devices)
        if (cards := hotplug.fingerprint()) != self._cards:
            self._cards, self._list_at = cards, [now + wait for wait in LIST_AFTER_S]
        return self._ask_lister(now)

    def _ask_lister(self, now: float) -> bool:
        """Returns whether to try the input: it is listed, or no list could be made."""
        try:
            if not self._lister and self._list_at and now >= self._list_at[0]:
                del self._list_at[0]
                self._lister = ThreadedChild({}, module="dp.audio.devices.lister")
            if not self._lister:
                return False
            answer: object = self._lister.inbox.get_nowait()
        except queue.Empty:
            return False
        except OSError:
            return True
        self._lister = None  # It exits after its one answer.
        if not isinstance(answer, tuple):
            return True
        self._tell(DevicesListed(answer))
        return may_hold_input(answer, self._devices)
