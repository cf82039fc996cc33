"""MIDI control: the process that holds the ports, Learn's time limit, and feedback."""

import logging

import anyio

from dp.io.controls.midi.feedback import Feedback
from dp.io.controls.midi.mapper import MidiMapper
from dp.io.controls.midi.ports import Needed
from dp.io.controls.midi.report import PortReport
from dp.io.controls.midi.system import midi_api
from dp.ipc.child import Child, spawn
from dp.language import N_
from dp.state.controls import MidiLearn
from dp.state.events.midi import MidiLearnt, MidiPortsChanged
from dp.state.model import AppState
from dp.state.store import Store

LEARN_S, TIMEOUT_S, RETRY_S = 30, 10, 3
PROCESS = "dp.io.controls.midi.process"


async def limit_learning(store: Store) -> None:
    async def time_out(learning: MidiLearn | None) -> None:
        if learning:
            await anyio.sleep(LEARN_S)
            store.dispatch(MidiLearnt(), "midi")

    await store.follow(lambda state: state.status.midi.learning, time_out)


def needed_ports(state: AppState) -> Needed:
    """The MIDI ports to open. With nothing bound there are none, which leaves the ports to other programs."""
    controls = state.setup.controls
    has_notes = state.plays_keys and any(lane.note >= 0 for lane in state.setup.profiles.active.lanes)
    any_device = has_notes or controls.programs_choose_slots or state.status.midi.learning
    inputs = {""} if any_device else {binding.device for binding in controls.midi}
    outputs = {binding.device for binding in controls.midi if binding.feedback}
    return Needed(tuple(sorted(inputs)), tuple(sorted(outputs)))


def _demand(state: AppState) -> tuple[bool, int]:
    """Whether to listen, and if not, how often the list of devices has been asked for."""
    listen = bool(needed_ports(state).inputs)
    return listen, 0 if listen else state.status.midi.refreshes


class MidiService:
    def __init__(self, store: Store) -> None:
        self.mapper = MidiMapper(store)
        self._store, self._feedback = store, Feedback(self.mapper)
        self._ports, self._noticed = PortReport(), ""

    async def run(self) -> None:
        with self._store.listening(self.mapper.holds.observe):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(limit_learning, self._store)
                await self._store.follow(_demand, self._serve)

    async def _serve(self, demand: tuple[bool, int]) -> None:
        listen, refreshes = demand
        while True:
            if not midi_api():
                self._report(PortReport(N_("There is no MIDI system on this machine, so MIDI control is off.")))
            elif listen:
                await self._listen()
            else:
                self._report(PortReport(devices=self._store.state.status.midi.devices))
                if refreshes:
                    await self._list_devices()
            await (anyio.sleep(RETRY_S) if listen else anyio.sleep_forever())

    async def _list_devices(self) -> None:
        async with spawn(PROCESS, logging.getLogger("dp.midi")) as child:
            async for message in child.messages(TIMEOUT_S):
                if isinstance(message, PortReport):
                    self._report(PortReport(message.problem, devices=message.devices))
                    break

    async def _listen(self) -> None:
        async with spawn(PROCESS, logging.getLogger("dp.midi")) as child, anyio.create_task_group() as tasks:
            tasks.start_soon(self._send, child)
            async for message in child.messages(TIMEOUT_S):
                if isinstance(message, PortReport):
                    self._report(message)
                elif not self._feedback.is_echo(message, anyio.current_time()):
                    self.mapper.handle(message)
            tasks.cancel_scope.cancel()
        self._report(PortReport(self._store.state.status.midi.problem))

    def _report(self, report: PortReport) -> None:
        """Dispatches a change of ports. A problem gets one notice, and only once the user wants MIDI."""
        for device in set(self._ports.inputs) - set(report.inputs):
            self.mapper.unplugged(device)
        is_new = bool(report.problem not in ("", self._noticed) and self._wants_notice())
        self._noticed = report.problem if is_new or not report.problem else self._noticed
        if report != self._ports or is_new:
            self._ports = report
            changed = MidiPortsChanged(report.inputs, report.problem, report.devices, report.busy, quiet=not is_new)
            self._store.dispatch(changed, "midi")

    def _wants_notice(self) -> bool:
        """Whether a MIDI problem deserves a notice.

        The default key sounds come with MIDI notes, so those count only on a machine that has a MIDI system.
        """
        state = self._store.state
        chose_midi = (
            state.setup.controls.midi or state.setup.controls.programs_choose_slots or state.status.midi.learning
        )
        return bool(chose_midi or (midi_api() and needed_ports(state).inputs))

    async def _send(self, child: Child) -> None:
        """Tells the process which ports to open, and gives it feedback to send."""
        told = None

        def select(state: AppState) -> tuple[Needed, list[str], AppState | None]:
            """With no feedback bound the state is left out, so that most events do not wake this task."""
            needed = needed_ports(state)
            return needed, list(self._ports.outputs), state if needed.outputs else None

        async for needed, outputs, state in self._store.watch(select):
            if needed != told:
                await child.send(told := needed)
            for message in list(self._feedback.due(state, outputs, anyio.current_time())):
                await child.send(message)
