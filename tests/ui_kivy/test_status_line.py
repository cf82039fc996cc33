from attrs import evolve

from dp.state.model import Status, Stream
from dp.state.outputs import Paths
from dp.state.snapshot import Telemetry
from dp.ui_kivy.status_line import is_strained, status_line
from tests.support.rack import fresh_state


def test_it_gives_the_headphones_delay_while_they_are_on_and_says_when_the_load_is_high():
    stream = Stream(48000, 256, realtime=True)
    state = evolve(fresh_state(), status=Status(stream=stream, monitor=stream))
    calm, busy = (Telemetry(load_percent=load, monitor_latency_ms=21.2) for load in (79, 80))
    assert [word in status_line(state, calm) for word in ("auto channels", "headphones", "high")] == [
        True,
        False,
        False,
    ]
    monitored = status_line(evolve(state, paths=Paths(monitor=True)), busy)
    assert "21 ms to headphones" in monitored
    assert "80% load (high)" in monitored
    assert (is_strained(calm), is_strained(busy)) == (False, True)
