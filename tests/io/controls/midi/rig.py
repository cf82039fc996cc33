"""A store and a mapper, with a clock that the test moves."""

from dp.io.controls.midi.mapper import MidiMapper
from dp.io.controls.midi.message import MidiMessage
from dp.state.event import parse_action
from dp.state.store import Store
from tests.support.rack import fresh_state


class Controller:
    def __init__(self, **binding):
        self.store = Store(fresh_state())
        self.now = 0.0
        self.mapper = MidiMapper(self.store, lambda: self.now)
        if binding:
            assert self.act("bind_midi", binding={"message": "cc", "number": 7, **binding}).outcome == "applied"

    @property
    def state(self):
        return self.store.state

    def act(self, action, /, **params):
        return self.store.dispatch(parse_action(action, params))

    def send(self, *values, kind="cc", channel=1, number=7, device="nano KONTROL"):
        return [len(self.mapper.handle(MidiMessage(kind, channel, number, value, device))) for value in values]
