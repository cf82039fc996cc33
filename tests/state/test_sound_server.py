"""What dp says about the limits and mutes of the sound server."""

from dp.app.status_text import route_line
from dp.state.edits import with_status
from dp.state.events.outputs import SoundServerChanged
from dp.state.model import Stream
from dp.state.reducer import reduce
from dp.state.track_notes import track_notes
from tests.support.rack import after, fresh_state


def on(server, **facts):
    return reduce(with_status(fresh_state(), stream=Stream(48000, 128, True)), SoundServerChanged(server, **facts))


def test_status_names_dp_stream():
    assert "dp Stream" in route_line(after(on("PipeWire 1.4.2"), "stream_source", enabled=True))


def test_pulseaudio_says_that_applications_and_dp_stream_need_pipewire():
    state = after(after(on("PulseAudio 16.1"), "add_track", input="app:Game"), "mixer_toggle", enabled=True)
    assert ["needs PipeWire" in note.text for note in track_notes(state)] == [True]
    assert "needs PipeWire" in after(state, "stream_source", enabled=True).status.notices[-1].text
